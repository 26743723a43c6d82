// The transfer encoding of text: whichever is shortest of those that keep it intact.

import { base64Size, encodeBase64 } from "./base64.ts";
import { borrowUtf8, CR, LF, SPACE, TAB, utf8 } from "../shared/bytes.ts";

export interface EncodedText {
  readonly encoding: "7bit" | "quoted-printable" | "base64";
  readonly content: string;
}

const EQUALS = 0x3d;
const LINE = 76;
const HEX = utf8("0123456789ABCDEF");

const decoder = new TextDecoder();
const scratch = new Uint8Array(64 * 1024);

/** 1 for each byte that quoted-printable writes as itself. */
const LITERAL = Uint8Array.from(
  { length: 256 },
  (_, byte) =>
    +(byte === TAB || byte >= SPACE && byte < 127 && byte !== EQUALS),
);

/**
 * Encodes text, with CRLF for every kind of line end. SMTP ends a message with a
 * line end, so text that comes `last` and has none is encoded to hide that one.
 */
export function encodeText(given: string, last: boolean): EncodedText {
  // V8 keeps a concatenated string in pieces until it is read, and then as one full
  // copy. Reading a new string keeps that copy out of the caller's message.
  const padded = ` ${given}`;
  const text = padded.slice(1);
  const unended = last && /[^\r\n]/.test(text.slice(-1));
  if (!unended && !/[^\t\r\n -~]|^.{79}/m.test(text)) {
    return { encoding: "7bit", content: withCrlf(text) };
  }
  const bytes = borrowUtf8(padded).subarray(1);
  const content = encodeQuotedPrintable(bytes, unended);
  if (content) {
    return { encoding: "quoted-printable", content: decoder.decode(content) };
  }
  const canonical = borrowUtf8(withCrlf(text));
  const lines = encodeBase64(canonical, room(base64Size(canonical.length)));
  return { encoding: "base64", content: decoder.decode(lines) };
}

/** A buffer for output that is turned into a string at once. */
function room(size: number): Uint8Array {
  return size <= scratch.length ? scratch : new Uint8Array(size);
}

export function withCrlf(text: string): string {
  return text.replace(/\r\n?|\n/g, "\r\n");
}

/** Gives up, with `undefined`, once base64 would be shorter. */
function encodeQuotedPrintable(
  bytes: Uint8Array,
  softEnd: boolean,
): Uint8Array | undefined {
  const limit = Math.ceil(bytes.length * 1.37) + 16;
  const out = room(limit + LINE + 9);
  let length = 0;
  let column = 0;
  for (let i = 0; i < bytes.length;) {
    if (length > limit) return undefined;
    const start = i;
    // The run of bytes that stand for themselves, as far as the line has room.
    const end = Math.min(i + LINE - 1 - column, bytes.length);
    for (let byte; i < end && LITERAL[byte = bytes[i]!] === 1; i++) {
      out[length++] = byte;
    }
    // White space may not end a line.
    if (i > start && bytes[i - 1]! <= SPACE && endsLine(bytes, i)) {
      i--;
      length--;
    }
    column += i - start;
    if (i === bytes.length) break;
    const byte = bytes[i]!;
    if (byte === CR || byte === LF) {
      i += byte === CR && bytes[i + 1] === LF ? 2 : 1;
      out[length++] = CR;
      out[length++] = LF;
      column = 0;
    } else if (column + 3 >= LINE) {
      length = softBreak(out, length);
      column = 0;
    } else {
      out[length++] = EQUALS;
      out[length++] = HEX[byte >> 4]!;
      out[length++] = HEX[byte & 15]!;
      column += 3;
      i++;
    }
  }
  return out.subarray(0, softEnd ? softBreak(out, length) : length);
}

function endsLine(bytes: Uint8Array, at: number): boolean {
  return at === bytes.length || bytes[at] === CR || bytes[at] === LF;
}

function softBreak(out: Uint8Array, at: number): number {
  out[at] = EQUALS;
  out[at + 1] = CR;
  out[at + 2] = LF;
  return at + 3;
}
