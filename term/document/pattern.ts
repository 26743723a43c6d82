import type { Range } from "../screen/text.ts";
import { LINE_END } from "./chunks.ts";

/** What could match a line end or look past one, and so must be tried line by line. */
const CROSSES_LINES = /\[\^|\(\?<?!|\(\?[a-z]*s|\\[sWDnrxucpP0]/;

/** What a user searches for. It is tried on text without colours. */
export class Pattern {
  readonly text: string;
  readonly #all: RegExp;
  readonly #any: RegExp;
  readonly #byLine: boolean;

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
  }

  test(line: string): boolean {
    return this.#any.test(line);
  }

  /** False only if none of these lines matches. */
  mayMatch(lines: string): boolean {
    return this.#byLine
      ? lines.split(LINE_END).some((line) => this.test(line))
      : this.test(lines);
  }

  /** The matches in a line, or in a piece of one that has text `before` and `after` it. */
  ranges(line: string, before = "", after = ""): Range[] {
    const whole = before + line + after;
    const ranges: Range[] = [];
    if (!this.test(whole)) return ranges;
    for (const { 0: match, index } of whole.matchAll(this.#all)) {
      const start = Math.max(index - before.length, 0);
      const end = Math.min(index + match.length - before.length, line.length);
      if (start < end) ranges.push([start, end]);
    }
    return ranges;
  }
}

function compile(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}
