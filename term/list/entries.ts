/** The forms that a menu's entries take, and one way to read them all. */

import { PackedList } from "./packed_list.ts";
import { isObject, show } from "../widget/checks.ts";
import { UNBOUNDED } from "../screen/sink.ts";
import { measure, withoutSequences } from "../text/text.ts";

/** A menu entry in its full form. */
export interface MenuItem<T> {
  /** What is shown. Colours and links are kept; other controls are not. */
  readonly label: string;
  /** What choosing it gives. */
  readonly value: T;
  /** A dim remark after the label and a dot. */
  readonly hint?: string | undefined;
  /** Whether it is shown dim behind a cross, and cannot be chosen. */
  readonly disabled?: boolean | undefined;
}

/** A line between menu entries. */
export interface MenuSeparator {
  /** A title to set in the line, or `true` for none. */
  readonly separator: string | boolean;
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

/**
 * Entries that arrive one by one: any `AsyncIterable`. Its `next()` may also give
 * a result that it has at hand without a promise, which is faster.
 */
export interface EntryStream<Entry> {
  /** Starts the reading. `return()` is called if that ends before the stream does. */
  [Symbol.asyncIterator](): {
    next():
      | IteratorResult<Entry, unknown>
      | PromiseLike<IteratorResult<Entry, unknown>>;
    return?(value?: undefined): unknown;
  };
}

/** Gives the entries for a query. The signal aborts once they are no longer wanted. */
export type EntrySearch<Found> = (
  query: string,
  options: { signal: AbortSignal },
) => Found | PromiseLike<Found>;

/** The value that choosing an entry of type `Entry` gives. */
export type ValueOf<Entry> = Entry extends string ? Entry
  : Entry extends MenuSeparator ? never
  : Entry extends readonly [string, infer Value] ? Value
  : Entry extends { readonly value: infer Value } ? Value
  : never;

/** The cells of the dot before a hint, with its spaces. */
const HINT_GAP = 3;
/** The cells of the cross before a disabled label, with its space. */
const CROSS_WIDTH = 2;
/** The cells that a separator's line takes around its title, at least. */
const TITLE_MARGIN = 4;

interface Widths {
  /** The cells taken by the widest entry. */
  readonly width: number;
  /** The column at which all hints start, with their dot. */
  readonly hintColumn: number;
}

/** Entries are kept as given, so a million cost one pass and no objects. */
export class Entries<T> {
  readonly #list: PackedList<MenuEntry<T>>;
  #widths: Widths | undefined;

  /** None yet, to be appended to. */
  static open<T>(): Entries<T> {
    return new Entries<T>([], { mayBeEmpty: true });
  }

  constructor(entries: MenuEntries<T>, { mayBeEmpty = false } = {}) {
    if (!isObject(entries as unknown)) {
      throw new TypeError(
        `Cannot make a menu of ${
          show(entries)
        }: give an array, a Map or a record of entries`,
      );
    }
    const list: MenuEntry<T>[] = Symbol.iterator in entries
      ? [...entries]
      : Object.entries(entries);

    list.forEach(checkEntry);
    this.#list = new PackedList(list);
    if (!mayBeEmpty) this.checkHasChoice();
  }

  /** Gives the length of its label. */
  append(entry: MenuEntry<T>): number {
    checkEntry(entry, this.length);
    this.#list.push(entry);
    if (typeof entry === "string") return entry.length;
    return this.plainLabel(this.length - 1).length;
  }

  checkHasChoice(): void {
    if (this.#findIndex((index) => this.isSelectable(index)) === -1) {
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
    const entry = this.#list.at(index);
    if (typeof entry === "string") return { label: entry, value: entry };
    return isPair(entry) ? { label: entry[0], value: entry[1] } : entry;
  }

  isSelectable(index: number): boolean {
    if (typeof this.#list.at(index) === "string") return true;
    const entry = this.at(index);
    return !("separator" in entry || entry.disabled);
  }

  valueAt(index: number): T {
    return (this.at(index) as MenuItem<T>).value;
  }

  /** A label without its colours and links. A separator has none. */
  plainLabel(index: number): string {
    const given = this.#list.at(index);
    if (typeof given === "string") return withoutSequences(given);
    const entry = this.at(index);
    return "separator" in entry ? "" : withoutSequences(entry.label);
  }

  /** The first entry with this value that can be chosen, or -1. */
  indexOf(value: T): number {
    return this.#findIndex((index) =>
      this.isSelectable(index) && Object.is(this.valueAt(index), value)
    );
  }

  /** Finds the values of the option `initial`, in the entries' order. */
  indexesOf(values: readonly T[], { mayBeMissing = false } = {}): number[] {
    const missing = new Set(values);
    const indexes = [];
    for (let index = 0; missing.size > 0 && index < this.length; index++) {
      if (this.isSelectable(index) && missing.delete(this.valueAt(index))) {
        indexes.push(index);
      }
    }
    if (missing.size === 0 || mayBeMissing) return indexes;
    throw new RangeError(
      `Cannot set "initial" to ${
        show([...missing][0])
      }: give the value of an entry that can be chosen`,
    );
  }

  /** Measured when first asked for, as only a box needs them. */
  get widths(): Widths {
    return this.#widths ??= this.#measure();
  }

  #findIndex(holds: (index: number) => boolean): number {
    for (let index = 0; index < this.length; index++) {
      if (holds(index)) return index;
    }
    return -1;
  }

  #measure(): Widths {
    const cells = (text: string) => measure(text, UNBOUNDED.columns);
    let width = 0;
    let hintColumn = 0;
    let hintWidth = 0;
    for (let index = 0; index < this.length; index++) {
      const entry = this.at(index);
      if ("separator" in entry) {
        const { separator: title } = entry;
        if (typeof title === "string") {
          width = Math.max(width, cells(title) + TITLE_MARGIN);
        }
        continue;
      }
      const label = cells(entry.label) + (entry.disabled ? CROSS_WIDTH : 0);
      width = Math.max(width, label);
      if (!entry.hint) continue;
      hintColumn = Math.max(hintColumn, label);
      hintWidth = Math.max(hintWidth, HINT_GAP + cells(entry.hint));
    }
    return { width: Math.max(width, hintColumn + hintWidth), hintColumn };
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
