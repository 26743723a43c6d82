// The transfer encoding of text: none where that keeps it intact, and else quoted-printable.

import { borrowUtf8 } from "../shared/bytes.ts";
import { base64Size, encodeBase64 } from "./base64.ts";
import { withCrlf } from "./line_ends.ts";
import {
  encodeQuotedPrintable,
  quotedPrintableRoom,
} from "./quoted_printable.ts";

export interface EncodedText {
  readonly encoding: "7bit" | "quoted-printable" | "base64";
  readonly content: string;
}

/** How many bytes base64 must save to be worth what spam filters count against it in text. */
const WORTHWHILE = 32 * 1024;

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
  const padded = ` ${given}`;
  const text = padded.slice(1);
  const bytes = borrowUtf8(padded).subarray(1);
  const ascii = bytes.length === text.length;
  const softEnd = last && /[^\r\n]/.test(text.slice(-1));
  if (ascii && !softEnd && !/[^\t\r\n -~]|^.{79}/m.test(text)) {
    const lines = withCrlf(bytes, { target: room(bytes.length * 2) });
    return { encoding: "7bit", content: decoder.decode(lines) };
  }
  const size = longestQuotedPrintable(
    bytes.length,
    ascii,
  );
  const content = encodeQuotedPrintable(bytes, room(size), {
    exact: false,
    softEnd,
  });
  if (content) {
    return { encoding: "quoted-printable", content: decoder.decode(content) };
  }
  const canonical = withCrlf(bytes);
  const lines = encodeBase64(canonical, room(base64Size(canonical.length)));
  return { encoding: "base64", content: decoder.decode(lines) };
}

/** The size past which text of `length` bytes goes as base64. ASCII never reaches it. */
export function longestQuotedPrintable(length: number, ascii: boolean): number {
  return ascii ? quotedPrintableRoom(length) : base64Size(length) + WORTHWHILE;
}

/** A buffer for output that is turned into a string at once. */
function room(size: number): Uint8Array {
  if (size > SCRATCH_SIZE) return new Uint8Array(size);
  return (scratch ??= new Uint8Array(SCRATCH_SIZE)).subarray(0, size);
}
