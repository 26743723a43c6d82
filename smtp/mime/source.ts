// Where content comes from: memory, a Blob, a file or a stream.

import { type Blocks, concat, type Flow, utf8 } from "./bytes.ts";
import { quote, reasonOf, wrongType } from "./check.ts";
import type { Content } from "./message.ts";

export interface Source extends Flow {
  /** What errors call it, such as `the attachment "a.pdf"`. */
  readonly label: string;
  /** It can be read only once. */
  readonly once: boolean;
  /** Gives the first `length` bytes or more, if there are that many, and uses none up. */
  peek(length: number): Promise<Uint8Array>;
}

const FILE_BLOCK = 57 * 4096;

/** Streams that some message has begun to read, and so no other can have whole. */
const begun = new WeakSet<object>();

/** The sources of one message, which are let go together when its send has ended. */
export class Sources {
  #streams: StreamSource[] = [];
  #timeout: number;

  /** `timeout` is how long a stream may give nothing, in milliseconds. */
  constructor(timeout: number) {
    this.#timeout = timeout;
  }

  /** Some of the message can be read only once. */
  get once(): boolean {
    return this.#streams.length > 0;
  }

  /** The label of a stream that an attempt has used up. */
  get spent(): string | undefined {
    return this.#streams.find((stream) => stream.spent)?.label;
  }

  fromContent(label: string, content: Content): Source {
    if (typeof content === "string") return fromBytes(label, utf8(content));
    if (content instanceof ArrayBuffer) {
      return fromBytes(label, new Uint8Array(content));
    }
    if (ArrayBuffer.isView(content)) {
      const { buffer, byteOffset, byteLength } = content;
      return fromBytes(label, new Uint8Array(buffer, byteOffset, byteLength));
    }
    if (content instanceof Blob) {
      return repeatable(label, content.size, () => content.stream());
    }
    if (typeof content?.[Symbol.asyncIterator] !== "function") {
      throw wrongType(label, content, "a string, bytes, a Blob or a stream");
    }
    if (begun.has(content) || (content as ReadableStream).locked) {
      throw new TypeError(
        `Cannot read ${label}: its stream is in use or used up and can be read only once, pass a new one, or a path, Blob or bytes`,
      );
    }
    return this.#fromStream(label, content);
  }

  async fromPath(label: string, path: string | URL): Promise<Source> {
    if (typeof path !== "string" && !(path instanceof URL)) {
      throw wrongType(`the path of ${label}`, path, "a string or a file URL");
    }
    if (/^(?!file:)[a-z][a-z\d+.-]+:\/\/|^data:/i.test(String(path))) {
      throw new TypeError(
        `Cannot read ${label} from ${
          quote(String(path))
        }: URLs are never fetched, fetch it yourself and pass it as "content"`,
      );
    }
    const file = /^file:/i.test(String(path)) ? new URL(path) : path;
    try {
      const { isFile, isDirectory, size } = await Deno.stat(file);
      if (isDirectory) throw new Error("it is a directory, name a file");
      if (!isFile) return this.#fromStream(label, readFile(file));
      (await Deno.open(file)).close();
      // Files that the system makes up, as in /proc, claim to be empty.
      const known = size || undefined;
      return repeatable(label, known, () => readFile(file, known));
    } catch (error) {
      throw unreadable(label, error);
    }
  }

  /** Cancels the streams that were begun and not finished. */
  release(): void {
    for (const stream of this.#streams) stream.cancel("its send has ended");
  }

  #fromStream(label: string, stream: AsyncIterable<unknown>): Source {
    const source = new StreamSource(label, stream, this.#timeout);
    this.#streams.push(source);
    return source;
  }
}

function unreadable(label: string, cause: unknown): TypeError {
  return new TypeError(`Cannot read ${label}: ${reasonOf(cause)}`, { cause });
}

export function fromBytes(label: string, bytes: Uint8Array): Source {
  return repeatable(label, bytes.length, async function* () {
    for (let at = 0; at < bytes.length; at += FILE_BLOCK) {
      yield bytes.subarray(at, at + FILE_BLOCK);
    }
  });
}

function repeatable(
  label: string,
  size: number | undefined,
  open: () => Blocks,
): Source {
  async function* blocks(): Blocks {
    try {
      yield* open();
    } catch (error) {
      throw unreadable(label, error);
    }
  }
  async function peek(length: number): Promise<Uint8Array> {
    const head = [];
    for await (const block of blocks()) {
      head.push(new Uint8Array(block.subarray(0, length)));
      if ((length -= block.length) <= 0) break;
    }
    return concat(head);
  }
  return { label, size, once: false, blocks, peek };
}

/** Reads `size` bytes, so that a log that grows meanwhile is sent as it was. */
async function* readFile(path: string | URL, size = Infinity): Blocks {
  using file = await Deno.open(path);
  const buffer = new Uint8Array(Math.min(size, FILE_BLOCK));
  for (let left = size; left > 0;) {
    const length = await file.read(buffer.subarray(0, left));
    if (length === null && size === Infinity) return;
    if (length === null) throw new Error("it shrank while it was being sent");
    left -= length;
    yield buffer.subarray(0, length);
  }
}

class StreamSource implements Source {
  readonly size = undefined;
  readonly once = true;
  readonly label: string;
  spent = false;
  #stream: AsyncIterable<unknown>;
  #timeout: number;
  #reader: ReadableStreamDefaultReader<unknown> | undefined;
  #peeked: Uint8Array = new Uint8Array();
  #failure: Error | undefined;

  constructor(label: string, stream: AsyncIterable<unknown>, timeout: number) {
    this.label = label;
    this.#stream = stream;
    this.#timeout = timeout;
  }

  async peek(length: number): Promise<Uint8Array> {
    const head = [this.#peeked];
    for (let held = this.#peeked.length; held < length;) {
      const block = await this.#read();
      if (!block) break;
      head.push(new Uint8Array(block));
      held += block.length;
    }
    return this.#peeked = concat(head);
  }

  async *blocks(): Blocks {
    if (this.spent) throw unreadable(this.label, "it can be read only once");
    this.spent = true;
    yield this.#peeked;
    for (let block; (block = await this.#read());) yield block;
  }

  cancel(reason: string): void {
    this.#failure ??= new Error(reason);
    this.#reader?.cancel(this.#failure).catch(() => {});
  }

  async #read(): Promise<Uint8Array | undefined> {
    const timer = setTimeout(
      () => this.cancel(`it gave nothing for ${this.#timeout} ms`),
      this.#timeout,
    );
    try {
      if (this.#failure) throw this.#failure;
      const { done, value } = await (this.#reader ??= this.#begin()).read();
      // A cancelled stream seems to end, which must not pass for all of it.
      if (this.#failure) throw this.#failure;
      if (done || value instanceof Uint8Array) return value as Uint8Array;
      if (typeof value === "string") return utf8(value);
      throw wrongType("a chunk", value, "bytes or strings");
    } catch (error) {
      throw unreadable(this.label, error);
    } finally {
      clearTimeout(timer);
    }
  }

  #begin(): ReadableStreamDefaultReader<unknown> {
    const stream = this.#stream;
    if (begun.has(stream)) throw new Error("its stream can be read only once");
    begun.add(stream);
    return (stream instanceof ReadableStream
      ? stream
      : ReadableStream.from(stream)).getReader();
  }
}
