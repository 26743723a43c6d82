/** As much of ASN.1's DER encoding (X.690) as a certificate needs. */

import { type Bytes, concat, utf8 } from "./bytes.ts";

export const TRUE: Bytes = Uint8Array.of(0x01, 0x01, 0xff);

export function sequence(...items: Uint8Array[]): Bytes {
  return element(0x30, concat(items));
}

export function setOf(item: Uint8Array): Bytes {
  return element(0x31, item);
}

/** A non-negative integer, from its big-endian bytes. */
export function integer(bytes: Iterable<number>): Bytes {
  const digits = [...bytes];
  while (digits[0] === 0) digits.shift();
  const [first = 0x80] = digits;
  // A leading zero keeps the top bit from being read as a sign.
  return element(0x02, first >= 0x80 ? [0, ...digits] : digits);
}

export function bitString(bytes: Iterable<number>, unusedBits = 0): Bytes {
  return element(0x03, [unusedBits, ...bytes]);
}

export function octetString(bytes: Uint8Array): Bytes {
  return element(0x04, bytes);
}

export function objectId(dotted: string): Bytes {
  const [first = 0, second = 0, ...rest] = dotted.split(".").map(Number);
  const arcs = [first * 40 + second, ...rest].flatMap((arc) =>
    digitsOf(arc, 128).map((digit, index, { length }) =>
      index < length - 1 ? digit | 0x80 : digit
    )
  );
  return element(0x06, arcs);
}

export function utf8String(text: string): Bytes {
  return element(0x0c, utf8(text));
}

/** UTCTime through 2049 and GeneralizedTime after it, as RFC 5280 has it. */
export function time(date: Date): Bytes {
  const stamp = date.toISOString().replace(/[-:T]|\.\d+/g, "");
  return date.getUTCFullYear() < 2050
    ? element(0x17, utf8(stamp.slice(2)))
    : element(0x18, utf8(stamp));
}

/** `[number] EXPLICIT`: a tag around a whole element. */
export function explicit(number: number, item: Uint8Array): Bytes {
  return element(0xa0 | number, item);
}

/** `[number] IMPLICIT`: a tag in the place of a primitive's own. */
export function implicit(number: number, content: ArrayLike<number>): Bytes {
  return element(0x80 | number, content);
}

function element(tag: number, content: ArrayLike<number>): Bytes {
  const digits = digitsOf(content.length, 256);
  const length = content.length < 0x80
    ? digits
    : [0x80 | digits.length, ...digits];
  return Uint8Array.of(tag, ...length, ...Array.from(content));
}

function digitsOf(value: number, base: number): number[] {
  if (value < base) return [value];
  return [...digitsOf(Math.floor(value / base), base), value % base];
}
