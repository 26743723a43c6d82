/** One text in a pager, with its scroll position and filter. It knows no terminal. */

import { Chunks, settledAt } from "../document/chunks.ts";
import type { Document } from "../document/document.ts";
import {
  findFraction,
  findLine,
  READ_AHEAD,
  readAll,
  readMore,
  type Scan,
  scanFilter,
} from "../document/scans.ts";
import { LineIndex } from "../document/line_index.ts";
import { type LineAddress, Lines } from "../document/lines.ts";
import type { Pattern } from "../document/pattern.ts";
import {
  compare,
  END,
  type Page,
  type Position,
  type Row,
  START,
  type View,
  Viewport,
} from "../document/viewport.ts";
import { findStop, type SearchStep } from "./search.ts";
import { widthOf } from "../text/text.ts";

/** Line numbers are shown at once if this many chunks are left to count, or fewer. */
const QUICK_COUNT = 32;

export class TextBuffer {
  readonly chunks: Chunks;
  readonly index: LineIndex;
  viewport: Viewport;
  /** The cells that are scrolled out on the left. */
  left = 0;
  /** Whether the end stays in view as the text grows. */
  pinned = false;
  /** The chunk that the running scan has reached, for showing progress. */
  scannedTo = 0;
  /** Places by letter. `'` is where the last jump began. */
  readonly marks = new Map<string, Position>([["'", START]]);
  /** The row that a search found, until the next move. */
  #lastMatch: Position | undefined;
  readonly #progress = (chunk: number): void => void (this.scannedTo = chunk);

  constructor(document: Document, encoding: string, filter?: Pattern) {
    this.chunks = new Chunks(document, encoding);
    this.index = new LineIndex(this.chunks);
    this.viewport = new Viewport(new Lines(this.chunks, filter));
  }

  get document(): Document {
    return this.chunks.document;
  }

  /** Room for the numbers that a text of this size is likely to have, and a space. */
  get gutter(): number {
    return Math.max(String(this.document.end).length, 3) + 1;
  }

  isQuickToCount(chunk: number): boolean {
    return chunk <= this.index.lastIndexed + QUICK_COUNT;
  }

  /** The number of a line, from 1. It counts the lines above. */
  numberOf({ chunk, line }: LineAddress): number {
    return this.index.endedBefore(chunk) + line + 1;
  }

  /** The rows in view. */
  page(view: View): Page {
    return this.viewport.page(view, this.pinned ? END : undefined);
  }

  /** Makes the first row in view the top, and asks a stream for what lies a little beyond the last. */
  update(view: View): Page {
    const page = this.page(view);
    this.viewport.top = topOf(page);
    const bottom = page.atEnd ? this.chunks.last : page.rows.at(-1)!.chunk;
    this.document.prefetch?.(settledAt(bottom) + READ_AHEAD);
    return page;
  }

  /** Waits a moment for the start of a stream. */
  *load(): Scan<void> {
    const { document } = this;
    if (!document.complete && document.end === 0) {
      yield document.want?.(READ_AHEAD);
    }
  }

  /** A move of more than a page waits for a stream. */
  move(rows: number, view: View): Scan<void> {
    this.pinned = false;
    this.#lastMatch = undefined;
    const more = () => readMore(this.chunks, this.#progress);
    return this.viewport.move(
      rows,
      view,
      rows > view.height ? more : undefined,
    );
  }

  /** Runs a jump, and marks where it began if it leads elsewhere. */
  *jump(work: Scan<void>, view: View): Scan<void> {
    const from = topOf(this.page(view));
    yield* work;
    if (compare(topOf(this.page(view)), from) !== 0) this.marks.set("'", from);
  }

  /** Moves sideways, but no further than some row in view reaches. */
  shift(cells: number, view: View): void {
    const { layout } = this.viewport;
    const isClipped = (row: Row) =>
      widthOf(layout.rowsOf(row, view)[0]!) > view.width;
    if (cells > 0 && !this.page(view).rows.some(isClipped)) return;
    this.left = Math.max(this.left + cells, 0);
  }

  *toEnd(): Scan<void> {
    this.pinned = true;
    yield* readAll(this.chunks, this.#progress);
    // A file that grows later is followed only on request.
    this.#goTo(END);
    this.pinned = !this.document.complete;
  }

  *toLine(number: number): Scan<void> {
    const progress = this.#progress;
    this.#goTo(
      number <= 1
        ? START
        : yield* findLine(this.chunks, this.index, { number, progress }),
    );
  }

  *toPercent(percent: number): Scan<void> {
    yield* readAll(this.chunks, this.#progress);
    this.#goTo(findFraction(this.viewport.lines, percent / 100));
  }

  /** Goes to a mark, which must be set, or to an end for `^` and `$`. */
  *toMark(name: string): Scan<void> {
    if (name === "$") yield* this.toEnd();
    else this.#goTo(name === "^" ? START : this.marks.get(name)!);
  }

  /** Counts the lines, as far as they have come. */
  *countLines(): Scan<void> {
    for (const _ of this.index.countTo(this.chunks.last)) {
      this.#progress(this.index.lastIndexed);
      yield;
    }
  }

  /** Shows only the lines that match, or all again. */
  *filter(pattern: Pattern | undefined): Scan<void> {
    const lines = new Lines(this.chunks, pattern);
    if (pattern) yield* scanFilter(lines, this.#progress);
    this.viewport = new Viewport(lines, { ...this.viewport.top, row: 0 });
  }

  /** Brings the next match to the top, and gives whether there is one. */
  *search(
    view: View & { readonly pattern: Pattern },
    query: SearchStep,
  ): Scan<boolean> {
    const { step, again } = query;
    const { rows } = this.page(view);
    if (rows.length === 0) return false;
    // Near the end a match cannot be brought to the top, so its own row counts.
    const last = this.#lastMatch;
    const shown = last && rows.find((row) => compare(row, last) === 0);
    const from = again ? shown ?? rows[0]! : rows.at(step > 0 ? 0 : -1)!;
    const progress = this.#progress;
    const options = { ...query, from, view, progress };
    const stop = yield* findStop(this.viewport, options);
    if (!stop) return false;
    this.#goTo(stop.row);
    this.#lastMatch = stop.row;
    this.left = stop.left;
    return true;
  }

  #goTo(position: Position): void {
    this.pinned = false;
    this.#lastMatch = undefined;
    this.viewport.top = position;
  }
}

function topOf({ rows }: Page): Position {
  const { chunk, line, row } = rows[0] ?? START;
  return { chunk, line, row };
}
