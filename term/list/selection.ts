/** The current entry and the marked ones, which stay on their entries while the rows change. */

import type { MenuItem } from "./entries.ts";
import type { Results } from "./results.ts";
import {
  type ListRoom,
  type MenuState,
  move,
  pointAt,
  start,
} from "./menu_state.ts";

export class Selection<T> {
  position: MenuState = { selected: 0, top: 0 };
  /** For `multiSelect`, the ids of the marked entries. */
  readonly marked: Set<number> | undefined;
  /** How often the marks have changed. */
  markings = 0;
  readonly #results: Results<T>;
  /** The index of the entry that the user is on. Until there is one, the best match is selected. */
  #anchor: number | undefined;

  constructor(results: Results<T>, { many }: { many: boolean }) {
    this.#results = results;
    this.marked = many ? new Set() : undefined;
    this.reset();
  }

  /** The id of the current entry, if there is one. */
  get id(): number | undefined {
    const { selected } = this.position;
    return this.#results.matches.isSelectable(selected)
      ? this.#results.idAt(selected)
      : undefined;
  }

  get current(): MenuItem<T> | undefined {
    const { id } = this;
    return id === undefined ? undefined : this.#results.itemsOf([id])[0];
  }

  /** What Enter would give. */
  get chosen(): MenuItem<T>[] {
    if (this.marked) return this.#results.itemsOf(this.marked);
    return this.current ? [this.current] : [];
  }

  get markedValues(): T[] {
    return this.marked ? this.chosen.map((item) => item.value) : [];
  }

  /** Goes to the first row of a new list. */
  reset(): void {
    this.#anchor = undefined;
    this.follow();
  }

  /** Finds the current entry again after rows have moved, and keeps it on its line. */
  follow(): void {
    const { matches } = this.#results;
    const selected = matches.rowOf(this.#anchor ?? -1);
    const line = this.position.selected - this.position.top;
    this.position = selected < 0
      ? start(matches)
      : { selected, top: Math.max(selected - line, 0) };
  }

  /** Selects an entry by its index, now or when it is taken in, unless the user is on one. */
  suggest(index: number): void {
    const { matches } = this.#results;
    if (this.#anchor !== undefined) return;
    this.#anchor = index;
    this.position = start(matches, Math.max(matches.rowOf(index), 0));
  }

  move(rows: number, options: { room: ListRoom; loop: boolean }): void {
    const { matches } = this.#results;
    if (matches.length === 0 || rows === 0) return;
    this.#settle(move(matches, this.position, { rows, ...options }));
  }

  /** Selects the entry on a line of the view. Gives false if there is none. */
  pointAt(line: number, room: ListRoom): boolean {
    const position = pointAt(this.#results.matches, this.position, {
      line,
      room,
    });
    if (position) this.#settle(position);
    return position !== undefined;
  }

  toggle(): void {
    const { id, marked } = this;
    if (id === undefined || !marked) return;
    this.mark([id], !marked.has(id));
    this.stay();
  }

  /** Keeps to the current entry, even if a better match arrives. */
  stay(): void {
    this.#settle(this.position);
  }

  /** Marks all rows, or unmarks them if all are marked. */
  toggleAll(): void {
    const { matches } = this.#results;
    const marked = this.marked!;
    const ids = [];
    for (let row = 0; row < matches.length; row++) {
      if (matches.isSelectable(row)) ids.push(this.#results.idAt(row));
    }
    this.mark(ids, !ids.every((id) => marked.has(id)));
  }

  mark(ids: readonly number[], on = true): void {
    for (const id of ids) this.marked![on ? "add" : "delete"](id);
    if (ids.length > 0) this.markings++;
  }

  #settle(position: MenuState): void {
    this.position = position;
    this.#anchor = this.#results.matches.indexAt(position.selected);
  }
}
