// The lines of a pipe as they arrive, and the way back to their bytes.

import type { EntryStream, MenuItem } from "../../term/mod.ts";
import { cannotDecode, markedEncoding } from "./cli.ts";

/**
 * A line that is not UTF-8 is shown as Windows-1252. In its value, each byte
 * beyond ASCII is a lone surrogate, which no decoded text has.
 */
export type Line = string | MenuItem<string>;

interface Input {
  read(buffer: Uint8Array): Promise<number | null>;
}

interface Format {
  readonly separator: "\n" | "\0";
  readonly encoding?: string | undefined;
}

const CHUNK_BYTES = 1 << 16;
const LINES_PER_WRITE = 4096;
const SURROGATE = 0xdc00;
const COLORS_REGEXP =
  // deno-lint-ignore no-control-regex
  /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\)|\(B)/g;

const encoder = new TextEncoder();
const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Gives the lines in batches, each of at least one. */
export async function* readLines(
  input: Input,
  { separator, encoding }: Format,
): AsyncGenerator<Line[], void> {
  let isFirst = true;
  let isCrlf = false;
  const split = (bytes: Uint8Array, separator: string) => {
    if (isFirst && bytes.subarray(0, 3).join() === "239,187,191") {
      bytes = bytes.subarray(3);
    }
    const lines = decodeLines(bytes, separator);
    if (isFirst) isCrlf = separator === "\n" && looksLikeCrlf(lines);
    isFirst = false;
    return isCrlf ? lines.map(withoutCr) : lines;
  };
  let held: Uint8Array[] = [];
  for await (const chunk of readUtf8(input, encoding)) {
    const end = chunk.lastIndexOf(separator.charCodeAt(0));
    if (end >= 0) {
      yield split(concat([...held, chunk.subarray(0, end)]), separator);
      held = [];
    }
    held.push(chunk.slice(end + 1));
  }
  // CR ends the lines of a text that has no LF at all.
  const isCrOnly = isFirst && separator === "\n";
  const last = split(concat(held), isCrOnly ? "\r" : separator);
  if (last.at(-1) === "") last.pop();
  if (last.length > 0) yield last;
}

/** The lines one by one. Only the first of a batch costs a promise. */
export function oneByOne(
  first: Line[],
  batches: AsyncIterator<Line[]>,
): EntryStream<Line> {
  let batch = first;
  let at = 0;
  const next = (): IteratorResult<Line> | Promise<IteratorResult<Line>> => {
    while (batch[at] === "") at++;
    if (at < batch.length) return { done: false, value: batch[at++]! };
    return batches.next().then((result) => {
      if (result.done) return result;
      [batch, at] = [result.value, 0];
      return next();
    });
  };
  return { [Symbol.asyncIterator]: () => ({ next }) };
}

/** Prints the values of lines. It exits if the reader has gone, as `head` does. */
export function writeLines(lines: string[], end: string): void {
  for (let at = 0; at < lines.length; at += LINES_PER_WRITE) {
    const bytes = bytesOf(
      lines.slice(at, at + LINES_PER_WRITE).join(end) + end,
    );
    try {
      for (let n = 0; n < bytes.length;) {
        n += Deno.stdout.writeSync(bytes.subarray(n));
      }
    } catch (error) {
      if (error instanceof Deno.errors.BrokenPipe) Deno.exit(0);
      throw error;
    }
  }
}

export function withoutColors(line: string): string {
  return line.replace(COLORS_REGEXP, "");
}

/** The bytes that the values of lines stand for. */
export function bytesOf(text: string): Uint8Array {
  if (text.isWellFormed()) return encoder.encode(text);
  return Uint8Array.from(
    [...text].flatMap((char) =>
      char.isWellFormed()
        ? [...encoder.encode(char)]
        : char.charCodeAt(0) - SURROGATE
    ),
  );
}

/** The input as it is, or converted if it has a named encoding or UTF-16's mark. */
async function* readUtf8(
  input: Input,
  encoding: string | undefined,
): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(CHUNK_BYTES);
  let length = await input.read(buffer);
  if (length === 1 && buffer[0]! >= 0xfe) {
    length += await input.read(buffer.subarray(1)) ?? 0;
  }
  const convert = converter(encoding ?? markedEncoding(buffer) ?? "utf-8");
  for (; length !== null; length = await input.read(buffer)) {
    yield convert(buffer.subarray(0, length), true);
  }
  yield convert(new Uint8Array(), false);
}

function converter(
  encoding: string,
): (bytes: Uint8Array, stream: boolean) => Uint8Array {
  let decoder: TextDecoder;
  return (bytes, stream) => {
    try {
      decoder ??= new TextDecoder(encoding, { fatal: true });
      if (decoder.encoding === "utf-8") return bytes;
      return encoder.encode(decoder.decode(bytes, { stream }));
    } catch {
      throw cannotDecode(encoding);
    }
  };
}

function decodeLines(bytes: Uint8Array, separator: string): Line[] {
  try {
    return utf8.decode(bytes).split(separator);
  } catch {
    const lenient = new TextDecoder("utf-8", { ignoreBOM: true });
    const labels = new TextDecoder("windows-1252").decode(bytes)
      .split(separator);
    let end = -1;
    return lenient.decode(bytes).split(separator).map((text, index) => {
      const label = labels[index]!;
      const line = bytes.subarray(end + 1, end += label.length + 1);
      // "ï¿½" is a U+FFFD that the line really has.
      const isUtf8 = text.split("\ufffd").length === label.split("ï¿½").length;
      return isUtf8 ? text : { label, value: escapeBytes(line) };
    });
  }
}

function escapeBytes(bytes: Uint8Array): string {
  return Array.from(
    bytes,
    (byte) => String.fromCharCode(byte < 0x80 ? byte : SURROGATE + byte),
  ).join("");
}

/** Elsewhere a last CR belongs to its line, as in the `Icon\r` files of macOS. */
function looksLikeCrlf(lines: Line[]): boolean {
  const hasCr = (line: Line) => withoutCr(line) !== line;
  return hasCr(lines[0]!) && lines.filter(hasCr).length * 2 >= lines.length;
}

function withoutCr(line: Line): Line {
  if (typeof line === "string") {
    return line.endsWith("\r") ? line.slice(0, -1) : line;
  }
  if (!line.value.endsWith("\r")) return line;
  return { label: line.label.slice(0, -1), value: line.value.slice(0, -1) };
}

function concat(parts: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((n, part) => n + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}
