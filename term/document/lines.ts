/** Finding lines in a document, in either direction, a block at a time. */

import type { Document } from "./document.ts";

export interface Line {
  /** Its offset in the document. */
  readonly start: number;
  /** Without its line end. */
  readonly text: string;
}

/**
 * A block with no line end in it ends a line all the same. So no line is
 * longer than two blocks, and the cuts fall alike from whichever side they
 * are approached.
 */
export const BLOCK_SIZE = 64 * 1024;

const LF = 0x0a;
const CR = 0x0d;
/** Enough to see the end of a character, and a line end after it. */
const LOOKAHEAD = 4;

/** Up to `count` lines, the first of which starts at `offset`. */
export function readLines(
  document: Document,
  offset: number,
  count: number,
): Line[] {
  const edges = [offset, ...startsAfter(document, offset, count)];
  if (edges.length <= count && offset < document.end) edges.push(document.end);
  const bytes = document.read(offset, edges.at(-1)!);
  const decoder = new TextDecoder(document.encoding);
  return edges.slice(1).map((end, i) => {
    const start = edges[i]!;
    const text = decoder.decode(bytes.subarray(start - offset, end - offset));
    return { start, text: text.replace(/\r?\n$|\r$/, "") };
  });
}

/** The starts of up to `count` lines after `offset`, nearest first. */
export function startsAfter(
  document: Document,
  offset: number,
  count: number,
): number[] {
  let starts: number[] = [];
  let block = blockOf(offset);
  for (; starts.length < count && block < document.end; block += BLOCK_SIZE) {
    const found = startsOpenedBy(document, block);
    starts = starts.concat(found.filter((start) => start > offset));
  }
  return starts.slice(0, count);
}

/** The starts of up to `count` lines before `offset`, nearest first. */
export function startsBefore(
  document: Document,
  offset: number,
  count: number,
): number[] {
  let starts: number[] = [];
  const first = blockOf(document.start);
  let block = blockOf(offset);
  for (; starts.length < count && block >= first; block -= BLOCK_SIZE) {
    const found = startsOpenedBy(document, block);
    starts = starts.concat(found.filter((start) => start < offset).reverse());
  }
  if (offset > document.start) starts.push(document.start);
  return starts.slice(0, count);
}

function blockOf(offset: number): number {
  return offset - offset % BLOCK_SIZE;
}

/** Where lines start after each LF, CRLF and CR in a block. */
function startsOpenedBy(
  document: Document,
  block: number,
): number[] {
  const from = Math.max(block, document.start);
  const length = block + BLOCK_SIZE - from;
  const bytes = document.read(from, from + length + LOOKAHEAD);
  const starts = [];
  for (let i = 0, end = Math.min(length, bytes.length); i < end; i++) {
    const byte = bytes[i]!;
    if (byte > CR) continue;
    if (byte === LF || (byte === CR && bytes[i + 1] !== LF)) {
      starts.push(from + i + 1);
    }
  }
  if (starts.length === 0 && length === BLOCK_SIZE) {
    let cut = length;
    while (cut < length + LOOKAHEAD - 1 && isContinuation(bytes[cut])) cut++;
    if (bytes[cut] !== LF && bytes[cut] !== CR) starts.push(from + cut);
  }
  // A final line end closes the last line, and opens none.
  return starts.filter((start) => start < document.end);
}

function isContinuation(byte = 0): boolean {
  return (byte & 0xc0) === 0x80;
}
