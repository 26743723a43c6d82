// The transfer encoding of text: none where that keeps it intact, and else quoted-printable.

import { borrowUtf8 } from "../shared/bytes.ts";
import { base64Size, encodeBase64 } from "./base64.ts";
import { withCrlf } from "./line_ends.ts";
import { memoFor } from "./memo.ts";
import {
  encodeQuotedPrintable,
  isTooLong,
  quotedPrintableRoom,
} from "./quoted_printable.ts";

export interface EncodedText {
  readonly encoding: "7bit" | "quoted-printable" | "base64";
  readonly content: string;
}

/** Some whole lines, as quoted-printable. */
interface Stretch {
  readonly input: string;
  /** The input's length as UTF-8. */
  readonly size: number;
  readonly output: string;
}

/** A template that is filled in for each reader keeps its number of lines, and so most of its stretches. */
const STRETCH_LINES = 16;

/** Only text between these lengths is worth a memo. */
const SHORTEST_SHARED = 8 * 1024;
const LONGEST_SHARED = 512 * 1024;

const SCRATCH_SIZE = 256 * 1024;

const decoder = new TextDecoder();
let scratch: Uint8Array | undefined;

/**
 * Encodes text, with CRLF for every kind of line end. SMTP ends a message with a
 * line end, so text that comes `last` and has none is encoded to hide that one.
 */
export function encodeText(given: string, last: boolean): EncodedText {
  // V8 keeps a concatenated string in pieces until it is read, and then as one full
  // copy. Reading a new string keeps that copy out of the caller's message.
  const text = ` ${given}`.slice(1);
  const softEnd = last && /[^\r\n]/.test(text.slice(-1));
  if (!softEnd && !/[^\t\r\n -~]|^.{79}/m.test(text)) {
    const lines = withCrlf(borrowUtf8(text), { target: room(text.length * 2) });
    return { encoding: "7bit", content: decoder.decode(lines) };
  }
  const content = quotedPrintable(text, softEnd);
  if (content !== undefined) return { encoding: "quoted-printable", content };
  const bytes = withCrlf(borrowUtf8(text));
  const lines = encodeBase64(bytes, room(base64Size(bytes.length)));
  return { encoding: "base64", content: decoder.decode(lines) };
}

/** Gives up as soon as it is too long even if the rest is plain ASCII. */
function quotedPrintable(text: string, softEnd: boolean): string | undefined {
  const { length } = text;
  if (length < SHORTEST_SHARED) return encodeStretch(text, softEnd).output;
  const { entries } = length <= LONGEST_SHARED
    ? memoFor<Stretch>(`text ${length >> 10}`)
    : {};
  let content = "";
  for (let at = 0, size = 0, index = 0; at < length; index++) {
    let stretch = entries?.[index];
    if (
      !stretch || text.slice(at, at + stretch.input.length) !== stretch.input
    ) {
      const end = endOfStretch(text, at);
      stretch = encodeStretch(text.slice(at, end), softEnd && end === length);
      if (entries && text[end - 1] === "\n") entries[index] = stretch;
    }
    at += stretch.input.length;
    content += stretch.output;
    size += stretch.size;
    const rest = length - at;
    if (size > at && isTooLong(content.length + rest, size + rest)) {
      return undefined;
    }
  }
  return content;
}

function endOfStretch(text: string, start: number): number {
  let end = start;
  for (let line = 0; line < STRETCH_LINES; line++) {
    end = text.indexOf("\n", end) + 1;
    if (end === 0) return text.length;
  }
  return end;
}

function encodeStretch(input: string, softEnd: boolean): Stretch {
  const bytes = borrowUtf8(input);
  const target = room(quotedPrintableRoom(bytes.length));
  const output = encodeQuotedPrintable(bytes, target, {
    exact: false,
    softEnd,
  });
  return { input, size: bytes.length, output: decoder.decode(output) };
}

/** A buffer for output that is turned into a string at once. */
function room(size: number): Uint8Array {
  if (size > SCRATCH_SIZE) return new Uint8Array(size);
  return scratch ??= new Uint8Array(SCRATCH_SIZE);
}
