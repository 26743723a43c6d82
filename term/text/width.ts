/** How many cells of a terminal a piece of text takes. */

import { WIDE_EDGES } from "./wide_table.ts";

const VARIANT = String.raw`[\ufe0f\p{Emoji_Modifier}]`;
const PICTOGRAPH = String.raw`\p{Extended_Pictographic}${VARIANT}*`;

let compoundEmojiRegExp: RegExp | undefined;

/**
 * Finds an emoji of several code points: a flag, a joined one, or a variant. It takes
 * two cells, whereas any other grapheme takes the sum of its code points.
 */
export function compoundEmoji(): RegExp {
  return compoundEmojiRegExp ??= new RegExp(
    [
      String.raw`\p{Regional_Indicator}{2}`,
      String.raw`${PICTOGRAPH}(?:\u200d${PICTOGRAPH})+`,
      String.raw`\p{Emoji}${VARIANT}+\u20e3?`,
    ].join("|"),
    "gu",
  );
}

/**
 * ASCII and the symbols that widgets draw. The expressions for all other text
 * take milliseconds to make, so they stand in functions that a first frame can
 * usually do without.
 */
const SIMPLE_REGEXP = /^[ -~·…›←-↓─-╿◉◯✓✗❯⠀-⣿]*$/;
const SOFT_HYPHEN = 0xad;

const widths = new Map<number, number>();
let segmenter: Intl.Segmenter | undefined;

/** Whether every character is one cell and one grapheme. */
export function isSimple(text: string): boolean {
  return SIMPLE_REGEXP.test(text);
}

/** The grapheme clusters of `text`. */
export function graphemes(text: string): Iterable<string> {
  return isSimple(text) || !mayJoin(text) ? text : segment(text);
}

/** The cells taken by text that has no controls in it. */
export function plainWidth(text: string): number {
  if (isSimple(text)) return text.length;
  text = text.replace(compoundEmoji(), "  ");
  let width = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.codePointAt(i)!;
    if (code > 0xffff) i++;
    width += code <= SOFT_HYPHEN ? 1 : widths.get(code) ?? lookUp(code);
  }
  return width;
}

/** Whether there is anything that can make a grapheme of several code points. */
function mayJoin(text: string): boolean {
  return /[\p{M}\p{Cf}\p{Grapheme_Extend}\p{Emoji_Modifier}\p{Regional_Indicator}\u0d4e\u0e33\u0eb3\u1100-\u11ff\ua960-\ua97f\ud7b0-\ud7ff]/u
    .test(text);
}

function* segment(text: string): Generator<string> {
  segmenter ??= new Intl.Segmenter();
  for (const { segment } of segmenter.segment(text)) yield segment;
}

function lookUp(code: number): number {
  const char = String.fromCodePoint(code);
  // An odd number of edges at or below it puts it inside a run. The runtime
  // may know of newer emoji than the table does.
  const isWide = WIDE_EDGES.findLastIndex((edge) => edge <= code) % 2 === 0 ||
    /\p{Emoji_Presentation}/u.test(char);
  // Marks, invisible format characters, and the tail of a Hangul syllable.
  const isZero = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff\ud7b0-\ud7ff]/u.test(char);
  const width = isZero ? 0 : isWide ? 2 : 1;
  widths.set(code, width);
  return width;
}
