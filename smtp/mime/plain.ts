// A message given by its ingredients: its header fields, and the tree for its body.

import { attachmentEntity } from "./attachment.ts";
import { checkKeys, checkString, LIMITS, listOf, wrongType } from "./check.ts";
import {
  type Entity,
  multipartEntity,
  textEntity,
  textType,
  typeField,
} from "./entity.ts";
import {
  addressField,
  dateField,
  type Field,
  makeField,
  readFields,
} from "./field.ts";
import type { Attachment, PlainMessage } from "./message.ts";
import type { Sources } from "./source.ts";

const KEYS: readonly (keyof PlainMessage)[] = [
  "from",
  "to",
  "cc",
  "bcc",
  "replyTo",
  "subject",
  "text",
  "html",
  "calendar",
  "attachments",
  "inReplyTo",
  "references",
  "messageId",
  "date",
  "headers",
];

const ADDRESS_FIELDS = [
  ["from", "From"],
  ["to", "To"],
  ["cc", "Cc"],
  ["bcc", "Bcc"],
  ["replyTo", "Reply-To"],
] as const;

const TEXT = textType({ value: "text/plain", parameters: {} });
const HTML = textType({ value: "text/html", parameters: {} });
const MIXED = typeField({ value: "multipart/mixed", parameters: {} });
const ALTERNATIVE = typeField({
  value: "multipart/alternative",
  parameters: {},
});
const RELATED = typeField({
  value: "multipart/related",
  parameters: { type: "text/html" },
});

export function plainFields(message: PlainMessage): Field[] {
  checkKeys("a message", message, KEYS);
  const { subject, inReplyTo, references, messageId, date } = message;
  const fields = [];
  for (const [key, name] of ADDRESS_FIELDS) {
    const value = message[key];
    if (value !== undefined) fields.push(addressField(name, value));
  }
  if (subject !== undefined) fields.push(makeField("Subject", subject));
  if (date !== undefined) fields.push(dateField("Date", date));
  if (messageId !== undefined) fields.push(makeField("Message-ID", messageId));
  if (inReplyTo) fields.push(makeField("In-Reply-To", inReplyTo));
  const thread = references && listOf(references).join(" ");
  if (thread) fields.push(makeField("References", thread));
  const all = fields.concat(readFields(message.headers));
  if (inReplyTo && !all.some(({ key }) => key === "references")) {
    all.push(makeField("References", inReplyTo));
  }
  return all;
}

/**
 * Builds mixed(alternative(text, related(html, images), calendar), files), less
 * the levels that would hold a single part.
 */
export async function plainEntity(
  { text, html, calendar, attachments = [] }: PlainMessage,
  sources: Sources,
): Promise<Entity> {
  const images = [];
  const files = [];
  for (const attachment of checkAttachments(attachments)) {
    const entity = await attachmentEntity(attachment, sources);
    const inline = html !== undefined &&
      (attachment as Attachment).cid !== undefined;
    if (inline) images.push(entity);
    else files.push(entity);
  }

  const versions = [];
  if (text !== undefined || html === undefined) {
    versions.push(textEntity(TEXT, checkString('"text"', text ?? "")));
  }
  if (html !== undefined) {
    const page = textEntity(HTML, checkString('"html"', html));
    versions.push(nest(RELATED, [page, ...images]));
  }
  if (calendar !== undefined) {
    const content = checkString('"calendar"', calendar).replace(/^\ufeff/, "");
    const parameters = { method: methodOf(content) };
    versions.push(
      textEntity(textType({ value: "text/calendar", parameters }), content),
    );
    // Programs that ignore the alternative still offer the file.
    const file = { filename: "invite.ics", contentType: "application/ics" };
    files.push(await attachmentEntity({ ...file, content }, sources));
  }
  return nest(MIXED, [nest(ALTERNATIVE, versions), ...files]);
}

function checkAttachments<T>(attachments: readonly T[]): readonly T[] {
  if (!Array.isArray(attachments)) {
    throw wrongType('"attachments"', attachments, "an array");
  }
  if (attachments.length > LIMITS.parts) {
    throw new RangeError(
      `Cannot attach over ${LIMITS.parts} files: attach an archive of them`,
    );
  }
  return [...attachments];
}

function nest(type: string, parts: Entity[]): Entity {
  return parts.length === 1 ? parts[0]! : multipartEntity(type, parts);
}

/** RFC 6047 has the part's type repeat the method; without it there is no invitation. */
function methodOf(calendar: string): string {
  const method = /^METHOD:([a-z-]+)/im.exec(calendar)?.[1];
  if (method === undefined) {
    throw new SyntaxError(
      'Cannot use "calendar" without a METHOD line: add one, such as METHOD:REQUEST, or attach it as a file',
    );
  }
  return method.toUpperCase();
}
