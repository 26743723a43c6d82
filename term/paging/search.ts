/** A pager's search: what it looks for, and the way from one match to the next. */

import { Pattern } from "../document/pattern.ts";
import { findMatch, type Progress, type Scan } from "../document/scans.ts";
import type { Row, View, Viewport } from "../document/viewport.ts";
import { measure } from "../text/text.ts";

/** What is kept between searches, whichever text is shown. */
export class SearchState {
  /** What `n` looks for. */
  pattern: Pattern | undefined;
  step: 1 | -1 = 1;
  highlighted = false;
  #ignoreCase: boolean | "smart" = "smart";
  #parsed: { typed: string; pattern: Pattern | undefined } | undefined;

  set ignoreCase(ignoreCase: boolean | "smart") {
    if (ignoreCase === this.#ignoreCase) return;
    this.#ignoreCase = ignoreCase;
    this.#parsed = undefined;
    this.pattern &&= this.#compile(this.pattern.text, this.pattern.negated);
  }

  /** Takes what was typed, and gives whether it is a new pattern rather than the last again. */
  enter(typed: string, step: 1 | -1): boolean {
    const pattern = this.parse(typed);
    this.pattern = pattern ??
      this.#compile(this.pattern?.text ?? "", typed === "!");
    this.step = step;
    return pattern !== undefined;
  }

  /** The pattern for what was typed, negated by a first `!`. The last one is cached. */
  parse(typed: string): Pattern | undefined {
    if (this.#parsed?.typed !== typed) {
      const text = typed.replace(/^!/, "");
      this.#parsed = { typed, pattern: this.#compile(text, text !== typed) };
    }
    return this.#parsed.pattern;
  }

  #compile(text: string, negated: boolean): Pattern | undefined {
    if (text === "") return undefined;
    return new Pattern(text, { negated, ignoreCase: this.#ignoreCase });
  }
}

/** A pattern as it is typed. */
export function spell({ negated, text }: Pattern): string {
  return negated ? `!${text}` : text;
}

export interface SearchStep {
  readonly step: 1 | -1;
  /** Whether it goes on from a match, and so skips what is in view of the first row. */
  readonly again: boolean;
  /** Which match it wants, from 1. */
  readonly count?: number | undefined;
}

/** A row with a match, and the cells to scroll out on the left for the match to show. */
export interface Stop {
  readonly row: Row;
  readonly left: number;
}

type SearchView = View & { readonly pattern: Pattern };

/** Where a search leads, if there are enough matches. */
export function* findStop(
  viewport: Viewport,
  { from, view, step, again, count = 1, progress }: SearchStep & {
    from: Row;
    view: SearchView;
    progress: Progress;
  },
): Scan<Stop | undefined> {
  let stop: Stop = { row: from, left: view.left };
  for (let inclusive = !again; count-- > 0; inclusive = false) {
    const isAhead = (match: Cells) =>
      (leftFor(match, stop.left, view) - stop.left) * step > 0;
    const matchesIn = (row: Row) => {
      const matches = view.wrap ? [] : matchCells(viewport, row, view);
      return step > 0 ? matches : matches.reverse();
    };
    let { row } = stop;
    let match = inclusive ? undefined : matchesIn(row).find(isAhead);
    if (!match) {
      const search = { layout: view, from: row, inclusive, step, progress };
      const found = yield* findMatch(viewport, search);
      if (!found) return undefined;
      [match] = matchesIn(row = found);
    }
    stop = { row, left: match ? leftFor(match, stop.left, view) : stop.left };
    if (count > 0) yield;
  }
  return stop;
}

interface Cells {
  readonly start: number;
  end: number;
}

/** The cells that the matches in an unwrapped line take. */
function matchCells(viewport: Viewport, row: Row, view: View): Cells[] {
  const matches: Cells[] = [];
  let end = 0;
  for (const { text, style } of viewport.layout.parse(row, view)) {
    const start = end;
    end += measure(text);
    if (!style.found) continue;
    const last = matches.at(-1);
    if (last?.end === start) last.end = end;
    else matches.push({ start, end });
  }
  return matches;
}

/** The sideways shift that shows a match: `left`, if it does already. */
function leftFor({ start, end }: Cells, left: number, { width }: View): number {
  if (start >= left && end < left + width) return left;
  return end < width ? 0 : Math.max(start - (width >> 2), 0);
}
