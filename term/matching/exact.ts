/** Exact matching: a label matches if it has a term's letters next to each other. */

import { fold } from "./fold.ts";
import { CONSECUTIVE, NO_MATCH, Scorer } from "./scoring.ts";
import { Term } from "./term.ts";

/** The ends of a label at which a term must lie. White space there is passed over. */
interface Anchors {
  readonly start: boolean;
  readonly end: boolean;
}

/** How many places in a label are scored. */
const TRIES = 8;

export class ExactTerm extends Term {
  readonly #anchors: Anchors;

  constructor(
    word: string,
    ignoreCase: boolean | "smart",
    { start = false, end = false } = {},
  ) {
    super(word, ignoreCase);
    this.#anchors = { start, end };
  }

  override score(label: string, positions?: number[]): number {
    const folded = fold(label, this.cased);
    const text = this.comparable(folded);
    const isAnchored = this.#anchors.start || this.#anchors.end;
    let best = NO_MATCH;
    let bestStart = 0;
    let start = isAnchored ? this.#anchoredIn(text) : text.indexOf(this.text);
    for (let tries = 0; start !== -1 && tries < TRIES; tries++) {
      const points = this.#scoreAt(folded, start);
      if (points > best) {
        best = points;
        bestStart = start;
      }
      start = isAnchored ? -1 : text.indexOf(this.text, start + 1);
    }
    if (positions && best !== NO_MATCH) {
      for (let i = 0; i < this.text.length; i++) positions.push(bestStart + i);
    }
    return best;
  }

  override implies(other: Term): boolean {
    if (!(other instanceof ExactTerm)) return false;
    const { start, end } = other.#anchors;
    if (other.cased && !this.cased) return false;
    if (start && !this.#anchors.start) return false;
    const text = other.comparable(fold(this.text, other.cased));
    return end
      ? this.#anchors.end && text === other.text
      : text.startsWith(other.text);
  }

  /** Where the term lies if it is at its anchors, or -1. */
  #anchoredIn(text: string): number {
    const word = this.text;
    const first = word.startsWith(" ")
      ? 0
      : text.length - text.trimStart().length;
    const last = (word.endsWith(" ") ? text : text.trimEnd()).length -
      word.length;
    const { start, end } = this.#anchors;
    if (start && end && first !== last) return -1;
    const at = start ? first : last;
    return at >= 0 && text.startsWith(word, at) ? at : -1;
  }

  #scoreAt(text: string, start: number): number {
    const scorer = new Scorer(text);
    const end = start + this.text.length;
    let points = scorer.first(start) + scorer.end(end);
    for (let at = start + 1; at < end; at++) {
      points += CONSECUTIVE + scorer.letter(at);
    }
    return points;
  }
}
