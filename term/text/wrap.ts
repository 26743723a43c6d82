/** Styled text that is wider than its room: cut into rows, or moved sideways. */

import {
  clip,
  measure,
  parse,
  plainOf,
  type Span,
  styleAfter,
  type Styler,
  take,
  type Text,
  widthOf,
} from "./text.ts";
import { PLAIN } from "./style.ts";
import { graphemes, plainWidth } from "./width.ts";

const LINE_END_REGEXP = /\r?\n/;

/** The lines of a text. A last line end starts no further line. */
export function linesOf(text: string): string[] {
  const lines = text.split(LINE_END_REGEXP);
  return lines.length > 1 && lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}

/** Cuts text into rows of at most `width` cells, between characters. */
export function wrap(text: Text, width: number): Text[] {
  let row: Span[] = [];
  const rows = [row];
  let room = width;
  for (let { text: rest, style } of text) {
    while (rest !== "") {
      // Looking no further than a row can reach keeps a long line linear.
      const near = rest.slice(0, room * 16 + 16);
      let [head, cells] = take(near, room);
      if (head === "" && row.length > 0) {
        rows.push(row = []);
        room = width;
        continue;
      }
      // A character wider than a whole row gets one to itself.
      if (head === "") [head, cells] = [firstGrapheme(near), room];
      row.push({ text: head, style });
      room -= cells;
      rest = rest.slice(head.length);
    }
  }
  return rows;
}

/** Cuts text into rows at spaces, and inside a word that is wider than a row. */
export function wrapWords(text: Text, width: number): Text[] {
  const rows = [];
  while (widthOf(text) > width) {
    const [head = []] = wrap(text, width);
    const { length } = plainOf(head);
    const plain = plainOf(text);
    const space = plain.lastIndexOf(" ", length);
    const word = plain.slice(space + 1).split(" ", 1)[0]!;
    const breaks = space > 0 && measure(word) <= width;
    rows.push(breaks ? slice(text, 0, space) : head);
    text = slice(text, breaks ? space + 1 : length, Infinity);
  }
  return [...rows, text];
}

/** Wraps the lines of a user's text, in a style. What would take over `most` rows is cut. */
export function wrapLines(
  source: string,
  { width, most = Infinity, styler = String, ellipsis }: {
    width: number;
    most?: number;
    styler?: Styler;
    ellipsis: string;
  },
): Text[] {
  if (source === "" || most < 1) return [];
  width = Math.max(width, 1);
  const lines = linesOf(source).slice(0, most + 1).join("\n");
  let style = PLAIN;
  const rows = styler(lines).split("\n").flatMap((line) => {
    const text = parse(line, { style, limit: width * (most + 1) });
    style = styleAfter(line, style);
    return wrapWords(text, width);
  });
  if (rows.length <= most) return rows;
  const last = rows[most - 1]!;
  const sign = { text: ellipsis, style: last.at(-1)?.style ?? PLAIN };
  return [
    ...rows.slice(0, most - 1),
    clip([...last, sign], width, { ellipsis }),
  ];
}

/** Drops the first `count` cells. Of a wide character that is cut, a space remains. */
export function skipCells(text: Text, count: number): Text {
  return text.map((span) => {
    if (count <= 0) return span;
    const [head, cells] = take(span.text, count);
    let rest = span.text.slice(head.length);
    count -= cells;
    if (count > 0 && rest !== "") {
      const cut = firstGrapheme(rest);
      rest = " ".repeat(plainWidth(cut) - count) + rest.slice(cut.length);
      count = 0;
    }
    return { text: rest, style: span.style };
  });
}

function firstGrapheme(text: string): string {
  const [first = ""] = graphemes(text.slice(0, 64));
  return first;
}

/** As for a string, by UTF-16 units. */
function slice(text: Text, start: number, end: number): Text {
  let at = 0;
  return text.map(({ text, style }) => {
    const part = text.slice(Math.max(start - at, 0), Math.max(end - at, 0));
    at += text.length;
    return { text: part, style };
  });
}
