/** Draws a `Menu`. */

import type { BoxContent } from "../widget/box.ts";
import { DIM, type Glyphs, REVERSE, styled } from "../widget/glyphs.ts";
import type { Entries, MenuItem, MenuSeparator } from "./entries.ts";
import { type MenuState, scrolled } from "./menu_state.ts";
import { FIXED } from "../screen/frame.ts";
import { type Size, UNBOUNDED } from "../screen/sink.ts";
import { fit, mark, parse, type Text, widthOf } from "../text/text.ts";

export interface MenuView {
  readonly room: Size;
  readonly glyphs: Glyphs;
  readonly scrollMarks: boolean;
  readonly highlightLeft: number;
  readonly highlightRight: number;
}

export function drawMenu<T>(
  entries: Entries<T>,
  state: MenuState,
  { room, glyphs, scrollMarks, highlightLeft, highlightRight }: MenuView,
): BoxContent {
  const width = Math.min(entries.widths.width, room.columns);
  const { selected, top } = scrolled(entries, state, { height: room.rows });
  const length = Math.min(entries.length, room.rows);
  const rows = Array.from({ length }, (_, i) => {
    const entry = entries.at(top + i);
    if ("separator" in entry) return drawSeparator(entry, width, glyphs);
    const row = fit(
      drawItem(entry, { ...entries.widths, limit: width, glyphs }),
      width,
      glyphs,
    );
    if (entry.disabled) return mark(row, DIM);
    return top + i === selected
      ? mark(row, REVERSE, { start: highlightLeft, end: highlightRight + 1 })
      : row;
  });
  const sign = (shown: boolean, glyph: string) =>
    styled(scrollMarks && shown ? glyph : "");
  return {
    width,
    rows,
    above: sign(top > 0, glyphs.up),
    below: sign(top + length < entries.length, glyphs.down),
  };
}

function drawItem<T>(
  item: MenuItem<T>,
  { hintColumn, limit, glyphs }: {
    hintColumn: number;
    limit: number;
    glyphs: Glyphs;
  },
): Text {
  const cross = item.disabled ? styled(`${glyphs.disabled} `) : [];
  const text = [...cross, ...parse(item.label, { limit })];
  if (!item.hint || hintColumn + 2 >= limit) return text;
  return [
    ...fit(text, hintColumn),
    FIXED,
    ...drawHint(item, { limit, glyphs }),
  ];
}

export function drawHint<T>(
  { hint }: MenuItem<T>,
  { limit, glyphs }: { limit: number; glyphs: Glyphs },
): Text {
  return hint ? mark(parse(` ${glyphs.dot} ${hint}`, { limit }), DIM) : [];
}

export function drawSeparator(
  { separator }: MenuSeparator,
  width: number,
  { rule }: Glyphs,
): Text {
  const title = typeof separator !== "string" || separator === ""
    ? []
    : parse(`${rule} ${separator} `, { limit: UNBOUNDED.columns });
  const line = parse(rule.repeat(Math.max(width - widthOf(title), 0)));
  return mark([...title, ...line], DIM);
}
