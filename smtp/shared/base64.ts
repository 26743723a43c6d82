// Base64 (RFC 4648) by the runtime's own methods, and by hand before Deno 2.5, which lacks them.

import { type Bytes, fromBinary } from "./bytes.ts";

/** Declared here because the types of an older Deno lack them too. */
type NativeBytes = Uint8Array & { toBase64?(): string };
type NativeClass = typeof Uint8Array & {
  fromBase64?(text: string): Bytes;
};

const ALPHABET =
  "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const PAD = 0x3d;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

export function toBase64(bytes: NativeBytes): string {
  if (bytes.toBase64) return bytes.toBase64();
  const target = new Uint8Array(Math.ceil(bytes.length / 3) * 4);
  encodeByHand(bytes, target);
  return decoder.decode(target);
}

/** Writes `bytes` as base64 to the start of `target`, and returns the length of that. */
export function toBase64Into(bytes: NativeBytes, target: Uint8Array): number {
  return bytes.toBase64
    ? encoder.encodeInto(bytes.toBase64(), target).written
    : encodeByHand(bytes, target);
}

/** Takes spaces and missing padding, and throws at anything else that is not base64. */
export function fromBase64(text: string): Bytes {
  const native = Uint8Array as NativeClass;
  if (native.fromBase64) return native.fromBase64(text);
  return fromBinary(atob(text));
}

/** The two characters for each value of 12 bits, the first in the high byte. */
let pairTable: Uint16Array | undefined;

function encodeByHand(bytes: Uint8Array, target: Uint8Array): number {
  const pairs = pairTable ??= Uint16Array.from(
    { length: 4096 },
    (_, n) => ALPHABET.charCodeAt(n >> 6) << 8 | ALPHABET.charCodeAt(n & 63),
  );
  const view = new DataView(target.buffer, target.byteOffset, target.length);
  const { length } = bytes;
  let written = 0;
  for (let at = 0; at < length; at += 3, written += 4) {
    const group = bytes[at]! << 16 |
      (at + 1 < length ? bytes[at + 1]! << 8 : 0) |
      (at + 2 < length ? bytes[at + 2]! : 0);
    view.setInt32(written, pairs[group >> 12]! << 16 | pairs[group & 0xfff]!);
  }
  target.fill(PAD, written - (3 - length % 3) % 3, written);
  return written;
}
