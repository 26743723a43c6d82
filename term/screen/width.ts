/** How many cells of a terminal a piece of text takes. */

import { WIDE_EDGES } from "./wide_table.ts";

const ASCII = /^[ -~]*$/;
/** What can make a grapheme of several code points. */
const JOINING =
  /[\p{M}\p{Cf}\p{Emoji_Modifier}\p{Regional_Indicator}\u1100-\u11ff\ud7b0-\ud7ff]/u;
/** Marks, invisible format characters, and the tail of a Hangul syllable. */
const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff\ud7b0-\ud7ff]/u;
const EMOJI =
  /^(?:\p{Emoji_Presentation}|\p{Emoji}[\ufe0f\p{Emoji_Modifier}])/u;
const SOFT_HYPHEN = 0xad;

let segmenter: Intl.Segmenter | undefined;

/** Whether every character is one cell and one grapheme. */
export function isAscii(text: string): boolean {
  return ASCII.test(text);
}

/** The characters of `text` as a reader counts them. */
export function graphemes(text: string): Iterable<string> {
  return JOINING.test(text) ? segment(text) : text;
}

/** The cells taken by text that has no controls in it. */
export function plainWidth(text: string): number {
  if (isAscii(text)) return text.length;
  let width = 0;
  for (const grapheme of graphemes(text)) width += graphemeWidth(grapheme);
  return width;
}

export function graphemeWidth(grapheme: string): number {
  if (grapheme.length === 1) return codePointWidth(grapheme);
  if (EMOJI.test(grapheme)) return 2;
  let width = 0;
  for (const char of grapheme) width += codePointWidth(char);
  return width;
}

function* segment(text: string): Generator<string> {
  segmenter ??= new Intl.Segmenter();
  for (const { segment } of segmenter.segment(text)) yield segment;
}

function codePointWidth(char: string): number {
  const code = char.codePointAt(0)!;
  if (code <= SOFT_HYPHEN) return 1;
  if (ZERO_WIDTH.test(char)) return 0;
  // An odd number of edges at or below it puts it inside a run.
  let low = 0;
  for (let high = WIDE_EDGES.length; low < high;) {
    const middle = (low + high) >> 1;
    if (WIDE_EDGES[middle]! <= code) low = middle + 1;
    else high = middle;
  }
  return 1 + low % 2;
}
