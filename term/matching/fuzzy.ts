/** Fuzzy matching: a label matches if it has a term's letters in order. */

import { fold } from "./fold.ts";
import {
  CONSECUTIVE,
  GAP,
  gapPoints,
  MAX_GAP,
  NO_MATCH,
  Scorer,
} from "./scoring.ts";
import { Term } from "./term.ts";

/** Beyond this product of their lengths, a term's first match in a label is taken for its best. */
const MAX_CELLS = 2 ** 15;
/** What aligning gives for a label that is not ASCII, until it is folded. */
const NEEDS_FOLDING = NO_MATCH - 1;

/** A place for a letter of the term, and the best score up to there. */
interface Hit {
  readonly letter: number;
  readonly at: number;
  readonly points: number;
}

export class FuzzyTerm extends Term {
  /** By {@linkcode slot}, the term's last letter that may be that unit, or -1. */
  readonly #last = new Int32Array(0x100).fill(-1);
  /** By letter, the one before it with the same slot, or -1. */
  readonly #previous: Int32Array;
  /** By letter, while aligning: where it was last hit, and the score there. */
  readonly #hitAt: Int32Array;
  readonly #hitPoints: Int32Array;
  /** By letter: its best score, and its best score plus position, which prices any later gap. */
  readonly #far: Int32Array;
  readonly #near: Int32Array;

  constructor(word: string, ignoreCase: boolean | "smart") {
    super(word, ignoreCase);
    const { text } = this;
    this.#previous = new Int32Array(text.length);
    this.#hitAt = new Int32Array(text.length);
    this.#hitPoints = new Int32Array(text.length);
    this.#far = new Int32Array(text.length);
    this.#near = new Int32Array(text.length);
    for (let letter = 0; letter < text.length; letter++) {
      const code = slot(text.charCodeAt(letter));
      this.#previous[letter] = this.#last[code]!;
      this.#last[code] = letter;
    }
    // A to Z stand for a to z.
    if (!this.cased) this.#last.copyWithin(0x41, 0x61, 0x7b);
  }

  override score(label: string, positions?: number[]): number {
    if (label.length * this.text.length > MAX_CELLS) {
      return this.#firstMatch(fold(label, this.cased), positions);
    }
    if (positions) return this.#trace(fold(label, this.cased), positions);
    const points = this.#align(label, false);
    return points === NEEDS_FOLDING
      ? this.#align(fold(label, this.cased), true)
      : points;
  }

  override implies(other: Term): boolean {
    return other instanceof FuzzyTerm && (this.cased || !other.cased) &&
      other.score(this.text) !== NO_MATCH;
  }

  /** The score of the best way to place the letters. A single letter is placed in the file's name if it can be. */
  #align(text: string, isFolded: boolean, hits?: Hit[]): number {
    const scorer = new Scorer(text);
    const from = this.text.length === 1 ? scorer.name : 0;
    const best = this.#scan(scorer, from, text.length, isFolded, hits);
    return best === NO_MATCH
      ? this.#scan(scorer, 0, from, isFolded, hits)
      : best;
  }

  /** Weighs all ways within a part of the text, in one pass. */
  #scan(
    scorer: Scorer,
    from: number,
    to: number,
    isFolded: boolean,
    hits?: Hit[],
  ): number {
    const { text } = scorer;
    const word = this.text;
    const final = word.length - 1;
    const last = this.#last;
    const previous = this.#previous;
    const hitAt = this.#hitAt;
    const hitPoints = this.#hitPoints;
    const far = this.#far;
    const near = this.#near;
    let best = NO_MATCH;
    // How many letters have been found in order.
    let reached = 0;
    for (let at = from; at < to; at++) {
      const code = text.charCodeAt(at);
      if (code > 0x7f && !isFolded) return NEEDS_FOLDING;
      // Later letters go first, so that none builds on a hit in the same place.
      for (let i = last[slot(code)]!; i >= 0; i = previous[i]!) {
        if (i > reached || (code > 0x7f && code !== word.charCodeAt(i))) {
          continue;
        }
        let points;
        if (i === 0) points = scorer.first(at);
        else {
          const follows = hitAt[i - 1] === at - 1;
          points = follows ? hitPoints[i - 1]! + CONSECUTIVE : NO_MATCH;
          if (!isLowSurrogate(code)) {
            const afterGap = near[i - 1]! - (at - 1) - GAP;
            points = Math.max(points, afterGap, far[i - 1]! - MAX_GAP);
          } else if (!follows) continue;
          points += scorer.letter(at);
        }
        if (i === final) points += scorer.end(at + 1);
        hits?.push({ letter: i, at, points });
        if (i === final) {
          if (points > best) best = points;
          continue;
        }
        if (i === reached) far[i] = near[reached++] = NO_MATCH;
        hitAt[i] = at;
        hitPoints[i] = points;
        // A gap does not start inside a doubled letter.
        if (at + 1 < text.length && text.charCodeAt(at + 1) === code) continue;
        far[i] = Math.max(far[i]!, points);
        near[i] = Math.max(near[i]!, points + at);
      }
    }
    return best;
  }

  /** Aligns, then goes back through the hits for those that made the best score. */
  #trace(text: string, positions: number[]): number {
    const hits: Hit[] = [];
    const best = this.#align(text, true, hits);
    const scorer = new Scorer(text);
    const final = this.text.length - 1;
    let next = hits.find((hit) => hit.letter === final && hit.points === best);
    if (!next) return NO_MATCH;
    let wanted = best - scorer.end(next.at + 1);
    positions.push(next.at);
    for (const hit of hits.reverse()) {
      if (hit.letter !== next.letter - 1 || hit.at >= next.at) continue;
      const step = gapPoints(next.at - hit.at - 1) +
        scorer.letter(next.at);
      if (hit.points + step !== wanted) continue;
      positions.push(hit.at);
      next = hit;
      wanted = hit.points;
    }
    return best;
  }

  #firstMatch(folded: string, positions?: number[]): number {
    const text = this.comparable(folded);
    const found = [];
    let from = 0;
    for (const char of this.text) {
      const at = text.indexOf(char, from);
      if (at === -1) return NO_MATCH;
      found.push(at);
      from = at + char.length;
    }
    positions?.push(...found);
    return -MAX_GAP * found.length;
  }
}

/** A unit's place in a small table. Those beyond ASCII share places. */
function slot(code: number): number {
  return code > 0x7f ? 0x80 | (code & 0x7f) : code;
}

function isLowSurrogate(code: number): boolean {
  return code >= 0xdc00 && code <= 0xdfff;
}
