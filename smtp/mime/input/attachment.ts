// Attachments and alternatives, read from all their forms into one.

import { fromBase64 } from "../../shared/base64.ts";
import type { FilePart } from "../attachment.ts";
import { fromBinary, toBinary, utf8 } from "../../shared/bytes.ts";
import { checkLine, LIMITS } from "../limits.ts";
import { checkString, quote, wrongType } from "../../shared/check.ts";
import { isBracketed, spellId } from "../identifiers.ts";
import type { Attachment } from "../message.ts";
import {
  listOf,
  type Present,
  readShape,
  type Shape,
  unlessEmpty,
} from "../../shared/shape.ts";
import { readContent, readHeaders } from "./values.ts";
import { readLine } from "../../shared/text.ts";

const NO_FETCHING =
  'URLs are never fetched, fetch it yourself and pass it as "content"';

const ATTACHMENT: Shape<Attachment> = {
  name: "an attachment",
  keys: [
    "path",
    "content",
    "encoding",
    "filename",
    "contentType",
    "contentDisposition",
    "cid",
    "headers",
  ],
  replacements: {
    href: NO_FETCHING,
    httpHeaders: NO_FETCHING,
    raw:
      'give its "content", "contentType" and "headers", or send the whole message as { raw }',
    contentTransferEncoding:
      "leave it out, one that keeps the content intact is chosen",
    transferEncoding: 'leave it out, and pass "content" before it is encoded',
    contentID: 'use "cid"',
    mimeType: 'use "contentType"',
  },
};

const DATA_URL_REGEXP = /^data:([^,]*?)(;\s*base64)?,/i;
const CID_REGEXP = /^<[!-;=?-~]+>$/;
const ESCAPE_REGEXP = /%([\da-f]{2})/gi;

/** Each gives the bytes that a string stands for, or throws if there are none. */
const DECODERS: Readonly<Record<string, (text: string) => Uint8Array>> = {
  base64: decodeBase64,
  base64url: decodeBase64,
  hex: decodeHex,
  binary: decodeLatin1,
  latin1: decodeLatin1,
  ascii: decodeLatin1,
  utf16le: encodeUtf16,
  ucs2: encodeUtf16,
};

const AS_TEXT = ["utf8", "text"];

/** `name` is the field's, in quotes. */
export function readFileParts(
  name: string,
  value: readonly (Attachment | File | null | undefined)[] | null | undefined,
): FilePart[] | undefined {
  if (value === undefined || value === null) return undefined;
  if (!Array.isArray(value)) {
    throw wrongType(name, value, { expected: "an array" });
  }
  if (value.length > LIMITS.parts) {
    throw new RangeError(
      `Cannot attach over ${LIMITS.parts} files: attach an archive of them`,
    );
  }
  return listOf<Attachment | File>(value).map(readFilePart)
    .filter((part) => !isUnchosenFile(part));
}

/** A form's file input in which nothing was chosen submits an empty `File` without a name. */
function isUnchosenFile({ filename, origin }: FilePart): boolean {
  return !filename && "content" in origin && origin.content instanceof File &&
    !origin.content.name && origin.content.size === 0;
}

function readFilePart(input: Attachment | File): FilePart {
  if (typeof input === "string") {
    throw wrongType("an attachment", input, {
      expected: "{ path } or { content, filename }",
    });
  }
  const given = readShape<Attachment>(
    input instanceof Blob ? { content: input } : input,
    ATTACHMENT,
  );
  const content = readContent(given.content);
  if ((given.filename as unknown) === false) {
    throw wrongType('"filename"', false, {
      expected: '"" for a file without a name',
    });
  }
  const path = unlessEmpty(given.path);
  const data = DATA_URL_REGEXP.exec(String(path));
  const filename = checkLine(
    "a file name",
    readLine("a file name", given.filename ?? (data ? "" : nameOf(given))),
  );
  const label = filename
    ? `the attachment ${quote(filename)}`
    : "an attachment without a name";
  if ((path === undefined) === (content === undefined)) {
    throw new TypeError(
      `Cannot read ${label}: give either "path" or "content", and leave the other out or null`,
    );
  }
  const ownType = content instanceof Blob ? content.type : data?.[1];
  const optional = (key: "cid" | "contentDisposition") =>
    unlessEmpty(readLine(`"${key}"`, given[key] ?? ""));
  return {
    label,
    filename,
    origin: data
      ? { content: decode(label, () => decodeDataUrl(data)) }
      : content === undefined
      ? { path: path! }
      : { content: decodeContent(label, content, unlessEmpty(given.encoding)) },
    contentType: unlessEmpty(given.contentType) ??
      unlessEmpty(ownType?.replace(/^;/, "text/plain;")),
    disposition: optional("contentDisposition"),
    cid: readCid(optional("cid")?.trim()),
    headers: readHeaders(given.headers) ?? [],
  };
}

