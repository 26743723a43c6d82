/** Shares out the terminal among a select's question, header, list and preview. */

import type { SelectSettings } from "./question.ts";
import { drawQuestion, linesOf } from "./question_view.ts";
import { DIM, glyphsFor, styled } from "../widget/glyphs.ts";
import type { Size } from "../screen/sink.ts";
import { parse, type Text } from "../text/text.ts";

export interface SelectLayout {
  readonly question: readonly Text[];
  readonly header: readonly Text[];
  /** The rows above the first entry. */
  readonly head: number;
  /** The room for entries. */
  readonly list: Size;
  /** The room for a preview, if one is wanted and fits. */
  readonly preview?: Size & { readonly isBeside: boolean };
}

/** Rows under the entries: the "more" line, the hints, and one for the cursor. */
const FOOT_ROWS = 3;
/** From this many columns on, a preview is beside the list. */
const WIDE = 72;
/** The cells before a preview's text: an indent, or a rule and a space. */
const PREVIEW_MARGIN = 2;

export function layOut<T>(
  settings: SelectSettings<T>,
  size: Size,
): SelectLayout {
  const { columns } = size;
  const glyphs = glyphsFor(settings);
  const question = drawQuestion(settings.message, { glyphs, size });
  let spare = size.rows - question.length - FOOT_ROWS;
  const header = (settings.header ? linesOf(settings.header) : [])
    .slice(0, Math.max(spare - 1, 0))
    .map((
      line,
    ) => [...styled("  "), ...parse(line, { style: DIM, limit: columns })]);
  spare -= header.length;
  const top = { question, header, head: question.length + header.length };
  const rowsIn = (room: number) => Math.max(Math.min(settings.height, room), 1);
  const rows = rowsIn(spare);

  if (settings.preview && columns >= WIDE) {
    const left = columns >> 1;
    const right = columns - left - PREVIEW_MARGIN;
    return {
      ...top,
      list: { columns: left - 1, rows },
      preview: { columns: right, rows, isBeside: true },
    };
  }
  // Below the list, a preview has a rule above it.
  if (!settings.preview || spare < 3) {
    return { ...top, list: { columns, rows } };
  }
  const upper = rowsIn(spare >> 1);
  return {
    ...top,
    list: { columns, rows: upper },
    preview: {
      columns: Math.max(columns - PREVIEW_MARGIN, 1),
      rows: rowsIn(spare - upper - 1),
      isBeside: false,
    },
  };
}
