// The transfer encoding of a file, block by block, and once for the messages that share it.

import { type Blocks, type Flow, isSame } from "../shared/bytes.ts";
import { base64Size, encodeBase64, LINE_BYTES } from "./base64.ts";
import { memoFor } from "./memo.ts";
import {
  encodeQuotedPrintable,
  isTooLong,
  quotedPrintableRoom,
} from "./quoted_printable.ts";

/** An encoding that keeps every byte, and ends each block with a line end. */
interface Encoding {
  readonly name: string;
  /** The room that is enough for `length` bytes. */
  room(length: number): number;
  encode(bytes: Uint8Array, target: Uint8Array): Uint8Array;
}

interface Block {
  readonly input: Uint8Array;
  readonly output: string;
}

/** Whole lines of base64, and few enough of them to stay in the processor's cache. */
const BLOCK = LINE_BYTES * 1024;

/** A memo takes over twice its file's size. */
const LARGEST_SHARED = 16 * 1024 * 1024;

const BASE64 = { name: "base64", room: base64Size, encode: encodeBase64 };

const QUOTED_PRINTABLE: Encoding = {
  name: "quoted-printable",
  room: quotedPrintableRoom,
  encode: (bytes, target) =>
    encodeQuotedPrintable(bytes, target, { exact: true, softEnd: true }),
};

const decoder = new TextDecoder();

export function base64Flow(content: Flow): Flow<string> {
  const size = content.size === undefined
    ? undefined
    : base64Size(content.size);
  return flowOf(encoder(content, BASE64), size);
}

/** Reads the content once to tell the size. Gives up if it has a NUL, or is too long and not ASCII. */
export async function quotedPrintableFlow(
  content: Flow,
): Promise<Flow<string> | undefined> {
  const encode = encoder(content, QUOTED_PRINTABLE);
  let read = 0;
  let size = 0;
  let ascii = true;
  for await (const { input, output } of encode()) {
    read += input.length;
    size += output.length;
    ascii &&= !/=[89A-F]/.test(output);
    if (output.includes("=00")) return undefined;
    if (!ascii && content.size && isTooLong(size, content.size)) {
      return undefined;
    }
  }
  return !ascii && isTooLong(size, read) ? undefined : flowOf(encode, size);
}

function flowOf(
  encode: () => AsyncIterable<Block>,
  size: number | undefined,
): Flow<string> {
  return {
    size,
    async *blocks(): AsyncIterable<string> {
      for await (const { output } of encode()) yield output;
    },
  };
}

function encoder(
  content: Flow,
  encoding: Encoding,
): () => AsyncIterable<Block> {
  const { size = Infinity } = content;
  const memo = size <= LARGEST_SHARED
    ? memoFor<Block>(`${encoding.name} ${size}`)
    : {};
  return async function* () {
    let target: Uint8Array | undefined;
    let index = 0;
    for await (const input of inBlocks(content)) {
      const known = memo.entries?.[index];
      if (known && isSame(known.input, input)) yield known;
      else {
        target ??= new Uint8Array(encoding.room(input.length));
        const output = decoder.decode(encoding.encode(input, target));
        if (memo.entries) {
          memo.entries[index] = { input: input.slice(), output };
        }
        yield { input, output };
      }
      index++;
    }
  };
}

/** Gives blocks of the size `BLOCK`, and a shorter one at the end. */
async function* inBlocks(content: Flow): Blocks {
  const buffer = new Uint8Array(Math.min(BLOCK, (content.size ?? BLOCK) + 1));
  let filled = 0;
  for await (let block of content.blocks()) {
    while (block.length > 0) {
      const taken = block.subarray(0, buffer.length - filled);
      buffer.set(taken, filled);
      filled += taken.length;
      block = block.subarray(taken.length);
      if (filled < buffer.length) break;
      yield buffer;
      filled = 0;
    }
  }
  if (filled > 0) yield buffer.subarray(0, filled);
}
