/**
 * A document as chunks of whole lines. Chunk n starts after the first line end in
 * block n, so it is the same whichever way it is reached, and reaching it takes no
 * knowledge of the rest. A block without a line end cuts its line instead, which
 * keeps every chunk within two blocks.
 */

import { BLOCK_SIZE, type Document } from "./document.ts";
import { AUTO, Encoding, sniff, SNIFF_BYTES } from "./encoding.ts";

export interface Chunk {
  readonly start: number;
  readonly end: number;
  /** With its line ends. */
  readonly text: string;
}

export const LINE_END = /\r\n?|\n/;

const LF = 0x0a;
const CR = 0x0d;
/** Enough to see the end of a character, or the LF after a CR. */
const LOOKAHEAD = 4;
/** Most lines end within this many bytes. */
const PROBE = 512;

export class Chunks {
  readonly document: Document;
  #encoding: Encoding;
  #sniffing: boolean;

  constructor(document: Document, label: string) {
    this.document = document;
    this.#encoding = new Encoding(label);
    this.#sniffing = label === AUTO;
  }

  get first(): number {
    return chunkOf(this.document.start);
  }

  get last(): number {
    return Math.max(chunkOf(this.document.end - 1), this.first);
  }

  /** A number that changes if the chunk may have, as the document grew. */
  versionOf(index: number): number {
    return Math.min(this.document.end, settledAt(index));
  }

  isSettled(index: number): boolean {
    return this.document.end >= settledAt(index);
  }

  at(index: number): Chunk {
    const encoding = this.#currentEncoding();
    const start = this.#boundary(index, encoding);
    const end = this.#boundary(index + 1, encoding);
    const text = encoding.decode(this.document.read(start, end));
    return {
      start,
      end,
      text: start === 0 ? text.replace(/^\ufeff/, "") : text,
    };
  }

  /** Whether a chunk that starts or ends at `offset` does so midway along a line. */
  isCut(offset: number): boolean {
    const { document } = this;
    if (offset === 0 || offset >= document.end) return false;
    const encoding = this.#encoding;
    const before = encoding.unitAt(
      document.read(offset - encoding.unit, offset),
      0,
    );
    return before !== LF && before !== CR;
  }

  /** Some of the text beside an offset, for a match that lies across a cut. */
  around(offset: number, bytes: number): string {
    const [start, end] = [offset, offset + bytes].sort((a, b) => a - b);
    const lines = this.#encoding.decode(
      this.document.read(Math.max(start!, 0), end!),
    ).split(LINE_END);
    return lines.at(bytes < 0 ? -1 : 0)!;
  }

  #currentEncoding(): Encoding {
    const { document } = this;
    if (this.#sniffing && document.start === 0) {
      this.#encoding = new Encoding(sniff(document.read(0, SNIFF_BYTES)));
      this.#sniffing = document.end < SNIFF_BYTES;
    }
    return this.#encoding;
  }

  #boundary(index: number, encoding: Encoding): number {
    const { document } = this;
    const from = index * BLOCK_SIZE;
    if (from === 0 || from >= document.end) return Math.min(from, document.end);
    const { unit } = encoding;
    let bytes!: Uint8Array;
    for (const length of [PROBE, BLOCK_SIZE]) {
      bytes = document.read(from, from + length + LOOKAHEAD);
      const at = firstLineEnd(bytes.subarray(0, length), encoding);
      if (at === -1) continue;
      const isPair = encoding.unitAt(bytes, at) === CR &&
        encoding.unitAt(bytes, at + unit) === LF;
      return from + at + (isPair ? 2 : 1) * unit;
    }
    if (bytes.length < BLOCK_SIZE) return document.end;
    let cut = 0;
    while (
      cut < LOOKAHEAD - 1 && encoding.continues(encoding.unitAt(bytes, cut))
    ) cut += unit;
    return from + cut;
  }
}

export function chunkOf(offset: number): number {
  return Math.floor(offset / BLOCK_SIZE);
}

/** The length that a document must have for a chunk to change no more. */
export function settledAt(index: number): number {
  return (index + 2) * BLOCK_SIZE + LOOKAHEAD;
}

function firstLineEnd(bytes: Uint8Array, encoding: Encoding): number {
  if (encoding.unit === 1) {
    const lf = bytes.indexOf(LF);
    const cr = (lf === -1 ? bytes : bytes.subarray(0, lf)).indexOf(CR);
    return cr === -1 ? lf : cr;
  }
  for (let at = 0; at < bytes.length; at += 2) {
    const unit = encoding.unitAt(bytes, at);
    if (unit === LF || unit === CR) return at;
  }
  return -1;
}
