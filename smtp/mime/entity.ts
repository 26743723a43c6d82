// The nodes of a MIME tree, and how each kind is written.

import {
  type Flow,
  fromBinary,
  type Piece,
  type Source,
  utf16Charset,
} from "../shared/bytes.ts";
import { base64Flow, quotedPrintableFlow } from "./file_encoding.ts";
import { checkHeaderSize } from "./limits.ts";
import {
  type Parameterized,
  parameterizedField,
  withParameters,
} from "./parameters.ts";
import { type RawMail, readRaw } from "./raw.ts";
import { fromBytes } from "./source.ts";
import { encodeText } from "./text.ts";

export interface Placement {
  /** The server carries 8-bit data. */
  readonly eightBit: boolean;
  /** It is the whole body, and so must end with a line end. */
  readonly last: boolean;
}

export interface Written {
  /** Its Content-* fields. */
  readonly header: string;
  readonly body: readonly Piece[];
  readonly eightBit: boolean;
}

/** A part that has been checked, and is encoded when its place is known. */
export type Entity = (placement: Placement) => Written;

/** A part's header. */
interface Labels<Type> {
  readonly type: Type;
  /** The fields besides Content-Type, written out. */
  readonly fields?: string;
}

export const OCTET_STREAM = "application/octet-stream";

/** How much of a text file is looked at to label its charset. */
const SAMPLE = 65536;

/** How much of a forwarded stream is held to see whether it can go unencoded. */
const FORWARDED_STREAM = 32 * 1024 * 1024;

/** The Content-Type field, written out. Text is in UTF-8 whatever `type` says. */
export function textType(type: Parameterized): string {
  return typeField(withParameters(type, { charset: "utf-8" }));
}

export function typeField(type: Parameterized): string {
  return parameterizedField("Content-Type", type);
}

function describe(typeField: string, encoding: string): string {
  return `${typeField}Content-Transfer-Encoding: ${encoding}\r\n`;
}

/** `type` comes from {@linkcode textType}. */
export function textEntity(
  text: string,
  { type, fields = "" }: Labels<string>,
): Entity {
  return ({ last }) => {
    const { encoding, content } = encodeText(text, last);
    const header = describe(type, encoding) + fields;
    return { header, body: [content], eightBit: false };
  };
}

/** Content that arrives byte for byte, or a message that arrives as a message. */
export async function sourceEntity(
  source: Source,
  { type, fields = "" }: Labels<Parameterized>,
): Promise<Entity> {
  if (type.value.startsWith("message/")) {
    return await messageEntity(type, source, fields);
  }
  // Looking into a stream would use it up, even if no server can be reached.
  if (!type.value.startsWith("text/") || source.once) {
    return base64Entity(type, source, fields);
  }
  const charset = !type.parameters.charset && await charsetOf(source);
  if (charset) type = withParameters(type, { charset });
  const flow = await quotedPrintableFlow(source);
  if (!flow) return base64Entity(type, source, fields);
  return flowEntity(
    describe(typeField(type), "quoted-printable") + fields,
    flow,
  );
}

function base64Entity(
  type: Parameterized,
  source: Source,
  fields: string,
): Entity {
  return flowEntity(
    describe(typeField(type), "base64") + fields,
    base64Flow(source),
  );
}

/** It holds the flow, and with that the file's memo, for as long as its message waits. */
function flowEntity(header: string, flow: Flow<string>): Entity {
  return () => ({ header, body: [flow], eightBit: false });
}

async function charsetOf(source: Source): Promise<string | undefined> {
  const head = (await source.peek(SAMPLE)).subarray(0, SAMPLE);
  // This label leaves the byte order to the mark (RFC 2781).
  if (utf16Charset(head)) {
    return head[2] === 0 && head[3] === 0 ? "utf-32" : "utf-16";
  }
  const text = new TextDecoder().decode(head);
  // The end of the sample may split a character.
  const whole = head.length < SAMPLE ? text : text.slice(0, -1);
  // UTF-16 without its mark would pass for UTF-8, but for its NULs.
  return whole.includes("\ufffd") || whole.includes("\0") ? undefined : "utf-8";
}

/**
 * RFC 2046 forbids encoding a message inside a message. One that cannot travel
 * as it is goes as a file instead, which loses nothing.
 */
async function messageEntity(
  type: Parameterized,
  source: Source,
  fields: string,
): Promise<Entity> {
  if (source.once) {
    const head = await source.peek(FORWARDED_STREAM);
    if (head.length < FORWARDED_STREAM) source = fromBytes(source.label, head);
  }
  // Only its name then tells a mail program how to open it.
  const parameters = { name: "message.eml", ...type.parameters };
  const asFile = base64Entity(
    { value: OCTET_STREAM, parameters },
    source,
    fields,
  );
  if (source.once) return asFile;
  let mail: RawMail;
  try {
    mail = await readRaw(source);
  } catch (error) {
    if (error instanceof SyntaxError) return asFile;
    throw error;
  }
  if (mail.binary) return asFile;
  const eightBit = mail.eightBit !== false;
  const head = fromBinary(`${mail.fields.map((f) => f.text).join("")}\r\n`);
  return (placement) =>
    eightBit && !placement.eightBit ? asFile(placement) : {
      header: describe(typeField(type), eightBit ? "8bit" : "7bit") + fields,
      body: [head, mail.body(placement.last)],
      eightBit,
    };
}

/** `type` comes from {@linkcode typeField}, and has no boundary yet. */
export function multipartEntity(
  parts: readonly Entity[],
  { type, fields = "" }: Labels<string>,
): Entity {
  // No encoded text holds "=_", and no other can guess the rest.
  const boundary = `=_${crypto.randomUUID()}`;
  const header = `${
    type.slice(0, -2)
  };\r\n boundary="${boundary}"\r\n${fields}`;
  return (placement) => {
    const body: Piece[] = [];
    let eightBit = false;
    for (const part of parts) {
      const written = part({ eightBit: placement.eightBit, last: false });
      checkHeaderSize(written.header.length);
      const delimiter = `${body.length > 0 ? "\r\n" : ""}--${boundary}\r\n`;
      body.push(`${delimiter}${written.header}\r\n`);
      for (const piece of written.body) body.push(piece);
      eightBit ||= written.eightBit;
    }
    body.push(`\r\n--${boundary}--\r\n`);
    const encoding = eightBit ? "Content-Transfer-Encoding: 8bit\r\n" : "";
    return { header: header + encoding, body, eightBit };
  };
}
