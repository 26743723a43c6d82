import type { Document } from "./document.ts";

/** A text that is all in memory. A string is held as UTF-8. */
export class StringDocument implements Document {
  readonly start = 0;
  readonly end: number;
  readonly complete = true;
  readonly #bytes: Uint8Array;

  constructor(text: string | Uint8Array) {
    this.#bytes = typeof text === "string"
      ? new TextEncoder().encode(text)
      : text;
    this.end = this.#bytes.length;
  }

  read(start: number, end: number): Uint8Array {
    return this.#bytes.subarray(start, end);
  }
}
