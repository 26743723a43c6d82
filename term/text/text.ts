/**
 * Styled text. Users' strings are parsed here, once, into spans that cannot
 * hold a control; what reaches the terminal is written anew from those.
 */

import { applySequence, PLAIN, type Style, transition } from "./style.ts";
import { graphemes, isSimple, plainWidth } from "./width.ts";

/** An empty one may mark a place in a row, so `clip` and `mark` keep it as it is. */
export interface Span {
  readonly text: string;
  readonly style: Style;
}

/** One row of text. */
export type Text = readonly Span[];

/** Gives text with escape sequences for a style around it. It may change the text too. */
export type Styler = (text: string) => string;

/** A start, and an end that is not included. */
export type Range = readonly [start: number, end: number];

export interface ParseOptions {
  /** The style that an earlier line left on. */
  style?: Style;
  /** Parsing may stop once the text is wider than this. */
  limit?: number;
  /** Parts of {@linkcode withoutSequences} of the source, in order, whose style is then `found`. */
  marks?: readonly Range[];
  /** The cells from one tab stop to the next. */
  tabWidth?: number | undefined;
}

export const TAB_WIDTH = 8;

const SEQUENCE = [
  String.raw`\x1b\[[0-?]*[ -/]*[@-~]`,
  String.raw`\x1b[\]PX^_][^\x07\x1b\n]*(?:\x07|\x1b\\)`,
  String.raw`\x1b[ -/]*[0-~]`,
].join("|");
const SEQUENCES_REGEXP = new RegExp(SEQUENCE, "g");
/** Includes bidirectional overrides, which could move the border of a box. */
// deno-lint-ignore no-control-regex
const CONTROL_REGEXP = /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/;
const CONTROLS_REGEXP = new RegExp(
  `${SEQUENCE}|${CONTROL_REGEXP.source}`,
  "g",
);

/**
 * Keeps colours and links, drops other escape sequences, expands tabs and
 * makes the remaining controls visible.
 */
export function parse(source: string, options: ParseOptions = {}): Text {
  const { limit = Infinity, marks = [], tabWidth = TAB_WIDTH } = options;
  let { style = PLAIN } = options;
  if (marks.length === 0 && source.length <= limit && isSimple(source)) {
    return source === "" ? [] : [{ text: source, style }];
  }
  const spans: Span[] = [];
  let width = 0;
  // How far the source has been read, its sequences not counted.
  let position = 0;
  let next = 0;
  const add = (text: string, length: number) => {
    const marked = position >= (marks[next]?.[0] ?? Infinity);
    const [head, headWidth] = take(text, limit + 2 - width);
    if (head !== "") {
      spans.push({
        text: head,
        style: marked ? { ...style, found: true } : style,
      });
    }
    width += headWidth;
    position += length;
    while (position >= (marks[next]?.[1] ?? Infinity)) next++;
  };
  const addRun = (run: string) => {
    while (run !== "" && width <= limit) {
      const edge = marks[next]?.find((edge) => edge > position) ?? Infinity;
      const head = wholeCharacters(run, edge - position);
      add(isSimple(head) ? head : withoutPiles(head), head.length);
      run = run.slice(head.length);
    }
  };
  let at = 0;
  for (const { 0: control, index } of source.matchAll(CONTROLS_REGEXP)) {
    addRun(source.slice(at, index));
    if (width > limit) return spans;
    at = index + control.length;
    if (control.length > 1) style = applySequence(style, control);
    else if (control === "\t") add(" ".repeat(tabWidth - width % tabWidth), 1);
    else add(controlPicture(control), 1);
  }
  addRun(source.slice(at));
  return spans;
}

/** Runs of zero-width characters are cut to 30: no script needs more, and a width does not bound them. */
function withoutPiles(text: string): string {
  return text.replace(
    /([\p{Mn}\p{Me}\p{Cf}]{30})[\p{Mn}\p{Me}\p{Cf}]+/gu,
    "$1",
  );
}

/** The first `length` units of `text`, and any more that their last character needs. */
function wholeCharacters(text: string, length: number): string {
  if (length >= text.length || isSimple(text.slice(length - 1, length + 1))) {
    return text.slice(0, length);
  }
  let end = 0;
  for (const grapheme of graphemes(text.slice(0, length + 32))) {
    if ((end += grapheme.length) >= length) break;
  }
  return text.slice(0, end);
}

export function withoutSequences(source: string): string {
  return source.includes("\x1b")
    ? source.replace(SEQUENCES_REGEXP, "")
    : source;
}

/** The style that `source` leaves on for what follows it. */
export function styleAfter(source: string, style: Style = PLAIN): Style {
  return (source.match(SEQUENCES_REGEXP) ?? [] as string[])
    .reduce(applySequence, style);
}

