import {
  type Blocks,
  collect,
  concat,
  type Source,
  utf8,
} from "../shared/bytes.ts";
import { unreadable, wrongType } from "../shared/check.ts";
import { Watchdog } from "../shared/watchdog.ts";

/** Streams that some message has begun to read, and so no other can have whole. */
const begun = new WeakSet<object>();

export function isTaken(stream: AsyncIterable<unknown>): boolean {
  try {
    // Only this tells a stream that has been read to its end from an empty one.
    if (stream instanceof ReadableStream) new Response(stream);
    return begun.has(stream) || Reflect.get(stream, "readableEnded") === true;
  } catch {
    return true;
  }
}

/** A source that can be read once. Its stream is left alone until it is needed. */
export class StreamSource implements Source {
  readonly size = undefined;
  readonly once = true;
  readonly label: string;
  spent = false;
  /** Its next reading keeps it in memory, and so does not use it up. */
  kept = false;
  #stream: AsyncIterable<unknown>;
  #timeout: number;
  #watchdog = new Watchdog((_, limit) =>
    this.cancel(`it gave nothing for ${limit} ms`)
  );
  #reader: ReadableStreamDefaultReader<unknown> | undefined;
  #peeked: Uint8Array = new Uint8Array();
  /** The first half of a surrogate pair, with which a string chunk ended. */
  #half = "";
  #failure: Error | undefined;

  constructor(label: string, stream: AsyncIterable<unknown>, timeout: number) {
    this.label = label;
    this.#stream = stream;
    this.#timeout = timeout;
  }

  async peek(length: number): Promise<Uint8Array> {
    return this.#peeked = await collect(this.#fromStart(), length);
  }

  async *blocks(): Blocks {
    if (this.spent) throw unreadable(this.label, "it can be read only once");
    this.spent = true;
    if (this.kept) {
      await this.peek(Infinity);
      this.spent = false;
    }
    yield* this.#fromStart();
  }

  cancel(reason: string): void {
    this.#failure ??= new Error(reason);
    this.#watchdog.rest();
    this.#reader?.cancel(this.#failure).catch(() => {});
  }

  /** Closes the stream although nothing has been read, as it may hold a file open. */
  discard(): void {
    const stream = this.#stream;
    if (stream instanceof ReadableStream) stream.cancel().catch(() => {});
    else (stream as { destroy?(): void }).destroy?.();
  }

  async *#fromStart(): Blocks {
    yield this.#peeked;
    for (let block; (block = await this.#read());) yield block;
  }

  async #read(): Promise<Uint8Array | undefined> {
    try {
      if (this.#failure) throw this.#failure;
      const reading = (this.#reader ??= this.#begin()).read();
      const { done, value } = await this.#watchdog.watch(
        reading,
        this.label,
        this.#timeout,
      );
      // A cancelled stream seems to end, which must not pass for all of it.
      if (this.#failure) throw this.#failure;
      if (typeof value === "string") return this.#encode(value);
      if (done || value instanceof Uint8Array) {
        return this.#behindHalf(value as Uint8Array | undefined);
      }
      throw wrongType("a chunk", value, { expected: "bytes or strings" });
    } catch (error) {
      throw unreadable(this.label, error);
    }
  }

  #encode(chunk: string): Uint8Array {
    const text = this.#half + chunk;
    this.#half = /[\ud800-\udbff]/.exec(text.slice(-1))?.[0] ?? "";
    return utf8(text.slice(0, text.length - this.#half.length));
  }

  /** A half that found no partner is encoded as it would be in a whole string. */
  #behindHalf(block: Uint8Array | undefined): Uint8Array | undefined {
    if (this.#half === "") return block;
    const half = utf8(this.#half);
    this.#half = "";
    return block ? concat(half, block) : half;
  }

  #begin(): ReadableStreamDefaultReader<unknown> {
    const stream = this.#stream;
    if (begun.has(stream)) {
      throw unreadable(this.label, "its stream can be read only once");
    }
    begun.add(stream);
    return (stream instanceof ReadableStream
      ? stream
      : ReadableStream.from(stream)).getReader();
  }
}
