import { LF, utf8 } from "../mime/bytes.ts";

const DOT = 0x2e;
const END_OF_DATA = utf8(".\r\n");

/** How much is gathered for one write. */
const FULL = 256 * 1024;

/** The most that one `add` takes. Stuffing can make it grow, but never to double. */
export const SLICE = 128 * 1024;

/** Room for a BDAT command, which is known only once its chunk is. */
const HEADROOM = 32;

/** Gathers a message's bytes into large writes, framed for DATA or for BDAT. */
export class DataBuffer {
  #chunked: boolean;
  #bytes = new Uint8Array(HEADROOM + FULL + 2 * SLICE);
  #end = HEADROOM;
  #atLineStart = true;

  constructor(chunked: boolean) {
    this.#chunked = chunked;
  }

  get full(): boolean {
    return this.#end - HEADROOM >= FULL;
  }

  /** Adds up to {@linkcode SLICE} bytes to a buffer that is not full. */
  add(block: Uint8Array): void {
    let start = 0;
    for (
      let dot = -1;
      !this.#chunked && (dot = block.indexOf(DOT, dot + 1)) >= 0;
    ) {
      if (dot === 0 ? !this.#atLineStart : block[dot - 1] !== LF) continue;
      // The dot ends this stretch and starts the next, and so is doubled.
      this.#append(block.subarray(start, dot + 1));
      start = dot;
    }
    this.#append(start === 0 ? block : block.subarray(start));
    if (block.length > 0) this.#atLineStart = block[block.length - 1] === LF;
  }

  /** Empties the buffer. The bytes are valid until the next `add`. */
  take(last: boolean): { bytes: Uint8Array; command: string | undefined } {
    let start = HEADROOM;
    let command;
    if (this.#chunked) {
      command = `BDAT ${this.#end - HEADROOM}${last ? " LAST" : ""}`;
      start -= command.length + 2;
      this.#bytes.set(utf8(`${command}\r\n`), start);
    } else if (last) {
      this.#append(END_OF_DATA);
    }
    const bytes = this.#bytes.subarray(start, this.#end);
    this.#end = HEADROOM;
    return { bytes, command };
  }

  #append(block: Uint8Array): void {
    this.#bytes.set(block, this.#end);
    this.#end += block.length;
  }
}