/** The cells that a user's string takes once parsed, up to `limit`. */
export function measure(source: string, limit = Infinity): number {
  const bare = withoutSequences(source);
  if (isSimple(bare)) return Math.min(bare.length, limit);
  // A zero-width space keeps what was on either side from joining.
  const plain = source.replace(SEQUENCES_REGEXP, "\u200b");
  const width = CONTROL_REGEXP.test(plain)
    ? widthOf(parse(source, { limit }))
    : plainWidth(plain);
  return Math.min(width, limit);
}

export function plainOf(text: Text): string {
  return text.map((span) => span.text).join("");
}

export function widthOf(text: Text): number {
  return text.reduce((sum, span) => sum + plainWidth(span.text), 0);
}

export function blank(width: number): Text {
  return [{ text: " ".repeat(Math.max(width, 0)), style: PLAIN }];
}

/** Pads or clips to exactly `width` cells. */
export function fit(text: Text, width: number, { ellipsis = "…" } = {}): Text {
  const spare = width - widthOf(text);
  if (spare < 0) return clip(text, width, { ellipsis });
  return [...text, ...blank(spare)];
}

/** Cuts text that is wider than `width` cells, and shows that by an ellipsis. */
export function clip(text: Text, width: number, { ellipsis = "…" } = {}): Text {
  if (widthOf(text) <= width) return text;
  if (width < 1) return [];
  const spans = [];
  let room = width - 1;
  for (const span of text) {
    const [head, headWidth] = take(span.text, room);
    room -= headWidth;
    if (head === span.text) {
      spans.push(span);
      continue;
    }
    spans.push({ text: head + ellipsis + " ".repeat(room), style: span.style });
    break;
  }
  return spans;
}

/** Passes each run of one style through a styler, or with `found` only those of a match. */
export function restyle(
  text: Text,
  styler: Styler,
  { found = false } = {},
): Text {
  return runsOf(text).flatMap((span) => {
    if (span.text === "" || (found && !span.style.found)) return span;
    const styled = parse(styler(span.text), { style: span.style });
    if (!span.style.found) return styled;
    // A styler may begin with a reset, after which it is still a match.
    return styled.map(({ text, style }) => ({
      text,
      style: { ...style, found: true },
    }));
  });
}

/** Joins neighbours that look the same. */
function runsOf(text: Text): Text {
  const runs: Span[] = [];
  for (const span of text) {
    const last = runs.at(-1);
    const joins = last?.text && span.text &&
      last.style.found === span.style.found &&
      transition(last.style, span.style) === "";
    runs.push(joins ? { ...span, text: runs.pop()!.text + span.text } : span);
  }
  return runs;
}

/** The cells that a styler adds to a text, as brackets would. */
export function growthOf(styler: Styler): number {
  return measure(styler("0")) - 1;
}

/** Makes the graphemes from `start` up to, not including, `end` a match. */
export function mark(
  text: Text,
  { start = 0, end = Infinity } = {},
): Text {
  let seen = 0;
  return text.flatMap((span) => {
    if (span.text === "") return span;
    const chars = [...graphemes(span.text)];
    const from = Math.max(start - seen, 0);
    const to = Math.max(end - seen, from);
    seen += chars.length;
    return [
      { text: chars.slice(0, from).join(""), style: span.style },
      {
        text: chars.slice(from, to).join(""),
        style: { ...span.style, found: true },
      },
      { text: chars.slice(to).join(""), style: span.style },
    ].filter(({ text }) => text !== "");
  });
}

/** The text as a terminal takes it, with no style or link left open. */
export function render(text: Text): string {
  let rendered = "";
  let style = PLAIN;
  for (const span of text) {
    if (span.text === "") continue;
    rendered += transition(style, span.style) + span.text;
    style = span.style;
  }
  return rendered + transition(style, PLAIN);
}

/** The most whole graphemes that fit into `room` cells, and their width. */
export function take(text: string, room: number): [string, number] {
  if (room === Infinity) return [text, plainWidth(text)];
  // One more than fits, for a mark after the last letter belongs to it.
  if (isSimple(text.slice(0, room + 1))) {
    return [text.slice(0, room), Math.min(text.length, room)];
  }
  let length = 0;
  let width = 0;
  for (const grapheme of graphemes(text)) {
    const next = width + plainWidth(grapheme);
    if (next > room) break;
    length += grapheme.length;
    width = next;
  }
  return [text.slice(0, length), width];
}

function controlPicture(control: string): string {
  const code = control.charCodeAt(0);
  if (/[\n\r\u2028\u2029]/.test(control)) return " ";
  if (code < 0x20) return String.fromCharCode(0x2400 + code);
  if (code === 0x7f) return "␡";
  return code < 0xa0 ? "\ufffd" : "";
}
