import type { Range } from "../screen/text.ts";
import { LINE_END } from "./chunks.ts";
import { TimeLimit } from "./time_limit.ts";

/** What could match a line end or look past one, and so must be tried line by line. */
const CROSSES_LINES = /\[\^|\(\?<?!|\(\?[a-z]*s|\\[sWDnrxucpP0]/;
/** Without a repetition or a choice, matching takes linear time. */
const BACKTRACKS = /[*+?{|]/;

/** What a user searches for. It is tried on text without colours. */
export class Pattern {
  readonly text: string;
  readonly #all: RegExp;
  readonly #any: RegExp;
  readonly #byLine: boolean;
  readonly #limit: TimeLimit | undefined;

  /** Without a capital it ignores case. What is no regular expression is taken as it stands. */
  constructor(text: string) {
    this.text = text;
    const blind = /\p{Lu}/u.test(text.replace(/\\[pP]\{.*?\}|\\./g, ""))
      ? ""
      : "i";
    // Unicode mode refuses escapes that people write, so it is kept for what needs it.
    const flags = blind + (/\\[pPu]\{|[\ud800-\udfff]/.test(text) ? "u" : "");
    this.#all = compile(text, `g${flags}`) ??
      new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), `g${flags}`);
    // A leading ".*" changes nothing about whether a line matches, but squares the time.
    const source = this.#all.source.replace(/^\.\*(?!\?)/, "");
    this.#any = new RegExp(source, `m${flags}`);
    this.#byLine = CROSSES_LINES.test(source);
    if (BACKTRACKS.test(text)) this.#limit = new TimeLimit();
  }

  /** Whether it has kept keys waiting, and so matches nothing any more. */
  get isTooSlow(): boolean {
    return this.#limit?.exceeded ?? false;
  }

  /** The items whose text, which is one line, matches. */
  filter<T>(items: readonly T[], textOf: (item: T) => string): T[] {
    return this.#run(() =>
      items.filter((item) => this.#any.test(textOf(item)))
    ) ?? [];
  }

  /** False only if none of these lines matches. */
  mayMatch(lines: string): boolean {
    return this.#run(() => {
      // What matches an empty line would also match after a final line end.
      if (!this.#byLine && !this.#any.test("")) return this.#any.test(lines);
      const parts = lines.split(LINE_END);
      if (parts.at(-1) === "") parts.pop();
      return parts.some((part) => this.#any.test(part));
    }) ?? false;
  }

  /**
   * The matches in a line, or in a piece of one that has text `before` and `after` it.
   * Those that touch are joined.
   */
  ranges(line: string, before = "", after = ""): Range[] {
    const whole = before + line + after;
    return this.#run(() => {
      const ranges: [start: number, end: number][] = [];
      if (!this.#any.test(whole)) return ranges;
      for (const { 0: match, index } of whole.matchAll(this.#all)) {
        const start = Math.max(index - before.length, 0);
        const end = Math.min(index + match.length - before.length, line.length);
        if (start >= end) continue;
        const last = ranges.at(-1);
        if (last?.[1] === start) last[1] = end;
        else ranges.push([start, end]);
      }
      return ranges;
    }) ?? [];
  }

  #run<T>(job: () => T): T | undefined {
    return this.#limit ? this.#limit.run(job) : job();
  }
}

function compile(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}
