import { toBase64Into } from "../shared/base64.ts";
import { CR, LF } from "../shared/bytes.ts";

export const LINE_BYTES = 57;
const LINE_CHARS = 76;

export function base64Size(bytes: number): number {
  return Math.ceil(bytes / 3) * 4 + Math.ceil(bytes / LINE_BYTES) * 2;
}

/** Writes `bytes` as lines of base64 to the start of `target`, and returns that part. */
export function encodeBase64(
  bytes: Uint8Array,
  target: Uint8Array,
): Uint8Array {
  const written = toBase64Into(bytes, target);
  // The lines move apart, last first, to make room for their ends.
  for (let line = Math.ceil(written / LINE_CHARS) - 1; line >= 0; line--) {
    const start = line * LINE_CHARS;
    const end = Math.min(start + LINE_CHARS, written);
    target.copyWithin(start + line * 2, start, end);
    target[end + line * 2] = CR;
    target[end + line * 2 + 1] = LF;
  }
  return target.subarray(0, base64Size(bytes.length));
}
