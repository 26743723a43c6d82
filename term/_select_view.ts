/** What `select` and `multiSelect` look like. */

import type { Matches } from "./_filter.ts";
import { matchedRanges } from "./_fuzzy.ts";
import { BOLD, DIM, type Glyphs, REVERSE, styled, tint } from "./_glyphs.ts";
import type { MenuItem } from "./_menu_entries.ts";
import { type MenuState, scrolled } from "./_menu_state.ts";
import { drawSeparator } from "./_menu_view.ts";
import type { Size } from "./screen/sink.ts";
import { clip, mark, parse, type Text, widthOf } from "./screen/text.ts";

export interface SelectView<T> {
  readonly message: string;
  readonly glyphs: Glyphs;
  /** The room for entries. */
  readonly room: Size;
  /** What has been typed, which the matches may still be catching up with. */
  readonly query: string;
  readonly matches: Matches<T>;
  readonly state: MenuState;
  /** For `multiSelect`, the indexes of the marked entries. */
  readonly marked: ReadonlySet<number> | undefined;
  /** The key that marks an entry now. */
  readonly markKey: string;
}

/** The message, the line that tells of more, the hints, and one for the cursor to end on. */
export const EXTRA_ROWS = 4;

const SEPARATOR_WIDTH = 24;

export function drawSelect<T>(view: SelectView<T>): Text[] {
  const { matches, room, glyphs } = view;
  const { selected, top } = scrolled(matches, view.state, room.rows);
  const shown = Math.min(matches.length, room.rows);
  const rows = [drawQuestion(view)];
  for (let row = top; row < top + shown; row++) {
    rows.push(drawEntry(view, row, row === selected));
  }
  if (shown === 0) rows.push(styled("  Nothing matches", DIM));
  if (shown < matches.length) {
    const below = matches.length - top - shown;
    const signs = [
      top && `${glyphs.up} ${top}`,
      below && `${glyphs.down} ${below}`,
    ];
    rows.push(styled(`  ${signs.filter(Boolean).join("  ")} more`, DIM));
  }
  return [...rows, drawHints(view)];
}

/** The line that is left behind. `labels` is `undefined` if the user cancelled. */
export function drawSummary(
  message: string,
  labels: readonly string[] | undefined,
  { glyphs, columns }: { glyphs: Glyphs; columns: number },
): Text {
  const sign = labels
    ? styled(glyphs.done, tint("green"))
    : styled(glyphs.cancelled, tint("yellow"));
  const answer = labels?.length
    ? parse(labels.join(", "), { style: tint("cyan"), limit: columns })
    : styled(labels ? "none" : "cancelled", DIM);
  const tail = [...styled(` ${glyphs.dot} `, DIM), ...answer];
  return [...sign, ...drawMessage(message, tail, { glyphs, columns }), ...tail];
}

/** A long message gives up to half of the line to what follows it. */
function drawMessage(
  message: string,
  tail: Text,
  { glyphs, columns }: { glyphs: Glyphs; columns: number },
): Text {
  const room = columns - 1 - Math.min(widthOf(tail), columns >> 1);
  return clip(styled(` ${message}`, BOLD), room, glyphs.ellipsis);
}

function drawQuestion<T>(
  { message, query, matches, marked, glyphs, room: { columns } }: SelectView<T>,
): Text {
  const counts = [
    query && `${matches.length}/${matches.entries.length}`,
    marked?.size && `${marked.size} marked`,
  ].filter(Boolean).join(` ${glyphs.dot} `);
  const typed = query ? [...styled(` ${query}`), ...styled(" ", REVERSE)] : [];
  return [
    ...styled("?", tint("cyan")),
    // One cell more, for the ellipsis of the counts.
    ...drawMessage(message, typed, { glyphs, columns: columns - 1 }),
    ...query ? typed : styled(" type to filter", DIM),
    ...styled(counts && `  ${counts}`, DIM),
  ];
}

function drawEntry<T>(
  view: SelectView<T>,
  row: number,
  isSelected: boolean,
): Text {
  const { matches, marked, glyphs, room } = view;
  const index = matches.indexAt(row);
  const entry = matches.entries.at(index);
  if ("separator" in entry) {
    return [...styled("  "), ...drawSeparator(entry, SEPARATOR_WIDTH, glyphs)];
  }
  const current = isSelected && !entry.disabled;
  const style = entry.disabled ? DIM : current ? tint("cyan") : {};
  const box = marked?.has(index)
    ? styled(`${glyphs.on} `, tint("green"))
    : styled(marked ? `${glyphs.off} ` : "", style);
  const label = parse(entry.label, {
    style,
    limit: room.columns,
    marks: matchedRanges(matches.entries.plainLabel(index), matches.terms),
    markStyle: { ...BOLD, underline: true },
  });
  const pointer = current ? styled(`${glyphs.pointer} `, style) : styled("  ");
  return [...pointer, ...box, ...label, ...drawHint(entry, room.columns)];
}

function drawHint<T>({ hint }: MenuItem<T>, limit: number): Text {
  return hint ? mark(parse(`  ${hint}`, { limit }), DIM) : [];
}

function drawHints<T>({ glyphs, marked, markKey }: SelectView<T>): Text {
  const hints = [
    `${glyphs.up}${glyphs.down} move`,
    ...marked
      ? [`${markKey} mark`, "ctrl+a all", "enter accept"]
      : ["enter choose"],
    "esc cancel",
  ];
  return styled(`  ${hints.join(` ${glyphs.dot} `)}`, DIM);
}
