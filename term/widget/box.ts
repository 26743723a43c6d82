/** The box around a widget's content, and the room that it leaves. */

import { lookOf, type LookSettings } from "./look.ts";
import { FIXED, type Frame } from "../screen/frame.ts";
import type { Size } from "../screen/sink.ts";
import { clip, fit, parse, type Text, widthOf } from "../text/text.ts";

export interface BoxSettings extends LookSettings {
  readonly line: number | "cursor";
  readonly column: number;
  readonly height: number;
  readonly framed: boolean;
}

/** What a widget shows in its box. */
export interface BoxContent {
  /** No more than the room's columns. Rows are padded or clipped to it. */
  readonly width: number;
  readonly rows: readonly Text[];
  /** Text to set in the rules. */
  readonly above?: Text;
  readonly below?: Text;
}

const SIDES = 2;
/** The two rules, and a row for the cursor to end on without scrolling. */
const EXTRA_ROWS = 3;

/** The most content that the box can hold on a screen of this size. */
export function roomInBox(settings: BoxSettings, size: Size): Size {
  const { line, column } = corner(settings, size);
  const rows = size.rows - (line === "cursor" ? 0 : line) - EXTRA_ROWS;
  return {
    columns: Math.max(size.columns - column - SIDES, 0),
    rows: Math.max(Math.min(rows, settings.height), 1),
  };
}

export function drawBox(
  { width, rows, above = [], below = [] }: BoxContent,
  { settings, size }: { settings: BoxSettings; size: Size },
): Frame {
  const look = lookOf(settings);
  const { corners } = look;
  const side = parse(settings.framed ? look.side : " ");
  const rule = (label: Text, corner: number) => {
    const text = clip(label, width, look);
    const line = look.rule.repeat(width - widthOf(text));
    return [
      ...parse(corners[corner]!),
      ...text,
      FIXED,
      ...parse(line + corners[corner + 1]),
    ];
  };
  const body = rows.map((
    row,
  ) => [...side, ...fit(row, width, look), FIXED, ...side]);
  const hasRoomForRules = size.rows >= body.length + 2;
  return {
    ...corner(settings, size),
    width: width + SIDES,
    rows: hasRoomForRules ? [rule(above, 0), ...body, rule(below, 2)] : body,
  };
}

/** A corner beyond the screen moves in until one cell of content shows. */
function corner(
  { line, column }: BoxSettings,
  size: Size,
): Pick<BoxSettings, "line" | "column"> {
  const within = (at: number, room: number) =>
    Math.max(Math.min(at, room - 1), 0);
  return {
    line: line === "cursor" ? line : within(line, size.rows - EXTRA_ROWS),
    column: within(column, size.columns - SIDES),
  };
}
