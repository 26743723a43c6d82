/** The entries that fit a query, best first: plain data that knows no terminal. */

import { type Entries, filterTextsOf, type MenuSeparator } from "./entries.ts";
import { UNTITLED } from "./groups.ts";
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
  /** What decides between equal matches. By default the shorter comes first. */
  readonly tiebreak?: "length" | "index" | undefined;
  /** Whether the matches of a group stay together, as they do by default. */
  readonly grouped?: boolean | undefined;
}

/** How many characters are searched between two chances to pause. */
const STEP = 32_768;
/** What an entry costs besides its label, in characters. */
const ENTRY_COST = 16;
/** So many of the best matches are sorted into their groups. The others stay in order of rank, which costs no memory. */
const GROUPED_ROWS = 1000;
const NONE: readonly number[] = [];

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
  readonly #prefersShort: boolean;
  readonly #grouped: boolean;
  /** The indexes in the first rows, by group, until the next step. */
  #head: number[] | undefined;
  #taken = 0;

  constructor(entries: Entries<T>, options: MatchOptions = {}) {
    const { query = "", sort = true, reverse = false } = options;
    this.entries = entries;
    this.query = query;
    this.#query = new Query(query, options);
    this.#reverse = reverse;
    this.#prefersShort = options.tiebreak !== "index";
    this.#grouped = options.grouped ?? true;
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
    if (this.#ranking) {
      return this.#groupedHead()[row] ?? this.#ranking.indexAt(row);
    }
    const position = this.#turn(row);
    if (this.#found) return this.#found.at(position);
    const start = this.#reversedStart(position);
    if (start < 0) return position;
    const next = position + 1;
    return next < this.#taken && this.#reversedStart(next) === start
      ? next
      : start;
  }

  /** The row of an entry, or -1 if it does not match or is not taken in. */
  rowOf(index: number): number {
    if (!(index >= 0 && index < this.#taken)) return -1;
    const position = this.#found?.positionOf(index) ?? index;
    if (position === -1) return -1;
    if (!this.#found && this.#reversedStart(index) >= 0) {
      return this.#turn(index - 1);
    }
    if (!this.#ranking) return this.#turn(position);
    const row = this.#groupedHead().indexOf(index);
    if (row >= 0) return row;
    const label = this.entries.plainLabel(index);
    return this.#ranking.rowOf(
      index,
      this.#score(index, label),
      this.#tieOf(label),
    );
  }

  /** How many of the rows before one are not separators. */
  itemsBefore(row: number): number {
    if (this.#found) return row;
    const { groups } = this.entries;
    const all = groups.separatorsUpTo(this.#taken - 1);
    if (row >= this.length) return row - all;
    if (!this.#reverse) return row - groups.separatorsUpTo(row - 1);
    const index = this.indexAt(row);
    const start = this.#reversedStart(index);
    const own = start >= 0 && start !== index ? 1 : 0;
    return row - (all - groups.separatorsUpTo(index)) - own;
  }

  isSelectable(row: number): boolean {
    const index = this.indexAt(row);
    return index !== -1 && this.entries.isSelectable(index);
  }

  /**
   * The title to show above the item in a row, if the row above is of another
   * group: `true` for a plain line. Among matches, the first in view gets its title too.
   */
  titleAbove(row: number, { isTop }: { isTop: boolean }): string | boolean {
    const { entries, entries: { groups } } = this;
    if (!entries.hasTitles || (isTop && !this.#found)) return false;
    const group = groups.of(this.indexAt(row));
    if (group === (isTop ? UNTITLED : groups.of(this.indexAt(row - 1)))) {
      return false;
    }
    return group === UNTITLED || (entries.at(group) as MenuSeparator).separator;
  }

  /** The parts of a plain label to mark, in order: the matches in those filter texts that it holds. */
  rangesIn(label: string, filterTexts = [label]): Range[] {
    const ranges = filterTexts.flatMap((text) => {
      const at = label.indexOf(text);
      return (at < 0 ? [] : this.#query.rangesIn(text))
        .map(([start, end]): Range => [at + start, at + end]);
    });
    return ranges.sort(([a], [b]) => a - b);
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
      const score = this.#score(index, label);
      if (score === NO_MATCH) continue;
      if (label === "" && "separator" in entries.at(index)) continue;
      this.#found!.push(index);
      this.#ranking?.add(index, score, this.#tieOf(label));
    }
    this.#taken = index + 1;
    this.#head = undefined;
    return from;
  }

  #score(index: number, label: string): number {
    const entry = this.entries.hasFilterTexts && this.entries.at(index);
    return !entry || "separator" in entry
      ? this.#query.score(label)
      : this.#query.scoreAny(filterTextsOf(entry));
  }

  #tieOf(label: string): number {
    return this.#prefersShort ? label.length : 0;
  }

  /** Groups come in the order of their best matches that can be chosen, so the best of all is still the first. */
  #groupedHead(): readonly number[] {
    const { entries, entries: { groups } } = this;
    if (!entries.hasTitles || !this.#grouped) return NONE;
    if (this.#head) return this.#head;
    const length = Math.min(this.length, GROUPED_ROWS);
    const best = Array.from(
      { length },
      (_, row) => this.#ranking!.indexAt(row),
    );
    const byGroup = Map.groupBy(best, (index) => groups.of(index));
    const leaders = [
      ...best.filter((index) => entries.isSelectable(index)),
      ...best,
    ];
    const order = new Set(leaders.map((index) => groups.of(index)));
    return this.#head = [...order].flatMap((group) => byGroup.get(group)!);
  }

  /** Where all rows are reversed, the separator that has to move before an entry; otherwise -1. */
  #reversedStart(index: number): number {
    const { groups, hasTitles } = this.entries;
    return this.#reverse && hasTitles ? groups.startOf(index) : -1;
  }

  #turn(position: number): number {
    return this.#reverse ? this.length - 1 - position : position;
  }
}
