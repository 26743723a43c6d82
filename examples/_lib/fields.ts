// The fields of a line, as fzf's --delimiter, --nth, --with-nth and {2} mean them.

import { UsageError } from "./flags.ts";
import { type Line, withoutColors } from "./lines.ts";

const RANGE_REGEXP = /^(?:-?[1-9]\d*|(?:-?[1-9]\d*)?\.\.(?:-?[1-9]\d*)?)$/;
const WORD_REGEXP = /[^ \t]+[ \t]*/g;
// deno-lint-ignore no-control-regex
const SGR_REGEXP = /\x1b\[[\d;:]*m/g;
const POSIX_CLASSES: Readonly<Record<string, string>> = {
  "[:space:]": "\\s",
  "[:blank:]": " \\t",
  "[:digit:]": "\\d",
  "[:alpha:]": "A-Za-z",
  "[:alnum:]": "A-Za-z\\d",
  "[:punct:]": "!-/:-@[-`{-~",
};

/** Cuts lines into fields: between blanks as awk does, or at a delimiter. */
export class Fields {
  readonly #delimiter: RegExp | undefined;
  /** As in fzf, an empty field follows a last delimiter only if that is literal. */
  readonly #isLiteral: boolean = true;

  /** The delimiter is a regular expression, or literal if it is one character or no valid expression. */
  constructor(delimiter = "") {
    const text = delimiter.replaceAll("\\t", "\t");
    if (text === "") return;
    const literal = text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    this.#delimiter = new RegExp(literal, "g");
    if (text.length === 1 || text === literal) return;
    try {
      const source = text.replace(
        /\[:\w+:\]/g,
        (it) => POSIX_CLASSES[it] ?? it,
      );
      this.#delimiter = new RegExp(source, "g");
      this.#isLiteral = false;
    } catch {
      // It stays literal.
    }
  }

  /** What a placeholder such as `{2}` stands for: no delimiter at its end, and no blanks around it. */
  word(line: string, ranges: string): string {
    const text = this.#take(line, ranges).join("");
    const last = this.#delimiter && [...text.matchAll(this.#delimiter)].at(-1);
    const isAtEnd = last && last.index + last[0].length === text.length;
    return text.slice(0, isAtEnd ? last.index : undefined).trim();
  }

  /** The entry that shows the fields `shown`, and of those has the fields `searched` searched. */
  entry(
    line: Line,
    { shown, searched }: {
      shown: string | undefined;
      searched: string | undefined;
    },
  ): Line {
    if (line === "") return line;
    let { label, value } = typeof line === "string"
      ? { label: line, value: line }
      : line;
    if (shown) label = this.#take(label, shown).join("").trimEnd();
    if (!searched) return { label, value };
    return {
      label,
      value,
      filterText: this.#take(withoutColors(label), searched),
    };
  }

  /** The text of each range in a list such as `2,-1` or `3..`, with its delimiters. */
  #take(line: string, ranges: string): string[] {
    const all = this.#split(line);
    const place = (n: number) => n < 0 ? all.length + n + 1 : n;
    return ranges.split(",").map((range) => {
      const [from, to = from] = range.split("..");
      const start = Math.max(place(Number(from || 1)) - 1, 0);
      const text = all.slice(start, Math.max(place(Number(to || -1)), 0)).join(
        "",
      );
      // A colour may have been set in a field that is left out.
      const colors = line.includes("\x1b") &&
        all.slice(0, start).join("").match(SGR_REGEXP);
      return text && colors ? colors.join("") + text : text;
    });
  }

  #split(line: string): string[] {
    if (!this.#delimiter) return line.match(WORD_REGEXP) ?? [];
    const fields = [];
    let start = 0;
    for (const { 0: { length }, index } of line.matchAll(this.#delimiter)) {
      if (index + length > start) {
        fields.push(line.slice(start, start = index + length));
      }
    }
    if (this.#isLiteral || start < line.length) fields.push(line.slice(start));
    return fields;
  }
}

export function isRanges(text: string): boolean {
  return text.split(",").every((range) => RANGE_REGEXP.test(range));
}

export function checkRanges(text: string | undefined, flag: string): void {
  if (text === undefined || isRanges(text)) return;
  throw new UsageError(`${flag} takes fields from 1, such as 2 or 1,-1 or 3..`);
}