/** Gives it in angle brackets, inside which no comma or parenthesis is syntax. */
function readCid(cid: string | undefined): string | undefined {
  if (!cid) return undefined;
  const id = spellId(cid);
  if (CID_REGEXP.test(id) && isBracketed(cid) === cid.endsWith(">")) return id;
  throw new SyntaxError(
    `Cannot use ${
      quote(cid)
    } as "cid": a Content-ID is ASCII without spaces, change it here and after cid: in the HTML`,
  );
}

function nameOf({ path, content }: Present<Attachment>): string {
  if (content instanceof File) return content.name;
  const written = String(path ?? "");
  const separator = Deno.build.os === "windows" ? /[/\\]/ : "/";
  if (!/^file:/i.test(written)) return written.split(separator).at(-1)!;
  return decodeURIComponent(new URL(written).pathname.split("/").at(-1)!);
}

/** `encoding` says how a string stands for bytes, and so has no bearing on bytes. */
function decodeContent<T>(
  label: string,
  content: T,
  encoding: string | undefined,
): T | Uint8Array {
  if (encoding === undefined || typeof content !== "string") return content;
  const key = checkString('"encoding"', encoding).toLowerCase().replace(
    /[-_ ]/g,
    "",
  );
  if (AS_TEXT.includes(key)) return content;
  if (!Object.hasOwn(DECODERS, key)) {
    throw new RangeError(
      `Cannot use ${
        quote(encoding)
      } as the "encoding" of ${label}: use one of utf8, ${
        Object.keys(DECODERS).join(", ")
      }`,
    );
  }
  if (DATA_URL_REGEXP.test(content) && key.startsWith("base64")) {
    throw new SyntaxError(
      `Cannot decode ${label}: it is a data: URL, pass it as "path"`,
    );
  }
  return decode(label, () => DECODERS[key]!(content));
}

function decode(label: string, decoder: () => Uint8Array): Uint8Array {
  try {
    return decoder();
  } catch (cause) {
    throw new SyntaxError(
      `Cannot decode ${label}: its text is not in the encoding that it names, correct one of the two`,
      { cause },
    );
  }
}

function decodeDataUrl(
  { 0: head, 2: base64, input }: RegExpExecArray,
): Uint8Array {
  const binary = toBinary(utf8(input.slice(head.length)))
    .replace(ESCAPE_REGEXP, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  return base64 ? decodeBase64(binary) : fromBinary(binary);
}

/** Takes both alphabets, line breaks, and too little or too much padding. */
function decodeBase64(text: string): Uint8Array {
  let end = text.trimEnd().length;
  while (text[end - 1] === "=") end--;
  return fromBase64(
    text.slice(0, end).replaceAll("-", "+").replaceAll("_", "/"),
  );
}

function decodeHex(text: string): Uint8Array {
  const digits = text.replace(/\s/g, "");
  if (digits.length % 2 || /[^\da-f]/i.test(digits)) {
    throw new SyntaxError("Not hex");
  }
  return new Uint8Array(digits.length / 2)
    .map((_, i) => parseInt(digits.slice(2 * i, 2 * i + 2), 16));
}

function decodeLatin1(text: string): Uint8Array {
  if (/[\u0100-\uffff]/.test(text)) throw new SyntaxError("Not Latin-1");
  return fromBinary(text);
}

function encodeUtf16(text: string): Uint8Array {
  return new Uint8Array(text.length * 2)
    .map((_, i) => text.charCodeAt(i >> 1) >> (i % 2 * 8));
}
