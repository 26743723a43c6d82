// The nodes of a MIME tree, and how each kind is written.

import { base64Flow } from "./base64.ts";
import { fromBinary, type Piece } from "./bytes.ts";
import {
  type Parameterized,
  parameterizedField,
  withParameters,
} from "./parameters.ts";
import { type RawMail, readRaw } from "./raw.ts";
import type { Source } from "./source.ts";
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

export const OCTET_STREAM = "application/octet-stream";

/** How much of a text file is looked at to label its charset. */
const SAMPLE = 65536;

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

/** `type` comes from {@linkcode textType}; `fields` are further ones, written out. */
export function textEntity(type: string, text: string, fields = ""): Entity {
  return ({ last }) => {
    const { encoding, content } = encodeText(text, last);
    const header = describe(type, encoding) + fields;
    return { header, body: [content], eightBit: false };
  };
}

/** Content that arrives byte for byte, or a message that arrives as a message. */
export async function sourceEntity(
  type: Parameterized,
  source: Source,
  fields: string,
): Promise<Entity> {
  if (type.value.startsWith("message/")) {
    return await messageEntity(type, source, fields);
  }
  const unlabelled = type.value.startsWith("text/") && !type.parameters.charset;
  if (unlabelled && await startsAsUtf8(source)) {
    type = withParameters(type, { charset: "utf-8" });
  }
  return base64Entity(type, source, fields);
}

function base64Entity(
  type: Parameterized,
  source: Source,
  fields: string,
): Entity {
  return () => ({
    header: describe(typeField(type), "base64") + fields,
    body: [base64Flow(source)],
    eightBit: false,
  });
}

async function startsAsUtf8(source: Source): Promise<boolean> {
  // Looking into a stream would use it up, even if no server can be reached.
  if (source.once) return false;
  const head = await source.peek(SAMPLE);
  const text = new TextDecoder().decode(head);
  // The end of the sample may split a character.
  return !(head.length < SAMPLE ? text : text.slice(0, -1)).includes("\ufffd");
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
  const asFile = base64Entity({ ...type, value: OCTET_STREAM }, source, fields);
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
  type: string,
  parts: readonly Entity[],
  fields = "",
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
