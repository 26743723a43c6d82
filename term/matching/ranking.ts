/** Indexes of entries kept in order of rank as they arrive, so that nothing is ever sorted. */

const CHUNK_BITS = 16;
const CHUNK = 1 << CHUNK_BITS;
/** Of equal scores the shorter label comes first, up to this length. */
const LENGTHS = 256;

/** Rising indexes. It grows by chunks, so that no push copies more than one. */
export class IndexList {
  #last = new Uint32Array(16);
  /** How much of the last chunk is filled. */
  #used = 0;
  readonly #chunks = [this.#last];
  #length = 0;

  get length(): number {
    return this.#length;
  }

  at(position: number): number {
    return this.#chunks[position >>> CHUNK_BITS]![position & (CHUNK - 1)]!;
  }

  push(index: number): void {
    if (this.#used === this.#last.length) this.#grow();
    this.#last[this.#used++] = index;
    this.#length++;
  }

  #grow(): void {
    const full = this.#last;
    this.#last = new Uint32Array(Math.min(full.length * 4, CHUNK));
    if (full.length < CHUNK) this.#last.set(full);
    else this.#used = 0;
    this.#chunks[this.#length >>> CHUNK_BITS] = this.#last;
  }

  /** Where an index is, or -1. */
  positionOf(index: number): number {
    let low = 0;
    for (let high = this.#length; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.at(middle) < index) low = middle + 1;
      else high = middle;
    }
    return low < this.#length && this.at(low) === index ? low : -1;
  }
}

/** The entries that have one score. */
interface Level {
  count: number;
  /** By the length of the label. */
  readonly ties: (IndexList | undefined)[];
}

/** Entries that tie, and the row of the first. */
interface Run {
  readonly ties: IndexList;
  readonly start: number;
}

export class Ranking {
  readonly #reverse: boolean;
  readonly #levels = new Map<number, Level>();
  /** The levels, best first, until another is added. */
  #sorted: Level[] | undefined;
  /** The run that was read last, since rows are mostly read in turn. */
  #run: Run | undefined;

  /** With `reverse`, the later entry wins a tie. */
  constructor(reverse: boolean) {
    this.#reverse = reverse;
  }

  /** Adds an entry whose index is higher than all before it. */
  add(index: number, score: number, length: number): void {
    let level = this.#levels.get(score);
    if (!level) {
      this.#levels.set(score, level = { count: 0, ties: [] });
      this.#sorted = undefined;
    }
    level.count++;
    (level.ties[Math.min(length, LENGTHS)] ??= new IndexList()).push(index);
    this.#run = undefined;
  }

  /** The index in a row, which must exist. */
  indexAt(row: number): number {
    let run = this.#run;
    if (!run || row < run.start || row >= run.start + run.ties.length) {
      run = this.#run = this.#runAt(row);
    }
    return run.ties.at(this.#turn(run.ties, row - run.start));
  }

  /** The row of an entry, given as it was added. */
  rowOf(index: number, score: number, length: number): number {
    const level = this.#levels.get(score)!;
    const ties = level.ties[Math.min(length, LENGTHS)]!;
    let row = this.#turn(ties, ties.positionOf(index));
    for (const better of this.#bestFirst()) {
      if (better === level) break;
      row += better.count;
    }
    for (const shorter of level.ties) {
      if (shorter === ties) break;
      row += shorter?.length ?? 0;
    }
    return row;
  }

  #turn(ties: IndexList, position: number): number {
    return this.#reverse ? ties.length - 1 - position : position;
  }

  #bestFirst(): Level[] {
    return this.#sorted ??= [...this.#levels].sort(([a], [b]) => b - a)
      .map(([, level]) => level);
  }

  #runAt(row: number): Run {
    let start = 0;
    for (const level of this.#bestFirst()) {
      if (row >= start + level.count) {
        start += level.count;
        continue;
      }
      for (const ties of level.ties) {
        if (ties && row < start + ties.length) return { ties, start };
        start += ties?.length ?? 0;
      }
    }
    throw new RangeError(`Cannot read row ${row}: there are ${start}`);
  }
}
