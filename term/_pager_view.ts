/** What a pager looks like. */

import type { Content } from "./_box.ts";
import type { Viewport } from "./document/viewport.ts";
import type { Size } from "./screen/sink.ts";
import { parse, styleAfter } from "./screen/text.ts";

export function drawPager(
  viewport: Viewport,
  room: Size,
): Content {
  const width = Math.min(viewport.document.width ?? Infinity, room.columns);
  let { lines, style } = viewport.page(room.rows);
  const rows = lines.map(({ text }) => {
    const row = parse(text, { style, limit: width });
    style = styleAfter(text, style);
    return row;
  });
  return { width, rows: rows.length > 0 ? rows : [[]] };
}
