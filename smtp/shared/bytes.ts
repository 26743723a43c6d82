/** `Uint8Array<ArrayBuffer>`, spelt so that the TypeScript of Deno 2.1 reads it too. */
export type Bytes = ReturnType<Uint8Array["slice"]>;

export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;

/**
 * Bytes in blocks. A block is valid until the next one is asked for, which lets
 * every stage reuse its buffer: copy what you keep.
 */
export type Blocks = AsyncIterable<Uint8Array>;

/** Content that is produced while it is sent. */
export interface Flow<Block = Uint8Array> {
  /** The exact length, where it is known beforehand. */
  readonly size: number | undefined;
  blocks(): AsyncIterable<Block>;
}

/** Content that comes from the user: memory, a Blob, a file or a stream. */
export interface Source extends Flow {
  /** What errors call it, such as `the attachment "a.pdf"`. */
  readonly label: string;
  /** It can be read only once. */
  readonly once: boolean;
  /** Gives the first `length` bytes or more, if there are that many, and uses none up. */
  peek(length: number): Promise<Uint8Array>;
}

/** A stretch of a message that is at hand. A string is ASCII. */
export type Chunk = string | Uint8Array;

/** A stretch of a message. */
export type Piece = Chunk | Flow<Chunk>;

export function isFlow(piece: Piece): piece is Flow<Chunk> {
  return typeof piece !== "string" && "blocks" in piece;
}

const LONG_STRING = 1024;
const SCRATCH_SIZE = 256 * 1024;

const encoder = new TextEncoder();

export function utf8(text: string): Bytes {
  return encoder.encode(text);
}

let scratch: Uint8Array | undefined;

/** Like {@linkcode utf8}, but valid only until the next call, which spares an allocation. */
export function borrowUtf8(text: string): Uint8Array {
  if (text.length * 3 > SCRATCH_SIZE) return utf8(text);
  scratch ??= new Uint8Array(SCRATCH_SIZE);
  return scratch.subarray(0, encoder.encodeInto(text, scratch).written);
}

export function isAscii(text: string): boolean {
  return !/[\u0080-\uffff]/.test(text);
}

/** The length of text as UTF-8. */
export function byteLength(text: string): number {
  return isAscii(text) ? text.length : borrowUtf8(text).length;
}

/** The kind of UTF-16 that a byte-order mark announces, if there is one. */
export function utf16Charset(
  [first, second]: Uint8Array,
): "utf-16le" | "utf-16be" | undefined {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : undefined;
}

/** Gives a string with one character for each byte, for text of unknown charset. */
export function toBinary(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) {
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  }
  return text;
}

export function fromBinary(text: string): Bytes {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Whether two arrays, which each start a buffer, hold the same bytes. */
export function isSame(first: Uint8Array, second: Uint8Array): boolean {
  if (first.length !== second.length) return false;
  const words = first.length >> 3;
  const a = new BigInt64Array(first.buffer, 0, words);
  const b = new BigInt64Array(second.buffer, 0, words);
  for (let i = 0; i < words; i++) if (a[i] !== b[i]) return false;
  return first.subarray(words * 8).every((byte, i) =>
    byte === second[words * 8 + i]
  );
}

export function concat(first: Uint8Array, second: Uint8Array): Bytes {
  const whole = new Uint8Array(first.length + second.length);
  whole.set(first);
  whole.set(second, first.length);
  return whole;
}

/**
 * Copies chunks into one block, and stops once it has `enough` bytes. They go into one buffer
 * at once, as a list of tiny ones would take a hundred times their size.
 */
export async function collect(
  chunks: AsyncIterable<Chunk>,
  enough = Infinity,
): Promise<Bytes> {
  let buffer = new Uint8Array();
  let length = 0;
  for await (const chunk of chunks) {
    const block = typeof chunk === "string" ? borrowUtf8(chunk) : chunk;
    if (length + block.length > buffer.length) {
      const full = buffer.subarray(0, length);
      buffer = new Uint8Array(Math.max(length + block.length, length * 2));
      buffer.set(full);
    }
    buffer.set(block, length);
    if ((length += block.length) >= enough) break;
  }
  return length === buffer.length ? buffer : buffer.slice(0, length);
}

/** Reads the pieces in order. A chunk is valid until the next one is asked for. */
export async function* chunksOf(
  pieces: readonly Piece[],
): AsyncIterable<Chunk> {
  for (const piece of pieces) {
    if (isFlow(piece)) yield* piece.blocks();
    else yield piece;
  }
}

/** Joins short strings that follow each other. Joining a long one would cost a copy of it. */
export function coalesce(pieces: readonly Piece[]): Piece[] {
  const joined: Piece[] = [];
  let text = "";
  for (const piece of pieces) {
    if (typeof piece === "string" && piece.length < LONG_STRING) text += piece;
    else {
      joined.push(text, piece);
      text = "";
    }
  }
  joined.push(text);
  return joined;
}

export function sizeOf(pieces: readonly Piece[]): number | undefined {
  let total = 0;
  for (const piece of pieces) {
    const size = isFlow(piece) ? piece.size : piece.length;
    if (size === undefined) return undefined;
    total += size;
  }
  return total;
}
