import { UNBOUNDED } from "../screen/sink.ts";
import { measure } from "../screen/text.ts";
import type { Document } from "./document.ts";

/** A text that is all in memory. */
export class StringDocument implements Document {
  readonly start = 0;
  readonly end: number;
  readonly encoding = "utf-8";
  readonly width: number = 0;
  readonly #bytes: Uint8Array;

  constructor(text: string) {
    this.#bytes = new TextEncoder().encode(text);
    this.end = this.#bytes.length;
    for (const [line] of text.matchAll(/[^\r\n]+/g)) {
      this.width = Math.max(this.width, measure(line, UNBOUNDED.columns));
    }
  }

  read(start: number, end: number): Uint8Array {
    return this.#bytes.subarray(start, end);
  }
}
