/** What a widget shows. It says what is meant, and the screen finds the bytes. */

import { PLAIN } from "../text/style.ts";
import type { Span, Text } from "../text/text.ts";

/** All that a widget shows, and where. */
export interface Frame {
  /** A row of the screen, the cursor's row, or the whole alternate screen. */
  readonly line: number | "cursor" | "screen";
  readonly column: number;
  readonly width: number;
  /** None is wider than `width`. They may hold the marks below. */
  readonly rows: readonly Text[];
  /** Rows that have left an inline frame's top since the last one, to go to the scrollback. */
  readonly scrolledOff?: readonly Text[] | undefined;
}

/** Marks where typing goes. The terminal's cursor shows there, for input methods and magnifiers too. */
export const CARET: Span = { text: "", style: PLAIN };

/** Marks text that stands in its column, whatever width the terminal gives the text before it. */
export const FIXED: Span = { text: "", style: PLAIN };

/** First in a row that continues the one above, so that the two are copied as one line. */
export const CONTINUES: Span = { text: "", style: PLAIN };

/** Frames whose place is not known are taken to overlap. */
export function overlap(a: Frame | undefined, b: Frame | undefined): boolean {
  if (!a || !b) return false;
  if (typeof a.line !== "number" || typeof b.line !== "number") return true;
  return a.line < b.line + b.rows.length && b.line < a.line + a.rows.length &&
    a.column < b.column + b.width && b.column < a.column + a.width;
}
