/** How a line becomes rows. */

import { parse, type Text } from "../screen/text.ts";
import { skipCells, wrap } from "../screen/wrap.ts";
import type { Line, Lines } from "./lines.ts";
import { plainText, withoutOverstrike } from "./overstrike.ts";
import type { Pattern } from "./pattern.ts";

export interface Look {
  readonly width: number;
  readonly wrap: boolean;
  /** The cells that are scrolled out on the left, where lines do not wrap. */
  readonly left: number;
  /** What to highlight. */
  readonly pattern: Pattern | undefined;
}

const FOUND = { reverse: true, found: true };

/** Lines of this length are worth remembering, as each move looks at them anew. */
const LONG = 2000;
const REMEMBERED = 4;

export class Layout {
  readonly #lines: Lines;
  #recent: { line: Line; look: Look; rows: Text[] }[] = [];

  constructor(lines: Lines) {
    this.#lines = lines;
  }

  /** At least one row. Unwrapped, it may be wider than `look.width`. */
  rowsOf(line: Line, look: Look): Text[] {
    if (!look.wrap) {
      return [
        skipCells(
          this.parse(line, look.pattern, look.left + look.width),
          look.left,
        ),
      ];
    }
    if (line.text.length < LONG) {
      return wrap(this.parse(line, look.pattern), look.width);
    }
    let known = this.#recent.find((old) =>
      old.line.chunk === line.chunk && old.line.line === line.line &&
      old.line.text === line.text &&
      old.look.width === look.width && old.look.pattern === look.pattern
    );
    if (!known) {
      known = {
        line,
        look,
        rows: wrap(this.parse(line, look.pattern), look.width),
      };
      this.#recent = [known, ...this.#recent.slice(0, REMEMBERED - 1)];
    }
    return known.rows;
  }

  heightOf(line: Line, look: Look): number {
    // No character takes more than a tab's eight cells.
    const fits = !look.wrap || line.text.length * 8 <= look.width;
    return fits ? 1 : this.rowsOf(line, look).length;
  }

  parse(line: Line, pattern: Pattern | undefined, limit = Infinity): Text {
    return parse(withoutOverstrike(line.text), {
      style: this.#lines.styleAt(line),
      limit,
      marks: pattern?.ranges(plainText(line.text), line.before, line.after) ??
        [],
      markStyle: FOUND,
    });
  }
}
