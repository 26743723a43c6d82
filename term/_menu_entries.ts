/** The forms that a menu's entries take, and one way to read them all. */

import { isObject, show } from "./_checks.ts";
import { UNBOUNDED } from "./screen/sink.ts";
import { measure } from "./screen/text.ts";

/** A menu entry in its full form. */
export interface MenuItem<T> {
  /** What is shown. Colours and links are kept; other controls are not. */
  readonly label: string;
  /** What choosing it gives. */
  readonly value: T;
  /** A dim remark after the label. */
  readonly hint?: string | undefined;
  /** Whether it is shown dim, and cannot be chosen. */
  readonly disabled?: boolean | undefined;
}

/** A line between menu entries. */
export interface MenuSeparator {
  /** A title to set in the line, or `true` for none. */
  readonly separator: string | true;
}

/** A menu entry. A string is both its label and its value. */
export type MenuEntry<T> =
  | (T & string)
  | readonly [label: string, value: T]
  | MenuItem<T>
  | MenuSeparator;

/** A menu's entries: a list, a `Map`, or a record of values by label. */
export type MenuEntries<T> =
  | Iterable<MenuEntry<T>>
  | { readonly [label: string]: T };

/** The cells between a label and its hint. */
const HINT_GAP = 2;
/** The cells that a separator's line takes around its title, at least. */
const TITLE_MARGIN = 4;

/** Entries are kept as given, so a million cost one pass and no objects. */
export class Entries<T> {
  readonly #list: readonly MenuEntry<T>[];
  /** The cells taken by the widest entry. */
  readonly width: number = 0;
  /** The column at which all hints start. */
  readonly hintColumn: number = 0;

  constructor(entries: MenuEntries<T>) {
    if (!isObject(entries as unknown)) {
      throw new TypeError(
        `Cannot make a menu of ${
          show(entries)
        }: give an array, a Map or a record of entries`,
      );
    }
    this.#list = Symbol.iterator in entries
      ? [...entries]
      : Object.entries(entries);

    const cells = (text: string) => measure(text, UNBOUNDED.columns);
    let hintWidth = 0;
    for (let index = 0; index < this.length; index++) {
      checkEntry(this.#list[index], index);
      const entry = this.at(index);
      if ("separator" in entry) {
        const { separator: title } = entry;
        if (title === true) continue;
        this.width = Math.max(this.width, cells(title) + TITLE_MARGIN);
      } else if (entry.hint) {
        const column = cells(entry.label) + HINT_GAP;
        this.hintColumn = Math.max(this.hintColumn, column);
        hintWidth = Math.max(hintWidth, cells(entry.hint));
      } else {
        this.width = Math.max(this.width, cells(entry.label));
      }
    }
    this.width = Math.max(this.width, this.hintColumn + hintWidth);

    if (!this.#list.some((_, index) => this.isSelectable(index))) {
      throw new RangeError(
        this.length === 0
          ? "Cannot make a menu: it is empty, give at least one entry"
          : "Cannot make a menu: no entry can be chosen, enable at least one",
      );
    }
  }

  get length(): number {
    return this.#list.length;
  }

  at(index: number): MenuItem<T> | MenuSeparator {
    const entry = this.#list[index]!;
    if (typeof entry === "string") return { label: entry, value: entry };
    return isPair(entry) ? { label: entry[0], value: entry[1] } : entry;
  }

  isSelectable(index: number): boolean {
    const entry = this.at(index);
    return !("separator" in entry || entry.disabled);
  }
}

function isPair(entry: unknown): entry is readonly [unknown, unknown] {
  return Array.isArray(entry) && entry.length === 2;
}

function checkEntry(entry: unknown, index: number): void {
  if (isEntry(entry)) return;
  throw new TypeError(
    `Cannot make a menu: entry ${index} is ${
      show(entry)
    }, give a string, [label, value], { label, value } or { separator }, with strings for all text`,
  );
}

function isEntry(entry: unknown): boolean {
  if (typeof entry === "string") return true;
  if (isPair(entry)) return typeof entry[0] === "string";
  if (!isObject(entry)) return false;
  if ("separator" in entry) {
    return entry.separator === true || typeof entry.separator === "string";
  }
  return typeof entry.label === "string" && "value" in entry &&
    typeof (entry.hint ?? "") === "string";
}
