// Content that comes as text which stands for bytes: with an `encoding`, or as a data: URL.

import { fromBase64 } from "../../shared/base64.ts";
import { fromBinary, utf8 } from "../../shared/bytes.ts";
import { checkString, quote } from "../../shared/check.ts";

export interface DataUrl {
  /** Empty if it names none. */
  readonly type: string;
  decode(label: string): Uint8Array;
}

const DATA_URL_REGEXP = /^data:([^,]*?)(;\s*base64)?,/i;
/** Browsers write a type as it is, even if its codecs have commas: `codecs=vp8,opus`. */
const WITH_COMMAS_REGEXP =
  /^data:([^,]{1,255}codecs=[^,;]{1,255},[^<]{1,255}?)(;\s*base64),/i;

const PERCENT = 0x25;
/** The "+" and "/" that "-" and "_" stand for in base64url. */
const USUAL_DIGITS: Readonly<Record<number, number>> = {
  0x2d: 0x2b,
  0x5f: 0x2f,
};
/** For each byte, its value as a hex digit, or -1. */
const HEX_VALUES = Int8Array.from(
  { length: 256 },
  (_, byte) =>
    "0123456789abcdef".indexOf(String.fromCharCode(byte).toLowerCase()),
);

/** Each gives the bytes that a string stands for, or throws if there are none. */
const DECODERS: Readonly<Record<string, (text: string) => Uint8Array>> = {
  base64: decodeBase64,
  base64url: decodeBase64,
  hex: decodeHex,
  binary: decodeLatin1,
  latin1: decodeLatin1,
  ascii: decodeLatin1,
  utf16le: encodeUtf16,
  ucs2: encodeUtf16,
};

const AS_TEXT = ["utf8", "text"];

export function parseDataUrl(url: string): DataUrl | undefined {
  const match = WITH_COMMAS_REGEXP.exec(url) ?? DATA_URL_REGEXP.exec(url);
  if (!match) return undefined;
  const [head, type, base64] = match;
  const data = url.slice(head.length);
  return {
    type: type!.replace(/^;/, "text/plain;"),
    decode: (label) =>
      decode(
        label,
        () =>
          base64 ? decodeBase64(decodeURIComponent(data)) : decodePercent(data),
      ),
  };
}

/** `encoding` says how a string stands for bytes, and so has no bearing on bytes. */
export function decodeContent<T>(
  content: T,
  { label, encoding }: { label: string; encoding: string | undefined },
): T | Uint8Array {
  if (encoding === undefined || typeof content !== "string") return content;
  const key = checkString('"encoding"', encoding).toLowerCase().replace(
    /[-_ ]/g,
    "",
  );
  if (AS_TEXT.includes(key)) return content;
  if (!Object.hasOwn(DECODERS, key)) {
    throw new RangeError(
      `Cannot use ${
        quote(encoding)
      } as the "encoding" of ${label}: use one of utf8, ${
        Object.keys(DECODERS).join(", ")
      }`,
    );
  }
  if (DATA_URL_REGEXP.test(content) && key.startsWith("base64")) {
    throw new SyntaxError(
      `Cannot decode ${label}: it is a data: URL, pass it as "path"`,
    );
  }
  return decode(label, () => DECODERS[key]!(content));
}

function decode(label: string, decoder: () => Uint8Array): Uint8Array {
  try {
    return decoder();
  } catch (cause) {
    throw new SyntaxError(
      `Cannot decode ${label}: its text is not in the encoding that it names, correct one of the two`,
      { cause },
    );
  }
}

/** A percent sign without two hex digits behind it stands for itself. */
function decodePercent(text: string): Uint8Array {
  const bytes = utf8(text);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const escaped = bytes[at] === PERCENT ? hexPair(bytes, at + 1) : -1;
    bytes[length++] = escaped < 0 ? bytes[at]! : escaped;
    if (escaped >= 0) at += 2;
  }
  return bytes.subarray(0, length);
}

/** The byte that two hex digits spell, or a negative number. */
function hexPair(bytes: Uint8Array, at: number): number {
  return HEX_VALUES[bytes[at] ?? 0]! << 4 | HEX_VALUES[bytes[at + 1] ?? 0]!;
}

/** Takes both alphabets, line breaks, and too little or too much padding. */
function decodeBase64(text: string): Uint8Array {
  let end = text.trimEnd().length;
  while (text[end - 1] === "=") end--;
  const digits = text.slice(0, end);
  if (!/[-_]/.test(digits)) return fromBase64(digits);
  const usual = utf8(digits).map((byte) => USUAL_DIGITS[byte] ?? byte);
  return fromBase64(new TextDecoder().decode(usual));
}

function decodeHex(text: string): Uint8Array {
  if (/[^\s\da-f]/i.test(text)) throw new SyntaxError("Not hex");
  const digits = utf8(text);
  let length = 0;
  for (const byte of digits) {
    if (HEX_VALUES[byte]! >= 0) digits[length++] = byte;
  }
  if (length % 2) throw new SyntaxError("Not whole bytes");
  return new Uint8Array(length / 2).map((_, i) => hexPair(digits, 2 * i));
}

function decodeLatin1(text: string): Uint8Array {
  if (/[\u0100-\uffff]/.test(text)) throw new SyntaxError("Not Latin-1");
  return fromBinary(text);
}

function encodeUtf16(text: string): Uint8Array {
  return new Uint8Array(text.length * 2)
    .map((_, i) => text.charCodeAt(i >> 1) >> (i % 2 * 8));
}
