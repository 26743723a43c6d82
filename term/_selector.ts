/** The widget behind `select` and `multiSelect`. */

import { Matches } from "./_filter.ts";
import { glyphsFor } from "./_glyphs.ts";
import { typeInto } from "./_line_edit.ts";
import type { Entries } from "./_menu_entries.ts";
import { type MenuState, move, pointAt, start } from "./_menu_state.ts";
import {
  coreRules,
  type CoreSettings,
  flag,
  limit,
  type Rules,
  text,
} from "./_options.ts";
import {
  MULTI_SELECT_KEYS,
  SELECT_KEYS,
  type SelectControls,
} from "./_select_keys.ts";
import { drawSelect, drawSummary, EXTRA_ROWS } from "./_select_view.ts";
import { Task } from "./_slices.ts";
import { type Outcome, Widget } from "./_widget.ts";
import type { Frame } from "./screen/diff.ts";
import type { Size } from "./screen/sink.ts";
import { clip, render } from "./screen/text.ts";

export interface SelectorSettings extends CoreSettings {
  readonly message: string;
  readonly height: number;
  readonly accessible: boolean;
}

/** What is asked: one entry or `many`, and the indexes of those chosen at first. */
export interface Question<T> {
  readonly entries: Entries<T>;
  readonly many: boolean;
  readonly initial: readonly number[];
}

/** More labels than fit on any line. */
const SUMMARY_LABELS = 500;

export function selectorRules(): Rules<SelectorSettings> {
  return {
    ...coreRules(),
    message: text("Choose"),
    height: limit(10, 1),
    accessible: flag(false),
  };
}

export class Selector<T> {
  readonly #widget: Widget<undefined, SelectorSettings, SelectControls>;
  readonly #marked: Set<number> | undefined;
  #matches: Matches<T>;
  #state: MenuState;
  #query = "";
  #typing = false;
  /** The matching that is under way. */
  #search: { query: string; task: Task } | undefined;

  constructor(
    { entries, many, initial }: Question<T>,
    settings: SelectorSettings,
  ) {
    this.#matches = new Matches(entries);
    this.#marked = many ? new Set(initial) : undefined;
    this.#state = start(this.#matches, many ? undefined : initial[0]);
    const controls: SelectControls = {
      move: (rows) => this.#onceMatched(() => this.#move(rows)),
      page: () => Math.max(this.#room(this.#widget.size()).rows - 1, 1),
      end: (outcome) =>
        outcome === "done"
          ? this.#onceMatched(() => this.#accept())
          : this.#widget.end(outcome),
      click: (report) =>
        this.#widget.locate(report, ({ line }) => this.#click(line - 1)),
      edit: (change) => {
        this.#query = change(this.#query);
        this.#typing = this.#query !== "";
      },
      toggle: () =>
        this.#onceMatched(() => this.#toggle([this.#state.selected])),
      toggleAll: () =>
        this.#onceMatched(() =>
          this.#toggle([...Array(this.#matches.length).keys()])
        ),
      space: () => this.#typing ? typeInto(controls, " ") : controls.toggle(),
    };
    this.#widget = new Widget({
      self: undefined,
      rules: selectorRules(),
      keys: many ? MULTI_SELECT_KEYS : SELECT_KEYS,
      controls,
      unmapped: (sequence) => typeInto(controls, sequence),
      draw: (size, outcome) => this.#draw(size, outcome),
    }, settings);
  }

  /** Gives the indexes of the chosen entries, or `undefined` if cancelled. */
  async ask(signal: AbortSignal | undefined): Promise<number[] | undefined> {
    try {
      const outcome = await this.#widget.interact({ signal });
      return outcome === "done" ? this.#chosen() : undefined;
    } finally {
      this.#search?.task.stop();
    }
  }

  #chosen(): number[] {
    return this.#marked
      ? [...this.#marked].sort((a, b) => a - b)
      : [this.#matches.indexAt(this.#state.selected)];
  }

  /** Starts matching if the query has changed. A burst of keys costs one search. */
  #catchUp(): void {
    const query = this.#query;
    if (query === (this.#search ?? this.#matches).query) return;
    this.#search?.task.stop();
    const matches = new Matches(this.#matches.entries, query);
    const show = () => {
      this.#search = undefined;
      this.#matches = matches;
      this.#state = start(matches);
    };
    const task = new Task(matches.find(this.#matches), {
      done: () => (show(), this.#widget.refresh()),
      fail: (error) => this.#widget.fail(error),
    });
    if (task.running) this.#search = { query, task };
    else show();
  }

  /** Keys that act on the list wait for it, so that typing fast changes nothing. */
  #onceMatched(act: () => void): Promise<void> | void {
    this.#typing = false;
    this.#catchUp();
    if (!this.#search) return act();
    // A search that was stopped has no result to act on.
    return this.#search.task.ended.then(() => this.#search ? undefined : act());
  }

  #move(rows: number): void {
    const height = this.#room(this.#widget.size()).rows;
    this.#state = move(this.#matches, this.#state, { rows, height });
  }

  #accept(): void {
    const hasAnswer = this.#marked ||
      this.#matches.isSelectable(this.#state.selected);
    if (hasAnswer) this.#widget.end("done");
  }

  /** Marks the rows, or unmarks them if all are marked. */
  #toggle(rows: readonly number[]): void {
    const marked = this.#marked!;
    const indexes = rows.filter((row) => this.#matches.isSelectable(row))
      .map((row) => this.#matches.indexAt(row));
    const all = indexes.every((index) => marked.has(index));
    for (const index of indexes) marked[all ? "delete" : "add"](index);
  }

  #click(line: number): void {
    const height = this.#room(this.#widget.size()).rows;
    const clicked = pointAt(this.#matches, this.#state, { line, height });
    if (!clicked) return;
    const again = clicked.selected === this.#state.selected;
    this.#state = clicked;
    if (this.#marked) this.#toggle([clicked.selected]);
    else if (again) this.#accept();
  }

  #room({ columns, rows }: Size): Size {
    const { height } = this.#widget.settings;
    return { columns, rows: Math.max(Math.min(height, rows - EXTRA_ROWS), 1) };
  }

  #draw(size: Size, outcome: Outcome | undefined): Frame {
    const { settings } = this.#widget;
    const { message } = settings;
    const glyphs = glyphsFor(settings);
    if (!outcome) this.#catchUp();
    const labels = outcome === "done"
      ? this.#chosen().slice(0, SUMMARY_LABELS).map((i) =>
        this.#matches.entries.plainLabel(i)
      )
      : undefined;
    const rows = outcome
      ? [drawSummary(message, labels, { glyphs, columns: size.columns })]
      : drawSelect({
        message,
        glyphs,
        room: this.#room(size),
        query: this.#query,
        matches: this.#matches,
        state: this.#state,
        marked: this.#marked,
        markKey: this.#typing ? "tab" : "space",
      });
    const width = size.columns;
    return {
      line: "cursor",
      column: 0,
      width,
      rows: rows.slice(0, size.rows).map((row) =>
        render(clip(row, width, glyphs.ellipsis))
      ),
    };
  }
}
