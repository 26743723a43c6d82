/** The fewest bytes that turn one frame into the next. */

import type { Size } from "./sink.ts";
import { measure } from "../text/text.ts";
import { compoundEmoji, isSimple } from "../text/width.ts";

/** All that a widget shows, and where. */
export interface Frame {
  /** A row of the screen, the cursor's row, or the whole alternate screen. */
  readonly line: number | "cursor" | "screen";
  readonly column: number;
  readonly width: number;
  /** Rendered text, none of it wider than `width`. */
  readonly rows: readonly string[];
}

/** Erases from the cursor's row down. In one step, tmux would keep a copy. */
export const ERASE_DOWN = "\r\x1b[K\x1b[C\x1b[J\r";

/** About what it takes to scroll, and to move the cursor to a row. */
const SCROLL_BYTES = 20;
const MOVE_BYTES = 6;

/**
 * Draws `next` over `shown`, which has the same corner. An inline frame finds
 * and leaves the cursor at the start of its first row, the one place that
 * stays known when a terminal rewraps its lines.
 */
export function diff(
  shown: Frame | undefined,
  next: Frame,
  { columns }: Size,
): string {
  const pen = new Pen(next.line);
  const width = Math.max(next.width, shown?.width ?? 0);
  const ownsRows = typeof next.line !== "number" ||
    (next.column === 0 && next.width >= columns);
  let old: readonly (string | undefined)[] = shown?.rows ?? [];

  if (next.line === "cursor") pen.makeRoom(old.length, next.rows.length);
  if (ownsRows && old.length === next.rows.length) {
    old = scroll(pen, old, next.rows);
  }
  for (let i = 0; i < Math.max(old.length, next.rows.length); i++) {
    if (old[i] === next.rows[i]) continue;
    let row = next.rows[i] ?? "";
    if (ownsRows) row = row.replace(/(?<! ) +$/, "");
    const rowWidth = measure(row);
    pen.move(i, next.column);
    pen.write(pinEmoji(row, next.column));
    if (!ownsRows) pen.write(" ".repeat(Math.max(width - rowWidth, 0)));
    // After the last column the cursor is still on it, and would erase it.
    else if (next.column + rowWidth < columns) pen.write("\x1b[K");
  }
  if (pen.text === "") return "";
  if (next.line === "cursor") pen.move(0, 0);
  // A terminal that finds a row wider than we do must not wrap it.
  return `\x1b[?7l${pen.text}\x1b[?7h`;
}

/** Moves the cursor from where {@linkcode diff} left it to below the frame. */
export function moveBelow({ line, rows }: Frame): string {
  if (line === "screen" || rows.length === 0) return "";
  return line === "cursor"
    ? "\r\n".repeat(rows.length)
    : `\x1b[${line + rows.length};1H\r\n`;
}

/** Collects a frame's bytes, moving the cursor as the placement allows. */
class Pen {
  text = "";
  readonly #line: Frame["line"];
  #row = 0;

  constructor(line: Frame["line"]) {
    this.#line = line;
  }

  write(text: string): void {
    this.text += text;
  }

  move(row: number, column: number): void {
    if (this.#line === "cursor") {
      const down = row - this.#row;
      if (down !== 0) {
        this.write(`\x1b[${Math.abs(down)}${down > 0 ? "B" : "A"}`);
      }
      this.write(column > 0 ? `\r\x1b[${column}C` : "\r");
    } else {
      const top = this.#line === "screen" ? 0 : this.#line;
      this.write(`\x1b[${top + row + 1};${column + 1}H`);
    }
    this.#row = row;
  }

  /** Only a line feed makes a terminal scroll to give an inline frame rows. */
  makeRoom(had: number, needed: number): void {
    if (needed <= had) return;
    this.write("\r\n".repeat(needed - 1));
    this.#row = needed - 1;
  }
}

/** Has the terminal shift rows if that saves bytes; gives the rows after it. */
function scroll(
  pen: Pen,
  old: readonly (string | undefined)[],
  rows: readonly string[],
): readonly (string | undefined)[] {
  const differs = (row: string, i: number) => row !== old[i];
  const top = rows.findIndex(differs);
  const end = rows.findLastIndex(differs) + 1;
  if (top < 0) return old;
  const shifted = (i: number, up: number) =>
    i + up >= top && i + up < end ? old[i + up] : undefined;
  const cost = (up: number) => {
    let bytes = up === 0 ? 0 : SCROLL_BYTES;
    for (let i = top; i < end; i++) {
      if (rows[i] !== shifted(i, up)) bytes += rows[i]!.length + MOVE_BYTES;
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
  pen.write(`\x1b[${count}M`);
  pen.move(best > 0 ? end - count : top, 0);
  pen.write(`\x1b[${count}L`);
  return old.map((row, i) => i >= top && i < end ? shifted(i, best) : row);
}

/** Terminals disagree on a compound emoji's width, so make it two cells. */
function pinEmoji(row: string, column: number): string {
  if (isSimple(row.replaceAll("\x1b", ""))) return row;
  return row.replace(compoundEmoji(), (emoji, at: number) => {
    const before = row.slice(0, at);
    const isInLinkTarget = before.lastIndexOf("\x1b]") >
      before.lastIndexOf("\x1b\\");
    if (isInLinkTarget) return emoji;
    return `\x1b[2X${emoji}\x1b[${column + measure(before + emoji) + 1}G`;
  });
}
