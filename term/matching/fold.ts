/** The form in which a label and a query are compared. */

import type { Range } from "../text/text.ts";
import { graphemes } from "../text/width.ts";

/** What people type for the letters and apostrophes that Unicode does not decompose. */
const TYPED = new Map(
  "øo łl đd ħh ıi ØO ŁL ĐD ĦH ςσ œoe æae ßss ŒOe ÆAe ẞSS ’' ‘'".split(" ")
    .map((pair) => [pair[0]!, pair.slice(1)]),
);

const NON_ASCII_REGEXP = /[^\0-\x7f]/;
const NON_ASCII_CHARS_REGEXP = /[^\0-\x7f]/gu;
const ACCENTS_REGEXP = /[\u0300-\u036f]/g;

/** In a table, a unit that cannot be folded by itself into one unit. */
const DEPENDENT = 1;

/** What is known so far of folding, with case or without. */
interface Cache {
  /** By UTF-16 unit; 0 where it is not yet known. */
  readonly units: Uint16Array;
  readonly chars: Map<string, string>;
}

const caches: Cache[] = [];

/**
 * Composes `text` and removes its accents, and unless it is `cased`, lowers its
 * letters. ASCII letters keep their case, which shows where words start.
 */
export function fold(text: string, cased: boolean): string {
  if (!NON_ASCII_REGEXP.test(text)) return text;
  const { units, chars } = caches[Number(cased)] ??= {
    units: new Uint16Array(0x10000),
    chars: new Map(),
  };
  let folded = "";
  let copied = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 0x80) continue;
    const unit = units[code] ||= foldUnit(code, cased);
    if (unit === code) continue;
    const letters = unit === DEPENDENT
      ? TYPED.get(text[at]!)
      : String.fromCharCode(unit);
    if (letters === undefined) {
      return text.normalize().replace(NON_ASCII_CHARS_REGEXP, (char) => {
        if (!chars.has(char)) chars.set(char, foldChar(char, cased));
        return chars.get(char)!;
      });
    }
    folded += text.slice(copied, at) + letters;
    copied = at + 1;
  }
  return folded + text.slice(copied);
}

/** The graphemes of `label` that hold some rising positions of its folded form. */
export function unfold(label: string, positions: readonly number[]): Range[] {
  if (!NON_ASCII_REGEXP.test(label)) return positions.map((at) => [at, at + 1]);
  const ranges: Range[] = [];
  let start = 0;
  let foldedEnd = 0;
  let next = 0;
  for (const grapheme of graphemes(label)) {
    if (next === positions.length) break;
    foldedEnd += fold(grapheme, true).length;
    const first = next;
    while (positions[next]! < foldedEnd) next++;
    if (next > first) ranges.push([start, start + grapheme.length]);
    start += grapheme.length;
  }
  return ranges;
}

function foldUnit(code: number, cased: boolean): number {
  const char = String.fromCharCode(code).normalize();
  // Marks and Hangul's vowels and finals, which compose with what precedes them, and surrogates.
  if (char.length > 1 || /[\p{M}\u1160-\u11ff\p{Cs}]/u.test(char)) {
    return DEPENDENT;
  }
  const folded = foldChar(char, cased);
  return folded.length === 1 ? folded.charCodeAt(0) : DEPENDENT;
}

/** Folds a composed character. An accent becomes nothing, and a ligature two letters. */
function foldChar(char: string, cased: boolean): string {
  const base = char.normalize("NFD").replace(ACCENTS_REGEXP, "").normalize();
  if (base === "") return "";
  const plain = TYPED.get(base) ?? base;
  if (cased || plain < "\x80") return plain;
  // By way of the capital, all lower-case forms of a letter become one.
  const lower = plain.toUpperCase().toLowerCase();
  return lower.length === plain.length ? lower : plain.toLowerCase();
}
