// Every kind of line end as CRLF. It works on bytes, as replacing in a string takes
// dozens of bytes of memory for each line.

import { type Blocks, CR, LF } from "../shared/bytes.ts";

/**
 * Writes to the start of `target`, which needs twice the room, and returns that part.
 * `previous` is the byte before these.
 */
export function withCrlf(
  bytes: Uint8Array,
  { target = new Uint8Array(bytes.length * 2), previous = LF }: {
    target?: Uint8Array;
    previous?: number;
  } = {},
): Uint8Array {
  let length = 0;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i]!;
    if (byte !== CR && byte !== LF) {
      target[length++] = byte;
    } else if (byte === CR || previous !== CR) {
      target[length++] = CR;
      target[length++] = LF;
    }
    previous = byte;
  }
  return target.subarray(0, length);
}

/** If they must be `terminated`, a last line without an end gets one. */
export async function* blocksWithCrlf(
  blocks: Blocks,
  terminated: boolean,
): Blocks {
  let target = new Uint8Array();
  let previous = LF;
  for await (const block of blocks) {
    if (target.length < block.length * 2) {
      target = new Uint8Array(block.length * 2);
    }
    yield withCrlf(block, { target, previous });
    previous = block.at(-1) ?? previous;
  }
  if (terminated && previous !== LF && previous !== CR) {
    yield Uint8Array.of(CR, LF);
  }
}
