/**
 * Finding an inline frame again after a resize. Most terminals keep the cursor
 * on its row as they rewrap the rows below. Two do not, and each has a remedy
 * that would do harm in others, so the terminal is asked what it is. Moving up
 * by a computed height is never safe: it erases the user's rows when resizes
 * come faster than frames.
 */

import type { Frame } from "./frame.ts";
import { csi } from "./pen.ts";

/**
 * - xterm.js does not rewrap the line that the cursor is on, so there the rows
 *   are glued into one wrapped line.
 * - kitty does not rewrap a shell's prompt, so there the frame is marked as one.
 */
export type Remedy = "glue" | "prompt mark" | "none";

/** Asks for the secondary device attributes, and for the primary, which every terminal gives. */
export const ASK_ATTRIBUTES = "\x1b[>c\x1b[c";

/** These mark the cursor's row as part of a prompt, and as output again. */
export const PROMPT_MARK = "\x1b]133;A;k=s\x1b\\";
export const OUTPUT_MARK = "\x1b]133;C\x1b\\";

/**
 * Erases from the cursor's row down. A narrower window can push the start of
 * that row into the scrollback. Erasing the whole row would split the two, and
 * leave the start behind when the window grows again.
 */
export const ERASE_REWRAPPED = "\r \x1b[J\r";

/** The rows of a frame that scrolls into the scrollback are text, and must rewrap and copy as such. */
export function takesRemedy({ line, scrolledOff }: Frame): boolean {
  return line === "cursor" && !scrolledOff;
}

export function remedyFor(attributes: string): Remedy {
  if (attributes.includes(">0;276;0c")) return "glue";
  return attributes.includes(">1;4000;") ? "prompt mark" : "none";
}

/**
 * Goes to the first of some glued rows, even if xterm.js is set to rewrap them
 * after all: down into them, and back by reverse wraparound, which stops there.
 */
export function toGluedStart(rows: number): string {
  if (rows < 2) return "";
  return `${csi(rows - 1, "B")}\x1b[?45h${"\r\b".repeat(rows - 1)}\x1b[?45l`;
}
