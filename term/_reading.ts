/** One text as a pager holds it: where the reader is, and what they seek. No terminal. */

import { Chunks, settledAt } from "./document/chunks.ts";
import type { Document } from "./document/document.ts";
import {
  findFraction,
  findLine,
  findMatch,
  type Journey,
  READ_AHEAD,
  readAll,
  survey,
} from "./document/journeys.ts";
import { LineIndex } from "./document/line_index.ts";
import { Lines } from "./document/lines.ts";
import type { Pattern } from "./document/pattern.ts";
import {
  compare,
  END,
  type Page,
  type Position,
  type Row,
  START,
  type View,
  Viewport,
} from "./document/viewport.ts";
import { widthOf } from "./screen/text.ts";

export class Reading {
  readonly chunks: Chunks;
  readonly index: LineIndex;
  viewport: Viewport;
  /** The cells that are scrolled out on the left. */
  left = 0;
  /** Whether the end stays in view as the text grows. */
  pinned = false;
  /** The chunk that the journey under way has reached. */
  reached = 0;
  #lastMatch: Position | undefined;
  readonly #progress = (chunk: number): void => void (this.reached = chunk);

  constructor(document: Document, encoding: string, filter?: Pattern) {
    this.chunks = new Chunks(document, encoding);
    this.index = new LineIndex(this.chunks);
    this.viewport = new Viewport(new Lines(this.chunks, filter));
  }

  get document(): Document {
    return this.chunks.document;
  }

  /** The rows in view. A stream is asked for what lies a little beyond them. */
  page(view: View): Page {
    if (this.pinned) this.viewport.top = END;
    const page = this.viewport.page(view);
    const bottom = page.atEnd ? this.chunks.last : page.rows.at(-1)!.chunk;
    this.document.want?.(settledAt(bottom) + READ_AHEAD);
    return page;
  }

  /** Waits a moment for the start of a stream. */
  *load(): Journey<void> {
    const { document } = this;
    if (!document.complete && document.end === 0) {
      yield document.want?.(READ_AHEAD);
    }
  }

  move(rows: number, view: View): Journey<void> {
    this.pinned = false;
    return this.viewport.move(rows, view);
  }

  /** Moves sideways, but no further than some row in view reaches. */
  shift(cells: number, view: View): void {
    const { layout } = this.viewport;
    const isClipped = (row: Row) =>
      widthOf(layout.rowsOf(row, view)[0]!) > view.width;
    if (cells > 0 && !this.page(view).rows.some(isClipped)) return;
    this.left = Math.max(this.left + cells, 0);
  }

  *toEnd(): Journey<void> {
    this.pinned = true;
    yield* readAll(this.chunks, this.#progress);
    // A file that grows later is followed only on request.
    this.pinned = !this.document.complete;
    this.viewport.top = END;
  }

  *toLine(number: number): Journey<void> {
    const progress = this.#progress;
    this.#goTo(
      number <= 1
        ? START
        : yield* findLine(this.chunks, this.index, { number, progress }),
    );
  }

  *toPercent(percent: number): Journey<void> {
    yield* readAll(this.chunks, this.#progress);
    this.#goTo(findFraction(this.viewport.lines, percent / 100));
  }

  /** Shows only the lines that match, or all again. */
  *filter(pattern: Pattern | undefined): Journey<void> {
    const lines = new Lines(this.chunks, pattern);
    if (pattern) yield* survey(lines, this.#progress);
    this.viewport = new Viewport(lines, { ...this.viewport.top, row: 0 });
  }

  /** Brings the next match to the top, and gives whether there is one. */
  *search(
    view: View & { readonly pattern: Pattern },
    { step, again }: { step: 1 | -1; again: boolean },
  ): Journey<boolean> {
    const { rows } = this.page(view);
    if (rows.length === 0) return false;
    // Near the end a match cannot be brought to the top, so its own row counts.
    const last = this.#lastMatch;
    const shown = last && rows.find((row) => compare(row, last) === 0);
    const from = again ? shown ?? rows[0]! : rows.at(step > 0 ? 0 : -1)!;
    const search = {
      look: view,
      from,
      inclusive: !again,
      step,
      progress: this.#progress,
    };
    const match = yield* findMatch(this.viewport, search);
    if (!match) return false;
    this.#goTo(this.#lastMatch = match);
    if (!view.wrap) this.#reveal(match, view);
    return true;
  }

  #goTo(position: Position): void {
    this.pinned = false;
    this.viewport.top = position;
  }

  /** Moves sideways to the first match in a row, if it is not in view. */
  #reveal(row: Row, { pattern, width }: View): void {
    const text = this.viewport.layout.parse(row, pattern);
    const at = Math.max(text.findIndex(({ style }) => style.found), 0);
    const start = widthOf(text.slice(0, at));
    const end = widthOf(text.slice(0, at + 1));
    if (start >= this.left && end < this.left + width) return;
    this.left = end < width ? 0 : Math.max(start - (width >> 2), 0);
  }
}
