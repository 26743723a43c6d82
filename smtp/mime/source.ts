// Where content comes from: memory, a Blob, a file or a stream.

import { type Blocks, collect, type Source, utf8 } from "../shared/bytes.ts";
import { quote, unreadable, wrongType } from "../shared/check.ts";
import type { Content } from "./message.ts";
import { isTaken, StreamSource } from "./stream_source.ts";

const FILE_BLOCK = 57 * 4096;

const ENDED = "its send has ended";

/** The sources of one message, which are let go together when its send has ended. */
export class Sources {
  #streams: StreamSource[] = [];
  #timeout: number;
  #twice: boolean;
  #released = false;

  /**
   * `timeout` is how long a stream may give nothing, in milliseconds. If all must
   * be read `twice`, streams are held in memory.
   */
  constructor(timeout: number, twice: boolean) {
    this.#timeout = timeout;
    this.#twice = twice;
  }

  /** The label of a stream that an attempt has used up. */
  get spent(): string | undefined {
    if (this.#twice) return undefined;
    return this.#streams.find((stream) => stream.spent)?.label;
  }

  get hasStreams(): boolean {
    return this.#streams.length > 0;
  }

  /** Has streams held in memory, so that the message can be written more than once. */
  keepStreams(): void {
    for (const stream of this.#streams) stream.kept = true;
  }

  /** Closes every stream, as the message turns out to have been sent. */
  discard(): void {
    for (const stream of this.#streams) stream.discard();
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
      return repeatable(
        label,
        content.size,
        () => this.#untilReleased(content.stream()),
      );
    }
    if (typeof content?.[Symbol.asyncIterator] !== "function") {
      throw wrongType(label, content, {
        expected:
          "a string, bytes, a Blob or a stream, such as await Deno.readFile(path)",
      });
    }
    if (isTaken(content)) {
      throw new TypeError(
        `Cannot read ${label}: its stream is in use or used up and can be read only once, pass a new one, or a path, Blob or bytes`,
      );
    }
    return this.#fromStream(label, content);
  }

  async fromPath(label: string, path: string | URL): Promise<Source> {
    if (typeof path !== "string" && !(path instanceof URL)) {
      throw wrongType(`the path of ${label}`, path, {
        expected: "a string or a file URL",
      });
    }
    if (/^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(String(path))) {
      throw new TypeError(
        `Cannot read ${label} from ${
          quote(String(path))
        }: URLs are never fetched, fetch it yourself and pass it as "content"`,
      );
    }
    const file = /^file:/i.test(String(path)) ? new URL(path) : path;
    try {
      const { isFile, isDirectory, size } = await Deno.stat(file);
      if (isDirectory) {
        throw unreadable(label, "it is a directory, name a file");
      }
      if (!isFile) return this.#fromStream(label, readFile(label, file));
      (await Deno.open(file)).close();
      // Files that the system makes up, as in /proc, claim to be empty.
      const known = size || undefined;
      return repeatable(
        label,
        known,
        () => this.#untilReleased(readFile(label, file, known)),
      );
    } catch (error) {
      throw unreadable(label, error);
    }
  }

  /** Ends all reading, which an abort may find under way or still to come. */
  release(): void {
    this.#released = true;
    for (const stream of this.#streams) stream.cancel(ENDED);
  }

  async *#untilReleased(blocks: Blocks): Blocks {
    for await (const block of blocks) {
      if (this.#released) throw new Error(ENDED);
      yield block;
    }
  }

  #fromStream(label: string, stream: AsyncIterable<unknown>): Source {
    const source = new StreamSource(label, stream, this.#timeout);
    this.#streams.push(source);
    if (this.#released) source.cancel(ENDED);
    if (!this.#twice) return source;
    let held: Promise<Uint8Array> | undefined;
    return repeatable(label, undefined, async function* () {
      yield* slices(await (held ??= collect(source.blocks())));
    });
  }
}

export function fromBytes(label: string, bytes: Uint8Array): Source {
  return repeatable(label, bytes.length, () => slices(bytes));
}

async function* slices(bytes: Uint8Array): Blocks {
  for (let at = 0; at < bytes.length; at += FILE_BLOCK) {
    yield bytes.subarray(at, at + FILE_BLOCK);
  }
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
  const peek = (length: number) => collect(blocks(), length);
  return { label, size, once: false, blocks, peek };
}

/** Reads `size` bytes, so that a log that grows meanwhile is sent as it was. */
async function* readFile(
  label: string,
  path: string | URL,
  size = Infinity,
): Blocks {
  // With `using`, Node 22 could not load the module and learn that it needs Deno.
  const file = await Deno.open(path);
  try {
    const buffer = new Uint8Array(Math.min(size, FILE_BLOCK));
    for (let left = size; left > 0;) {
      const length = await file.read(buffer.subarray(0, left));
      if (length === null && size === Infinity) return;
      if (length === null) {
        throw unreadable(label, "it shrank while it was being sent");
      }
      left -= length;
      yield buffer.subarray(0, length);
    }
  } finally {
    file.close();
  }
}
