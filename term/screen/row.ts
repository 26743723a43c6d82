/** The bytes for one row and for its wrap into the next, in terminals that disagree on how wide its text is. */

import { CONTINUES, FIXED } from "./frame.ts";
import { csi, type Pen } from "./pen.ts";
import { PLAIN } from "../text/style.ts";
import {
  plainOf,
  render,
  type Span,
  type Text,
  widthOf,
} from "../text/text.ts";
import {
  compoundEmoji,
  graphemes,
  isSimple,
  plainWidth,
} from "../text/width.ts";
import { skipCells, wrap } from "../text/wrap.ts";

/** The cells of a row that a frame may draw on. */
export interface Extent {
  readonly column: number;
  readonly width: number;
  /** Whether all that is right of them is the frame's too, and may be erased. */
  readonly ownsRow: boolean;
  /** The width of the screen. */
  readonly columns: number;
}

/** Part of a row that starts in a known column. */
interface RowPart {
  readonly column: number;
  readonly width: number;
  readonly text: Text;
  /** For a compound emoji, the most cells that a terminal gives it. */
  readonly reach?: number | undefined;
}

const TRAILING_SPACES_REGEXP = /(?<! ) +$/;
const RIGHT_TO_LEFT_REGEXP = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
/** Keeps a terminal that reorders text from swapping two columns of Hebrew or Arabic. */
const LEFT_TO_RIGHT_MARK: Span = { text: "\u200e", style: PLAIN };
/** ASCII, and the Chinese, Japanese and Korean that is wide in every terminal and locale. */
const FLOWING_REGEXP =
  /^[ -~\u3000-\u3029\u3041-\u3096\u30a1-\u30ff\u4e00-\u9fa5\uac00-\ud7a3\uff01-\uff60]*$/;
const JOINERS_REGEXP = /[\u200d\ufe0f]/g;

/** Writes a row from the start of its extent. The rows of a wrapped line keep their last spaces. */
export function writeRow(
  pen: Pen,
  text: Text,
  { extent, isBlank, wraps }: {
    extent: Extent;
    isBlank: boolean;
    wraps: boolean;
  },
): void {
  const { column, width, ownsRow, columns } = extent;
  // The last character of a row that wraps is written with the wrap.
  if (wraps) [text] = splitLast(text, extent);
  const spare = width - widthOf(text);
  if (!ownsRow) {
    const parts = partsOf([...text, FIXED, {
      text: " ".repeat(spare),
      style: PLAIN,
    }], column);
    const spills = parts.some((part) =>
      part.column + (part.reach ?? 0) > column + width
    );
    return pen.write(
      spills ? insertParts(parts, extent) : overwriteParts(parts),
    );
  }
  const whole = isSure(text)
    ? render(text)
    : overwriteParts(partsOf(text, column), { isBlank });
  const continues = text[0] === CONTINUES;
  const bytes = wraps || continues
    ? whole
    : whole.replace(TRAILING_SPACES_REGEXP, "");
  pen.write(bytes);
  // After the last column the cursor is still on it, and would erase it.
  const isFull = column + width - spare >= columns && bytes === whole;
  // The spaces that have wrapped into a blank row must go too.
  const isClean = isBlank && isSure(text) && !continues;
  if (!isFull && !wraps && !isClean) pen.erase();
}

/** Moves to the end of the text that a row starts with. */
export function moveBehind(
  pen: Pen,
  text: Text,
  { row, column }: { row: number; column: number },
): void {
  const last = isSure(text) ? undefined : partsOf(text, column).at(-1);
  if (!last || last.reach || isSure(last.text)) {
    return pen.move(row, column + widthOf(text));
  }
  // Only the terminal knows where such text ends, so it is written once more.
  pen.move(row, last.column);
  pen.write(render(last.text));
}

/** Whether one row runs on into the next by itself, at the same place in any terminal. */
export function flows(
  above: Text | undefined,
  below: Text | undefined,
): boolean {
  return [above, below].every((row) =>
    row?.every((span) => FLOWING_REGEXP.test(span.text))
  );
}

