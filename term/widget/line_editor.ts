/** A line of text with a cursor, for filters and prompts. */

import type { KeyRow } from "./key_map.ts";
import type { TextName } from "./texts.ts";
import { PASTE_END, PASTE_START } from "../input/grammar.ts";
import { keyName } from "../input/key_names.ts";
import { CARET } from "../screen/frame.ts";
import { measure, parse, type Text, withoutSequences } from "../text/text.ts";
import { graphemes } from "../text/width.ts";

/** The state of a line editor. It never changes, so a history can keep it. */
export interface InputLine {
  readonly text: string;
  /** An index into `text`, always between two graphemes. */
  readonly cursor: number;
}

/** What {@linkcode EDIT_KEYS} act on. */
export interface Editor {
  edit(change: (line: InputLine) => InputLine): void;
  /** Called before a key deletes backwards. Gives true if it has dealt with the key. */
  interceptBackspace?(): boolean;
}

/** Where a key moves the cursor, or deletes to. */
type Motion = (line: InputLine) => number;

/** More than anyone types; it keeps a pasted file from stalling the widget. */
const MAX_LENGTH = 1000;

/** A widget lists its own rows first to keep a key. Up and Down are left free, for a list or a history. */
export const EDIT_KEYS: readonly KeyRow<Editor>[] = [
  move("left ctrl+b", "helpCharacterLeft", character(-1)),
  move("right ctrl+f", "helpCharacterRight", character(1)),
  move("alt+b ctrl+left alt+left", "helpWordLeft", word(-1)),
  move("alt+f ctrl+right alt+right", "helpWordRight", word(1)),
  move("home ctrl+a", "helpLineStart", () => 0),
  move("end ctrl+e", "helpLineEnd", ({ text }) => text.length),
  deleteBack("backspace", "helpDeleteCharacter", character(-1)),
  deleteBack(
    "ctrl+w alt+backspace ctrl+backspace",
    "helpDeleteWord",
    word(-1, /^\S/),
  ),
  deleteBack("ctrl+u", "helpDeleteToStart", () => 0),
  deleteAhead("delete ctrl+d", "helpDeleteNextCharacter", character(1)),
  deleteAhead("alt+d ctrl+delete", "helpDeleteNextWord", word(1)),
  deleteAhead("ctrl+k", "helpDeleteToEnd", ({ text }) => text.length),
];

/** A line with the cursor at its end. The text is cleaned as a paste is. */
export function inputLine(text = ""): InputLine {
  const empty = { text: "", cursor: 0 };
  return text === "" ? empty : insert(empty, toOneLine(text));
}

/** Inserts at the cursor what a key or a paste types, if anything. */
export function typeInto(editor: Editor, sequence: string): void {
  const typed = textOf(sequence);
  if (typed) editor.edit((line) => insert(line, typed));
}

/**
 * Draws the line and its caret in at most `width` cells. A longer line scrolls,
 * with up to a third of the width showing what follows the cursor.
 */
export function drawInputLine(
  { text, cursor }: InputLine,
  width: number,
): Text {
  // The last space is the cursor's cell at the end. Always drawing it keeps the width steady.
  const [first, ...after] = [...graphemes(text.slice(cursor)), " "];
  const current = measure(first) === 0 ? ` ${first}` : first;
  const room = width - measure(current);
  if (room < 0) return width > 0 ? [CARET, ...parse(" ")] : [];
  const reserved = measure(fitting(after, Math.floor(room / 3)).join(""));
  const before = [...graphemes(text.slice(0, cursor))].reverse();
  const left = fitting(before, room - reserved).reverse().join("");
  const right = fitting(after, room - measure(left)).join("");
  return [...parse(left), CARET, ...parse(current), ...parse(right)];
}

/** The first graphemes that fit into `room` cells. */
function fitting(chars: readonly string[], room: number): string[] {
  const end = chars.findIndex((char) => (room -= measure(char)) < 0);
  return chars.slice(0, end < 0 ? undefined : end);
}

function move(keys: string, help: TextName, to: Motion): KeyRow<Editor> {
  return {
    keys: keys.split(" "),
    help,
    run: (editor) => editor.edit((line) => ({ ...line, cursor: to(line) })),
  };
}

function deleteBack(keys: string, help: TextName, to: Motion): KeyRow<Editor> {
  return {
    keys: keys.split(" "),
    help,
    run: (editor) =>
      editor.interceptBackspace?.() ||
      editor.edit((line) => cut(line, to(line), line.cursor)),
  };
}

function deleteAhead(keys: string, help: TextName, to: Motion): KeyRow<Editor> {
  return {
    keys: keys.split(" "),
    help,
    run: (editor) => editor.edit((line) => cut(line, line.cursor, to(line))),
  };
}

function character(step: 1 | -1): Motion {
  return (line) => line.cursor + step * (beside(line, step)[0]?.length ?? 0);
}

/** Skips to the next word and then over it. A word is a run of graphemes that match `pattern`, by default of letters and digits. */
function word(step: 1 | -1, pattern?: RegExp): Motion {
  return (line) => {
    let { cursor } = line;
    let inWord = false;
    for (const char of beside(line, step)) {
      if ((pattern ?? /^[\p{L}\p{N}]/u).test(char)) inWord = true;
      else if (inWord) break;
      cursor += step * char.length;
    }
    return cursor;
  };
}

/** The graphemes on one side of the cursor, nearest first. */
function beside({ text, cursor }: InputLine, step: 1 | -1): string[] {
  return step > 0
    ? [...graphemes(text.slice(cursor))]
    : [...graphemes(text.slice(0, cursor))].reverse();
}

function cut({ text }: InputLine, start: number, end: number): InputLine {
  return join(text.slice(0, start), text.slice(end));
}

function insert({ text, cursor }: InputLine, typed: string): InputLine {
  const kept = typed.toWellFormed().slice(0, MAX_LENGTH - text.length)
    .replace(/\p{Cs}$/u, "");
  return join(text.slice(0, cursor) + kept, text.slice(cursor));
}

/** Puts the cursor between two texts, or after the grapheme that they form where they meet. */
function join(before: string, after: string): InputLine {
  const text = before + after;
  let cursor = 0;
  for (const char of graphemes(text)) {
    if (cursor >= before.length) break;
    cursor += char.length;
  }
  return { text, cursor };
}

function textOf(sequence: string): string | undefined {
  if (sequence.startsWith(PASTE_START)) {
    return toOneLine(sequence.slice(PASTE_START.length).replace(PASTE_END, ""));
  }
  const name = keyName(sequence) ?? "";
  if (name === "space" || name === "shift+space") return " ";
  return /^.$/u.exec(name)?.[0] ??
    /^shift\+(\p{L})$/u.exec(name)?.[1]?.toUpperCase();
}

function toOneLine(text: string): string {
  return withoutSequences(text).replace(/(?<![\r\n])[\r\n]+$/, "")
    .replace(/\p{Cc}+/gu, " ");
}
