/** The fewest bytes that turn one frame into the next. */

import { CONTINUES, type Frame } from "./frame.ts";
import { csi, Pen } from "./pen.ts";
import { type Extent, flows, wrapInto, writeRow } from "./row.ts";
import type { Size } from "./sink.ts";
import { plainOf, render, type Text, widthOf } from "../text/text.ts";
import { graphemes, plainWidth } from "../text/width.ts";

/** A row, as it is compared. */
interface ScreenRow {
  readonly text: Text;
  /** Rows with the same key look and copy the same. */
  readonly key: string;
  readonly continues: boolean;
  /** Whether the terminal may have forgotten that. */
  readonly isParted?: boolean;
}

interface DiffOptions extends Size {
  /** Whether no row on the screen is taken to be intact. */
  readonly isDamaged?: boolean;
  /** Whether the rows are made, and kept, one wrapped line. Their number must not change. */
  readonly isGlued?: boolean;
}

/** What is on the screen, where that is known. */
type ScreenRows = readonly (ScreenRow | undefined)[];

/** Erases from the cursor's row down. In one step, tmux would keep a copy. */
export const ERASE_DOWN = "\r\x1b[K\x1b[C\x1b[J\r";

const BLANK: ScreenRow = { text: [], key: "", continues: false };
/** About what it takes to scroll, and to move the cursor to a row. */
const SCROLL_BYTES = 20;
const MOVE_BYTES = 6;
/** On a narrower screen, one grapheme could wrap twice. */
const LEAST_JOINED_COLUMNS = 16;

/**
 * Draws `next` over `shown`, which has the same corner. An inline frame finds
 * and leaves the cursor at the start of its first row.
 */
export function diff(
  shown: Frame | undefined,
  next: Frame,
  { columns, isDamaged = false, isGlued = false }: DiffOptions,
): string {
  const { line, column } = next;
  const pen = new Pen(line, { isGlued });
  const extent = {
    column,
    width: Math.max(next.width, shown?.width ?? 0),
    ownsRow: typeof line !== "number" ||
      (column === 0 && next.width >= columns),
    columns,
  };
  const toRow = (text: Text): ScreenRow => {
    const continues = text[0] === CONTINUES && columns >= LEAST_JOINED_COLUMNS;
    return { text, key: render(text) + (continues ? "\n" : ""), continues };
  };
  const rows = next.rows.map(toRow);
  let old: ScreenRows =
    shown?.rows.map((text) => isDamaged ? undefined : toRow(text)) ?? [];

  if (line === "cursor" && rows.length > old.length) {
    pen.feed(rows.length - 1, rows.length - 1);
    old = rows.map((_, i) => old[i]);
  }
  const leaving = next.scrolledOff?.map(toRow) ?? [];
  if (leaving.length > 0) {
    old = scrollOff(pen, old, { leaving, next: rows[0], extent });
  }
  if (shown && extent.ownsRow && !isGlued && old.length === rows.length) {
    old = scroll(pen, old, rows);
  }
  drawRows(pen, old, { rows, extent });
  if (pen.bytes === "") return "";
  if (line === "cursor") pen.move(0, 0);
  pen.setAutowrap(true);
  return pen.bytes;
}

/** Moves the cursor from where {@linkcode diff} left it to below the frame. */
export function moveBelow({ line, rows }: Frame): string {
  if (line === "screen" || rows.length === 0) return "";
  return line === "cursor"
    ? "\r\n".repeat(rows.length)
    : `\x1b[${line + rows.length};1H\r\n`;
}

