/** How well a label fits what was typed: the letters of each term, in order. */

import type { Range } from "./screen/text.ts";

/** A word of the query. One with a capital in it minds case. */
export interface Term {
  readonly codes: Uint16Array;
  /** What each UTF-16 unit is compared as; 0 where that is not yet known. */
  readonly table: Uint16Array;
}

export const NO_MATCH = -1;

const LETTER = 16;
const WORD_START = 8;
const LABEL_START = 10;
const CONSECUTIVE = 9;
const GAP = 3;
/** How many places in a label are tried for a term. */
const TRIES = 4;

/** Letters with a stroke, which Unicode does not take apart. */
const STROKED = "øłđħıØŁĐĦ";
const UNSTROKED = "oldhiOLDH";

let tables: { cased: Uint16Array; caseless: Uint16Array } | undefined;

export function parseQuery(query: string): Term[] {
  tables ??= {
    cased: new Uint16Array(65536),
    caseless: new Uint16Array(65536),
  };
  const words = query.normalize().replace(/[\u0300-\u036f]/g, "").split(/\s+/);
  return words.filter(Boolean).map((word) => {
    const table = /\p{Lu}/u.test(word) ? tables!.cased : tables!.caseless;
    const codes = word.split("").map((unit) =>
      learn(table, unit.charCodeAt(0))
    );
    return { codes: Uint16Array.from(codes), table };
  });
}

/** Higher is better; {@linkcode NO_MATCH} unless every term is found. */
export function score(label: string, terms: readonly Term[]): number {
  let total = 0;
  for (let i = 0; i < terms.length; i++) {
    const points = bestFit(label, terms[i]!);
    if (points === NO_MATCH) return NO_MATCH;
    total += points;
  }
  return total;
}

/** The characters of a label that the terms fit, in order. */
export function matchedRanges(label: string, terms: readonly Term[]): Range[] {
  const places: number[] = [];
  for (const term of terms) bestFit(label, term, places);
  return [...new Set(places)].sort((a, b) => a - b).map((at) => [at, at + 1]);
}

function bestFit(label: string, term: Term, places?: number[]): number {
  const { codes, table } = term;
  let best = NO_MATCH;
  let bestEnd = 0;
  let from = 0;
  for (let tries = 0; tries < TRIES; tries++) {
    let end = from;
    let found = 0;
    for (let wanted = codes[0]; end < label.length; end++) {
      const code = label.charCodeAt(end);
      if ((table[code] || learn(table, code)) !== wanted) continue;
      if (++found === codes.length) break;
      wanted = codes[found];
    }
    if (found < codes.length) break;
    const points = rate(label, term, end);
    if (points > best) {
      best = points;
      bestEnd = end;
    }
    from = start + 1;
  }
  if (places && best !== NO_MATCH) rate(label, term, bestEnd, places);
  return best;
}

/** Where the fit that was rated last starts. Returning a pair would allocate. */
let start = 0;

/** Rates the tightest fit that ends at `end`, going backwards from there. */
function rate(
  label: string,
  { codes, table }: Term,
  end: number,
  places?: number[],
): number {
  let points = 0;
  let at = end + 1;
  for (let i = codes.length - 1; i >= 0; i--) {
    const next = at;
    do at--; while (table[label.charCodeAt(at)] !== codes[i]);
    places?.push(at);
    points += LETTER + bonus(label, at) * (i === 0 ? 2 : 1);
    if (i === codes.length - 1) continue;
    const gap = next - at - 1;
    points += gap === 0 ? CONSECUTIVE : -Math.min(GAP + gap, LETTER);
  }
  start = at;
  return points;
}

function bonus(label: string, at: number): number {
  if (at === 0) return LABEL_START;
  const before = label.charCodeAt(at - 1);
  const code = label.charCodeAt(at);
  if (before >= 97 && before <= 122) {
    return code >= 65 && code <= 90 ? WORD_START : 0;
  }
  const inWord = before > 127 || (before >= 65 && before <= 90) ||
    (before >= 48 && before <= 57);
  return inWord ? 0 : WORD_START;
}

/** Fills in what a unit is compared as: without its accent, and perhaps its case. */
function learn(table: Uint16Array, code: number): number {
  const char = String.fromCharCode(code);
  const base = /^(.)[\u0300-\u036f]+$/.exec(char.normalize("NFD"))?.[1] ?? char;
  const plain = UNSTROKED[STROKED.indexOf(base)] ?? base;
  const folded = table === tables!.cased ? plain : plain.toLowerCase();
  return table[code] = folded.charCodeAt(0);
}
