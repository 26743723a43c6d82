import type { Source } from "../input/source.ts";
import { BLOCK_SIZE, type Document, type Watcher } from "./document.ts";

/** How much of a stream is kept. What came before is dropped. */
const KEPT_BYTES = 32 * 1024 * 1024;

/** Milliseconds for which {@linkcode StreamDocument.want} waits. */
const PATIENCE = 250;
/** Milliseconds over which news of a flowing stream is gathered. */
const NEWS_DELAY = 15;

interface Waiter {
  readonly end: number;
  finish(): void;
}

/** A stream, read only as far as it is wanted. */
export class StreamDocument implements Document {
  start = 0;
  end = 0;
  complete = false;
  failure: { error: unknown } | undefined;
  beforeDrop: ((start: number) => void) | undefined;
  readonly #source: Source;
  readonly #blocks: Uint8Array[] = [];
  readonly #joined = new Uint8Array(3 * BLOCK_SIZE);
  readonly #waiters = new Set<Waiter>();
  /** The part of the last chunk that has not been wanted yet. */
  #rest: Uint8Array = new Uint8Array();
  #wanted = 0;
  #pumping = false;
  #watcher: Watcher | undefined;
  #news: ReturnType<typeof setTimeout> | undefined;
  #newsDue = Infinity;

  constructor(source: Source) {
    this.#source = source;
  }

  open(watcher: Watcher): void {
    this.#watcher = watcher;
    this.#source.start?.();
  }

  close(): void {
    this.#watcher = undefined;
    this.#clearNews();
    for (const waiter of this.#waiters) waiter.finish();
    this.#source.stop();
  }

  read(start: number, end: number): Uint8Array {
    start = Math.max(start, this.start);
    const length = Math.max(Math.min(end, this.end) - start, 0);
    for (let filled = 0; filled < length;) {
      const at = start + filled - this.start;
      const part = this.#blocks[Math.floor(at / BLOCK_SIZE)]!
        .subarray(at % BLOCK_SIZE).subarray(0, length - filled);
      this.#joined.set(part, filled);
      filled += part.length;
    }
    return this.#joined.subarray(0, length);
  }

  async want(end: number): Promise<boolean> {
    if (this.end >= end || this.complete || !this.#watcher) {
      return this.end >= end;
    }
    this.#wanted = Math.max(this.#wanted, end);
    await new Promise<void>((resolve) => {
      const finish = () => {
        clearTimeout(timer);
        this.#waiters.delete(waiter);
        resolve();
      };
      const waiter = { end, finish };
      const timer = setTimeout(finish, PATIENCE);
      this.#waiters.add(waiter);
      this.#pump();
    });
    return this.end >= end;
  }

  async #pump(): Promise<void> {
    if (this.#pumping) return;
    this.#pumping = true;
    while (this.#watcher && !this.complete && this.end < this.#wanted) {
      // A stream that is always ready lets in no timer and no key, until we wait for one.
      if (performance.now() > this.#newsDue) break;
      try {
        const chunk = this.#rest.length > 0
          ? this.#rest
          : await this.#source.read();
        if (chunk) this.#rest = this.#append(chunk);
        else this.complete = true;
      } catch (error) {
        this.failure = { error };
        this.complete = true;
      }
      this.#announce();
    }
    this.#pumping = false;
  }

  /** Adds what the last block has room for, and gives the rest. */
  #append(chunk: Uint8Array): Uint8Array {
    const filled = this.end % BLOCK_SIZE;
    if (this.end - this.start === this.#blocks.length * BLOCK_SIZE) {
      this.#blocks.push(this.#freshBlock());
    }
    const part = chunk.subarray(0, BLOCK_SIZE - filled);
    this.#blocks.at(-1)!.set(part, filled);
    this.end += part.length;
    return chunk.subarray(part.length);
  }

  #freshBlock(): Uint8Array {
    if (this.end - this.start < KEPT_BYTES) return new Uint8Array(BLOCK_SIZE);
    this.beforeDrop?.(this.start + BLOCK_SIZE);
    this.start += BLOCK_SIZE;
    return this.#blocks.shift()!;
  }

  #announce(): void {
    for (const waiter of this.#waiters) {
      if (this.complete || this.end >= waiter.end) waiter.finish();
    }
    if (!this.#watcher || this.#news !== undefined) return;
    this.#newsDue = performance.now() + NEWS_DELAY;
    this.#news = setTimeout(() => {
      this.#clearNews();
      this.#watcher?.changed();
      this.#pump();
    }, NEWS_DELAY);
  }

  #clearNews(): void {
    clearTimeout(this.#news);
    this.#news = undefined;
    this.#newsDue = Infinity;
  }
}
