import { type Bytes, concat } from "./bytes.ts";
import { Refusal } from "./refusal.ts";
import type { Wire } from "./wire.ts";

const CR = 0x0d;
const LF = 0x0a;
const DOT = 0x2e;
const END_OF_DATA = [CR, LF, DOT, CR, LF];
const AT_LINE_START = 2;
const AT_LEADING_DOT = 3;
const MAX_LINE_LENGTH = 998;

/** The reply to a message over the size limit. */
export const TOO_BIG = "552 5.3.4 Message is over the size limit";

/** The bytes of a message as they arrive, by DATA or in BDAT chunks. */
export class Content {
  readonly #maxSize: number;
  readonly #pieces: Uint8Array[] = [];
  #size = 0;

  /** Bytes past `maxSize` are counted and not kept. */
  constructor(maxSize: number) {
    this.#maxSize = maxSize;
  }

  /** Reads exactly `size` bytes (RFC 3030). */
  async readChunk(wire: Wire, size: number): Promise<void> {
    for (let left = size; left > 0;) {
      const bytes = (await wire.peek()).subarray(0, left);
      this.#add(bytes);
      wire.skip(bytes.length);
      left -= bytes.length;
    }
  }

  /** Reads through the line that is one dot, and drops leading dots. */
  async readData(wire: Wire): Promise<void> {
    let matched = AT_LINE_START;
    // The CRLF after the last dot is added like any other, and is no content.
    this.#size -= 2;
    while (matched < END_OF_DATA.length) {
      const bytes = await wire.peek();
      let read = 0;
      let kept = 0;
      while (read < bytes.length && matched < END_OF_DATA.length) {
        const byte = bytes[read++]!;
        if (byte === END_OF_DATA[matched]) matched++;
        else matched = byte === CR ? 1 : 0;
        if (matched !== AT_LEADING_DOT) bytes[kept++] = byte;
      }
      this.#add(bytes.subarray(0, kept));
      wire.skip(read);
    }
  }

  /** All that was read, unless it is too much. */
  bytes(): Bytes {
    if (this.#size > this.#maxSize) throw new Refusal(TOO_BIG);
    return concat(this.#pieces).subarray(0, this.#size);
  }

  #add(bytes: Uint8Array): void {
    this.#size += bytes.length;
    if (this.#size <= this.#maxSize) this.#pieces.push(bytes.slice());
  }
}

/** Refuses a message that is not lines of text, as RFC 5321 defines them. */
export function checkLines(message: Uint8Array, allow8Bit: boolean): void {
  let lineStart = 0;
  for (let index = 0; index < message.length; index++) {
    const byte = message[index]!;
    if (byte === CR && message[index + 1] === LF) {
      lineStart = ++index + 1;
    } else if (byte === CR || byte === LF) {
      throw new Refusal("550 5.6.0 Bare CR or LF, lines must end in CRLF");
    } else if (byte > 0x7f && !allow8Bit) {
      throw new Refusal("550 5.6.0 8-bit data, and 8BITMIME is not offered");
    } else if (index - lineStart >= MAX_LINE_LENGTH) {
      throw new Refusal(`550 5.6.0 A line is over ${MAX_LINE_LENGTH} bytes`);
    }
  }
}
