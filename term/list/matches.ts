/** The entries that fit a query, best first: plain data that knows no terminal. */

import type { Entries } from "./entries.ts";
import { Query, type Syntax } from "../matching/query.ts";
import { IndexList, Ranking } from "../matching/ranking.ts";
import { NO_MATCH } from "../matching/scoring.ts";
import type { List } from "./menu_state.ts";
import type { Range } from "../text/text.ts";
import type { Work } from "../widget/task.ts";

export interface MatchOptions extends Syntax {
  readonly query?: string | undefined;
  /** Whether the best match comes first, as it does by default. */
  readonly sort?: boolean | undefined;
  /** Whether the last entry comes first, and first among ties. */
  readonly reverse?: boolean | undefined;
}

/** How many characters are searched between two chances to pause. */
const STEP = 32_768;
/** What an entry costs besides its label, in characters. */
const ENTRY_COST = 16;

/**
 * It covers the entries that it has taken in: with an empty query those that
 * there are at first, and otherwise none until `find` or `extend` runs. It can
 * be read at every pause of theirs, but any step may move an entry to another row.
 */
export class Matches<T> implements List {
  readonly entries: Entries<T>;
  readonly query: string;
  readonly #query: Query;
  readonly #reverse: boolean;
  /** The matches in the entries' order. None if the query is empty. */
  readonly #found: IndexList | undefined;
  /** None if the matches stay in that order. */
  readonly #ranking: Ranking | undefined;
  #taken = 0;

  constructor(entries: Entries<T>, options: MatchOptions = {}) {
    const { query = "", sort = true, reverse = false } = options;
    this.entries = entries;
    this.query = query;
    this.#query = new Query(query, options);
    this.#reverse = reverse;
    if (this.#query.isEmpty) this.#taken = entries.length;
    else this.#found = new IndexList();
    if (sort && this.#query.ranks) this.#ranking = new Ranking(reverse);
  }

  get length(): number {
    return this.#found?.length ?? this.#taken;
  }

  /** How many of the entries it has taken in. */
  get taken(): number {
    return this.#taken;
  }

  /** The index among all entries of the one in a row, or -1 if there is no such row. */
  indexAt(row: number): number {
    if (!(row >= 0 && row < this.length)) return -1;
    if (this.#ranking) return this.#ranking.indexAt(row);
    const position = this.#turn(row);
    return this.#found?.at(position) ?? position;
  }

  /** The row of an entry, or -1 if it does not match or is not taken in. */
  rowOf(index: number): number {
    if (!(index >= 0 && index < this.#taken)) return -1;
    const position = this.#found?.positionOf(index) ?? index;
    if (position === -1) return -1;
    if (!this.#ranking) return this.#turn(position);
    const label = this.entries.plainLabel(index);
    return this.#ranking.rowOf(index, this.#query.score(label), label.length);
  }

  isSelectable(row: number): boolean {
    const index = this.indexAt(row);
    return index !== -1 && this.entries.isSelectable(index);
  }

  /** The parts of a label to mark, in order. */
  rangesIn(plainLabel: string): Range[] {
    return this.#query.rangesIn(plainLabel);
  }

  /** Does the matching. Where `earlier` holds all that can match, only its matches are searched. */
  *find(earlier?: Matches<T>): Work {
    if (
      earlier?.entries === this.entries && earlier.#found &&
      this.#taken === 0 && this.#query.narrows(earlier.#query)
    ) {
      const candidates = earlier.#found;
      const { length, taken } = earlier;
      for (let from = 0; from < length;) {
        from = this.#step(candidates, from, length);
        yield;
      }
      this.#taken = taken;
    }
    yield* this.extend();
  }

  /** Takes in the entries that have been appended by the time it starts. */
  *extend(): Work {
    const { length } = this.entries;
    if (!this.#found) this.#taken = length;
    while (this.#taken < length) {
      this.#step(undefined, this.#taken, length);
      if (this.#taken < length) yield;
    }
  }

  /** Takes in some of the candidates, or of all entries, and gives the position of the next. */
  #step(candidates: IndexList | undefined, from: number, to: number): number {
    const { entries } = this;
    const query = this.#query;
    let index = 0;
    let budget = Math.ceil(STEP / query.cost);
    while (from < to && budget > 0) {
      index = candidates ? candidates.at(from++) : from++;
      const label = entries.plainLabel(index);
      budget -= label.length + ENTRY_COST;
      const score = query.score(label);
      if (score === NO_MATCH) continue;
      if (label === "" && "separator" in entries.at(index)) continue;
      this.#found!.push(index);
      this.#ranking?.add(index, score, label.length);
    }
    this.#taken = index + 1;
    return from;
  }

  #turn(position: number): number {
    return this.#reverse ? this.length - 1 - position : position;
  }
}
