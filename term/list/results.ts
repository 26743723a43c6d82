/** What gives a select the rows for its query, and the built-in filter that does so. */

import { type Entries, filterTextsOf, type MenuItem } from "./entries.ts";
import { Matches, type MatchOptions } from "./matches.ts";
import { type Range, withoutSequences } from "../text/text.ts";
import { Task, type Work } from "../widget/task.ts";

export interface Results<T> {
  /** The rows in view, which may still be those of an earlier query. */
  readonly matches: Matches<T>;
  /** Resolves when the rows of the query are in, or will not come. None if they are in. */
  readonly pending: Promise<void> | undefined;
  /** What a key that acts on the list waits for first. */
  readonly delay: Promise<void> | undefined;
  /** Why the query has no rows. */
  readonly failure?: { readonly error: unknown } | undefined;
  /** Starts to find the rows, if the query is a new one. */
  find(query: string): void;
  /** The parts of a label to mark. */
  rangesIn(item: MenuItem<T>): Range[];
  /** A number for the entry in a row, which it keeps whatever the query. */
  idAt(row: number): number;
  /** The entries with these numbers, in the order of the answer. */
  itemsOf(ids: Iterable<number>): MenuItem<T>[];
  stop(): void;
}

export interface ResultHooks {
  /** The rows are those of another query. */
  replaced(): void;
  /** More entries have been taken in, and may have moved the others. */
  extended(): void;
  /** Follows either of those, unless it came about during a call. */
  refresh(): void;
  fail(error: unknown): void;
}

/** Up to this many entries are filtered in time for the frame that echoes the key. */
const QUICK_ENTRIES = 20_000;

/** Filters entries, in slices so that keys stay live. */
export class FilterResults<T> implements Results<T> {
  matches: Matches<T>;
  readonly #options: MatchOptions;
  readonly #hooks: ResultHooks;
  #query = "";
  #finding: Task | undefined;
  #extending: Task | undefined;

  constructor(entries: Entries<T>, options: MatchOptions, hooks: ResultHooks) {
    this.#options = options;
    this.#hooks = hooks;
    this.matches = new Matches(entries, { ...options, query: "" });
  }

  get pending(): Promise<void> | undefined {
    return this.#finding?.running ? this.#finding.ended : undefined;
  }

  /** Keys wait for all of it, so that their result does not depend on typing speed. */
  get delay(): Promise<void> | undefined {
    return this.pending;
  }

  /** Resolves when the matching that is under way ends, if there is any. */
  get work(): Promise<void> | undefined {
    return this.#extending?.running ? this.#extending.ended : this.pending;
  }

  find(query: string): void {
    if (query === this.#query) return;
    this.stop();
    this.#query = query;
    const earlier = this.matches;
    const matches = new Matches(earlier.entries, { ...this.#options, query });
    const show = () => {
      this.matches = matches;
      this.#hooks.replaced();
    };
    this.#finding = new Task(findAfterEcho(matches, earlier), {
      done: () => (show(), this.#hooks.refresh(), this.extend()),
      fail: this.#hooks.fail,
    });
    if (!this.#finding.running) show();
  }

  /** Takes in the entries that have been appended. */
  extend(): void {
    const { taken, entries } = this.matches;
    if (this.pending || this.#extending?.running) return;
    if (taken === entries.length) return;
    const show = () => (this.#hooks.extended(), this.#hooks.refresh());
    this.#extending = new Task(catchUp(this.matches), {
      pause: show,
      done: show,
      fail: this.#hooks.fail,
    });
    show();
  }

  rangesIn(item: MenuItem<T>): Range[] {
    return this.matches.rangesIn(
      withoutSequences(item.label),
      filterTextsOf(item),
    );
  }

  idAt(row: number): number {
    return this.matches.indexAt(row);
  }

  itemsOf(ids: Iterable<number>): MenuItem<T>[] {
    const { entries } = this.matches;
    return Array.from(
      Uint32Array.from(ids).sort(),
      (index) => entries.at(index) as MenuItem<T>,
    );
  }

  stop(): void {
    this.#finding?.stop();
    this.#extending?.stop();
  }
}

function* findAfterEcho<T>(matches: Matches<T>, earlier: Matches<T>): Work {
  if (matches.entries.length > QUICK_ENTRIES) yield Promise.resolve();
  yield* matches.find(earlier);
}

function* catchUp<T>(matches: Matches<T>): Work {
  while (matches.taken < matches.entries.length) {
    yield* matches.extend();
    yield;
  }
}
