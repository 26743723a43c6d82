import { type Chunk, LF } from "../shared/bytes.ts";

const DOT = 0x2e;
const encoder = new TextEncoder();

/** How much is gathered for one write. */
const FULL = 256 * 1024;

/** The most that one `add` takes. Stuffing can make it grow, but never to double. */
export const SLICE = 128 * 1024;

/** Room for a group of commands behind the data. */
const TAILROOM = 512 * 1024;

/** Gathers a message's bytes into large writes, and doubles the dots that start a line. */
export class DataBuffer {
  #bytes = new Uint8Array(FULL + 2 * SLICE + TAILROOM);
  #end = 0;
  #atLineStart = true;

  get full(): boolean {
    return this.#end >= FULL;
  }

  /** Drops what a transaction that never came to its data has left. */
  clear(): void {
    this.#end = 0;
    this.#atLineStart = true;
  }

  /** Adds up to {@linkcode SLICE} bytes to a buffer that is not full. */
  add(block: Chunk): void {
    if (block.length === 0) return;
    if (typeof block === "string") this.#addText(block);
    else this.#addBytes(block);
  }

  /** Ends the data, and adds the commands `behind` it. */
  end(behind: readonly string[]): void {
    let tail = ".\r\n";
    for (const line of behind) tail += `${line}\r\n`;
    this.#appendText(tail);
  }

  /** Empties the buffer. The bytes are valid until the next `add`. */
  take(): Uint8Array {
    const bytes = this.#bytes.subarray(0, this.#end);
    this.#end = 0;
    return bytes;
  }

  #addText(ascii: string): void {
    if (this.#atLineStart && ascii[0] === ".") this.#appendText(".");
    // Base64 has many lines and no dot, and one character is quickly looked for.
    const dotted = ascii.includes(".");
    this.#appendText(dotted ? ascii.replaceAll("\n.", "\n..") : ascii);
    this.#atLineStart = ascii.endsWith("\n");
  }

  #addBytes(block: Uint8Array): void {
    let start = 0;
    for (let dot = -1; (dot = block.indexOf(DOT, dot + 1)) >= 0;) {
      if (dot === 0 ? !this.#atLineStart : block[dot - 1] !== LF) continue;
      // The dot ends this stretch and starts the next, and so is doubled.
      this.#append(block.subarray(start, dot + 1));
      start = dot;
    }
    this.#append(start === 0 ? block : block.subarray(start));
    this.#atLineStart = block[block.length - 1] === LF;
  }

  #appendText(text: string): void {
    this.#end +=
      encoder.encodeInto(text, this.#bytes.subarray(this.#end)).written;
  }

  #append(block: Uint8Array): void {
    this.#bytes.set(block, this.#end);
    this.#end += block.length;
  }
}
