import type { Range } from "../text/text.ts";
import { LINE_END_REGEXP } from "./chunks.ts";
import { fromPosix } from "./pattern_syntax.ts";
import { TimeLimit } from "./time_limit.ts";

/** What could match a line end or look past one, and so must be tried line by line. */
const CROSSES_LINES_REGEXP = /\[\^|\(\?<?!|\(\?[a-z]*s|\\[sWDnrxucpP0]/;
/** Without a repetition or a choice, matching takes linear time. */
const BACKTRACKS_REGEXP = /[*+?{|]/;
/** Beyond these, V8 may take long to compile a pattern, and no time limit can stop that. */
const MOST_CHARACTERS = 1000;
const MOST_OPTIONAL_PARTS = 40;
/** `\<` has six. */
const MOST_PROPERTIES = 300;

const METACHARACTERS_REGEXP = /[\\^$.*+?()[\]{}|]/g;
const NON_ASCII_REGEXP = /[^\0-~]/;
/** Nothing below U+0300 changes when a text is composed. */
const MAY_COMPOSE_REGEXP = /[\u0300-\uffff]/;

export interface PatternOptions {
  /** Whether it selects the lines that do not match. Nothing is highlighted then. */
  readonly negated?: boolean | undefined;
  /** `"smart"`, the default, ignores case unless the text has a capital. */
  readonly ignoreCase?: boolean | "smart" | undefined;
}

/** What a user searches for. It is tried on text without colours. */
export class Pattern {
  readonly text: string;
  readonly negated: boolean;
  readonly #all: RegExp;
  readonly #any: RegExp;
  readonly #byLine: boolean;
  /** Whether text is composed (NFC) first, so that both spellings of an accent match. */
  readonly #composes: boolean;
  /** The longest ASCII part of a literal pattern: text without it need not be composed. */
  readonly #clue: RegExp | undefined;
  /** Both cases of a Latin-1 letter in a literal pattern, which are quicker to look for. */
  readonly #accents: readonly string[] = [];
  readonly #limit: TimeLimit | undefined;

  /** An invalid regular expression is matched literally. */
  constructor(
    text: string,
    { negated = false, ignoreCase = "smart" }: PatternOptions = {},
  ) {
    this.text = text;
    this.negated = negated;
    this.#composes = NON_ASCII_REGEXP.test(text);
    text = text.normalize();
    const isTooLarge = isSlowToCompile(text);
    if (isTooLarge) text = "";
    const namesCase = /\p{Lu}|\[:(?:upper|lower):\]/u.test(
      text.replace(/\\[pP]\{[\w=]*\}|\\./g, ""),
    );
    const caseFlag = (ignoreCase === "smart" ? !namesCase : ignoreCase)
      ? "i"
      : "";
    const posix = fromPosix(text);
    // Unicode mode refuses escapes that people write, so it is kept for what needs it.
    const flags = caseFlag +
      (posix || /\\[pPu]\{|[\ud800-\udfff]/.test(text) ? "u" : "");
    this.#all = compile(posix ?? text, `g${flags}`) ??
      new RegExp(text.replace(METACHARACTERS_REGEXP, "\\$&"), `g${flags}`);
    // A leading ".*" changes nothing about whether a line matches, but squares the time.
    const source = this.#all.source.replace(/^\.\*(?!\?)/, "");
    this.#any = new RegExp(source, `m${flags}`);
    this.#byLine = negated || CROSSES_LINES_REGEXP.test(text);
    if (this.#composes && !negated && text.search(METACHARACTERS_REGEXP) < 0) {
      const parts = text.split(NON_ASCII_REGEXP).sort((a, b) =>
        b.length - a.length
      );
      this.#clue = new RegExp(parts[0]!, flags);
      const [accent] = /[à-þ]/i.exec(text) ?? [];
      if (accent) this.#accents = [accent.toLowerCase(), accent.toUpperCase()];
    }
    if (isTooLarge || BACKTRACKS_REGEXP.test(text)) {
      this.#limit = new TimeLimit();
      this.#limit.exceeded = isTooLarge;
    }
  }

  /** Whether it exceeded its time limit. It then matches nothing. */
  get isTooSlow(): boolean {
    return this.#limit?.exceeded ?? false;
  }

  /** The items whose text, which is one line, matches. */
  filter<T>(items: readonly T[], textOf: (item: T) => string): T[] {
    return this.#run(() =>
      items.filter((item) => this.#selects(this.#composed(textOf(item))))
    ) ?? [];
  }

  /** False only if none of these lines matches. */
  mayMatch(text: string): boolean {
    if (this.#lacksClue(text)) return false;
    const lines = this.#composed(text);
    return this.#run(() => {
      // What matches an empty line would also match after a final line end.
      if (!this.#byLine && !this.#any.test("")) return this.#any.test(lines);
      const parts = lines.split(LINE_END_REGEXP);
      if (parts.at(-1) === "") parts.pop();
      return parts.some((part) => this.#selects(part));
    }) ?? false;
  }

  /**
   * The matches in a line, or in a piece of one that has text `before` and `after` it.
   * Those that touch are joined.
   */
  ranges(line: string, before = "", after = ""): Range[] {
    if (this.negated) return [];
    const typed = before + line + after;
    const whole = this.#composed(typed);
    return this.#run(() => {
      const ranges: [start: number, end: number][] = [];
      if (!this.#any.test(whole)) return ranges;
      const origins = whole === typed ? undefined : originsOf(typed);
      const inLine = (at: number) => (origins?.[at] ?? at) - before.length;
      for (const { 0: match, index } of whole.matchAll(this.#all)) {
        const start = Math.max(inLine(index), 0);
        const end = Math.min(inLine(index + match.length), line.length);
        if (start >= end) continue;
        const last = ranges.at(-1);
        if (last?.[1] === start) last[1] = end;
        else ranges.push([start, end]);
      }
      return ranges;
    }) ?? [];
  }

  #lacksClue(text: string): boolean {
    if (!this.#clue) return false;
    if (MAY_COMPOSE_REGEXP.test(text)) return !this.#clue.test(text);
    return this.#accents.length > 0 &&
      !this.#accents.some((accent) => text.includes(accent));
  }

  #composed(text: string): string {
    return this.#composes && MAY_COMPOSE_REGEXP.test(text)
      ? text.normalize()
      : text;
  }

  #selects(line: string): boolean {
    return this.#any.test(line) !== this.negated;
  }

  #run<T>(job: () => T): T | undefined {
    return this.#limit ? this.#limit.run(job) : job();
  }
}

/** For each offset in the composed form of `text`, its end included, the offset in `text`. */
function originsOf(text: string): number[] {
  const origins = [];
  // A character with the marks, or the Hangul vowel and final, that can compose with it.
  for (
    const { 0: cluster, index } of text.matchAll(/[^][\p{M}\u1160-\u11ff]*/gu)
  ) {
    const { length } = cluster.normalize();
    origins.push(index);
    for (let i = 1; i < length; i++) origins.push(index + cluster.length);
  }
  origins.push(text.length);
  return origins;
}

function isSlowToCompile(text: string): boolean {
  if (text.length > MOST_CHARACTERS) return true;
  const optional = text.replace(/\\./g, "").split(/[?*(]|\{0/).length - 1;
  const properties = (fromPosix(text) ?? text).split(/\\p\{/i).length - 1;
  return optional > MOST_OPTIONAL_PARTS || properties > MOST_PROPERTIES;
}

function compile(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}
