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
export interface Flow {
  /** The exact length, where it is known beforehand. */
  readonly size: number | undefined;
  blocks(): Blocks;
}

/** A stretch of a message. A string stands for its UTF-8 form. */
export type Piece = string | Uint8Array | Flow;

const encoder = new TextEncoder();

export function utf8(text: string): Uint8Array<ArrayBuffer> {
  return encoder.encode(text);
}

export function isAscii(text: string): boolean {
  return !/[\u0080-\uffff]/.test(text);
}

/** Gives a string with one character for each byte, for text of unknown charset. */
export function toBinary(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) {
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  }
  return text;
}

export function fromBinary(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export function concat(blocks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(blocks.reduce((n, b) => n + b.length, 0));
  let at = 0;
  for (const block of blocks) {
    whole.set(block, at);
    at += block.length;
  }
  return whole;
}

export async function collect(
  blocks: Blocks,
): Promise<Uint8Array<ArrayBuffer>> {
  const kept = [];
  for await (const block of blocks) kept.push(new Uint8Array(block));
  return concat(kept);
}

export async function* blocksOf(pieces: readonly Piece[]): Blocks {
  for (const piece of pieces) {
    if (typeof piece === "string") yield utf8(piece);
    else if (piece instanceof Uint8Array) yield piece;
    else yield* piece.blocks();
  }
}

export function sizeOf(pieces: readonly Piece[]): number | undefined {
  let total = 0;
  for (const piece of pieces) {
    const size = typeof piece === "string"
      ? (isAscii(piece) ? piece : utf8(piece)).length
      : piece instanceof Uint8Array
      ? piece.length
      : piece.size;
    if (size === undefined) return undefined;
    total += size;
  }
  return total;
}
