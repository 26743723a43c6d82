/** Rows from a user's search function. Loaded only for one. */

import {
  Entries,
  type EntrySearch,
  type MenuEntries,
  type MenuItem,
} from "./entries.ts";
import type { ResultHooks, Results } from "./results.ts";
import { Matches } from "./matches.ts";
import { contentOf } from "./values.ts";
import { Query } from "../matching/query.ts";
import { type Range, withoutSequences } from "../text/text.ts";
import { isObject, show } from "../widget/checks.ts";
import { setTimer } from "../process/timers.ts";

/** Milliseconds for which keys wait on a search, so that typing ahead of a quick one works. */
const KEY_DELAY = 50;

export class SearchResults<T> implements Results<T> {
  matches: Matches<T> = new Matches(Entries.open<T>());
  pending: Promise<void> | undefined;
  delay: Promise<void> | undefined;
  failure: { readonly error: unknown } | undefined;
  readonly known: KnownItems<T> = new KnownItems();
  readonly #search: EntrySearch<MenuEntries<T>>;
  readonly #reverse: boolean;
  readonly #hooks: ResultHooks;
  #query: string | undefined;
  #answered = new Query("", {});
  #cancel = () => {};

  constructor(
    search: EntrySearch<MenuEntries<T>>,
    { reverse }: { readonly reverse: boolean },
    hooks: ResultHooks,
  ) {
    this.#search = search;
    this.#reverse = reverse;
    this.#hooks = hooks;
  }

  find(query: string): void {
    if (query === this.#query) return;
    this.stop();
    this.#query = query;
    const controller = new AbortController();
    const { signal } = controller;
    const pending = Promise.withResolvers<void>();
    const delay = Promise.withResolvers<void>();
    const endDelay = () => (this.delay = undefined, delay.resolve());
    const timer = setTimer(endDelay, KEY_DELAY);
    const end = () => {
      timer.cancel();
      endDelay();
      pending.resolve();
      this.pending = undefined;
      this.#cancel = () => {};
    };
    this.pending = pending.promise;
    this.delay = delay.promise;
    this.#cancel = () => (end(), controller.abort());

    const finish = (entries: Entries<T>, failure?: { error: unknown }) => {
      if (signal.aborted) return;
      end();
      this.failure = failure;
      this.#answered = new Query(query, {});
      this.matches = new Matches(entries, { reverse: this.#reverse });
      this.#hooks.replaced();
      this.#hooks.refresh();
    };
    runSearch(this.#search, { query, signal }).then(
      finish,
      (error) => finish(Entries.open(), { error }),
    ).catch(this.#hooks.fail);
  }

  /** Marks the letters of the query, where the label happens to have them. */
  rangesIn({ label }: MenuItem<T>): Range[] {
    return this.#answered.rangesIn(withoutSequences(label));
  }

  idAt(row: number): number {
    const { matches } = this;
    const item = matches.entries.at(matches.indexAt(row)) as MenuItem<T>;
    return this.known.idOf(item);
  }

  itemsOf(ids: Iterable<number>): MenuItem<T>[] {
    return Array.from(ids, (id) => this.known.at(id));
  }

  stop(): void {
    this.#cancel();
  }
}

export async function runSearch<T>(
  search: EntrySearch<MenuEntries<T>>,
  { query, signal }: { query: string; signal: AbortSignal },
): Promise<Entries<T>> {
  // The frame that shows the query is drawn first.
  await undefined;
  signal.throwIfAborted();
  const found = await search(query, { signal });
  if (isObject(found) && Symbol.asyncIterator in found) {
    throw new TypeError(
      "Cannot search: the function gave a stream, collect it with Array.fromAsync()",
    );
  }
  return new Entries(found, { mayBeEmpty: true });
}

/** Numbers the entries of successive searches. Those with the same value share a number. */
export class KnownItems<T> {
  readonly #items: MenuItem<T>[] = [];
  readonly #byValue = new Map<unknown, number>();
  readonly #byContent = new Map<string, number>();

  idOf(item: MenuItem<T>): number {
    const id = this.#byValue.get(item.value) ?? this.#add(item.value);
    this.#items[id] = item;
    return id;
  }

  has(value: T): boolean {
    return this.#byValue.has(value);
  }

  /** For a value whose entry may not have been seen yet. */
  idOfValue(value: T): number {
    const id = this.#byValue.get(value) ?? this.#add(value);
    const label = typeof value === "string" ? value : show(value);
    this.#items[id] ??= { label, value };
    return id;
  }

  at(id: number): MenuItem<T> {
    return this.#items[id]!;
  }

  #add(value: T): number {
    const content = contentOf(value);
    const id = content && this.#byContent.get(content);
    if (typeof id === "number") return this.#byValue.set(value, id), id;
    if (content) this.#byContent.set(content, this.#items.length);
    this.#byValue.set(value, this.#items.length);
    return this.#items.length;
  }
}
