/** Draws the question of a select: while it is asked, and with its answer. */

import type { MenuItem } from "./entries.ts";
import { BOLD, DIM, type Glyphs, styled, tint } from "../widget/glyphs.ts";
import { drawInputLine, type InputLine } from "../widget/line_editor.ts";
import { CARET } from "../screen/frame.ts";
import type { Size } from "../screen/sink.ts";
import {
  clip,
  parse,
  styleAfter,
  type Text,
  widthOf,
  withoutSequences,
} from "../text/text.ts";
import { wrapWords } from "../text/wrap.ts";

interface Place {
  readonly glyphs: Glyphs;
  readonly size: Size;
}

const INDENT = styled("  ");
const PLACEHOLDER = "type to filter";
/** The cells that a query and its counts want beside the question. */
const QUERY_ROOM = 30;
/** The rows that a very long question leaves to the list. */
const LIST_ROWS = 6;
/** More labels than fit on any line. */
const SUMMARY_LABELS = 500;
const LINE_END_REGEXP = /\r?\n/;

export function linesOf(text: string): string[] {
  const lines = text.split(LINE_END_REGEXP);
  return lines.length > 1 && lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}

/** The question's rows, the last of which has room for the query. */
export function drawQuestion(message: string, place: Place): Text[] {
  const { columns } = place.size;
  const rows = drawMessage(styled("?", tint("cyan")), message, place);
  const isFull = widthOf(rows.at(-1)!) >
    Math.max(columns / 2 + 2, columns - QUERY_ROOM);
  return isFull ? [...rows, styled(" ")] : rows;
}

/** The query and the counts, to follow the question in `width` cells. */
export function drawQuery(
  query: InputLine,
  { counts, width }: { counts: string; width: number },
): Text {
  const tail = styled(counts && `  ${counts}`, DIM);
  if (query.text) {
    // The last cell is kept for the ellipsis of the counts.
    return [...styled(" "), ...drawInputLine(query, width - 2), ...tail];
  }
  const fits = !counts || PLACEHOLDER.length + widthOf(tail) < width;
  const rest = fits
    ? [...styled(PLACEHOLDER, DIM), ...tail]
    : styled(` ${counts}`, DIM);
  return [...styled(" "), CARET, ...rest];
}

/** What stays on screen at the end. `answer` is `undefined` if the user cancelled. */
export function drawSummary<T>(
  message: string,
  { answer, ...place }: Place & { answer: readonly MenuItem<T>[] | undefined },
): Text[] {
  const { glyphs, size: { columns } } = place;
  const sign = answer
    ? styled(glyphs.done, tint("green"))
    : styled(glyphs.cancelled, tint("yellow"));
  const labels = answer?.slice(0, SUMMARY_LABELS)
    .map(({ label }) => withoutSequences(label));
  const text = labels?.length
    ? parse(labels.join(", "), { limit: columns })
    : styled(labels ? "none" : "cancelled", DIM);
  const tail = [...styled(` ${glyphs.dot} `, DIM), ...text];
  const rows = drawMessage(sign, message, place);
  const used = widthOf(rows.at(-1)!);
  if (used + widthOf(tail) > columns && used > columns / 2) {
    return [...rows, [...INDENT, ...text]];
  }
  return rows.with(-1, [...rows.at(-1)!, ...tail]);
}

/** Wraps a message behind its sign. It is cut only if it is taller than the terminal allows. */
function drawMessage(sign: Text, message: string, place: Place): Text[] {
  const { glyphs, size } = place;
  const width = Math.max(size.columns - widthOf(INDENT), 1);
  const most = Math.max(size.rows - LIST_ROWS, 1);
  let style = BOLD;
  let rows = linesOf(message).slice(0, most + 1).flatMap((line) => {
    const text = parse(line, { style, limit: width * (most + 1) });
    style = styleAfter(line, style);
    return wrapWords(text, width);
  });
  if (rows.length > most) {
    const last = [...rows[most - 1]!, ...styled(glyphs.ellipsis, BOLD)];
    rows = [...rows.slice(0, most - 1), clip(last, width, glyphs)];
  }
  return rows.map((row, i) =>
    i === 0 ? [...sign, ...styled(" ", BOLD), ...row] : [...INDENT, ...row]
  );
}
