// Text as users give it: from a file, a template or the environment.

import { utf16Charset } from "./bytes.ts";
import { checkString, wrongType } from "./check.ts";
import { isPresent } from "./shape.ts";

/** Drops the line breaks around a line that came from a file or a template. */
export function readLine(name: string, value: unknown): string {
  let text = checkString(name, value);
  const end = text.trimEnd().length;
  if (end < text.length && hasBreak(text.slice(end))) text = text.slice(0, end);
  const start = text.length - text.trimStart().length;
  return start > 0 && hasBreak(text.slice(0, start)) ? text.slice(start) : text;
}

function hasBreak(space: string): boolean {
  return space.includes("\n") || space.includes("\r");
}

/** Reads a body. Bytes are UTF-8, or UTF-16 with a byte-order mark. */
export function readText(name: string, value: unknown): string | undefined {
  if (!isPresent(value)) return undefined;
  if (typeof value === "string") return value;
  if (!(value instanceof Uint8Array || value instanceof ArrayBuffer)) {
    throw wrongType(name, value, {
      expected: "a string or bytes, such as those of await Deno.readFile(path)",
    });
  }
  const bytes = value instanceof Uint8Array ? value : new Uint8Array(value);
  const text = decodeText(bytes);
  // NULs betray UTF-32, and UTF-16 without its mark.
  if (text !== undefined && !text.includes("\0")) return text;
  throw new SyntaxError(
    `Cannot read the bytes of ${name}: they are not UTF-8 text, decode them with a TextDecoder for their charset`,
  );
}

function decodeText(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(utf16Charset(bytes), { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
