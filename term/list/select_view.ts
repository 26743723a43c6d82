/** Draws `select` and `multiSelect`. */

import type { SelectState } from "./select_state.ts";
import { drawHint, drawSeparator } from "./menu_view.ts";
import type { Preview } from "./preview.ts";
import type { SelectSettings } from "./question.ts";
import { drawQuery } from "./question_view.ts";
import { layOut } from "./select_layout.ts";
import { scrolled } from "./menu_state.ts";
import { messageOf } from "../widget/checks.ts";
import { BOLD, DIM, type Glyphs, styled, tint } from "../widget/glyphs.ts";
import type { Size } from "../screen/sink.ts";
import type { Style } from "../text/style.ts";
import {
  measure,
  parse,
  type Range,
  type Text,
  widthOf,
  withoutSequences,
} from "../text/text.ts";
import { skipCells, wrapWords } from "../text/wrap.ts";

export interface SelectView<T> {
  readonly settings: SelectSettings<T>;
  readonly glyphs: Glyphs;
  readonly size: Size;
  readonly state: SelectState<T>;
  /** None until its code is loaded. */
  readonly preview: Preview<T> | undefined;
  /** How many steps the spinner has made. */
  readonly spinner: number;
  /** The key that marks an entry now. */
  readonly markKey: string;
  /** Whether to say that a mark is required. */
  readonly refused: boolean;
}

const SEPARATOR_WIDTH = 24;

export function drawSelect<T>(view: SelectView<T>): Text[] {
  const { size, state, glyphs, preview } = view;
  const layout = layOut(view.settings, size);
  const last = layout.question.at(-1)!;
  const query = drawQuery(state.query, {
    counts: countsOf(view),
    width: size.columns - widthOf(last),
  });
  const list = drawList(view, layout.list);
  return [
    ...layout.question.with(-1, [...last, ...query]),
    ...layout.header,
    ...preview?.drawWith(list, { layout, glyphs }) ?? list,
    drawHints(view),
  ];
}

function countsOf<T>({ state, glyphs, spinner }: SelectView<T>): string {
  const { query, results: { matches }, selection: { marked } } = state;
  const total = matches.entries.length;
  const count = query.text && !state.isSearch
    ? `${matches.length}/${total}`
    : state.stream || (query.text && !state.isBusy)
    ? `${total}`
    : "";
  const sign = state.isBusy
    ? glyphs.spinner[spinner % glyphs.spinner.length]
    : "";
  return [`${sign} ${count}`.trim(), marked?.size && `${marked.size} marked`]
    .filter(Boolean).join(` ${glyphs.dot} `);
}

/** The entries in view, and a line for what is not. */
function drawList<T>(view: SelectView<T>, room: Size): Text[] {
  const { state, glyphs } = view;
  const { matches, failure } = state.results;
  if (failure) {
    const message = styled(messageOf(failure.error), tint("red"));
    return wrapWords(message, Math.max(room.columns - 2, 1))
      .slice(0, room.rows).map((row) => [...styled("  "), ...row]);
  }
  const { selected, top } = scrolled(matches, state.selection.position, {
    height: room.rows,
  });
  const shown = Math.min(matches.length, room.rows);
  const rows = [];
  for (let row = top; row < top + shown; row++) {
    rows.push(drawEntry(view, row, { selected, width: room.columns }));
  }
  if (shown === 0) rows.push(styled(`  ${whyEmpty(state)}`, DIM));
  const below = matches.length - top - shown;
  const more = [
    top && `${glyphs.up} ${top}`,
    below && `${glyphs.down} ${below}`,
  ].filter(Boolean).join("  ");
  const foot = [
    ...state.stream === "cut off"
      ? styled("  Too many to read all", tint("red"))
      : [],
    ...styled(more && `  ${more} more`, DIM),
  ];
  return foot.length > 0 ? [...rows, foot] : rows;
}

function whyEmpty<T>(state: SelectState<T>): string {
  if (!state.isBusy) {
    return state.query.text ? "Nothing matches" : "Type to search";
  }
  if (state.isSearch) return "Searching";
  return state.results.matches.taken > 0
    ? "Nothing matches yet"
    : "Waiting for entries";
}

function drawEntry<T>(
  { state: { results, selection: { marked } }, glyphs }: SelectView<T>,
  row: number,
  { selected, width }: { selected: number; width: number },
): Text {
  const { matches } = results;
  const entry = matches.entries.at(matches.indexAt(row));
  if ("separator" in entry) {
    return [...styled("  "), ...drawSeparator(entry, SEPARATOR_WIDTH, glyphs)];
  }
  const current = row === selected && !entry.disabled;
  // Bold in the terminal's own colour is its strongest text, on any background.
  const style = entry.disabled ? DIM : current ? BOLD : {};
  const accent = current ? tint("cyan") : {};
  const signs = entry.disabled
    ? styled(
      `${glyphs.disabled} `.padStart(marked ? glyphs.off.length + 3 : 0),
      DIM,
    )
    : [
      ...styled(current ? `${glyphs.pointer} ` : "  ", accent),
      ...marked?.size && marked.has(results.idAt(row))
        ? styled(`${glyphs.on} `, tint("green"))
        : styled(marked ? `${glyphs.off} ` : "", accent),
    ];
  const room = width - widthOf(signs);
  const label = drawLabel(entry.label, {
    marks: results.rangesIn(withoutSequences(entry.label)),
    room,
    style,
    glyphs,
  });
  // The ellipsis of a hint that is cut would take the label's last cell.
  const hint = widthOf(label) < room
    ? drawHint(entry, { limit: width, glyphs })
    : [];
  return [...signs, ...label, ...hint];
}

/** A label whose match would be cut off loses its start instead. */
function drawLabel(
  label: string,
  { marks, room, style, glyphs }: {
    marks: readonly Range[];
    room: number;
    style: Style;
    glyphs: Glyphs;
  },
): Text {
  const plain = withoutSequences(label);
  const start = measure(plain.slice(0, marks[0]?.[0] ?? 0));
  const end = measure(plain.slice(0, marks.at(-1)?.[1] ?? 0));
  const markStyle = { ...BOLD, underline: true };
  const text = parse(label, { style, limit: end + room, marks, markStyle });
  // Some cells are shown on either side of the match, and the label's end if it is near.
  const margin = (room >> 2) + 1;
  const isInView = end < room && (end + margin <= room || start <= margin);
  const overflow = widthOf(text) - room;
  if (isInView || overflow <= 0 || room < 3) return text;
  const shift = Math.min(
    overflow,
    Math.max(start - margin, end + margin - room),
  );
  return [...styled(glyphs.ellipsis, style), ...skipCells(text, shift + 1)];
}

/** Where the hints do not all fit, those that are least needed are left out. */
function drawHints<T>(view: SelectView<T>): Text {
  const { glyphs, markKey, state, size } = view;
  if (view.refused) {
    return styled(`  Mark at least one, with ${markKey}`, tint("red"));
  }
  const move = `${glyphs.up}${glyphs.down} move`;
  const all = "ctrl+a all";
  let hints = state.selection.marked
    ? [move, `${markKey} mark`, all, "enter accept", "esc cancel"]
    : [move, "enter choose", "esc cancel"];
  const line = () => `  ${hints.join(` ${glyphs.dot} `)}`;
  for (const spare of [move, all]) {
    if (line().length <= size.columns) break;
    hints = hints.filter((hint) => hint !== spare);
  }
  return styled(line(), DIM);
}
