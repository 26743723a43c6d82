/** The forms that a menu's entries take, and one way to read them all. */

import { Groups } from "./groups.ts";
import { PackedList } from "./packed_list.ts";
import { WantedValues } from "./values.ts";
import { isObject, show } from "../widget/checks.ts";
import { withoutSequences } from "../text/text.ts";

/** A menu entry in its full form. */
export interface MenuItem<T> {
  /** What is shown. Colours and links are kept; other controls are not. */
  readonly label: string;
  /** What choosing it gives. */
  readonly value: T;
  /** A dim remark after the label and a dot, as far as it fits. */
  readonly hint?: string | undefined;
  /** Text that is wrapped below the list while this entry is current. */
  readonly description?: string | undefined;
  /**
   * Whether it cannot be chosen; a string is the reason, which is shown. If its
   * value is in the `initial` of a `multiSelect`, its mark cannot be removed.
   */
  readonly disabled?: boolean | string | undefined;
  /** What the filter searches in place of the label. Of several texts, each word must match one. */
  readonly filterText?: string | readonly string[] | undefined;
}

/** A line between menu entries. */
export interface MenuSeparator {
  /**
   * A title for the entries up to the next separator, or `true` for a plain
   * line. A filter shows each match under its title. The best 1,000 matches are
   * sorted by group, that of the best match first; after them a title may
   * repeat.
   */
  readonly separator: string | boolean;
}

/** A menu entry. A string is both its label and its value. */
export type MenuEntry<T> =
  | (T & string)
  | readonly [label: string, value: T]
  | MenuItem<T>
  | MenuSeparator;

/**
 * A menu's entries: a list, a `Map`, or a record of values by label. JavaScript
 * moves a record's numeric keys to the front, so give such labels as pairs.
 */
export type MenuEntries<T> =
  | Iterable<MenuEntry<T>>
  | { readonly [label: string]: T };

/**
 * Entries that arrive one by one: any `AsyncIterable`. Its `next()` may also
 * give a result without a promise, which is faster.
 *
 * - The first row is selected until the user moves or marks. From then on the
 *   selection stays on its entry, as marks always do. Enter takes what is on
 *   the screen, and does not wait for more.
 * - The stream is cancelled when the call ends. A generator that is waiting
 *   ends only at its next `yield`, and keeps the process alive until then.
 * - The call rejects with the stream's error, or with a `RangeError` if the
 *   stream ends with no entry that can be chosen.
 * - Reading stops at 12 million entries or a billion characters of labels, and
 *   the list says so.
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

/**
 * Gives the entries for a query, in place of the built-in filter. It is called
 * at the start and whenever the query changes. `sort` and the options for
 * matching have no effect.
 *
 * - A newer query aborts the older one's signal, and a late answer is dropped.
 *   To send fewer requests, wait a moment and then check the signal.
 * - An error is shown in place of the entries, and the user can keep typing. An
 *   empty answer is no error.
 * - While a search runs, the last answer stays in view, and keys act on it once
 *   the search has run for 50 ms. Only Enter in `select`, right after typing,
 *   waits for the new answer and takes its first entry. A further move or edit
 *   cancels that Enter.
 * - Marks are kept across answers, and the values come in the order of marking.
 */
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

/** Entries are kept as given, so a million cost one pass and no objects. */
export class Entries<T> {
  readonly #list: PackedList<MenuEntry<T>>;
  readonly groups: Groups = new Groups();
  hasTitles = false;
  hasDisabled = false;
  hasFilterTexts = false;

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

    for (let index = 0; index < list.length; index++) {
      this.#takeNote(list[index]!, index);
    }
    this.#list = new PackedList(list);
    if (!mayBeEmpty) this.checkHasChoice();
  }

  /** Gives the length of its label. */
  append(entry: MenuEntry<T>): number {
    this.#takeNote(entry, this.length);
    this.#list.push(entry);
    if (typeof entry === "string") return entry.length;
    return this.plainLabel(this.length - 1).length;
  }

  checkHasChoice(): void {
    for (let index = 0; index < this.length; index++) {
      if (this.isSelectable(index)) return;
    }
    throw new RangeError(
      this.length === 0
        ? "Cannot make a menu: it is empty, give at least one entry"
        : "Cannot make a menu: no entry can be chosen, enable at least one",
    );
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

  /**
   * Finds the entries of some values, from an index on, and gives their indexes in
   * order. An identical value goes before an equal one. With `locked`, disabled
   * entries count too, after the others.
   */
  find(wanted: WantedValues<T>, { from = 0, locked = false } = {}): number[] {
    const { missing } = wanted;
    const indexes: number[] = [];
    const look = (take: (value: T) => boolean) => {
      for (
        const isSelectable of locked && this.hasDisabled
          ? [true, false]
          : [true]
      ) {
        for (let i = from; missing.size > 0 && i < this.length; i++) {
          const entry = this.at(i);
          if ("separator" in entry || !entry.disabled !== isSelectable) {
            continue;
          }
          if (take(entry.value)) indexes.push(i);
        }
      }
    };
    look((value) => missing.delete(value));
    if (wanted.hasObjects) look((value) => wanted.takeEqual(value));
    return indexes.sort((a, b) => a - b);
  }

  /** The first entry with this value that can be chosen, or -1. */
  indexOf(value: T): number {
    return this.find(new WantedValues([value]))[0] ?? -1;
  }

  /** Throws unless each value of the option `initial` has its entry. */
  checkInitial(values: readonly T[], { locked = false } = {}): void {
    const wanted = new WantedValues(values);
    this.find(wanted, { locked });
    for (const value of wanted.missing) {
      throw new RangeError(
        `Cannot set "initial" to ${
          show(value)
        }: give the value of an entry that can be chosen`,
      );
    }
  }

  #takeNote(entry: MenuEntry<T>, index: number): void {
    if (typeof entry === "string") return;
    checkEntry(entry, index);
    if (isPair(entry)) return;
    if ("separator" in entry) {
      const isTitled = entry.separator !== true && entry.separator !== "";
      this.hasTitles ||= isTitled;
      return this.groups.addSeparator(index, { isTitled });
    }
    if (entry.disabled) this.hasDisabled = true;
    if (entry.filterText !== undefined) this.hasFilterTexts = true;
  }
}

/** What the filter searches of an item, without colours and links. */
export function filterTextsOf<T>({ filterText, label }: MenuItem<T>): string[] {
  const texts = filterText ?? label;
  return (typeof texts === "string" ? [texts] : texts).map(withoutSequences);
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
  if (isPair(entry)) return typeof entry[0] === "string";
  if (!isObject(entry)) return false;
  if ("separator" in entry) {
    return entry.separator === true || typeof entry.separator === "string";
  }
  const { label, hint, description, filterText } = entry;
  return isText(label) && "value" in entry && isText(hint ?? "") &&
    isText(description ?? "") &&
    (Array.isArray(filterText)
      ? filterText.every(isText)
      : isText(filterText ?? ""));
}

function isText(value: unknown): boolean {
  return typeof value === "string";
}
