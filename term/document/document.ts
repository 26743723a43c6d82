/**
 * What a pager shows: bytes that can be read from anywhere. Nothing here counts
 * lines or asks for the whole, so the size of a document does not matter.
 */
export interface Document {
  /** The first offset that can be read. It moves if old bytes are let go. */
  readonly start: number;
  /** The offset after the last byte known so far. */
  readonly end: number;
  /** A label that `TextDecoder` knows. */
  readonly encoding: string;
  /** The cells taken by the widest line, where that is cheap to know. */
  readonly width?: number | undefined;
  /** The bytes at hand within a range. It never waits for more to be made. */
  read(start: number, end: number): Uint8Array;
  /** Reports moves of `start` or `end`, until the returned function is called. */
  watch?(listener: () => void): () => void;
}
