/** Draws the question of a select: while it is asked, and with its answer. */

import type { MenuItem } from "./entries.ts";
import { drawInputLine, type InputLine } from "../widget/line_editor.ts";
import type { Look } from "../widget/look.ts";
import { CARET } from "../screen/frame.ts";
import type { Size } from "../screen/sink.ts";
import {
  blank,
  measure,
  parse,
  type Text,
  widthOf,
  withoutSequences,
} from "../text/text.ts";
import { wrapLines } from "../text/wrap.ts";

interface Place {
  readonly look: Look;
  readonly size: Size;
}

const SPACE = parse(" ");
/** The cells that a query and its counts want beside the question. */
const QUERY_ROOM = 30;
/** The rows that a very long question leaves to the list. */
const LIST_ROWS = 6;
/** More labels than fit on any line. */
const SUMMARY_LABELS = 500;

/** The question, the query and the counts. The query starts a row of its own if it has too little room. */
export function drawQuestion(
  message: string,
  { query, counts, ...place }: Place & { query: InputLine; counts: string },
): Text[] {
  const { look, size: { columns, rows: height } } = place;
  const rows = drawMessage(look.accent(look.question), message, place);
  const placeholder = look.muted(look.texts.placeholder);
  const wanted = measure(placeholder, columns + 1);
  // A short placeholder is cut rather than given rows.
  const isLong = wanted > QUERY_ROOM / 2;
  const used = widthOf(rows.at(-1)!);
  const isFull = used > Math.max(columns / 2 + 2, columns - QUERY_ROOM) ||
    (isLong && used + wanted >= columns);
  if (isFull && height > 2) rows.push(SPACE);
  const start = [...rows.pop()!, ...SPACE];
  const width = columns - widthOf(start);
  const tail = parse(counts && `  ${look.muted(counts)}`);
  if (query.text) {
    // The last cell is kept for the ellipsis of the counts.
    return [...rows, [...start, ...drawInputLine(query, width - 1), ...tail]];
  }
  if (counts && wanted + widthOf(tail) > width) {
    return [...rows, [...start, CARET, ...parse(` ${look.muted(counts)}`)]];
  }
  const most = Math.max(height - rows.length - LIST_ROWS, 1);
  const [first = [], ...others] = isLong
    ? wrapLines(placeholder, { ...look, width, most })
    : [parse(placeholder)];
  return [
    ...rows,
    [...start, CARET, ...first, ...tail],
    ...others.map((row) => [...blank(widthOf(start)), ...row]),
  ];
}

/** What stays on screen at the end. `answer` is `undefined` if the user cancelled. */
export function drawSummary<T>(
  message: string,
  { answer, ...place }: Place & { answer: readonly MenuItem<T>[] | undefined },
): Text[] {
  const { look, look: { texts }, size: { columns } } = place;
  const sign = answer ? look.done : look.cancelled;
  const labels = answer?.slice(0, SUMMARY_LABELS)
    .map(({ label }) => withoutSequences(label));
  const text = parse(
    labels?.length
      ? look.emphasis(labels.join(", "))
      : look.muted(labels ? texts.none : texts.cancelled),
    { limit: columns },
  );
  const tail = [...parse(` ${look.muted(look.dot)} `), ...text];
  const rows = drawMessage(sign, message, place);
  const used = widthOf(rows.at(-1)!);
  if (used + widthOf(tail) > columns && used > columns / 2) {
    return [...rows, [...blank(measure(sign) + 1), ...text]];
  }
  return rows.with(-1, [...rows.at(-1)!, ...tail]);
}

/** Wraps a message behind its sign. It is cut only if it is taller than the terminal allows. */
function drawMessage(
  sign: string,
  message: string,
  { look, size }: Place,
): Text[] {
  const start = measure(sign) > 0 ? [...parse(sign), ...SPACE] : [];
  const indent = blank(widthOf(start));
  const [first = [], ...others] = wrapLines(message, {
    ...look,
    styler: look.strong,
    width: size.columns - widthOf(start),
    most: Math.max(size.rows - LIST_ROWS, 1),
  });
  return [[...start, ...first], ...others.map((row) => [...indent, ...row])];
}
