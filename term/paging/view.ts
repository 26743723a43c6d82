/** Draws the rows, status line and messages of a pager. */

import type { Look } from "../widget/look.ts";
import type { FullTexts } from "../widget/texts.ts";
import type { TextBuffer } from "./text_buffer.ts";
import type { PagerState, PagerView } from "./pager_state.ts";
import type { Excerpt } from "./scrollback.ts";
import { spell } from "./search.ts";
import { BLOCK_SIZE } from "../document/document.ts";
import { LINE_END_REGEXP } from "../document/chunks.ts";
import { type LineAddress, Lines, plainText } from "../document/lines.ts";
import { END, type Page } from "../document/viewport.ts";
import { CONTINUES } from "../screen/frame.ts";
import { UNBOUNDED } from "../screen/sink.ts";
import {
  blank,
  measure,
  parse,
  restyle,
  type Text,
  widthOf,
} from "../text/text.ts";

/** A box is as wide as its widest line only for a text of up to this many bytes. */
const MEASURED_BYTES = 16 * BLOCK_SIZE;

const widths = new WeakMap<
  TextBuffer,
  { end: number; tabWidth: number; width: number }
>();

/** The number of a row's line, if little is left to count. */
function lineNumberOf(
  buffer: TextBuffer,
  line: LineAddress,
): number | undefined {
  return buffer.isQuickToCount(line.chunk) ? buffer.numberOf(line) : undefined;
}

/** The rows of the header, and then those in view. */
export function drawText({ shown, widget: { look } }: PagerState): Text[] {
  const { view, view: { header } } = shown!;
  const rows = drawRows(shown!, look);
  if (!header) return rows;
  // What the first of them continues is not the header.
  return [
    ...drawRows({ ...header, view }, look),
    ...rows.map((row, i) =>
      i > 0 ? row : row.filter((span) => span !== CONTINUES)
    ),
  ];
}

/** A prompt or a message, to show in place of the status. */
export function drawNotice(pager: PagerState): Text | undefined {
  const { buffer, running, typed, texts, widget: { look } } = pager;
  const { view, page } = pager.shown!;
  if (!running?.label && !typed.isEmpty) {
    return typed.draw(view.width + view.gutter);
  }
  const slow = [pager.pattern, buffer.viewport.lines.filter]
    .find((pattern) => pattern?.isTooSlow);
  const { failure, end } = buffer.document;
  const message = running?.label &&
      texts.progress(texts[running.label], amountOf(buffer, texts)) ||
    slow && texts.tooSlow(slow.text) ||
    pager.message ||
    pager.isFollowing && texts.following ||
    pager.help && texts.helpShown ||
    pager.notification ||
    failure && page.atEnd &&
      texts[end > 0 ? "stopsShort" : "unreadable"](failure.error);
  return message ? parse(look.strong(message)) : undefined;
}

export function drawRows(
  { buffer, page, view: { gutter, ...view } }: Excerpt<PagerView>,
  { muted }: Look,
): Text[] {
  const { layout } = buffer.viewport;
  return page.rows.map((row) => {
    const text = layout.rowsOf(row, view)[row.row]!;
    if (gutter === 0) return row.row > 0 ? [CONTINUES, ...text] : text;
    const starts = row.row === 0 && !row.continued;
    const number = starts && lineNumberOf(buffer, row) || "";
    const label = parse(muted(`${number}`));
    return [
      ...blank(gutter - widthOf(label) - 1),
      ...label,
      ...parse(" "),
      ...text,
    ];
  });
}

/** The cells taken by the widest line, or `Infinity` for a text too long to measure. */
export function widestLine(buffer: TextBuffer, tabWidth: number): number {
  const { chunks, document: { end } } = buffer;
  if (end > MEASURED_BYTES) return Infinity;
  const known = widths.get(buffer);
  if (known?.end !== end || known.tabWidth !== tabWidth) {
    const limit = UNBOUNDED.columns;
    let width = 0;
    for (let chunk = 0; chunk <= chunks.last; chunk++) {
      for (
        const line of plainText(chunks.at(chunk).text).split(LINE_END_REGEXP)
      ) {
        width = Math.max(
          width,
          line.includes("\t")
            ? Math.min(widthOf(parse(line, { limit, tabWidth })), limit)
            : measure(line, limit),
        );
      }
    }
    widths.set(buffer, { end, tabWidth, width });
  }
  return widths.get(buffer)!.width;
}

/** How far the running command has come. */
function amountOf(
  { document, scannedTo }: TextBuffer,
  texts: FullTexts,
): string {
  const bytes = scannedTo * BLOCK_SIZE;
  return document.complete
    ? `${Math.floor(100 * bytes / (document.end || 1))}%`
    : texts.megabytes(Math.floor(bytes / 1e6));
}

/** What `=` says. The lines must have been counted. */
export function describePlace(
  buffer: TextBuffer,
  { page: { rows }, texts }: { page: Page; texts: FullTexts },
): string {
  const { document, chunks, viewport: { lines } } = buffer;
  const [first, last] = [rows[0], rows.at(-1)];
  if (!first || !last) return texts.noLines;
  const byte = Math.round(lines.offsetAfter(last));
  const [final] = document.complete ? new Lines(chunks).from(END, -1) : [];
  return texts.place({
    first: buffer.numberOf(first),
    last: buffer.numberOf(last),
    byte,
    total: final && {
      lines: buffer.numberOf(final),
      bytes: document.end,
      percent: Math.floor(100 * byte / document.end),
    },
  });
}

/** The last row of `page()`. It is short, so scrolling writes little. */
export function drawStatus(
  { buffer, shown, texts, widget: { look } }: PagerState,
  title: string,
): Text {
  const { page } = shown!;
  const { document, viewport: { lines } } = buffer;
  const last = page.rows.at(-1);
  const place = !document.complete
    ? page.atEnd ? texts.statusWaiting : texts.statusMore
    : page.atEnd || !last
    ? texts.statusEnd
    : `${Math.floor(100 * lines.offsetAfter(last) / document.end)}%`;
  const parts = [
    title || document.name,
    lines.filter && `&${spell(lines.filter)}`,
    document.start > 0 &&
    texts.statusDropped(Math.round(document.start / 1e6)),
    place,
  ];
  const line = page.rows[0] && lineNumberOf(buffer, page.rows[0]);
  const join = (parts: unknown[]) =>
    parts.filter(Boolean).join(` ${look.dot} `);
  const hints = join([line && texts.statusLine(line), texts.statusHelp]);
  return [
    ...restyle(
      parse(` ${join(parts)} `),
      (text) => look.highlight(look.emphasis(text)),
    ),
    ...parse(look.muted(hints && ` ${hints}`)),
  ];
}
