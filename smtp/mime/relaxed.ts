// DKIM's relaxed canonical forms (RFC 6376, section 3.4).

import type { Hash } from "node:crypto";
import { CR, LF, SPACE, TAB } from "./bytes.ts";

/** The canonical form of a header field, without a line end. */
export function relaxedField(field: string): string {
  return field.replaceAll("\r\n", "").replace(/[ \t]+/g, " ").replace(/ $/, "")
    .replace(/^([^:]*?) ?: ?/, (_, name: string) => `${name.toLowerCase()}:`);
}

/** Hashes the canonical form of a body whose line ends are all CRLF. */
export class RelaxedBody {
  #hash: Hash;
  #out = new Uint8Array(16384);
  #length = 0;
  #empty = true;
  // White space and line ends count only once something else follows them.
  #space = false;
  #lineEnds = 0;

  constructor(hash: Hash) {
    this.#hash = hash;
  }

  update(block: Uint8Array): void {
    for (let i = 0; i < block.length; i++) {
      const byte = block[i]!;
      if (byte === SPACE || byte === TAB) {
        this.#space = true;
      } else if (byte === LF) {
        this.#space = false;
        this.#lineEnds++;
      } else if (byte !== CR) {
        for (; this.#lineEnds > 0; this.#lineEnds--) this.#endLine();
        if (this.#space) this.#put(SPACE);
        this.#put(byte);
        this.#space = this.#empty = false;
      }
    }
  }

  /** The hash in base64. */
  digest(): string {
    if (!this.#empty) this.#endLine();
    this.#hash.update(this.#out.subarray(0, this.#length));
    return this.#hash.digest("base64");
  }

  #endLine(): void {
    this.#put(CR);
    this.#put(LF);
  }

  #put(byte: number): void {
    this.#out[this.#length++] = byte;
    if (this.#length < this.#out.length) return;
    this.#hash.update(this.#out);
    this.#length = 0;
  }
}
