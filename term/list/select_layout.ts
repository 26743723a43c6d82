/** Draws what stands above and below a select's list, and shares out the rest between the list and a preview. */

import type { SelectSettings } from "./question.ts";
import { drawQuestion } from "./question_view.ts";
import type { SelectState } from "./select_state.ts";
import type { Look } from "../widget/look.ts";
import type { Size } from "../screen/sink.ts";
import {
  blank,
  growthOf,
  measure,
  parse,
  type Styler,
  type Text,
} from "../text/text.ts";
import { linesOf, wrapLines } from "../text/wrap.ts";

export interface SelectView<T> {
  readonly settings: SelectSettings<T>;
  readonly look: Look;
  readonly size: Size;
  readonly state: SelectState<T>;
  /** The spinner's present frame. */
  readonly spinner: string;
  /** The key that marks an entry now. */
  readonly markKey: string;
  /** Why Enter has just been refused. */
  readonly refusal: string | undefined;
  /** Whether `validate` is taking a while. */
  readonly isChecking: boolean;
}

export interface SelectLayout {
  /** The question and the header. */
  readonly head: readonly Text[];
  /** The room for entries. */
  readonly list: Size;
  readonly description: readonly Text[];
  /** The room for a preview, if one is wanted and fits. */
  readonly preview?: Size & { readonly isBeside: boolean };
  /** The key hints, or what takes their place. */
  readonly foot: readonly Text[];
}

/** The line that counts the entries out of view, and a row for the cursor. */
const OTHER_ROWS = 2;
/** From this many columns on, a preview is beside the list. */
const WIDE = 72;
/** The cells before a preview's text: an indent, or a rule and a space. */
const PREVIEW_MARGIN = 2;

export function layOut<T>(view: SelectView<T>): SelectLayout {
  const { settings, look, state, size: { columns } } = view;
  const height = Math.min(view.size.rows, settings.maxRows + 1);
  const question = drawQuestion(settings.message ?? look.texts.question, {
    query: state.query,
    counts: countsOf(view),
    look,
    size: { columns, rows: height },
  });
  // Each part leaves the list at least one row.
  let spare = height - question.length - OTHER_ROWS;
  const foot = drawFoot(view, Math.max(spare - 1, 1));
  spare -= foot.length;
  const indent = blank(gutterOf(look));
  const header = (settings.header ? linesOf(settings.header) : [])
    .slice(0, Math.max(spare - 1, 0))
    .map((line) => [...indent, ...parse(look.muted(line), { limit: columns })]);
  spare -= header.length;
  const isBelow = settings.preview && columns < WIDE;
  const wanted = Math.min(settings.height, state.results.matches.length);
  const description = drawNote(state.selection.current?.description ?? "", {
    look,
    columns,
    most: Math.max(isBelow ? 0 : spare - wanted, Math.floor(spare / 2)),
  });
  spare -= description.length;

  const parts = { head: [...question, ...header], description, foot };
  const rowsIn = (room: number) => Math.max(Math.min(settings.height, room), 1);
  const rows = rowsIn(spare);
  if (settings.preview && !isBelow) {
    const left = columns >> 1;
    const right = columns - left - PREVIEW_MARGIN;
    return {
      ...parts,
      list: { columns: left - 1, rows },
      preview: { columns: right, rows, isBeside: true },
    };
  }
  // Below the list, a preview has a rule above it.
  if (!settings.preview || spare < 3) {
    return { ...parts, list: { columns, rows } };
  }
  const upper = rowsIn(spare >> 1);
  return {
    ...parts,
    list: { columns, rows: upper },
    preview: {
      columns: Math.max(columns - PREVIEW_MARGIN, 1),
      rows: rowsIn(spare - upper - 1),
      isBeside: false,
    },
  };
}

/** The cells before an entry, for the pointer or a cross. */
export function gutterOf({ pointer, disabled, accent }: Look): number {
  return Math.max(measure(accent(pointer)), measure(disabled)) + 1;
}

/** Wraps a text in line with the entries. */
export function drawNote(
  text: string,
  { look, columns, most, styler = String, indent = gutterOf(look) }: {
    look: Look;
    columns: number;
    most: number;
    styler?: Styler;
    indent?: number;
  },
): Text[] {
  return wrapLines(text, { ...look, styler, width: columns - indent, most })
    .map((row) => [...blank(indent), ...row]);
}

function drawFoot<T>(view: SelectView<T>, most: number): Text[] {
  const { look, look: { texts }, size: { columns }, refusal } = view;
  const text = view.isChecking
    ? `${view.spinner} ${texts.checking}`
    : refusal ?? texts.help({
      multiple: view.state.selection.marked !== undefined,
      markKey: texts.keyName(view.markKey),
      columns: columns - gutterOf(look) - growthOf(look.muted),
    });
  const styler = refusal === undefined ? look.muted : look.warning;
  return drawNote(text, { look, columns, most, styler });
}

function countsOf<T>({ state, look, spinner }: SelectView<T>): string {
  const { query, results: { matches }, selection: { marked } } = state;
  const { entries } = matches;
  const total = entries.length - entries.groups.separatorsUpTo(Infinity);
  const count = query.text && !state.isSearch
    ? `${matches.length}/${total}`
    : state.stream || (query.text && !state.isBusy)
    ? `${total}`
    : "";
  return [
    `${state.isBusy ? spinner : ""} ${count}`.trim(),
    marked?.size && look.texts.marked(marked.size),
  ].filter(Boolean).join(` ${look.dot} `);
}
