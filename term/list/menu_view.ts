/** Draws a `Menu`. */

import type { BoxContent } from "../widget/box.ts";
import type { Look } from "../widget/look.ts";
import type { Entries, MenuItem } from "./entries.ts";
import { drawSeparator, remarksOf } from "./entry_view.ts";
import { type MenuState, rowsInView } from "./menu_state.ts";
import { FIXED } from "../screen/frame.ts";
import { type Size, UNBOUNDED } from "../screen/sink.ts";
import {
  blank,
  fit,
  growthOf,
  mark,
  measure,
  parse,
  restyle,
  type Text,
} from "../text/text.ts";
import { wrapLines } from "../text/wrap.ts";

export interface MenuView<T> {
  readonly entries: Entries<T>;
  readonly state: MenuState;
  readonly look: Look;
  /** All that the box could hold on this screen. */
  readonly room: Size;
  /** The most entries in view. */
  readonly height: number;
  readonly scrollMarks: boolean;
  readonly highlightLeft: number;
  readonly highlightRight: number;
}

interface MenuLayout {
  /** The cells of a row, and those of them before its label. */
  readonly width: number;
  readonly gutter: number;
  /** The lines for entries. */
  readonly height: number;
  /** That of the current entry, with a rule above it. */
  readonly description: readonly Text[];
}

interface Widths {
  /** The cells taken by the widest entry. */
  readonly width: number;
  /** The column at which all hints start, with their dot. */
  readonly hintColumn: number;
}

/** The cells that a separator's line takes around its title, at least. */
const TITLE_MARGIN = 4;
/** A description widens the box up to this. */
const DESCRIPTION_WIDTH = 40;

const measured = new WeakMap<Entries<unknown>, Widths & { look: Look }>();

/** A description comes on top of the height, and takes at most half of a screen that is too low for both. */
export function layOutMenu<T>(view: MenuView<T>): MenuLayout {
  const { entries, state, look, room } = view;
  const gutter = measure(look.menuPointer) > 0
    ? measure(look.accent(look.menuPointer)) + 1
    : 0;
  const width = Math.min(
    gutter + widthsOf(view).width + growthOf(look.highlight),
    room.columns,
  );
  const wanted = Math.min(view.height, entries.length);
  const { description } = entries.at(state.selected) as MenuItem<T>;
  const most = Math.max(room.rows - wanted, Math.floor(room.rows / 2)) - 1;
  const rows = wrapLines(description ?? "", { ...look, width, most });
  if (rows.length > 0) rows.unshift(drawSeparator(true, { width, look }));
  const height = Math.min(view.height, room.rows - rows.length);
  return { width, gutter, height, description: rows };
}

export function drawMenu<T>(view: MenuView<T>): BoxContent {
  const { entries, state, look, scrollMarks } = view;
  const layout = layOutMenu(view);
  const rows = rowsInView(entries, state, { room: layout });
  const sign = (shown: boolean, glyph: string) =>
    parse(scrollMarks && shown ? glyph : "");
  return {
    width: layout.width,
    rows: [
      ...rows.map((index) => drawRow(view, index, { layout })),
      ...layout.description,
    ],
    above: sign(rows[0]! > 0, look.up),
    below: sign(rows.at(-1)! + 1 < entries.length, look.down),
  };
}

function drawRow<T>(
  view: MenuView<T>,
  index: number,
  { layout }: { layout: MenuLayout },
): Text {
  const { entries, state, look } = view;
  const entry = entries.at(index);
  if ("separator" in entry) {
    return drawSeparator(entry.separator, { width: layout.width, look });
  }
  const isCurrent = index === state.selected;
  const limit = Math.max(
    layout.width - layout.gutter - growthOf(look.highlight),
    0,
  );
  const { hintColumn } = widthsOf(view);
  const label = parse(entry.label, { limit });
  let text = entry.disabled
    ? restyle([...parse(`${look.disabled} `), ...label], look.muted)
    : isCurrent
    ? restyle(label, look.emphasis)
    : label;
  const remarks = remarksOf(entry, look);
  if (remarks && hintColumn + 2 < limit) {
    const hint = restyle(parse(remarks, { limit }), look.muted);
    text = [...fit(text, hintColumn), FIXED, ...hint];
  }
  text = fit(text, limit, look);
  if (!isCurrent) return [...blank(layout.gutter), ...text];
  const range = { start: view.highlightLeft, end: view.highlightRight + 1 };
  return [
    ...fit(parse(look.accent(look.menuPointer)), layout.gutter),
    ...restyle(mark(text, range), look.highlight, { found: true }),
  ];
}

/** Measured once for these entries and this look. */
function widthsOf<T>({ entries, look }: MenuView<T>): Widths {
  const known = measured.get(entries);
  if (known?.look === look) return known;
  const cells = (text: string) => measure(text, UNBOUNDED.columns);
  const [emphasis, muted] = [growthOf(look.emphasis), growthOf(look.muted)];
  const cross = cells(`${look.disabled} `) + muted;
  let width = 0;
  let hintColumn = 0;
  let hintWidth = 0;
  for (let index = 0; index < entries.length; index++) {
    const entry = entries.at(index);
    if ("separator" in entry) {
      const { separator: title } = entry;
      if (typeof title === "string") {
        width = Math.max(width, cells(title) + TITLE_MARGIN);
      }
      continue;
    }
    const label = cells(entry.label) + (entry.disabled ? cross : emphasis);
    width = Math.max(width, label);
    if (entry.description) {
      width = Math.max(width, measure(entry.description, DESCRIPTION_WIDTH));
    }
    const remarks = remarksOf(entry, look);
    if (!remarks) continue;
    hintColumn = Math.max(hintColumn, label);
    hintWidth = Math.max(hintWidth, cells(remarks) + muted);
  }
  const widths = { width: Math.max(width, hintColumn + hintWidth), hintColumn };
  measured.set(entries, { ...widths, look });
  return widths;
}
