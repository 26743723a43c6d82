/** How the terminal is left between two frames: with the cursor at the caret, and marked for kitty. */

import { CARET, type Frame } from "./frame.ts";
import { csi, Pen } from "./pen.ts";
import { OUTPUT_MARK, PROMPT_MARK, type Remedy } from "./rewrapping.ts";
import { moveBehind } from "./row.ts";

export interface Rest {
  /** What follows the frame. */
  readonly bytes: string;
  /** What comes before any other write. It takes the cursor back, hidden, to where the frame left it. */
  readonly undo: string;
  /** The row of an inline frame that the cursor is on meanwhile. */
  readonly row: number;
}

/** With autowrap in the same sequence, which is how `FakeTerminal` knows a caret. */
const SHOW_CARET = "\x1b[?7;25h";
const HIDE_CURSOR = "\x1b[?25l";

export function restAfter(
  { line, column, rows }: Frame,
  remedy: Remedy | undefined,
): Rest {
  const [mark, unmark] = remedy === "prompt mark"
    ? [PROMPT_MARK, OUTPUT_MARK]
    : ["", ""];
  const index = rows.findIndex((text) => text.includes(CARET));
  const text = rows[index];
  if (!text) return { bytes: mark, undo: unmark, row: 0 };
  const pen = new Pen(line);
  moveBehind(pen, text.slice(0, text.indexOf(CARET)), { row: index, column });
  const row = line === "cursor" ? index : 0;
  return {
    bytes: mark + pen.bytes + SHOW_CARET,
    undo: HIDE_CURSOR + (row > 0 ? csi(row, "A") : "") + unmark,
    row,
  };
}
