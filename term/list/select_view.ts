/** Draws `select` and `multiSelect`. */

import type { MenuItem } from "./entries.ts";
import { drawSeparator, remarksOf } from "./entry_view.ts";
import { type ListRoom, rowsInView } from "./menu_state.ts";
import type { Preview } from "./preview.ts";
import {
  drawNote,
  gutterOf,
  layOut,
  type SelectView,
} from "./select_layout.ts";
import { messageOf } from "../widget/checks.ts";
import type { Look } from "../widget/look.ts";
import type { Size } from "../screen/sink.ts";
import {
  blank,
  fit,
  measure,
  parse,
  type Range,
  restyle,
  type Span,
  type Styler,
  type Text,
  widthOf,
  withoutSequences,
} from "../text/text.ts";
import { skipCells } from "../text/wrap.ts";

const SEPARATOR_WIDTH = 24;

/** There is no `preview` until its code is loaded. */
export function drawSelect<T>(
  view: SelectView<T>,
  preview: Preview<T> | undefined,
): Text[] {
  const layout = layOut(view);
  const { description } = layout;
  const [entries, counts] = drawList(view, layout.list);
  // A description is set off by the line of the counts, even if that is empty.
  const gap = counts.length > 0 || description.length === 0 ? counts : [[]];
  const others = layout.head.length + entries.length + layout.foot.length;
  const hasRoom = others < Math.min(view.size.rows, view.settings.maxRows);
  const list = hasRoom ? [...entries, ...gap] : entries;
  return [
    ...layout.head,
    ...preview?.drawWith(list, layout) ?? [...list, ...description],
    ...layout.foot,
  ];
}

/** How the rows fill the room for the list. Only a title or a reason makes one take several lines. */
export function listRoom<T>(view: SelectView<T>, room: Size): ListRoom {
  const { hasTitles, hasDisabled } = view.state.results.matches.entries;
  return {
    height: room.rows,
    linesOf: hasTitles || hasDisabled
      ? (row, isTop) => drawRow(view, row, { room, isTop }).length
      : undefined,
  };
}

/** The entries in view, and a line for what is not. */
function drawList<T>(view: SelectView<T>, room: Size): [Text[], Text[]] {
  const { state, look, look: { texts } } = view;
  const { matches, failure } = state.results;
  const note = (text: string, styler: Styler) =>
    drawNote(text, { look, columns: room.columns, most: room.rows, styler });
  if (failure) return [note(messageOf(failure.error), look.warning), []];
  const shown = [
    ...new Set(
      rowsInView(matches, state.selection.position, {
        room: listRoom(view, room),
      }),
    ),
  ];
  const lines = shown.length === 0
    ? note(whyEmpty(view), look.muted)
    : shown.flatMap((row, i) => drawRow(view, row, { room, isTop: i === 0 }));
  const top = shown[0] ?? 0;
  const above = matches.itemsBefore(top);
  const below = matches.itemsBefore(matches.length) -
    matches.itemsBefore(top + shown.length);
  // A row that does not fit whole leaves a gap, so that the list keeps its height.
  while (shown.length < matches.length && lines.length < room.rows) {
    lines.push([]);
  }
  const more = [
    above && `${look.up} ${above}`,
    below && `${look.down} ${below}`,
  ]
    .filter(Boolean).join("  ");
  const counts = [
    state.stream === "cut off" &&
    look.warning(texts.tooMany(matches.entries.length)),
    more && look.muted(texts.more(more)),
  ].filter(Boolean).join("  ");
  return [
    lines,
    counts ? [[...blank(gutterOf(look)), ...parse(counts)]] : [],
  ];
}

function whyEmpty<T>({ state, look: { texts } }: SelectView<T>): string {
  if (!state.isBusy) return state.query.text ? texts.noMatch : texts.noQuery;
  if (state.isSearch) return texts.searching;
  return state.results.matches.taken > 0
    ? texts.noMatchYet
    : texts.noEntriesYet;
}

/** A row's lines, which never outgrow the room: its group's title if it needs that, and its entry. */
function drawRow<T>(
  view: SelectView<T>,
  row: number,
  { room, isTop }: { room: Size; isTop: boolean },
): Text[] {
  const { look, state: { results: { matches } } } = view;
  const separator = (title: string | boolean) => [
    ...blank(gutterOf(look)),
    ...drawSeparator(title, { width: SEPARATOR_WIDTH, look }),
  ];
  const entry = matches.entries.at(matches.indexAt(row));
  if ("separator" in entry) return [separator(entry.separator)];
  const title = room.rows > 1 && matches.titleAbove(row, { isTop });
  return [
    ...title ? [separator(title)] : [],
    ...drawEntry(view, entry, { row, room }),
  ];
}

