// DKIM's relaxed canonical forms (RFC 6376, section 3.4).

import type { Hash } from "node:crypto";
import { borrowUtf8, type Chunk, CR, LF, SPACE, TAB } from "../shared/bytes.ts";

const FIELD_END_REGEXP = /\r\n(?![ \t])/;
/** White space that is not yet one space. A fold is always followed by some. */
const LOOSE_SPACE_REGEXP = /(?:[ \t]|\r\n){2,}|\t/g;

/** The canonical form of each field of a header. */
export function relaxedHeader(header: string): string[] {
  return header.split(FIELD_END_REGEXP).map(relaxedField);
}

/** The canonical form of a header field, without a line end. */
export function relaxedField(field: string): string {
  const line = field.replace(LOOSE_SPACE_REGEXP, " ");
  const colon = line.indexOf(":");
  if (colon === -1) return line;
  const name = line.slice(0, line[colon - 1] === " " ? colon - 1 : colon);
  const value = line.slice(
    line[colon + 1] === " " ? colon + 2 : colon + 1,
    line.endsWith(" ") ? -1 : undefined,
  );
  return `${name.toLowerCase()}:${value}`;
}

/** Whether a stretch of a body has white space that its canonical form changes. */
function isLoose(text: string): boolean {
  return text.includes("\t") || text.includes(" ") && / [ \r]/.test(text);
}

const OUT_SIZE = 16384;
/** Every body shares it, since `#relax` leaves nothing in it. */
let sharedOut: Uint8Array | undefined;

/** Hashes the canonical form of a body whose line ends are all CRLF. */
export class RelaxedBody {
  #hash: Hash;
  #empty = true;
  // White space and line ends count only once something else follows them.
  #space = false;
  #lineEnds = 0;

  constructor(hash: Hash) {
    this.#hash = hash;
  }

  update(chunk: Chunk): void {
    if (typeof chunk !== "string") return this.#relax(chunk);
    const start = chunk.length - chunk.trimStart().length + 1;
    const end = chunk.trimEnd().length;
    const middle = chunk.slice(start, end);
    if (middle === "" || isLoose(middle)) return this.#relax(borrowUtf8(chunk));
    // Between its first and last visible characters, most encoded text is canonical.
    this.#relax(borrowUtf8(chunk.slice(0, start)));
    this.#hash.update(borrowUtf8(middle));
    this.#relax(borrowUtf8(chunk.slice(end)));
  }

  /** The hash in base64. */
  digest(): string {
    if (!this.#empty) this.#hash.update("\r\n");
    return this.#hash.digest("base64");
  }

  #relax(block: Uint8Array): void {
    // The spare bytes take the last line end and space before a flush.
    const out = sharedOut ??= new Uint8Array(OUT_SIZE + 4);
    let length = 0;
    let space = this.#space;
    let lineEnds = this.#lineEnds;
    for (let i = 0; i < block.length; i++) {
      const byte = block[i]!;
      if (byte <= SPACE) {
        if (byte === SPACE || byte === TAB) {
          space = true;
          continue;
        }
        if (byte === LF) {
          space = false;
          lineEnds++;
          continue;
        }
        if (byte === CR) continue;
      }
      for (; lineEnds > 0; lineEnds--) {
        out[length++] = CR;
        out[length++] = LF;
        if (length >= OUT_SIZE) length = this.#flush(out, length);
      }
      if (space) out[length++] = SPACE;
      space = false;
      out[length++] = byte;
      if (length >= OUT_SIZE) length = this.#flush(out, length);
    }
    if (length > 0) this.#flush(out, length);
    this.#space = space;
    this.#lineEnds = lineEnds;
  }

  /** Hashes the start of `out`, and returns its new length. */
  #flush(out: Uint8Array, length: number): 0 {
    this.#hash.update(out.subarray(0, length));
    this.#empty = false;
    return 0;
  }
}
