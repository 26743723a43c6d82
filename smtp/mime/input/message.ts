// Checks a message as the user gave it, in any of its forms, and gives it one shape.
// It copies objects and lists, so the caller may reuse them while a message waits.

import type { CheckedMessage } from "../draft.ts";
import { quote } from "../../shared/check.ts";
import type { GivenEnvelope } from "../envelope.ts";
import type { Envelope, PlainMessage, RawMessage } from "../message.ts";
import { MimePart, nodeOf } from "../mime_part.ts";
import type { Ingredients } from "../plain.ts";
import { readFileParts } from "./attachment.ts";
import { readDate } from "./date.ts";
import {
  checkShape,
  isPresent,
  readShape,
  type Shape,
  unlessEmpty,
} from "../../shared/shape.ts";
import {
  readAddressItems,
  readContent,
  readHeaders,
  readIds,
} from "./values.ts";
import { readLine, readText } from "../../shared/text.ts";

/**
 * Anything that can be sent: a plain object, a MIME tree, or a finished
 * message.
 *
 * `Bcc` and `Resent-Bcc` are never sent as fields. Missing `From`, `Date`,
 * `Message-ID` and `MIME-Version` fields are added. With no sender at all, it
 * is the user's name at `client`.
 *
 * A message is refused with a `RangeError` if it has a header of over 1 MiB as
 * sent, over 10,000 addresses in a list or in the envelope, over 10,000
 * attachments or parts, or over 50 levels of multipart.
 */
export type Message = PlainMessage | MimePart | RawMessage;

const AS_OPTION = "pass it among the options, in the second argument";
const CHOSEN = "leave it out, an encoding that keeps the text intact is chosen";

const PLAIN: Shape<PlainMessage & { raw?: null }> = {
  name: "a message",
  keys: [
    "from",
    "sender",
    "to",
    "cc",
    "bcc",
    "replyTo",
    "subject",
    "text",
    "html",
    "calendar",
    "alternatives",
    "attachments",
    "inReplyTo",
    "references",
    "messageId",
    "date",
    "priority",
    "headers",
    "envelope",
    "raw",
  ],
  replacements: {
    content: 'use "text", or for "auto" leave it out',
    body: 'use "text" or "html"',
    mimeContent: 'use "alternatives"',
    amp: 'use "alternatives", with the "contentType" text/x-amp-html',
    watchHtml: 'use "alternatives", with the "contentType" text/watch-html',
    icalEvent: 'use "calendar", with the text of the event and its METHOD line',
    list:
      'use "headers", such as { "List-Unsubscribe": "<https://example.com/leave>" }',
    xMailer: 'use "headers", such as { "X-Mailer": "Shop" }',
    attachDataUrls:
      'put each image in "attachments", with its data: URL as "path" and a "cid"',
    encoding: 'pass "text" and "html" decoded, as strings or bytes',
    textEncoding: CHOSEN,
    normalizeHeaderKey: 'spell each name in "headers" as it is to be written',
    baseBoundary: "leave it out, boundaries are random",
    boundaryPrefix: "leave it out, boundaries are random",
    newline: "leave it out, lines end in CRLF",
    disableUrlAccess: "leave it out, nothing is ever fetched",
    disableFileAccess: "leave it out, and limit files with --allow-read",
    internalTag: "leave it out, an outcome of sendAll has its message",
    auth: 'use the options "username" and "password" or "accessToken"',
    requireTLSExtensionEnabled: 'use the option "requireTls"',
    dkim: AS_OPTION,
    dsn: AS_OPTION,
    idempotencyKey: AS_OPTION,
  },
};

const RAW: Shape<RawMessage> = {
  name: 'a raw message, whose envelope is set by options or "envelope"',
  keys: ["raw", "envelope"],
};

const ENVELOPE: Shape<Envelope> = {
  name: '"envelope"',
  keys: ["from", "to", "cc", "bcc"],
};

const PRIORITIES = ["high", "normal", "low"] as const;

export function readMessage(message: Message): CheckedMessage {
  if (message instanceof MimePart) {
    return { kind: "part", node: nodeOf(message) };
  }
  if (!isPresent((message as RawMessage | undefined)?.raw)) {
    return readIngredients(message as PlainMessage);
  }
  const present = Object.entries(message).filter(([, value]) =>
    isPresent(value)
  );
  checkShape(Object.fromEntries(present) as RawMessage, RAW);
  const { raw, envelope } = message as RawMessage;
  return {
    kind: "raw",
    raw: readContent(raw),
    envelope: readEnvelope(envelope),
  };
}

function readIngredients(message: PlainMessage): Ingredients {
  checkShape(message, PLAIN);
  const { subject, inReplyTo, references } = message;
  const { messageId } = message;
  const date = unlessEmpty(message.date);
  return {
    kind: "plain",
    from: readAddressItems("the From header", message.from),
    sender: readAddressItems("the Sender header", message.sender),
    to: readAddressItems("the To header", message.to),
    cc: readAddressItems("the Cc header", message.cc),
    bcc: readAddressItems("the Bcc header", message.bcc),
    replyTo: readAddressItems("the Reply-To header", message.replyTo),
    subject: isPresent(subject)
      ? readLine("the Subject header", subject)
      : undefined,
    text: readText('"text"', message.text),
    html: readText('"html"', message.html),
    calendar: unlessEmpty(readText('"calendar"', message.calendar)),
    alternatives: readFileParts('"alternatives"', message.alternatives),
    attachments: readFileParts('"attachments"', message.attachments),
    inReplyTo: inReplyTo
      ? readIds("the In-Reply-To header", inReplyTo)
      : undefined,
    references: references
      ? readIds("the References header", references)
      : undefined,
    messageId: isPresent(messageId)
      ? unlessEmpty(readLine("the Message-ID header", messageId).trim())
      : undefined,
    date: isPresent(date) ? readDate(date) : undefined,
    priority: readPriority(unlessEmpty(message.priority)),
    headers: readHeaders(message.headers),
    envelope: readEnvelope(message.envelope),
  };
}

function readPriority(value: string | undefined): Ingredients["priority"] {
  if (value === undefined) return undefined;
  const priority = PRIORITIES.find((p) => p === String(value).toLowerCase());
  if (priority) return priority;
  throw new RangeError(
    `Cannot use ${
      quote(String(value))
    } as "priority": pass "high", "normal" or "low"`,
  );
}

function readEnvelope(
  value: Envelope | null | undefined,
): GivenEnvelope | undefined {
  if (!isPresent(value)) return undefined;
  const { from, to, cc, bcc } = readShape(value, ENVELOPE);
  const lists = [to, cc, bcc].filter(isPresent);
  return {
    originator: readAddressItems('"envelope.from"', from),
    recipients: lists.length === 0
      ? undefined
      : readAddressItems('"envelope.to"', lists.flat()),
  };
}
