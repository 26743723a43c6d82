// A message given as a plain object: its header fields, and the tree for its body.

import { utf8 } from "../shared/bytes.ts";
import type { AddressItem } from "./address_list.ts";
import {
  attachmentEntity,
  type FilePart,
  readAlternative,
  typeOf,
  type Version,
} from "./attachment.ts";
import { cidsIn } from "./cid_urls.ts";
import {
  type Entity,
  multipartEntity,
  textEntity,
  textType,
  typeField,
} from "./entity.ts";
import type { GivenEnvelope } from "./envelope.ts";
import {
  addressField,
  dateField,
  type Field,
  type HeaderPair,
  idField,
  makeField,
  makeFields,
} from "./field.ts";
import { withCrlf } from "./line_ends.ts";
import type { Sources } from "./source.ts";

/** A plain message, after its fields have been checked. */
export interface Ingredients {
  readonly kind: "plain";
  readonly from: readonly AddressItem[] | undefined;
  readonly sender: readonly AddressItem[] | undefined;
  readonly to: readonly AddressItem[] | undefined;
  readonly cc: readonly AddressItem[] | undefined;
  readonly bcc: readonly AddressItem[] | undefined;
  readonly replyTo: readonly AddressItem[] | undefined;
  readonly subject: string | undefined;
  readonly text: string | undefined;
  readonly html: string | undefined;
  readonly calendar: string | undefined;
  readonly alternatives: readonly FilePart[] | undefined;
  readonly attachments: readonly FilePart[] | undefined;
  readonly inReplyTo: readonly string[] | undefined;
  readonly references: readonly string[] | undefined;
  readonly messageId: string | undefined;
  readonly date: Date | undefined;
  readonly priority: keyof typeof PRIORITY_HEADERS | undefined;
  readonly headers: readonly HeaderPair[] | undefined;
  readonly envelope: GivenEnvelope | undefined;
}

/**
 * Mail programs differ in which of these they read. X-MSMail-Priority is not among
 * them, as spam filters take it for a forgery of Outlook.
 */
const PRIORITY_HEADERS = {
  high: [["X-Priority", "1 (Highest)"], ["Importance", "High"]],
  normal: [],
  low: [["X-Priority", "5 (Lowest)"], ["Importance", "Low"]],
} as const;

/** Longer text is not looked at, which spares V8 a copy of it (see `encodeText`). */
const LONGEST_BLANK = 1024;

/** The versions that rank below the HTML, as mail programs show the last that they can. */
const BELOW_HTML = ["text/watch-html", "text/x-amp-html"];

const ADDRESS_FIELDS = [
  ["from", "From"],
  ["sender", "Sender"],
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

const INVITATION = {
  label: '"calendar"',
  filename: "invite.ics",
  contentType: "application/ics",
  headers: [],
};

export function plainFields(message: Ingredients): Field[] {
  const { subject, inReplyTo, references, messageId, date, priority, headers } =
    message;
  const fields = [];
  for (const [key, name] of ADDRESS_FIELDS) {
    const items = message[key];
    if (items) {
      fields.push(
        key === "from" ? fromField(items) : addressField(name, items),
      );
    }
  }
  if (subject !== undefined) fields.push(makeField("Subject", subject));
  if (date) fields.push(dateField("Date", date));
  if (messageId) fields.push(idField("Message-ID", [messageId]));
  if (inReplyTo?.length) fields.push(idField("In-Reply-To", inReplyTo));
  if (references?.length) fields.push(idField("References", references));
  const all = headers ? fields.concat(makeFields(headers)) : fields;
  const lacks = (name: string) =>
    !all.some(({ key }) => key === name.toLowerCase());
  if (inReplyTo?.length && lacks("References")) {
    all.push(idField("References", inReplyTo));
  }
  for (const [name, value] of PRIORITY_HEADERS[priority ?? "normal"]) {
    if (lacks(name)) all.push(makeField(name, value));
  }
  return all;
}

/** A run of messages has the same author thousands of times. */
let lastFrom: { text: string; field: Field } | undefined;

function fromField(items: readonly AddressItem[]): Field {
  const [text] = items;
  if (typeof text !== "string" || items.length > 1) {
    return addressField("From", items);
  }
  if (text !== lastFrom?.text) {
    lastFrom = { text, field: addressField("From", items) };
  }
  return lastFrom.field;
}

/**
 * Builds mixed(alternative(text, related(html, images), alternatives, calendar), files),
 * less the levels that would hold a single part.
 */
export async function plainEntity(
  message: Ingredients,
  sources: Sources,
): Promise<Entity> {
  const { calendar, attachments = [] } = message;
  const alternatives = [];
  for (const part of message.alternatives ?? []) {
    alternatives.push(await readAlternative(part, sources));
  }
  const bodies = versionsOf(message, alternatives);
  const html = bodies.findLast(({ type }) => type === "text/html");
  const images: Entity[] = [];
  const files = [];
  let referenced;
  for (const part of attachments) {
    const { cid } = part;
    const inline = cid !== undefined &&
      (referenced ??= cidsIn(bodies.map(markupOf).join(" "))).has(
        cid.toLowerCase(),
      );
    const entity = await attachmentEntity(part, { sources, inline });
    // An image stays in reach of the HTML, which may name it in a way that we miss.
    const related = cid !== undefined && html !== undefined &&
      (inline || typeOf(part).value.startsWith("image/"));
    if (related) images.push(entity);
    else files.push(entity);
  }

  const versions = bodies.map((body) =>
    nest(RELATED, body === html ? [body.entity, ...images] : [body.entity])
  );
  if (calendar !== undefined) {
    const text = calendar.replace(/^\ufeff/, "");
    const parameters = { method: methodOf(text) };
    versions.push(
      textEntity(text, {
        type: textType({ value: "text/calendar", parameters }),
      }),
    );
    // Programs that ignore the alternative still offer the file.
    const file = { ...INVITATION, origin: { content: withCrlf(utf8(text)) } };
    files.push(await attachmentEntity(file, { sources, inline: false }));
  }
  return nest(MIXED, [nest(ALTERNATIVE, versions), ...files]);
}

/** The versions to write, in order. A blank one is left out, or mail programs would show it. */
function versionsOf(
  { text, html, calendar }: Ingredients,
  alternatives: readonly Version[],
): Version[] {
  const plain = text === undefined ? undefined : versionOf("text/plain", text);
  const rich = html === undefined ? undefined : versionOf("text/html", html);
  const all = plain ? [plain] : [];
  for (const one of alternatives) {
    if (BELOW_HTML.includes(one.type)) all.push(one);
  }
  if (rich) all.push(rich);
  for (const one of alternatives) {
    if (!BELOW_HTML.includes(one.type)) all.push(one);
  }
  const shown = all.filter(({ text }) => !isBlank(text));
  return shown.length > 0 || calendar !== undefined
    ? shown
    : [plain ?? rich ?? versionOf("text/plain", "")];
}

function versionOf(type: "text/plain" | "text/html", text: string): Version {
  const entity = textEntity(text, { type: type === "text/html" ? HTML : TEXT });
  return { type, text, entity };
}

function isBlank(text: string): boolean {
  return text.length <= LONGEST_BLANK && text.trim() === "";
}

function markupOf({ type, text }: Version): string {
  return type === "text/plain" ? "" : text;
}

function nest(type: string, parts: Entity[]): Entity {
  return parts.length === 1 ? parts[0]! : multipartEntity(parts, { type });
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
