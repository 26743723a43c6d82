/** What a menu looks like. */

import { type Content, RULE } from "./_box.ts";
import type { Entries, MenuItem, MenuSeparator } from "./_menu_entries.ts";
import { type MenuState, scrolled } from "./_menu_state.ts";
import type { Size } from "./screen/sink.ts";
import { fit, mark, parse, type Text, widthOf } from "./screen/text.ts";

export interface MenuView {
  readonly room: Size;
  readonly highlightLeft: number;
  readonly highlightRight: number;
}

const DIM = { dim: true };
const REVERSE = { reverse: true };

export function drawMenu<T>(
  entries: Entries<T>,
  state: MenuState,
  { room, highlightLeft, highlightRight }: MenuView,
): Content {
  const width = Math.min(entries.width, room.columns);
  const { selected, top } = scrolled(entries, state, room.rows);
  const length = Math.min(entries.length, room.rows);
  const rows = Array.from({ length }, (_, i) => {
    const entry = entries.at(top + i);
    if ("separator" in entry) return drawSeparator(entry, width);
    const row = fit(drawItem(entry, entries.hintColumn, width), width);
    if (entry.disabled) return mark(row, DIM);
    return top + i === selected
      ? mark(row, REVERSE, [highlightLeft, highlightRight + 1])
      : row;
  });
  return { width, rows };
}

function drawItem<T>(
  { label, hint }: MenuItem<T>,
  hintColumn: number,
  limit: number,
): Text {
  const text = parse(label, { limit });
  if (!hint || hintColumn >= limit) return text;
  return [...fit(text, hintColumn), ...mark(parse(hint, { limit }), DIM)];
}

function drawSeparator({ separator }: MenuSeparator, width: number): Text {
  const title = separator === true || separator === ""
    ? []
    : parse(`${RULE} ${separator} `, { limit: width });
  const line = parse(RULE.repeat(Math.max(width - widthOf(title), 0)));
  return mark([...title, ...line], DIM);
}
