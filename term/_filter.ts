/** The entries that fit a query, best first: plain data that knows no terminal. */

import { NO_MATCH, parseQuery, score, type Term } from "./_fuzzy.ts";
import type { Entries } from "./_menu_entries.ts";
import type { List } from "./_menu_state.ts";
import type { Work } from "./_slices.ts";

/** How many entries are rated between two looks at the clock. */
const BATCH = 2048;
/** Of equal matches the shorter label comes first, up to this length. */
const LENGTHS = 128;

export class Matches<T> implements List {
  readonly entries: Entries<T>;
  readonly query: string;
  readonly terms: readonly Term[];
  /** Indexes of entries, in their own order and best first. None for all entries. */
  #found: Uint32Array | undefined;
  #ranked: Uint32Array | undefined;

  /** Holds all entries until {@linkcode find} has run. */
  constructor(entries: Entries<T>, query = "") {
    this.entries = entries;
    this.query = query;
    this.terms = query ? parseQuery(query) : [];
  }

  get length(): number {
    return this.#ranked?.length ?? this.entries.length;
  }

  /** The index among all entries of the one in a row. */
  indexAt(row: number): number {
    return this.#ranked?.[row] ?? row;
  }

  isSelectable(row: number): boolean {
    return row >= 0 && row < this.length &&
      this.entries.isSelectable(this.indexAt(row));
  }

  /** Does the matching. Typing on can only narrow what `earlier` found. */
  *find(earlier: Matches<T>): Work {
    if (this.terms.length === 0) return;
    const narrows = this.query.normalize().startsWith(
      earlier.query.normalize(),
    );
    const among = narrows ? earlier.#found : undefined;
    const total = among?.length ?? this.entries.length;
    const tally = {
      found: new Uint32Array(total),
      keys: new Uint32Array(total),
      count: 0,
    };
    for (let from = 0; from < total; from += BATCH) {
      this.#rate(among, from, Math.min(from + BATCH, total), tally);
      yield;
    }
    this.#found = tally.found.subarray(0, tally.count);
    this.#ranked = rank(this.#found, tally.keys.subarray(0, tally.count));
  }

  #rate(
    among: Uint32Array | undefined,
    from: number,
    to: number,
    tally: Tally,
  ): void {
    for (let i = from; i < to; i++) {
      const index = among ? among[i]! : i;
      const label = this.entries.plainLabel(index);
      const points = score(label, this.terms);
      if (points === NO_MATCH) continue;
      tally.found[tally.count] = index;
      tally.keys[tally.count++] = points * LENGTHS +
        Math.max(LENGTHS - 1 - label.length, 0);
    }
  }
}

interface Tally {
  readonly found: Uint32Array;
  readonly keys: Uint32Array;
  count: number;
}

/** A stable counting sort, highest key first, which takes linear time. */
function rank(items: Uint32Array, keys: Uint32Array): Uint32Array {
  let highest = 0;
  for (let i = 0; i < keys.length; i++) highest = Math.max(highest, keys[i]!);
  const starts = new Uint32Array(highest + 2);
  for (let i = 0; i < keys.length; i++) starts[highest - keys[i]! + 1]!++;
  for (let i = 1; i < starts.length; i++) starts[i]! += starts[i - 1]!;
  const ranked = new Uint32Array(items.length);
  for (let i = 0; i < keys.length; i++) {
    ranked[starts[highest - keys[i]!]!++] = items[i]!;
  }
  return ranked;
}
