/** The characters and styles that widgets add to what users give them. */

import { parse, type Text } from "../text/text.ts";
import type { Style } from "../text/style.ts";

const UNICODE = {
  rule: "─",
  side: "│",
  corners: "┌┐└┘",
  ellipsis: "…",
  up: "↑",
  down: "↓",
  pointer: "❯",
  on: "◉",
  off: "◯",
  disabled: "✗",
  done: "✓",
  cancelled: "✗",
  dot: "·",
  spinner: "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏",
};

export type Glyphs = typeof UNICODE;

const ASCII: Glyphs = {
  rule: "-",
  side: "|",
  corners: "++++",
  ellipsis: "~",
  up: "^",
  down: "v",
  pointer: ">",
  on: "[x]",
  off: "[ ]",
  disabled: "-",
  done: "*",
  cancelled: "x",
  dot: "-",
  spinner: "|/-\\",
};

export function glyphsFor({ ascii }: { readonly ascii: boolean }): Glyphs {
  return ascii ? ASCII : UNICODE;
}

export const BOLD: Style = { bold: true };
/** Some terminals do not show it, so it is never the only cue. */
export const DIM: Style = { dim: true };
export const REVERSE: Style = { reverse: true };

/** Only red can be read on black and on white, so the others are for signs alone. */
const COLORS = { red: "31", green: "32", yellow: "33", cyan: "36" };

/** A foreground colour, unless `NO_COLOR` is set. Colours in users' text are not affected. */
export function tint(color: keyof typeof COLORS): Style {
  return Deno.noColor ? {} : { color: COLORS[color] };
}

export function styled(text: string, style: Style = {}): Text {
  return parse(text, { style });
}
