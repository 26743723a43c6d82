import type { ByteSource } from "../input/byte_source.ts";
import { BLOCK_SIZE, type Document, type Watcher } from "./document.ts";
import { setTimer, type Timer } from "../process/timers.ts";

/** How much of a stream is kept. What came before is dropped. */
const KEPT_BYTES = 32 * 1024 * 1024;

/** Milliseconds for which {@linkcode StreamDocument.want} waits. */
const WANT_TIMEOUT = 250;
/** Milliseconds for which changes are batched before the watcher is notified. */
const NOTIFY_DELAY = 15;

const GZIP_MAGIC = [0x1f, 0x8b, 0x08];

interface Waiter {
  readonly end: number;
  finish(): void;
}

export function isGzip(head: Uint8Array): boolean {
  return head.length >= GZIP_MAGIC.length && mayBeGzip(head);
}

function mayBeGzip(head: Uint8Array): boolean {
  return GZIP_MAGIC.every((byte, i) => (head[i] ?? byte) === byte);
}

/** A stream, read only as far as it is wanted, and decompressed if it is gzip. */
export class StreamDocument implements Document {
  readonly name: string | undefined;
  start = 0;
  end = 0;
  complete = false;
  failure: { error: unknown } | undefined;
  beforeDrop: ((start: number) => void) | undefined;
  readonly #source: ByteSource;
  readonly #blocks: Uint8Array[] = [];
  readonly #joined = new Uint8Array(3 * BLOCK_SIZE);
  readonly #waiters = new Set<Waiter>();
  /** The part of the last chunk that has not been wanted yet. */
  #rest: Uint8Array = new Uint8Array();
  /** The first bytes, until they have told whether the stream is gzip. */
  #head: Uint8Array | undefined = new Uint8Array();
  #gunzipped: AsyncIterator<Uint8Array, void> | undefined;
  #beginning: PromiseWithResolvers<void> | undefined;
  #wanted = 0;
  #pumping = false;
  #watcher: Watcher | undefined;
  #notifyTimer: Timer | undefined;
  #notifyAt = Infinity;

  constructor(source: ByteSource, name?: string) {
    this.#source = source;
    this.name = name;
  }

  keepCompressed(): void {
    if (this.#head?.length === 0) this.#head = undefined;
  }

  open(watcher: Watcher): void {
    this.#watcher = watcher;
    this.#source.start?.();
  }

  close(): void {
    this.#watcher = undefined;
    this.#clearNotifyTimer();
    this.#beginning?.resolve();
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

  async begin(): Promise<void> {
    if (this.end > 0 || this.complete || !this.#watcher) return;
    this.#beginning = Promise.withResolvers();
    this.prefetch(1);
    await this.#beginning.promise;
    this.#beginning = undefined;
  }

  prefetch(end: number): void {
    this.#wanted = Math.max(this.#wanted, end);
    this.#pump();
  }

  async want(end: number): Promise<boolean> {
    if (this.end >= end || this.complete || !this.#watcher) {
      return this.end >= end;
    }
    await new Promise<void>((resolve) => {
      const finish = () => {
        timer.cancel();
        this.#waiters.delete(waiter);
        resolve();
      };
      const waiter = { end, finish };
      const timer = setTimer(finish, WANT_TIMEOUT);
      this.#waiters.add(waiter);
      this.prefetch(end);
    });
    return this.end >= end;
  }

  async #pump(): Promise<void> {
    if (this.#pumping) return;
    this.#pumping = true;
    while (this.#watcher && !this.complete && this.end < this.#wanted) {
      // A stream that is always ready would starve timers and keys. The timer resumes reading.
      if (performance.now() > this.#notifyAt) break;
      try {
        const chunk = this.#rest.length > 0 ? this.#rest : await this.#next();
        if (chunk) this.#rest = this.#append(chunk);
        else this.complete = true;
      } catch (error) {
        this.failure = { error };
        this.complete = true;
      }
      this.#notify();
    }
    this.#pumping = false;
  }

  /** The next bytes of the text, which may be none; `null` at the end. */
  async #next(): Promise<Uint8Array | null> {
    if (this.#gunzipped) return (await this.#gunzipped.next()).value ?? null;
    const chunk = await this.#source.read();
    const earlier = this.#head;
    if (!earlier) return chunk;
    this.#head = undefined;
    if (!chunk) return earlier.length > 0 ? earlier : null;
    const head = earlier.length > 0
      ? Uint8Array.from([...earlier, ...chunk])
      : chunk;
    if (!mayBeGzip(head)) return head;
    if (isGzip(head)) {
      const { gunzip } = await import("./gzip.ts");
      this.#gunzipped = gunzip(head, this.#source);
    } else {
      this.#head = Uint8Array.from(head);
    }
    return new Uint8Array();
  }

  /** Adds what the last block has room for, and gives the rest. */
  #append(chunk: Uint8Array): Uint8Array {
    if (chunk.length === 0) return chunk;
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

  #notify(): void {
    for (const waiter of this.#waiters) {
      if (this.complete || this.end >= waiter.end) waiter.finish();
    }
    // Nothing has been drawn yet, so there is no change to report.
    if (this.#beginning && (this.end > 0 || this.complete)) {
      return this.#beginning.resolve();
    }
    if (!this.#watcher || this.#notifyTimer !== undefined) return;
    this.#notifyAt = performance.now() + NOTIFY_DELAY;
    this.#notifyTimer = setTimer(() => {
      this.#clearNotifyTimer();
      this.#watcher?.changed();
      this.#pump();
    }, NOTIFY_DELAY);
  }

  #clearNotifyTimer(): void {
    this.#notifyTimer?.cancel();
    this.#notifyTimer = undefined;
    this.#notifyAt = Infinity;
  }
}
