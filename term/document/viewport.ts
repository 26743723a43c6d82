/** A pager's state: a position in a document. It knows no terminal. */

import { Layout, type Look } from "./layout.ts";
import type { Line, Lines, Place } from "./lines.ts";

export interface Position extends Place {
  /** Which of a wrapped line's rows. */
  readonly row: number;
}

export interface Row extends Line, Position {}

export interface View extends Look {
  readonly height: number;
}

export interface Page {
  readonly rows: readonly Row[];
  readonly atEnd: boolean;
}

export const START: Position = { chunk: 0, line: 0, row: 0 };
export const END: Position = { chunk: Infinity, line: 0, row: 0 };

export function compare(a: Position, b: Position): number {
  return a.chunk - b.chunk || a.line - b.line || a.row - b.row;
}

export class Viewport {
  readonly lines: Lines;
  readonly layout: Layout;
  /** The first row in view. Any position will do: {@linkcode page} finds the nearest. */
  top: Position;

  constructor(lines: Lines, top = START) {
    this.lines = lines;
    this.layout = new Layout(lines);
    this.top = top;
  }

  /** The rows in view. It scrolls back rather than leave rows empty below the text. */
  page(view: View): Page {
    const rows = this.rowsFrom(this.top, view).take(view.height + 1).toArray();
    const atEnd = rows.length <= view.height;
    if (atEnd) {
      const above = this.#rowsBefore(rows[0] ?? END, view);
      rows.unshift(
        ...above.take(view.height - rows.length).toArray().reverse(),
      );
    } else {
      rows.pop();
    }
    this.top = rows[0] ?? START;
    return { rows, atEnd };
  }

  /** Moves down by `count` rows, or up if negative, pausing after each. */
  *move(count: number, view: View): Generator<void, void, void> {
    const [top] = this.page(view).rows;
    if (!top) return;
    const rows = count > 0
      ? this.rowsFrom(top, view).drop(1)
      : this.#rowsBefore(top, view);
    for (const row of rows.take(Math.abs(count))) {
      this.top = row;
      yield;
    }
  }

  *rowsFrom(position: Position, look: Look): Generator<Row> {
    for (const line of this.lines.from(position)) {
      const height = this.layout.heightOf(line, look);
      const isFirst = line.chunk === position.chunk &&
        line.line === position.line;
      for (
        let row = isFirst ? Math.min(position.row, height - 1) : 0;
        row < height;
        row++
      ) {
        yield { ...line, row };
      }
    }
  }

  /** Nearest first. */
  *#rowsBefore(position: Position, look: Look): Generator<Row> {
    for (
      const line of this.lines.from(
        { ...position, line: position.line + 1 },
        -1,
      )
    ) {
      const isFirst = line.chunk === position.chunk &&
        line.line === position.line;
      const height = isFirst ? position.row : this.layout.heightOf(line, look);
      for (let row = height - 1; row >= 0; row--) yield { ...line, row };
    }
  }
}
