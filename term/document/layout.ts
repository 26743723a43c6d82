/** How a line becomes rows. */

import {
  parse,
  restyle,
  type Styler,
  TAB_WIDTH,
  type Text,
} from "../text/text.ts";
import { skipCells, wrap } from "../text/wrap.ts";
import {
  type Line,
  type Lines,
  plainText,
  withoutOverstrike,
} from "./lines.ts";
import type { Pattern } from "./pattern.ts";

export interface LayoutOptions {
  readonly width: number;
  readonly wrap: boolean;
  /** The cells that are scrolled out on the left, where lines do not wrap. */
  readonly left: number;
  /** What to highlight. */
  readonly pattern: Pattern | undefined;
  /** How to highlight it. */
  readonly styleMatch?: Styler | undefined;
  /** The cells from one tab stop to the next, if not eight. */
  readonly tabWidth?: number | undefined;
}

/** Lines of this length are cached, as each move lays them out again. */
const LONG_LINE = 2000;
const CACHED_LINES = 4;

export class Layout {
  readonly #lines: Lines;
  #cache: { line: Line; options: LayoutOptions; rows: Text[] }[] = [];

  constructor(lines: Lines) {
    this.#lines = lines;
  }

  /** At least one row. Unwrapped, it may be wider than `options.width`. */
  rowsOf(line: Line, options: LayoutOptions): Text[] {
    if (!options.wrap) {
      return [
        skipCells(
          this.parse(line, {
            ...options,
            limit: options.left + options.width,
          }),
          options.left,
        ),
      ];
    }
    if (line.text.length < LONG_LINE) {
      return wrap(this.parse(line, options), options.width);
    }
    let cached = this.#cache.find((old) =>
      old.line.chunk === line.chunk && old.line.line === line.line &&
      old.line.text === line.text &&
      old.options.width === options.width &&
      old.options.tabWidth === options.tabWidth &&
      old.options.styleMatch === options.styleMatch &&
      old.options.pattern === options.pattern
    );
    if (!cached) {
      cached = {
        line,
        options,
        rows: wrap(this.parse(line, options), options.width),
      };
      this.#cache = [cached, ...this.#cache.slice(0, CACHED_LINES - 1)];
    }
    return cached.rows;
  }

  heightOf(line: Line, options: LayoutOptions): number {
    // No character takes more than a tab, or a wide character's two cells, but a match's style may add some.
    const widest = Math.max(options.tabWidth ?? TAB_WIDTH, 2);
    const fits = !options.wrap ||
      (!options.pattern && line.text.length * widest <= options.width);
    return fits ? 1 : this.rowsOf(line, options).length;
  }

  parse(
    line: Line,
    { pattern, limit = Infinity, tabWidth, styleMatch }: LayoutOptions & {
      limit?: number;
    },
  ): Text {
    const text = parse(withoutOverstrike(line.text), {
      style: this.#lines.styleAt(line),
      limit,
      tabWidth,
      marks: pattern?.ranges(plainText(line.text), line.before, line.after) ??
        [],
    });
    return pattern && styleMatch
      ? restyle(text, styleMatch, { found: true })
      : text;
  }
}
