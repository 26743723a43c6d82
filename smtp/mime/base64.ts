import { toBase64Into } from "../shared/base64.ts";
import { type Blocks, CR, type Flow, LF } from "../shared/bytes.ts";

const LINE_BYTES = 57;
const LINE_CHARS = 76;

/** Whole lines, and few enough of them to stay in the processor's cache. */
const BLOCK = LINE_BYTES * 1024;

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

export function base64Flow(content: Flow): Flow {
  const { size } = content;
  return {
    size: size === undefined ? undefined : base64Size(size),
    async *blocks(): Blocks {
      const input = new Uint8Array(Math.min(BLOCK, (size ?? BLOCK) + 1));
      const output = new Uint8Array(base64Size(input.length));
      let filled = 0;
      for await (let block of content.blocks()) {
        while (block.length > 0) {
          const taken = block.subarray(0, input.length - filled);
          input.set(taken, filled);
          filled += taken.length;
          block = block.subarray(taken.length);
          if (filled < input.length) break;
          yield encodeBase64(input, output);
          filled = 0;
        }
      }
      if (filled > 0) yield encodeBase64(input.subarray(0, filled), output);
    },
  };
}
