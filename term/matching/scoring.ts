/**
 * What the letters of a match are worth, by where they lie in a label. The
 * benchmark `menu.ranking` shows what a change to these weights does.
 */

export const NO_MATCH = -(2 ** 29);

const WORD_START = 6;
const FOLDER_START = 12;
/** A file's name is what follows a path's last slash, or all of any other label. */
const NAME_START = 10;
const IN_NAME = 2;
/** More for a term's first letter, at the start of a word or of the name. */
const FIRST_AT_WORD = 8;
const FIRST_AT_NAME = 10;
const WORD_END = 2;
/** For a match that ends the label, or is followed by a dot. */
const STEM_END = 6;
/** The characters after a match that cost a point, and the most that they cost. */
const TAIL_STEP = 12;
const MAX_TAIL = 4;

/** For a letter right after the one before it. */
export const CONSECUTIVE = 9;
/** A gap costs this, and one more for each character in it. */
export const GAP = 3;
export const MAX_GAP = 24;

const DOT = 0x2e;
const SLASH = 0x2f;
const BACKSLASH = 0x5c;

/** Gives the points for places in one label. */
export class Scorer {
  readonly text: string;
  /** Where the file's name starts. A folder's name may have a slash after it. */
  readonly name: number;

  constructor(text: string) {
    let at = text.length - 2;
    while (at >= 0 && !isSlash(text.charCodeAt(at))) at--;
    this.text = text;
    this.name = at + 1;
  }

  /** For a term's first letter. */
  first(at: number): number {
    const { text, name } = this;
    if (at === name) return NAME_START + FIRST_AT_NAME + IN_NAME;
    return (isBoundary(text, at) ? WORD_START + FIRST_AT_WORD : 0) +
      (at > name ? IN_NAME : 0);
  }

  /** For any later letter. */
  letter(at: number): number {
    const { text, name } = this;
    if (at === name) return NAME_START + IN_NAME;
    if (at > name) return (isBoundary(text, at) ? WORD_START : 0) + IN_NAME;
    if (isSlash(text.charCodeAt(at - 1))) return FOLDER_START;
    return isBoundary(text, at) ? WORD_START : 0;
  }

  /** For a match that ends before `end`. */
  end(end: number): number {
    const { text } = this;
    const tail = Math.min((text.length - end) / TAIL_STEP | 0, MAX_TAIL);
    const next = end < text.length ? text.charCodeAt(end) : DOT;
    return (next === DOT ? STEM_END : isInWord(next) ? 0 : WORD_END) - tail;
  }
}

/** The points for what lies between two letters. */
export function gapPoints(gap: number): number {
  return gap === 0 ? CONSECUTIVE : -Math.min(GAP + gap, MAX_GAP);
}

function isBoundary(text: string, at: number): boolean {
  if (at === 0) return true;
  const before = text.charCodeAt(at - 1);
  if (before < 0x61 || before > 0x7a) return !isInWord(before);
  const code = text.charCodeAt(at);
  return code >= 0x41 && code <= 0x5a;
}

function isSlash(code: number): boolean {
  return code === SLASH || code === BACKSLASH;
}

function isInWord(code: number): boolean {
  const lower = code | 0x20;
  return (lower >= 0x61 && lower <= 0x7a) || (code >= 0x30 && code <= 0x39) ||
    code > 0x7f;
}
