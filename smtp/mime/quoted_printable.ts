// Quoted-printable (RFC 2045, section 6.7).

import { CR, LF, SPACE, TAB, utf8 } from "../shared/bytes.ts";
import { base64Size } from "./base64.ts";

export interface QuotedPrintableOptions {
  /** CR and LF are escaped like any control. Otherwise each kind of line end becomes CRLF. */
  readonly exact: boolean;
  /** It ends with a soft line break, which decodes to nothing. */
  readonly softEnd: boolean;
}

const EQUALS = 0x3d;
const LINE = 76;
const HEX = utf8("0123456789ABCDEF");

/** 1 for each byte that is written as itself. */
const LITERAL = Uint8Array.from(
  { length: 256 },
  (_, byte) =>
    +(byte === TAB || byte >= SPACE && byte < 127 && byte !== EQUALS),
);

/** How many bytes base64 must save to be worth what spam filters count against it in text. */
const WORTHWHILE = 32 * 1024;

/** Whether `size` bytes of text that is not ASCII, which encode to `encoded`, should go as base64. */
export function isTooLong(encoded: number, size: number): boolean {
  return encoded > base64Size(size) + WORTHWHILE;
}

/** The room that is enough for any `length` bytes. */
export function quotedPrintableRoom(length: number): number {
  return Math.ceil(length * 3.125) + LINE;
}

/** Writes to the start of `target` and returns that part. */
export function encodeQuotedPrintable(
  bytes: Uint8Array,
  target: Uint8Array,
  { exact, softEnd }: QuotedPrintableOptions,
): Uint8Array {
  const input = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const output = new DataView(target.buffer, target.byteOffset, target.length);
  let length = 0;
  let column = 0;
  for (let i = 0; i < bytes.length;) {
    const start = i;
    // The run of bytes that stand for themselves, as far as the line has room.
    const end = Math.min(i + LINE - 1 - column, bytes.length);
    for (; i + 4 <= end; i += 4, length += 4) {
      const four = input.getInt32(i, true);
      if (!isPrintable(four)) break;
      output.setInt32(length, four, true);
    }
    for (let byte; i < end && LITERAL[byte = bytes[i]!] === 1; i++) {
      target[length++] = byte;
    }
    // White space may not end a line.
    if (i > start && bytes[i - 1]! <= SPACE && endsLine(bytes, i)) {
      i--;
      length--;
    }
    column += i - start;
    if (i === bytes.length) break;
    const byte = bytes[i]!;
    if (!exact && (byte === CR || byte === LF)) {
      i += byte === CR && bytes[i + 1] === LF ? 2 : 1;
      target[length++] = CR;
      target[length++] = LF;
      column = 0;
    } else if (column + 3 >= LINE) {
      length = softBreak(target, length);
      column = 0;
    } else {
      target[length++] = EQUALS;
      target[length++] = HEX[byte >> 4]!;
      target[length++] = HEX[byte & 15]!;
      column += 3;
      i++;
    }
  }
  return target.subarray(0, softEnd ? softBreak(target, length) : length);
}

/** Whether four bytes are all from space to tilde, and none is "=". Each term sets a top bit if not. */
function isPrintable(four: number): boolean {
  const belowSpace = four - 0x20202020;
  const aboveTilde = four | four + 0x01010101;
  const equals = (four ^ 0x3d3d3d3d) - 0x01010101;
  return ((belowSpace | aboveTilde | equals) & 0x80808080) === 0;
}

function endsLine(bytes: Uint8Array, at: number): boolean {
  return at === bytes.length || bytes[at] === CR || bytes[at] === LF;
}

function softBreak(target: Uint8Array, at: number): number {
  target[at] = EQUALS;
  target[at + 1] = CR;
  target[at + 2] = LF;
  return at + 3;
}
