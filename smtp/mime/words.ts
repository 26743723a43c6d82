// Text as the words of a header field, between which a line may be folded.

import { toBase64 } from "../shared/base64.ts";
import { borrowUtf8 } from "../shared/bytes.ts";
import { checkHeaderSize } from "./limits.ts";

/** RFC 2047 keeps lines that hold an encoded word to this length. */
const LINE = 76;

/** The longest word that stays within 998 characters behind any field name. */
const LONGEST_WORD = 900;

const WORD_FRAME = "=?utf-8?B??=".length;
/**
 * A name that needs no quotes. RFC 5322 would allow an apostrophe, but sendmail then adds
 * quotes, and other relays drop needless ones. Either change breaks a signature.
 */
const ATOMS_REGEXP = /^[\w!#$%&*+/=?^`{|}~-]+(?: [\w!#$%&*+/=?^`{|}~-]+)*$/;

/** Writes a field, folding it between words. The first word stays on the name's line. */
export function fold(name: string, words: readonly string[]): string {
  let field = `${name}:`;
  let column = field.length;
  for (let i = 0; i < words.length; i++) {
    const word = words[i]!;
    if (i > 0 && column + 1 + word.length > LINE) {
      field += "\r\n";
      column = 0;
    }
    field += ` ${word}`;
    column += 1 + word.length;
  }
  checkHeaderSize(field.length);
  return `${field}\r\n`;
}

/** Splits at single spaces. Further ones stay with the word, so no line is blank. */
export function splitWords(text: string): string[] {
  return text.split(/(?<![ \t]) /);
}

/**
 * The words of free text in the field `name`. White space at its ends is dropped: only an
 * encoded word could keep it, which spam filters count against ASCII text.
 */
export function textWords(name: string, given: string): string[] {
  const text = given.trim();
  if (text === "") return [];
  // As it fills its field, nothing behind it can complete an encoded word that it starts.
  const words = !/[^\t -~]|=\?[^?]*\?[bq]\?/i.test(text) && plainWords(text);
  return words || encodeWords(text, LINE - name.length - 2);
}

/**
 * The words of a display name. `column` is where on its line it starts. Spare spaces,
 * as an empty middle or last name leaves them, are dropped: spam filters count them.
 */
export function phraseWords(name: string, column: number): string[] {
  const text = name.trim().replace(/[ \t]{2,}/g, " ");
  if (text === "") return [];
  const words = isPlain(text) &&
    plainWords(ATOMS_REGEXP.test(text) ? text : quoted(text));
  return words || encodeWords(text, LINE - column);
}

export function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** Whether text can stand unencoded: ASCII that no reader takes for an encoded word. */
export function isPlain(text: string): boolean {
  return !/[^\t -~]|=\?/.test(text);
}

function plainWords(text: string): string[] | undefined {
  const words = splitWords(text);
  return words.every((word) => word.length <= LONGEST_WORD) ? words : undefined;
}

/** Encodes text as RFC 2047 words, cut between code points. The first fits in `room`. */
export function encodeWords(text: string, room: number = LINE - 1): string[] {
  const bytes = borrowUtf8(text);
  const words = [];
  for (let start = 0; start < bytes.length; room = LINE - 1) {
    const fits = Math.max(4, Math.floor((room - WORD_FRAME) / 4) * 3);
    let end = Math.min(start + fits, bytes.length);
    while (end < bytes.length && (bytes[end]! & 0xc0) === 0x80) end--;
    words.push(`=?utf-8?B?${toBase64(bytes.subarray(start, end))}?=`);
    start = end;
  }
  return words;
}
