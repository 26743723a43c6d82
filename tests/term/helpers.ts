// @ts-nocheck Tests need no type annotations.

/** Inputs, outputs and texts that the tests of `term` share. */

import { FakeTerminal } from "@telex/telex/term/testing";

export const AT_REST = {
  raw: false,
  hiddenCursor: false,
  alternateScreen: false,
  bracketedPaste: false,
  mouse: false,
};

export function encode(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

/** A stream that gives these chunks and ends. */
export function streamOf(
  ...chunks: (string | Uint8Array)[]
): ReadableStream<Uint8Array> {
  return ReadableStream.from(
    chunks.map((chunk) => typeof chunk === "string" ? encode(chunk) : chunk),
  );
}

/** A stream of a few entries that all arrive in one frame. */
export function arriving(entries) {
  return { [Symbol.asyncIterator]: () => entries.values() };
}

export function numbered(count: number, prefix = "line "): string[] {
  return Array.from({ length: count }, (_, i) => prefix + i);
}

/** Holds `performance.now` still, so that a stall of the machine uses up no widget's time. */
export function stopClock() {
  const time = performance.now();
  performance.now = () => time;
  return { [Symbol.dispose]: () => delete performance.now };
}

/** A fake terminal, the options that reach it, and a record of each write. */
export function setUp(columns = 40, rows = 12) {
  const terminal = new FakeTerminal({ columns, rows });
  const writes: string[] = [];
  const output = {
    ...terminal.output,
    writeSync(bytes: Uint8Array) {
      writes.push(new TextDecoder().decode(bytes));
      return terminal.output.writeSync(bytes);
    },
  };
  const print = (text: string) => terminal.output.writeSync(encode(text));
  return { terminal, io: { input: terminal.input, output }, writes, print };
}