/** Writes the rows that differ. */
function drawRows(
  pen: Pen,
  old: ScreenRows,
  { rows, extent }: { rows: ScreenRows; extent: Extent },
): void {
  const wraps = (i: number) => isWrapped(rows[i], rows[i + 1], extent);
  const wrapped = (i: number) => old[i + 1]?.continues ?? false;
  const changed = new Set<number>();
  const mustJoin = (i: number) =>
    wraps(i - 1) && (changed.has(i - 1) || !!old[i]?.isParted);
  const length = Math.max(old.length, rows.length);
  for (let i = 0; i < length; i++) {
    // A wrap into the last row, a status line, is not worth the bytes to undo.
    const isUnwrapped = wrapped(i) && !wraps(i) && i + 2 < rows.length;
    const isSame = old[i]?.key === (rows[i] ?? BLANK).key && !isUnwrapped;
    const isOverwritten = mustJoin(i) &&
      !flows(rows[i - 1]?.text, rows[i]?.text);
    if (!isSame || isOverwritten) changed.add(i);
  }
  // Only erasing makes every terminal forget that a row wrapped. It can also
  // part the row from its neighbours, so it comes before all wrapping.
  const blank = new Set(
    [...changed].filter((i) =>
      old[i] === BLANK || wraps(i) || wrapped(i) || rows[i]?.continues ||
      old[i]?.continues
    ),
  );
  for (const i of blank) {
    if (old[i] === BLANK) continue;
    pen.move(i, 0);
    pen.erase();
  }
  for (let i = 0; i < length; i++) {
    if (!changed.has(i) && !mustJoin(i)) continue;
    const { text } = rows[i] ?? BLANK;
    const above = wraps(i - 1) ? rows[i - 1]!.text : undefined;
    const below = wraps(i) ? rows[i + 1]!.text : undefined;
    if (above) wrapInto(pen, i, { above, below: text, extent });
    else pen.move(i, extent.column);
    if (!changed.has(i)) {
      const first = text.find((span) => span.text)!;
      pen.write(render([{ ...first, text: first.text[0]! }]), {
        wraps: true,
        row: i,
      });
    } else if (flows(above, text) || flows(text, below)) {
      pen.write(render(text), { wraps: true, row: i, column: widthOf(text) });
    } else {
      writeRow(pen, text, { extent, isBlank: blank.has(i), wraps: !!below });
    }
  }
}

/** In the scrollback, a row can follow another than the one that it continues. */
function isWrapped(
  above: ScreenRow | undefined,
  below: ScreenRow | undefined,
  { columns }: Extent,
): boolean {
  if (!above || !below?.continues) return false;
  const [first = ""] = graphemes(plainOf(below.text));
  return above.key !== "" && widthOf(above.text) + plainWidth(first) > columns;
}

/**
 * Sends rows to the scrollback: they are drawn at the top, with the `next` one
 * that they may wrap into, and the screen scrolls. Gives the rows after that.
 */
function scrollOff(
  pen: Pen,
  old: ScreenRows,
  { leaving, next, extent }: {
    leaving: readonly ScreenRow[];
    next: ScreenRow | undefined;
    extent: Extent;
  },
): ScreenRows {
  const last = old.length - 1;
  for (let done = 0, count; done < leaving.length && last > 0; done += count) {
    count = Math.min(leaving.length - done, last);
    const top = [...leaving, next].slice(done, done + count + 1);
    drawRows(pen, old.slice(0, top.length), { rows: top, extent });
    pen.move(last, 0);
    pen.feed(count, last);
    old = [
      ...top.slice(count),
      ...old.slice(top.length),
      ...Array(count).fill(BLANK),
    ];
  }
  return old;
}

/** Has the terminal shift rows if that saves bytes; gives the rows after it. */
function scroll(
  pen: Pen,
  old: ScreenRows,
  rows: readonly ScreenRow[],
): ScreenRows {
  const differs = (row: ScreenRow, i: number) => row.key !== old[i]?.key;
  let top = rows.findIndex(differs);
  let end = rows.findLastIndex(differs) + 1;
  if (top < 0) return old;
  // Terminals differ in what becomes of a wrapped line that is shifted in part.
  const isJoined = (i: number) =>
    i > 0 && (rows[i]?.continues || old[i]?.continues);
  while (isJoined(top)) top--;
  while (isJoined(end)) end++;
  const shifted = (i: number, up: number) =>
    i + up >= top && i + up < end ? old[i + up] : BLANK;
  const cost = (up: number) => {
    let bytes = up === 0 ? 0 : SCROLL_BYTES;
    for (let i = top; i < end; i++) {
      const { key } = rows[i]!;
      if (key !== shifted(i, up)?.key) bytes += key.length + MOVE_BYTES;
    }
    return bytes;
  };

  let best = 0;
  let least = cost(0);
  for (let up = top - end + 1; up < end - top; up++) {
    const bytes = cost(up);
    if (bytes < least) [best, least] = [up, bytes];
  }
  if (best === 0) return old;

  // Deleting lines and inserting as many leaves all that is below in place.
  const count = Math.abs(best);
  pen.move(best > 0 ? top : end - count, 0);
  pen.control(csi(count, "M"));
  pen.move(best > 0 ? end - count : top, 0);
  pen.control(csi(count, "L"));
  // As it inserts lines, tmux parts as many of the old ones from the rest.
  const parted = best < 0 ? top + 2 * count : -1;
  return old.map((row, i) => {
    const moved = i >= top && i < end ? shifted(i, best) : row;
    return i === parted && moved?.continues
      ? { ...moved, isParted: true }
      : moved;
  });
}
