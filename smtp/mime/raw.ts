// Finished messages, as they are found in files and mailboxes.

import {
  type Blocks,
  collect,
  type Flow,
  fromBinary,
  isAscii,
  LF,
  type Source,
  toBinary,
  utf8,
} from "../shared/bytes.ts";
import { headerTooLarge, LIMITS } from "./limits.ts";
import { quote } from "../shared/check.ts";
import type { Field } from "./field.ts";
import { blocksWithCrlf } from "./line_ends.ts";
import { fromBytes } from "./source.ts";

export interface RawMail {
  /** Their text has one character for each byte. */
  readonly fields: readonly Field[];
  /**
   * What follows the header and its empty line, with CRLF line ends. If it comes
   * `last`, it gets the final one that SMTP needs.
   */
  body(last: boolean): Flow;
  /** Whether it has bytes over 127. A stream does not tell beforehand. */
  readonly eightBit: boolean | undefined;
  /** It has a NUL or a line of over 998 bytes, which MIME lets no part hold unencoded. */
  readonly binary: boolean;
}

/** A byte-order mark, empty lines and an mbox separator. */
const PREAMBLE_REGEXP =
  /^(?:\xef\xbb\xbf)?(?:[ \t]*[\r\n])*(?:From (?![ \t]*:)[^\r\n]*(?:\r\n?|\n))?/;
/** Old syntax allows space before the colon, and so a fold. */
const FIELD_NAME_REGEXP = /^([!-9;-~]+)(?:(?:\r\n)?[ \t])*:/;
const EMPTY_LINE_REGEXP = /(?:\r\n|\r(?!\n)|\n)(?:\r\n|\r(?=[^\n])|\n)/;

/** Splits a message into header and body. */
export async function readRaw(input: Source): Promise<RawMail> {
  const source = await withoutUtf16(input);
  const { header, bodyStart } = await readHeader(source);
  const fields = splitFields(header, source.label);
  const blocks = (last: boolean) =>
    blocksWithCrlf(skip(source.blocks(), bodyStart), last);
  const found = source.once ? undefined : await survey(blocks(false));
  return {
    fields,
    body: (last) => ({
      size: found && found.size + (last && found.unended ? 2 : 0),
      blocks: () => blocks(last),
    }),
    eightBit: /[\x80-\xff]/.test(header) || found?.eightBit,
    binary: /\0|^.{999}/m.test(header) || (found?.binary ?? false),
  };
}

/** Whether a header, with one character for each byte, is UTF-8 and not just ASCII. */
export function isUtf8Header(header: string): boolean {
  return !isAscii(header) &&
    !new TextDecoder().decode(fromBinary(header)).includes("\ufffd");
}

/** Windows tools save text as UTF-16, which mail cannot be. */
async function withoutUtf16(source: Source): Promise<Source> {
  const start = toBinary((await source.peek(2)).subarray(0, 2));
  const encoding = /^(?:\xff\xfe|[!-~]\0)/.test(start)
    ? "utf-16le"
    : /^(?:\xfe\xff|\0[!-~])/.test(start) && "utf-16be";
  if (!encoding) return source;
  const text = new TextDecoder(encoding).decode(await collect(source.blocks()));
  return fromBytes(source.label, utf8(text));
}

async function readHeader(
  source: Source,
): Promise<{ header: string; bodyStart: number }> {
  for (let length = 1024; length <= LIMITS.headerBytes; length *= 4) {
    const text = toBinary((await source.peek(length)).subarray(0, length));
    const start = PREAMBLE_REGEXP.exec(text)![0].length;
    const rest = text.slice(start);
    if (/^.*\r\r\n/.test(rest)) {
      throw new SyntaxError(
        `Cannot read ${source.label}: its lines end in CR CR LF, save it again in binary mode`,
      );
    }
    const end = EMPTY_LINE_REGEXP.exec(rest);
    if (end) {
      const bodyStart = start + end.index + end[0].length;
      return { header: rest.slice(0, end.index), bodyStart };
    }
    if (text.length < length) return { header: rest, bodyStart: text.length };
  }
  throw headerTooLarge();
}

function splitFields(header: string, label: string): Field[] {
  if (!FIELD_NAME_REGEXP.test(header)) {
    throw new SyntaxError(
      `Cannot read ${label}: it starts with ${
        quote(header.slice(0, 40))
      } and not with a header, pass a bare body as "text"`,
    );
  }
  return header.split(/\r\n?|\n/).filter(Boolean).join("\r\n")
    .split(/\r\n(?![ \t])/)
    .map((text) => ({
      key: FIELD_NAME_REGEXP.exec(text)?.[1]?.toLowerCase() ?? "",
      text: `${text}\r\n`,
    }));
}

async function* skip(blocks: Blocks, count: number): Blocks {
  for await (const block of blocks) {
    if (count < block.length) yield block.subarray(count);
    count = Math.max(0, count - block.length);
  }
}

interface Survey {
  size: number;
  eightBit: boolean;
  binary: boolean;
  unended: boolean;
}

async function survey(blocks: Blocks): Promise<Survey> {
  let size = 0;
  let bits = 0;
  let column = 0;
  let binary = false;
  for await (const block of blocks) {
    size += block.length;
    for (let i = 0; i < block.length; i++) {
      const byte = block[i]!;
      bits |= byte;
      column = byte === LF ? 0 : column + 1;
      if (byte === 0 || column > 999) binary = true;
    }
  }
  return { size, eightBit: bits > 127, binary, unended: column > 0 };
}

/** The body for a path that carries 7 bits: it fails at the first byte that needs 8. */
export function sevenBitOnly(body: Flow): Flow {
  return {
    size: body.size,
    async *blocks(): Blocks {
      for await (const block of body.blocks()) {
        if (block.some((byte) => byte > 127)) throw needsEightBit();
        yield block;
      }
    },
  };
}

export function needsEightBit(): Error {
  return new Error(
    "Cannot send the raw message: it has 8-bit bytes and the server does not offer 8BITMIME, encode its parts as quoted-printable or base64",
  );
}
