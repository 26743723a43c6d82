/** Draws the rows, status line and messages of a pager. */

import { DIM, type Glyphs, REVERSE, styled, tint } from "../widget/glyphs.ts";
import type { TextBuffer } from "./text_buffer.ts";
import { spell } from "./search.ts";
import { BLOCK_SIZE } from "../document/document.ts";
import { LINE_END_REGEXP } from "../document/chunks.ts";
import { type LineAddress, Lines, plainText } from "../document/lines.ts";
import { END, type Page, type View } from "../document/viewport.ts";
import { UNBOUNDED } from "../screen/sink.ts";
import { measure, type Text } from "../text/text.ts";

/** All that is needed to draw a pager, in a box or on the whole screen. */
export interface Snapshot {
  readonly buffer: TextBuffer;
  readonly page: Page;
  /** Those of the header, then those of `page`. */
  readonly rows: readonly Text[];
  /** The cells that line numbers take. */
  readonly gutter: number;
  /** A prompt or a message, shown in place of the status. */
  readonly notice: Text | undefined;
}

/** Line numbers are shown at once if this many chunks are left to count, or fewer. */
export const QUICK_COUNT = 32;

/** A box is as wide as its widest line only for a text of up to this many bytes. */
const MEASURED_BYTES = 16 * BLOCK_SIZE;

const widths = new WeakMap<TextBuffer, { end: number; width: number }>();

/** Room for the numbers that a text of this size is likely to have, and a space. */
export function gutterFor({ document }: TextBuffer): number {
  return Math.max(String(document.end).length, 3) + 1;
}

/** The number of a row's line, if little is left to count. */
function lineNumberOf(
  { index }: TextBuffer,
  { chunk, line }: LineAddress,
): number | undefined {
  if (chunk > index.lastIndexed + QUICK_COUNT) return undefined;
  return index.endedBefore(chunk) + line + 1;
}

export function drawRows(
  buffer: TextBuffer,
  page: Page,
  { gutter, ...view }: View & { gutter: number },
): Text[] {
  const { layout } = buffer.viewport;
  return page.rows.map((row) => {
    const text = layout.rowsOf(row, view)[row.row]!;
    if (gutter === 0) return text;
    const starts = row.row === 0 && !row.continued;
    const number = starts && lineNumberOf(buffer, row) || "";
    return [...styled(`${number} `.padStart(gutter), DIM), ...text];
  });
}

/** The cells taken by the widest line, or `Infinity` for a text too long to measure. */
export function widestLine(buffer: TextBuffer): number {
  const { chunks, document: { end } } = buffer;
  if (end > MEASURED_BYTES) return Infinity;
  if (widths.get(buffer)?.end !== end) {
    let width = 0;
    for (let chunk = 0; chunk <= chunks.last; chunk++) {
      for (
        const line of plainText(chunks.at(chunk).text).split(LINE_END_REGEXP)
      ) {
        width = Math.max(width, measure(line, UNBOUNDED.columns));
      }
    }
    widths.set(buffer, { end, width });
  }
  return widths.get(buffer)!.width;
}

export function drawProgress(
  label: string,
  { document, scannedTo }: TextBuffer,
): Text {
  const bytes = scannedTo * BLOCK_SIZE;
  const amount = document.complete
    ? `${Math.floor(100 * bytes / (document.end || 1))}%`
    : `${Math.floor(bytes / 1e6)} MB`;
  return drawMessage(`${label} ${amount}, esc stops`);
}

export function drawMessage(text: string): Text {
  return styled(text, tint("yellow"));
}

/** What `=` says. The lines must have been counted. */
export function describePlace(buffer: TextBuffer, { rows }: Page): string {
  const { document, chunks, viewport: { lines } } = buffer;
  const [first, last] = [rows[0], rows.at(-1)];
  if (!first || !last) return "No lines";
  const byte = Math.round(lines.offsetAfter(last));
  const range = `${lineNumberOf(buffer, first)}-${lineNumberOf(buffer, last)}`;
  if (!document.complete) return `Lines ${range}, byte ${byte}`;
  const [final] = new Lines(chunks).from(END, -1);
  const total = lineNumberOf(buffer, final!);
  const percent = Math.floor(100 * byte / document.end);
  return `Lines ${range}/${total}, byte ${byte}/${document.end}, ${percent}%`;
}

/** The last row of `page()`. It is short, so scrolling writes little. */
export function drawStatus(
  { buffer, page }: Snapshot,
  { title, glyphs }: { title: string; glyphs: Glyphs },
): Text {
  const { document, viewport: { lines } } = buffer;
  const last = page.rows.at(-1);
  const place = !document.complete
    ? page.atEnd ? "waiting" : "more"
    : page.atEnd || !last
    ? "end"
    : `${Math.floor(100 * lines.offsetAfter(last) / document.end)}%`;
  const parts = [
    title || document.name,
    lines.filter && `&${spell(lines.filter)}`,
    document.start > 0 &&
    `first ${Math.round(document.start / 1e6)} MB dropped`,
    place,
  ];
  const line = page.rows[0] && lineNumberOf(buffer, page.rows[0]);
  return [
    ...styled(` ${parts.filter(Boolean).join(` ${glyphs.dot} `)} `, REVERSE),
    ...styled(line ? ` line ${line} ${glyphs.dot} h help` : " h help", DIM),
  ];
}
