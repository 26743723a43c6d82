/** Draws the rows, status line and messages of a pager. */

import { BOLD, DIM, type Glyphs, REVERSE, styled } from "../widget/glyphs.ts";
import type { TextBuffer } from "./text_buffer.ts";
import type { PagerState, PagerView } from "./pager_state.ts";
import type { Excerpt } from "./scrollback.ts";
import { messageOf } from "../widget/checks.ts";
import { spell } from "./search.ts";
import { BLOCK_SIZE } from "../document/document.ts";
import { LINE_END_REGEXP } from "../document/chunks.ts";
import { type LineAddress, Lines, plainText } from "../document/lines.ts";
import { END, type Page } from "../document/viewport.ts";
import { CONTINUES } from "../screen/frame.ts";
import { UNBOUNDED } from "../screen/sink.ts";
import { measure, type Text } from "../text/text.ts";

/** A box is as wide as its widest line only for a text of up to this many bytes. */
const MEASURED_BYTES = 16 * BLOCK_SIZE;

const widths = new WeakMap<TextBuffer, { end: number; width: number }>();

/** The number of a row's line, if little is left to count. */
function lineNumberOf(
  buffer: TextBuffer,
  line: LineAddress,
): number | undefined {
  return buffer.isQuickToCount(line.chunk) ? buffer.numberOf(line) : undefined;
}

/** The rows of the header, and then those in view. */
export function drawText({ shown }: PagerState): Text[] {
  const { view, view: { header } } = shown!;
  const rows = drawRows(shown!);
  if (!header) return rows;
  // What the first of them continues is not the header.
  return [
    ...drawRows({ ...header, view }),
    ...rows.map((row, i) =>
      i > 0 ? row : row.filter((span) => span !== CONTINUES)
    ),
  ];
}

/** A prompt or a message, to show in place of the status. */
export function drawNotice(pager: PagerState): Text | undefined {
  const { buffer, running, typed } = pager;
  const { view, page } = pager.shown!;
  if (running?.label) return drawProgress(running.label, buffer);
  if (!typed.isEmpty) return typed.draw(view.width + view.gutter);
  const slow = [pager.pattern, buffer.viewport.lines.filter]
    .find((pattern) => pattern?.isTooSlow);
  const { failure, end } = buffer.document;
  const message = slow && `Too slow, simplify it: ${slow.text}` ||
    pager.message ||
    pager.isFollowing && "Following, any key stops" ||
    pager.help && "Help, q returns" ||
    pager.notification ||
    failure && page.atEnd && failureText(failure.error, end);
  return message ? drawMessage(message) : undefined;
}

function failureText(error: unknown, bytes: number): string {
  return bytes > 0 ? `The text stops short: ${error}` : messageOf(error);
}

export function drawRows(
  { buffer, page, view: { gutter, ...view } }: Excerpt<PagerView>,
): Text[] {
  const { layout } = buffer.viewport;
  return page.rows.map((row) => {
    const text = layout.rowsOf(row, view)[row.row]!;
    if (gutter === 0) return row.row > 0 ? [CONTINUES, ...text] : text;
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

function drawProgress(
  label: string,
  { document, scannedTo }: TextBuffer,
): Text {
  const bytes = scannedTo * BLOCK_SIZE;
  const amount = document.complete
    ? `${Math.floor(100 * bytes / (document.end || 1))}%`
    : `${Math.floor(bytes / 1e6)} MB`;
  return drawMessage(`${label} ${amount}, esc stops`);
}

function drawMessage(text: string): Text {
  return styled(text, BOLD);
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
  { buffer, shown }: PagerState,
  { title, glyphs }: { title: string; glyphs: Glyphs },
): Text {
  const { page } = shown!;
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
