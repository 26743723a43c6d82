/** What a pager looks like. */

import { DIM, type Glyphs, REVERSE, styled, tint } from "./_glyphs.ts";
import type { Reading } from "./_reading.ts";
import { BLOCK_SIZE } from "./document/document.ts";
import { LINE_END } from "./document/chunks.ts";
import { plainText } from "./document/overstrike.ts";
import type { Page, View } from "./document/viewport.ts";
import { UNBOUNDED } from "./screen/sink.ts";
import { measure, type Text } from "./screen/text.ts";

/** What a pager shows, wherever that is. */
export interface Scene {
  readonly reading: Reading;
  readonly page: Page;
  readonly rows: readonly Text[];
  /** The cells that line numbers take. */
  readonly gutter: number;
  /** A prompt or some news, which outranks the usual status. */
  readonly notice: Text | undefined;
}

/** Line numbers are shown at once if this many chunks are left to count, or fewer. */
export const QUICK_COUNT = 32;

/** A box is as wide as its widest line only for a text of up to this many bytes. */
const MEASURED_BYTES = 16 * BLOCK_SIZE;

const widths = new WeakMap<Reading, { end: number; width: number }>();

/** Room for the numbers that a text of this size is likely to have, and a space. */
export function gutterFor({ document }: Reading): number {
  return Math.max(String(document.end).length, 3) + 1;
}

export function drawRows(
  reading: Reading,
  page: Page,
  view: View & { gutter: number },
): Text[] {
  const { viewport: { layout }, index } = reading;
  return page.rows.map((row) => {
    const text = layout.rowsOf(row, view)[row.row]!;
    if (view.gutter === 0) return text;
    const numbered = row.row === 0 && !row.continued &&
      row.chunk <= index.reach + QUICK_COUNT;
    const number = numbered ? index.endedBefore(row.chunk) + row.line + 1 : "";
    return [...styled(`${number} `.padStart(view.gutter), DIM), ...text];
  });
}

/** The cells taken by the widest line, or `Infinity` for a text too long to measure. */
export function widestLine(reading: Reading): number {
  const { chunks, document: { end } } = reading;
  if (end > MEASURED_BYTES) return Infinity;
  if (widths.get(reading)?.end !== end) {
    let width = 0;
    for (let chunk = 0; chunk <= chunks.last; chunk++) {
      for (const line of plainText(chunks.at(chunk).text).split(LINE_END)) {
        width = Math.max(width, measure(line, UNBOUNDED.columns));
      }
    }
    widths.set(reading, { end, width });
  }
  return widths.get(reading)!.width;
}

/** The end of the text is kept in view, with a cursor after it. */
export function drawPrompt(kind: string, text: string, columns: number): Text {
  const typed = [...text];
  while (typed.length > 0 && measure(typed.join("")) > columns - 2) {
    typed.shift();
  }
  return [...styled(kind + typed.join("")), ...styled(" ", REVERSE)];
}

export function drawProgress(
  label: string,
  { document, reached }: Reading,
): Text {
  const bytes = reached * BLOCK_SIZE;
  const amount = document.complete
    ? `${Math.floor(100 * bytes / (document.end || 1))}%`
    : `${Math.floor(bytes / 1e6)} MB`;
  return drawNews(`${label} ${amount}, esc stops`);
}

export function drawNews(text: string): Text {
  return styled(text, tint("yellow"));
}

/** The last row of `page()`. It is short and seldom changes, so scrolling writes little. */
export function drawStatus(
  { reading, page }: Scene,
  title: string,
  glyphs: Glyphs,
): Text {
  const { document, viewport: { lines } } = reading;
  const last = page.rows.at(-1);
  const place = !document.complete
    ? page.atEnd ? "waiting" : "more"
    : page.atEnd || !last
    ? "end"
    : `${Math.floor(100 * lines.offsetAfter(last) / document.end)}%`;
  const parts = [
    title || document.name,
    lines.filter && `&${lines.filter.text}`,
    document.start > 0 &&
    `first ${Math.round(document.start / 1e6)} MB dropped`,
    place,
  ];
  return [
    ...styled(` ${parts.filter(Boolean).join(` ${glyphs.dot} `)} `, REVERSE),
    ...styled(" h help", DIM),
  ];
}
