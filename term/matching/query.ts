/** What is typed into the filter, as conditions that a label must meet. */

import { ExactTerm } from "./exact.ts";
import { unfold } from "./fold.ts";
import { FuzzyTerm } from "./fuzzy.ts";
import { NO_MATCH } from "./scoring.ts";
import type { Term } from "./term.ts";
import type { Range } from "../text/text.ts";

export interface Syntax {
  /** Whether the query has fzf's operators. */
  readonly operators?: boolean | undefined;
  /** Whether a word's letters must be next to each other. */
  readonly exact?: boolean | undefined;
  /** By default, case is ignored in a word with no capital. */
  readonly ignoreCase?: boolean | "smart" | undefined;
}

interface Condition {
  readonly term: Term;
  readonly negated: boolean;
}

/** Conditions of which a label must meet one. */
type Clause = readonly Condition[];

const WORDS_REGEXP = /\S+/g;
const ESCAPED_WORDS_REGEXP = /(?:\\ |\S)+/g;
/** A dollar that is all of the word, or of a negated one, is no operator. */
const OPERATORS_REGEXP = /^(!?)(['^]?)(.*?)((?<!^!?)\$)?$/s;

export class Query {
  readonly #clauses: readonly Clause[];
  /** The terms that every match has. */
  readonly #required: readonly Term[];
  /** The clauses with a choice or a negation. */
  readonly #others: readonly Clause[];
  readonly isEmpty: boolean;
  /** Whether one match can be better than another. */
  readonly ranks: boolean;
  /** Roughly, how many times a label is read. */
  readonly cost: number;

  constructor(text: string, syntax: Syntax = {}) {
    this.#clauses = syntax.operators
      ? parseOperators(text, syntax)
      : parseLiteral(text, syntax);
    this.#required = this.#clauses
      .filter(isPlain).map(([only]) => only!.term);
    this.#others = this.#clauses.filter((clause) => !isPlain(clause));
    const conditions = this.#clauses.flat();
    this.isEmpty = conditions.length === 0;
    this.ranks = conditions.some(({ negated }) => !negated);
    this.cost = conditions.reduce(
      (sum, { term }) => sum + Math.ceil(term.text.length / 8),
      0,
    );
  }

  /** Higher is better; `NO_MATCH` unless every clause is met. */
  score(label: string): number {
    const required = this.#required;
    for (let i = 0; i < required.length; i++) {
      if (!required[i]!.mayMatch(label)) return NO_MATCH;
    }
    let total = 0;
    for (let i = 0; i < required.length; i++) {
      const points = required[i]!.score(label);
      if (points === NO_MATCH) return NO_MATCH;
      total += points;
    }
    for (let i = 0; i < this.#others.length; i++) {
      const best = scoreClause(this.#others[i]!, [label]);
      if (best === NO_MATCH) return NO_MATCH;
      total += best;
    }
    return total;
  }

  /** The same for several texts. A term may match any of them, and a negated one none. */
  scoreAny(texts: readonly string[]): number {
    let total = 0;
    for (const clause of this.#clauses) {
      const best = scoreClause(clause, texts);
      if (best === NO_MATCH) return NO_MATCH;
      total += best;
    }
    return total;
  }

  /** The graphemes of a label that the terms match, in order. */
  rangesIn(label: string): Range[] {
    const positions: number[] = [];
    for (const { term, negated } of this.#clauses.flat()) {
      if (!negated) term.score(label, positions);
    }
    return unfold(label, [...new Set(positions)].sort((a, b) => a - b));
  }

  /** Whether `earlier` is sure to match every label that this does. */
  narrows(earlier: Query): boolean {
    return earlier.#clauses.every((wide, i) =>
      this.#clauses[i]?.every((condition) =>
        wide.some((other) => implies(condition, other))
      )
    );
  }
}

function isPlain(clause: Clause): boolean {
  return clause.length === 1 && !clause[0]!.negated;
}

function scoreClause(clause: Clause, texts: readonly string[]): number {
  let best = NO_MATCH;
  for (const { term, negated } of clause) {
    let points = NO_MATCH;
    for (const text of texts) {
      if (term.mayMatch(text)) points = Math.max(points, term.score(text));
    }
    if (!negated) best = Math.max(best, points);
    else if (points === NO_MATCH) best = Math.max(best, 0);
  }
  return best;
}

function implies(a: Condition, b: Condition): boolean {
  if (a.negated !== b.negated) return false;
  return a.negated ? b.term.implies(a.term) : a.term.implies(b.term);
}

function parseLiteral(
  text: string,
  { exact, ignoreCase = "smart" }: Syntax,
): Clause[] {
  return (text.match(WORDS_REGEXP) ?? [])
    .map((word) => new (exact ? ExactTerm : FuzzyTerm)(word, ignoreCase))
    .filter((term) => term.text !== "")
    .map((term) => [{ term, negated: false }]);
}

/** An operator with no letters yet is left out, so that the list stays while one is typed. */
function parseOperators(text: string, syntax: Syntax): Clause[] {
  const clauses: Condition[][] = [];
  let joins = false;
  let afterBar = false;
  for (const word of text.match(ESCAPED_WORDS_REGEXP) ?? []) {
    afterBar = word === "|" && clauses.length > 0 && !afterBar;
    if (afterBar) {
      joins = true;
      continue;
    }
    const condition = parseCondition(word.replaceAll("\\ ", " "), syntax);
    if (condition.term.text === "") continue;
    if (joins) clauses.at(-1)!.push(condition);
    else clauses.push([condition]);
    joins = false;
  }
  return clauses;
}

function parseCondition(
  word: string,
  { exact = false, ignoreCase = "smart" }: Syntax,
): Condition {
  const [, not, prefix, letters = "", dollar] = OPERATORS_REGEXP.exec(word)!;
  const negated = not === "!";
  // A quote turns an exact term fuzzy and a fuzzy one exact, and overrides a dollar.
  const isQuoted = prefix === "'";
  const anchors = { start: prefix === "^", end: !isQuoted && dollar === "$" };
  const isExact = anchors.start || anchors.end ||
    (exact || negated) !== isQuoted;
  return {
    term: isExact
      ? new ExactTerm(letters, ignoreCase, anchors)
      : new FuzzyTerm(letters, ignoreCase),
    negated,
  };
}
