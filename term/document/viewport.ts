/** A pager's state: a position in a document. It knows no terminal. */

import { Layout, type LayoutOptions } from "./layout.ts";
import type { Line, LineAddress, Lines } from "./lines.ts";

export interface Position extends LineAddress {
  /** Which of a wrapped line's rows. */
  readonly row: number;
}

export interface Row extends Line, Position {}

export interface View extends LayoutOptions {
  readonly height: number;
  /** The first row that may be shown, if a header has those before it. */
  readonly start?: Position | undefined;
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

  /** The rows in view from `top` on. It takes rows from above rather than leave some empty. */
  page(view: View, top = this.top): Page {
    const { height, start = START } = view;
    const rows = this.rowsFrom(compare(top, start) < 0 ? start : top, view)
      .take(height + 1).toArray();
    if (rows.length > height) return { rows: rows.slice(0, -1), atEnd: false };
    const above = this.#rowsBefore(rows[0] ?? END, view)
      .take(height - rows.length).filter((row) => compare(row, start) >= 0);
    return { rows: [...above.toArray().reverse(), ...rows], atEnd: true };
  }

  /**
   * Moves down by `count` rows, or up if negative. The first screenful costs no more than
   * a frame, so it pauses only after each row beyond that. Where the rows run out below,
   * `more` can fetch some, and gives whether it did.
   */
  *move<Pause>(
    count: number,
    view: View,
    more?: () => Generator<Pause, boolean, void>,
  ): Generator<Pause | void, void, void> {
    let [top] = this.page(view).rows;
    if (!top) return;
    let remaining = Math.abs(count);
    const fills = (top: Row) =>
      !this.rowsFrom(top, view).drop(view.height - 1).next().done;
    do {
      const from: Row = top;
      const rows = count > 0
        ? this.rowsFrom(from, view).filter((row) => compare(row, from) > 0)
        : this.#rowsBefore(from, view);
      for (top of rows.take(remaining)) {
        this.top = top;
        remaining--;
        if (Math.abs(count) - remaining > view.height) yield;
      }
    } while (more && (remaining > 0 || !fills(top)) && (yield* more()));
    // An update during a pause may have scrolled back.
    this.top = top;
  }

  *rowsFrom(position: Position, options: LayoutOptions): Generator<Row> {
    for (const line of this.lines.from(position)) {
      const height = this.layout.heightOf(line, options);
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
  *#rowsBefore(position: Position, options: LayoutOptions): Generator<Row> {
    for (
      const line of this.lines.from(
        { ...position, line: position.line + 1 },
        -1,
      )
    ) {
      const isFirst = line.chunk === position.chunk &&
        line.line === position.line;
      const height = isFirst
        ? position.row
        : this.layout.heightOf(line, options);
      for (let row = height - 1; row >= 0; row--) yield { ...line, row };
    }
  }
}
