import type { Document } from "./document.ts";

/** A text that is all in memory, as UTF-8. */
export class StringDocument implements Document {
  readonly start = 0;
  readonly end: number;
  readonly complete = true;
  readonly #bytes: Uint8Array;

  constructor(text: string) {
    this.#bytes = new TextEncoder().encode(text);
    this.end = this.#bytes.length;
  }

  read(start: number, end: number): Uint8Array {
    return this.#bytes.subarray(start, end);
  }
}
