/**
 * Searches and jumps that may read much of a document. Each is a generator that yields where it can
 * pause, or a promise to be waited for, and reports its current chunk to `progress`.
 */

import { chunkOf, type Chunks, settledAt } from "./chunks.ts";
import { BLOCK_SIZE } from "./document.ts";
import type { LayoutOptions } from "./layout.ts";
import type { LineIndex } from "./line_index.ts";
import { type Line, type Lines, plainText } from "./lines.ts";
import type { Pattern } from "./pattern.ts";
import {
  compare,
  END,
  type Position,
  type Row,
  type Viewport,
} from "./viewport.ts";

export type Scan<Result> = Generator<Promise<unknown> | void, Result, void>;
export type Progress = (chunk: number) => void;

/** How far a stream is read beyond what is being looked at. */
export const READ_AHEAD = 16 * BLOCK_SIZE;

/** Calls `visit` for chunk after chunk until it returns a result, fetching more of a stream. */
function* scan<Result>(
  chunks: Chunks,
  range: { from: number; step: 1 | -1; progress: Progress },
  visit: (chunk: number) => Result | undefined,
): Scan<Result | undefined> {
  const { document } = chunks;
  let flowing = range.step > 0;
  for (let chunk = range.from;; chunk += range.step) {
    if (
      flowing && document.want && !document.complete && !chunks.isSettled(chunk)
    ) {
      // If the stream stalls or is slow, scan only what has arrived.
      yield document.want(settledAt(chunk) + READ_AHEAD);
      flowing = chunks.isSettled(chunk);
    }
    if (chunk < chunks.first || chunk > chunks.last) return undefined;
    range.progress(chunk);
    const result = visit(chunk);
    if (result !== undefined) return result;
    yield;
  }
}

/** Reads a stream to its end. */
export function* readAll(chunks: Chunks, progress: Progress): Scan<void> {
  chunks.document.refresh?.();
  yield* scan(
    chunks,
    { from: chunks.last, step: 1, progress },
    () => undefined,
  );
}

/** Reads on in a stream, and gives whether anything came. */
export function* readMore(chunks: Chunks, progress: Progress): Scan<boolean> {
  const { document } = chunks;
  const { end } = document;
  progress(chunks.last);
  if (!document.complete) yield document.want?.(end + READ_AHEAD);
  return document.end > end;
}

/** Finds the chunks in which nothing passes the filter, so that moving can skip them. */
export function* scanFilter(lines: Lines, progress: Progress): Scan<void> {
  for (let chunk = lines.chunks.first; chunk <= lines.chunks.last; chunk++) {
    progress(chunk);
    lines.mayPass(chunk);
    yield;
  }
}

/** `number` counts from 1. */
export function* findLine(
  chunks: Chunks,
  index: LineIndex,
  { number, progress }: { number: number; progress: Progress },
): Scan<Position> {
  const found = yield* scan(
    chunks,
    { from: chunks.first, step: 1, progress },
    (chunk) => {
      const line = number - 1 - index.endedBefore(chunk);
      const isHere = line <= 0 || index.endedBefore(chunk + 1) >= number;
      return isHere || chunk === chunks.last && chunks.document.complete
        ? { chunk, line: Math.max(line, 0), row: 0 }
        : undefined;
    },
  );
  return found ?? END;
}

/** The line that lies a fraction of the way through the bytes. */
export function findFraction(lines: Lines, fraction: number): Position {
  const offset = Math.round(lines.chunks.document.end * fraction);
  const chunk = Math.max(chunkOf(offset), lines.chunks.first);
  const near = [chunk - 1, chunk]
    .flatMap((index) => index < lines.chunks.first ? [] : [...lines.of(index)]);
  let low = 0;
  for (let high = near.length; low < high;) {
    const middle = (low + high) >> 1;
    if (lines.offsetAfter(near[middle]!) > offset) high = middle;
    else low = middle + 1;
  }
  return { ...near[low] ?? { chunk: chunk + 1, line: 0 }, row: 0 };
}

export interface MatchScan {
  readonly layout: LayoutOptions & { readonly pattern: Pattern };
  readonly from: Position;
  /** Whether a match in the row `from` itself counts. */
  readonly inclusive: boolean;
  readonly step: 1 | -1;
  readonly progress: Progress;
}

/** The nearest row with a match; `null` if the pattern has proved too slow. */
export function findMatch(
  viewport: Viewport,
  search: MatchScan,
): Scan<Row | null | undefined> {
  const { lines } = viewport;
  const { from, step, progress, layout: { pattern } } = search;
  const isAhead = (row: Row) =>
    compare(row, from) * step >= (search.inclusive ? 0 : 1);
  return scan(lines.chunks, { from: from.chunk, step, progress }, (chunk) => {
    if (pattern.isTooSlow) return null;
    if (!lines.mayMatch(chunk, pattern)) return undefined;
    const ahead = lines.of(chunk, step).filter(({ line }) =>
      chunk !== from.chunk || (line - from.line) * step >= 0
    );
    const matching = pattern.filter(
      ahead.toArray(),
      ({ before, text, after }) => before + plainText(text) + after,
    );
    for (const line of matching) {
      const rows = matchingRows(viewport, line, search.layout).filter(isAhead);
      if (rows.length > 0) return rows.at(step > 0 ? 0 : -1);
    }
  });
}

function matchingRows(
  { layout }: Viewport,
  line: Line,
  options: MatchScan["layout"],
): Row[] {
  const text = plainText(line.text);
  if (options.pattern.ranges(text, line.before, line.after).length === 0) {
    // The match is empty, or lies wholly in a neighbouring piece.
    return line.before || line.after || options.pattern.isTooSlow
      ? []
      : [{ ...line, row: 0 }];
  }
  if (!options.wrap) return [{ ...line, row: 0 }];
  return layout.rowsOf(line, options).flatMap((spans, row) =>
    spans.some(({ style }) => style.found) ? { ...line, row } : []
  );
}
