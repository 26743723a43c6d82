/**
 * Gzip through `DecompressionStream`, which takes one member only, and fails
 * without output on a write that reaches past its end. A member ends with the
 * size of its text, so the input is cut wherever four bytes could be that size.
 * Data that holds its own size so far, and then gzip's three first bytes, is
 * therefore reported as damaged. By chance that is one place in 2^56.
 */

import type { ByteSource } from "../input/byte_source.ts";

/** Deflate expands a byte to at most this many. */
const MAX_RATIO = 1032;
/** The most bytes in one write, which bounds what one write can give. */
const MAX_SLICE = 2048;
/** A header, an empty text and a trailer. */
const MIN_MEMBER = 20;
const MAGIC = [0x1f, 0x8b, 0x08];

/**
 * The text of the gzip data that starts with `input` and goes on in `source`.
 * It yields after each read of `source`, so it never reads unasked.
 */
export async function* gunzip(
  input: Uint8Array,
  source: ByteSource,
): AsyncGenerator<Uint8Array, void, void> {
  let member = new Member();
  for (let ended = false; !ended || input.length > 0;) {
    if (!ended && input.length < (member.mayBeWhole ? MAGIC.length : 1)) {
      // A source may reuse its buffer.
      const kept = [...input];
      const more = await source.read();
      if (!more) [ended, input] = [true, Uint8Array.from(kept)];
      else {input = kept.length === 0
          ? more
          : Uint8Array.from([...kept, ...more]);}
      yield new Uint8Array();
      continue;
    }
    if (member.mayBeWhole && MAGIC.every((byte, i) => input[i] === byte)) {
      yield* member.close();
      member = new Member();
    }
    const wasWhole = member.mayBeWhole;
    try {
      input = await member.write(input);
    } catch (cause) {
      // Archivers pad their output with zeros. Damaged data can have some too, but not to its end.
      while (wasWhole && input.every((byte) => byte === 0)) {
        const more = ended ? null : await source.read();
        if (!more) return;
        input = more;
        yield new Uint8Array();
      }
      throw new Error(
        wasWhole
          ? "The gzip data is followed by bytes that are not gzip"
          : "The gzip data is damaged",
        { cause },
      );
    }
    yield* member.take();
  }
  yield* member.close();
}

/** The types of Deno 2.1 lack this method of `ArrayBuffer`. */
interface Resizable {
  transfer(length: number): unknown;
}

class Member {
  /** The text that has not been taken yet. */
  readonly #output: Uint8Array[] = [];
  readonly #writer: WritableStreamDefaultWriter<BufferSource>;
  readonly #drained: Promise<void>;
  #written = 0;
  /** The size of the text so far, modulo 2^32. */
  #size = 0;
  /** The last four bytes written, read as a size. */
  #tail = 0;

  constructor() {
    const { readable, writable } = new DecompressionStream("gzip");
    this.#writer = writable.getWriter();
    // The writer reports a failure too.
    this.#drained = this.#drain(readable.getReader()).catch(() => {});
  }

  get mayBeWhole(): boolean {
    return this.#written >= MIN_MEMBER && this.#tail === this.#size;
  }

  /** Writes up to where the member could end, and gives the rest. */
  async write(input: Uint8Array): Promise<Uint8Array> {
    // The first writes are small, as the one that meets damage gives nothing.
    const most = Math.min(input.length, MAX_SLICE, 16 + this.#written / 8);
    const size = this.#size;
    let tail = this.#tail;
    let length = 0;
    do tail = (tail >>> 8 | input[length++]! << 24) >>> 0; while (
      length < most && (tail - size) >>> 0 > length * MAX_RATIO
    );
    this.#tail = tail;
    this.#written += length;
    await this.#writer.write(input.slice(0, length));
    return input.subarray(length);
  }

  /** The text so far. Each part is valid until the next is asked for. */
  *take(): Generator<Uint8Array, void, void> {
    for (const bytes of this.#output.splice(0)) {
      yield bytes;
      // Freed at once, as the collector lets such buffers pile up.
      (bytes.buffer as unknown as Resizable).transfer(0);
    }
  }

  /** Verifies the checksum. */
  async *close(): AsyncGenerator<Uint8Array, void, void> {
    try {
      await this.#writer.close();
    } catch (cause) {
      const problem = this.mayBeWhole ? "damaged" : "cut short or damaged";
      throw new Error(`The gzip data is ${problem}`, { cause });
    }
    await this.#drained;
    yield* this.take();
  }

  async #drain(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<void> {
    for (let bytes; (bytes = (await reader.read()).value);) {
      this.#output.push(bytes);
      this.#size = (this.#size + bytes.length) >>> 0;
    }
  }
}
