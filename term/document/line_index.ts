import type { Chunks } from "./chunks.ts";

/** Line numbers: one count for each chunk, and only as far as has been asked for. */
export class LineIndex {
  readonly #chunks: Chunks;
  /** How many lines have ended before each chunk, from chunk `#base` on. */
  readonly #counts = [0];
  #base: number;

  constructor(chunks: Chunks) {
    this.#chunks = chunks;
    this.#base = chunks.first;
    // What a stream drops can never be counted later.
    chunks.document.beforeDrop = () => {
      this.endedBefore(chunks.first + 1);
      this.#counts.splice(0, chunks.first - this.#base);
      this.#base = chunks.first;
    };
  }

  /** The last chunk whose place is known. */
  get reach(): number {
    return this.#base + this.#counts.length - 1;
  }

  /** How many lines end before a chunk. It counts all chunks that it has yet to. */
  endedBefore(chunk: number): number {
    if (chunk <= this.reach) return this.#counts[chunk - this.#base] ?? 0;
    let count = this.#counts.at(-1)!;
    for (let index = this.reach; index < chunk; index++) {
      count += countLineEnds(this.#chunks.at(index).text);
      if (this.#chunks.isSettled(index)) this.#counts.push(count);
    }
    return count;
  }

  /** Counts up to a chunk, pausing after each. */
  *countTo(chunk: number): Generator<void, void, void> {
    for (let index = this.reach + 1; index <= chunk; index++) {
      this.endedBefore(index);
      yield;
    }
  }
}

function countLineEnds(text: string): number {
  let count = 0;
  for (let at = -1; (at = text.indexOf("\n", at + 1)) >= 0;) count++;
  for (let at = -1; (at = text.indexOf("\r", at + 1)) >= 0;) {
    if (text[at + 1] !== "\n") count++;
  }
  return count;
}