/** A disabled entry cannot be visited, so a reason that does not fit beside it is wrapped below. */
function drawEntry<T>(
  { state: { results, selection }, look }: SelectView<T>,
  item: MenuItem<T>,
  { row, room: { columns, rows } }: { row: number; room: Size },
): Text[] {
  const { marked } = selection;
  const isCurrent = row === selection.position.selected && !item.disabled;
  const isMarked = marked && marked.size > 0 && marked.has(results.idAt(row));
  const signs = drawSigns(look, {
    isCurrent,
    isMarked,
    isDisabled: !!item.disabled,
  });
  const room = Math.max(columns - widthOf(signs), 0);
  const label = drawLabel(item.label, {
    marks: results.rangesIn(item),
    room,
    look,
    // Bold in the terminal's own colour is its strongest text, on any background.
    styler: item.disabled
      ? look.muted
      : isCurrent
      ? (text) => look.strong(look.emphasis(text))
      : String,
  });
  let reason = typeof item.disabled === "string"
    ? item.disabled
    : item.disabled && isMarked && look.texts.locked || "";
  const width = widthOf(label) + measure(remarksOf({ disabled: reason }, look));
  const below = drawNote(width > room ? reason : "", {
    look,
    columns,
    most: rows - 2,
    styler: look.muted,
    indent: widthOf(signs) + 2,
  });
  if (below.length > 0) reason = "";
  // The ellipsis of a hint that is cut would take the label's last cell.
  const remarks = widthOf(label) < room
    ? parse(remarksOf({ ...item, disabled: reason }, look), { limit: columns })
    : [];
  return [[...signs, ...label, ...restyle(remarks, look.muted)], ...below];
}

/** The pointer and the mark, each in its column. `isMarked` is `undefined` where there are no marks. */
function drawSigns(
  look: Look,
  { isCurrent, isMarked, isDisabled }: {
    isCurrent: boolean;
    isMarked: boolean | undefined;
    isDisabled: boolean;
  },
): Text {
  const gutter = gutterOf(look);
  const cross = look.muted(look.disabled);
  const pointer = isCurrent ? look.accent(look.pointer) : "";
  if (isMarked === undefined) {
    return pad(parse(isDisabled ? cross : pointer), gutter);
  }
  const width = Math.max(measure(look.marked), measure(look.unmarked)) + 1;
  if (isDisabled && !isMarked) {
    const before = gutter + width - measure(cross) - 1;
    return pad([...blank(before), ...parse(cross)], 0);
  }
  const mark = isDisabled
    ? look.muted(withoutSequences(look.marked))
    : isMarked
    ? look.marked
    : isCurrent
    ? look.accent(look.unmarked)
    : look.unmarked;
  return [...pad(parse(pointer), gutter), ...pad(parse(mark), width)];
}

/** Pads to `width` cells, and with at least one. */
function pad(text: Text, width: number): Text {
  return fit(text, Math.max(width, widthOf(text) + 1));
}

/** A label whose match would be cut off loses its start instead. */
function drawLabel(
  label: string,
  { marks, room, styler, look }: {
    marks: readonly Range[];
    room: number;
    styler: Styler;
    look: Look;
  },
): Text {
  const reach = measure(
    withoutSequences(label).slice(0, marks.at(-1)?.[1] ?? 0),
  );
  const parsed = parse(label, { limit: reach + room, marks });
  const text = restyle(restyle(parsed, styler), look.match, { found: true });
  const isFound = ({ style }: Span) => style.found;
  const start = widthOf(text.slice(0, Math.max(text.findIndex(isFound), 0)));
  const end = widthOf(text.slice(0, text.findLastIndex(isFound) + 1));
  // Some cells are shown on either side of the match, and the label's end if it is near.
  const margin = (room >> 2) + 1;
  const isInView = end < room && (end + margin <= room || start <= margin);
  const overflow = widthOf(text) - room;
  if (isInView || overflow <= 0 || room < 3) return text;
  const shift = Math.min(
    overflow,
    Math.max(start - margin, end + margin - room),
  );
  const ellipsis = restyle(parse(look.ellipsis), styler);
  return [...ellipsis, ...skipCells(text, shift + widthOf(ellipsis))];
}
