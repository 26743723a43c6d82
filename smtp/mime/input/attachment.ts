// Attachments and alternatives, read from all their forms into one.

import type { FilePart } from "../attachment.ts";
import { checkLine, LIMITS } from "../limits.ts";
import { quote, wrongType } from "../../shared/check.ts";
import { isBracketed, spellId } from "../identifiers.ts";
import { isFileType } from "../media_type.ts";
import type { Attachment } from "../message.ts";
import {
  listOf,
  type Present,
  readShape,
  type Shape,
  unlessEmpty,
} from "../../shared/shape.ts";
import { decodeContent, parseDataUrl } from "./encoded.ts";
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

const CID_REGEXP = /^<[!-;=?-~]+>$/;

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
  const data = parseDataUrl(String(path));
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
  // The type of an upload is whatever a browser sent, and no reason to refuse it.
  const ownType = content instanceof Blob ? content.type : data?.type;
  const encoding = unlessEmpty(given.encoding);
  const optional = (key: "cid" | "contentDisposition") =>
    unlessEmpty(readLine(`"${key}"`, given[key] ?? ""));
  return {
    label,
    filename,
    origin: data
      ? { content: data.decode(label) }
      : content === undefined
      ? { path: path! }
      : { content: decodeContent(content, { label, encoding }) },
    contentType: unlessEmpty(given.contentType) ??
      (ownType && isFileType(ownType) ? ownType : undefined),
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
