// The parts that have content of their own: attachments and alternatives.

import { type Source, utf16Charset } from "../shared/bytes.ts";
import {
  type Entity,
  OCTET_STREAM,
  sourceEntity,
  textEntity,
  textType,
} from "./entity.ts";
import { type Field, type HeaderPair, makeField, makeFields } from "./field.ts";
import { partHeader } from "./header.ts";
import { mediaTypeOf, parseMediaType } from "./media_type.ts";
import type { Content } from "./message.ts";
import {
  type Parameterized,
  parameterizedField,
  parseParameterized,
  withParameters,
} from "./parameters.ts";
import { fromBytes, type Sources } from "./source.ts";

/** An attachment or an alternative, after its fields have been checked. */
export interface FilePart {
  /** What errors call it. */
  readonly label: string;
  /** Empty if it has none. */
  readonly filename: string;
  readonly origin: { content: Content } | { path: string | URL };
  readonly contentType?: string | undefined;
  readonly disposition?: string | undefined;
  /** In angle brackets. */
  readonly cid?: string | undefined;
  readonly headers: readonly HeaderPair[];
}

/** One version of the body. */
export interface Version {
  /** The media type, without parameters. */
  readonly type: string;
  /** The content, or its start, to tell whether it is blank and which images it uses. */
  readonly text: string;
  readonly entity: Entity;
}

/** How many bytes of an alternative are read ahead for its `text`. */
const LOOK_AHEAD = 4 * 1024 * 1024;

/** It is shown `inline` unless it names its own disposition. */
export async function attachmentEntity(
  part: FilePart,
  { sources, inline }: { sources: Sources; inline: boolean },
): Promise<Entity> {
  const { label, filename, origin } = part;
  let type = typeOf(part);
  if (isText(origin) && type.value.startsWith("text/")) {
    type = withParameters(type, { charset: "utf-8" });
  }
  if (filename) type = withParameters(type, { name: filename });
  const disposition = withParameters(
    parseParameterized(
      `the "contentDisposition" of ${label}`,
      part.disposition ?? (inline ? "inline" : "attachment"),
    ),
    filename ? { filename } : {},
  );
  const fields = fieldsOf(part, [{
    key: "content-disposition",
    text: parameterizedField("Content-Disposition", disposition),
  }]);
  return await sourceEntity(await sourceOf(part, sources), { type, fields });
}

/** An alternative has no file name, or it would pass for an attachment. */
export async function readAlternative(
  part: FilePart,
  sources: Sources,
): Promise<Version> {
  const { label, origin } = part;
  const type = typeOf(part);
  const fields = fieldsOf(part, []);
  if (isText(origin) && type.value.startsWith("text/")) {
    const text = origin.content;
    const entity = textEntity(text, { type: textType(type), fields });
    return { type: type.value, text, entity };
  }
  let source = await sourceOf(part, sources);
  const head = await source.peek(LOOK_AHEAD);
  if (head.length < LOOK_AHEAD) source = fromBytes(label, head);
  return {
    type: type.value,
    text: new TextDecoder(utf16Charset(head)).decode(head),
    entity: await sourceEntity(source, { type, fields }),
  };
}

export function typeOf(
  { label, filename, origin, contentType }: FilePart,
): Parameterized {
  const type = parseMediaType(
    `the type of ${label}`,
    contentType ?? mediaTypeOf(filename) ??
      ("path" in origin ? mediaTypeOf(String(origin.path)) : undefined) ??
      (isText(origin) && !filename ? "text/plain" : OCTET_STREAM),
  );
  if (!type.value.startsWith("multipart/")) return type;
  throw new TypeError(
    `Cannot use a multipart type for ${label}: build the message from MimeParts`,
  );
}

async function sourceOf(
  { label, origin }: FilePart,
  sources: Sources,
): Promise<Source> {
  return "path" in origin
    ? await sources.fromPath(label, origin.path)
    : sources.fromContent(label, origin.content);
}

/** Its own headers win over the `usual` ones. */
function fieldsOf({ headers, cid }: FilePart, usual: readonly Field[]): string {
  const id = cid === undefined ? [] : [makeField("Content-ID", cid)];
  return partHeader([...makeFields(headers), ...usual, ...id]);
}

function isText(
  origin: FilePart["origin"],
): origin is { content: string } {
  return "content" in origin && typeof origin.content === "string";
}