/** A terminal joins two rows only if it has wrapped from one to the other itself. */
export function wrapInto(
  pen: Pen,
  index: number,
  { above, below, extent }: {
    above: Text;
    below: Text;
    extent: Extent;
  },
): void {
  const flowsOn = flows(above, below);
  if (flowsOn && pen.isAt(index - 1, widthOf(above))) return;
  const [, last] = splitLast(above, extent);
  const width = widthOf(last);
  pen.move(index - 1, extent.columns - (width || 1));
  pen.write(render(last), { wraps: true });
  if (flowsOn) return;
  // These spaces wrap, however narrow the terminal has made that character.
  const spaces = width > 0 ? " ".repeat(width + 1) : "\u3000";
  pen.write(`${spaces}\r`, { wraps: true, row: index, column: 0 });
}

/** Cuts off the character in the last column. There is none where a wide one did not fit. */
function splitLast(text: Text, { columns }: Extent): [Text, last: Text] {
  if (widthOf(text) < columns) return [text, []];
  const width = [...graphemes(plainOf(text))].map(plainWidth).findLast(
    Boolean,
  )!;
  return [wrap(text, columns - width)[0]!, skipCells(text, columns - width)];
}

/** Whether all terminals agree on the width. */
function isSure(text: Text): boolean {
  return text.every((span) => isSimple(span.text));
}

/** Cuts a row at each `FIXED`, and around each compound emoji. */
function partsOf(row: Text, column: number): RowPart[] {
  const parts: RowPart[] = [];
  let spans: Span[] = [];
  const cut = (reach?: number) => {
    const width = widthOf(spans);
    if (width > 0) parts.push({ column, width, text: spans, reach });
    column += width;
    spans = [];
  };
  for (const span of row) {
    if (span === FIXED && !isSure(row)) {
      if (RIGHT_TO_LEFT_REGEXP.test(plainOf(row))) {
        spans.push(LEFT_TO_RIGHT_MARK);
      }
      cut();
    }
    const { text, style } = span;
    let at = 0;
    for (
      const { 0: emoji, index } of isSimple(text)
        ? []
        : text.matchAll(compoundEmoji())
    ) {
      spans.push({ text: text.slice(at, index), style });
      cut();
      spans.push({ text: emoji, style });
      cut(2 * [...emoji.replace(JOINERS_REGEXP, "")].length);
      at = index + emoji.length;
    }
    spans.push({ text: text.slice(at), style });
  }
  cut();
  return parts;
}

/** The cells of a part that may come out narrower are erased first, and the next part covers any excess. */
function overwriteParts(
  parts: readonly RowPart[],
  { isBlank = false } = {},
): string {
  return parts.map(({ column, width, text, reach }, i) => {
    if (isSure(text)) return render(text);
    const erase = isBlank && i === 0 ? "" : csi(width, "X");
    const isFollowed = reach !== undefined || i + 1 < parts.length;
    return erase + render(text) + (isFollowed ? toColumn(column + width) : "");
  }).join("");
}

/**
 * For a row in which a compound emoji could spill over what lies beside the
 * frame. The frame's cells are deleted and the parts inserted, which pushes that
 * aside instead. The emoji go first, while there is the most room.
 */
function insertParts(
  parts: readonly RowPart[],
  { column, width }: Extent,
): string {
  let bytes = csi(width, "P");
  for (const { width, text, reach } of parts) {
    if (!reach) continue;
    bytes += csi(reach, "@") + render(text) + toColumn(column += width);
    if (reach > width) bytes += csi(reach - width, "P");
  }
  for (const { column, width, text, reach } of parts) {
    if (!reach) bytes += toColumn(column) + csi(width, "@") + render(text);
  }
  return bytes;
}

function toColumn(column: number): string {
  return csi(column + 1, "G");
}
