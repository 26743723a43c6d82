// The transfer encoding of text: whichever is shortest of those that keep it intact.

import { encodeBase64 } from "./base64.ts";
import { CR, LF, SPACE, TAB, utf8 } from "./bytes.ts";

export interface EncodedText {
  readonly encoding: "7bit" | "quoted-printable" | "base64";
  readonly content: string | Uint8Array;
}

const EQUALS = 0x3d;
const LINE = 76;
const HEX = utf8("0123456789ABCDEF");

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
export function encodeText(text: string, last: boolean): EncodedText {
  const unended = last && /[^\r\n]/.test(text.slice(-1));
  if (!unended && !/[^\t\r\n -~]|^.{79}/m.test(text)) {
    return { encoding: "7bit", content: withCrlf(text) };
  }
  const bytes = utf8(text);
  const content = encodeQuotedPrintable(bytes, unended);
  return content
    ? { encoding: "quoted-printable", content }
    : { encoding: "base64", content: encodeBase64(utf8(withCrlf(text))) };
}

function withCrlf(text: string): string {
  return text.replace(/\r\n?|\n/g, "\r\n");
}

/** Gives up, with `undefined`, once base64 would be shorter. */
function encodeQuotedPrintable(
  bytes: Uint8Array,
  softEnd: boolean,
): Uint8Array | undefined {
  const limit = Math.ceil(bytes.length * 1.37) + 16;
  const out = new Uint8Array(limit + 9);
  let length = 0;
  let column = 0;
  for (let i = 0; i < bytes.length; i++) {
    if (length > limit) return undefined;
    const byte = bytes[i]!;
    if (byte === CR || byte === LF) {
      if (byte === CR && bytes[i + 1] === LF) i++;
      out[length++] = CR;
      out[length++] = LF;
      column = 0;
      continue;
    }
    const literal = byte > SPACE
      ? LITERAL[byte] === 1
      : LITERAL[byte] === 1 && !endsLine(bytes, i + 1);
    const width = literal ? 1 : 3;
    if (column + width >= LINE) {
      length = softBreak(out, length);
      column = 0;
    }
    column += width;
    if (literal) {
      out[length++] = byte;
    } else {
      out[length++] = EQUALS;
      out[length++] = HEX[byte >> 4]!;
      out[length++] = HEX[byte & 15]!;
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
