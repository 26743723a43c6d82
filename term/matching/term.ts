/** A word of the query. */

import { fold } from "./fold.ts";

const NON_ASCII = String.raw`\x80-\uffff`;
/** How many of a term's letters the quick test looks for. */
const TESTED_LETTERS = 16;

export abstract class Term {
  /** Its letters, folded. */
  readonly text: string;
  /** Whether it minds case. */
  readonly cased: boolean;
  readonly #test: RegExp;

  /** With `"smart"`, a word with a capital minds case. */
  constructor(word: string, ignoreCase: boolean | "smart") {
    this.cased = ignoreCase === "smart"
      ? /[\p{Lu}\p{Lt}]/u.test(word)
      : !ignoreCase;
    this.text = this.comparable(fold(word, this.cased));
    this.#test = quickTest(this.text.slice(0, TESTED_LETTERS), this.cased);
  }

  /** Rules out most labels that do not match, at a fraction of the cost of a score. */
  mayMatch(label: string): boolean {
    return this.#test.test(label);
  }

  /** A folded text with its ASCII letters lowered too, if case does not count. */
  comparable(folded: string): string {
    return this.cased ? folded : folded.toLowerCase();
  }

  /** Higher is better, or `NO_MATCH`. Adds the match's places in the folded label to `positions`. */
  abstract score(label: string, positions?: number[]): number;

  /** Whether `other` is sure to match every label that this does. */
  abstract implies(other: Term): boolean;
}

/** Passes a label that has the letters in order, or that needs folding to tell. */
function quickTest(text: string, cased: boolean): RegExp {
  const source = text.split("").reduceRight((rest, char) => {
    const letter = char >= "\x80"
      ? ""
      : hex(char) + (cased ? "" : hex(char.toUpperCase()));
    return `[^${letter}${NON_ASCII}]*(?:[${letter}]${rest}|[${NON_ASCII}])`;
  }, "");
  return new RegExp(`^${source}`);
}

function hex(char: string): string {
  return `\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`;
}
