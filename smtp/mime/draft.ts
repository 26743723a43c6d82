import {
  blocksOf,
  collect,
  fromBinary,
  isAscii,
  type Piece,
  sizeOf,
} from "./bytes.ts";
import { checkKeys, headerTooLarge, LIMITS } from "./check.ts";
import { type DkimKey, sign } from "./dkim.ts";
import type { Entity, Written } from "./entity.ts";
import { originatorOf, recipientsOf } from "./envelope.ts";
import { dateField, type Field, isBlind, listField, valueOf } from "./field.ts";
import { find, isResent, newestResent, notReplaced, settle } from "./header.ts";
import { type AddrSpec, domainOf } from "./mailbox.ts";
import type { Addresses, PlainMessage, RawMessage } from "./message.ts";
import { MimePart, partEntity, partFields } from "./mime_part.ts";
import { plainEntity, plainFields } from "./plain.ts";
import { needsEightBit, type RawMail, readRaw, sevenBitOnly } from "./raw.ts";
import type { Sources } from "./source.ts";

/** Anything that can be sent: ingredients, a MIME tree, or a finished message. */
export type Message = PlainMessage | MimePart | RawMessage;

export interface DraftSettings {
  readonly originator: Addresses | undefined;
  readonly recipients: Addresses | undefined;
  readonly fields: readonly Field[];
  readonly readHeaders: boolean;
  readonly dkim: (() => Promise<readonly DkimKey[]>) | undefined;
}

/** What a message's bytes depend on, and is known only once a server has answered. */
export interface Destination {
  readonly eightBit: boolean;
  /** The sender of a message that names none. */
  defaultSender(): AddrSpec;
}

/** A message as it goes on the wire, before dots are stuffed. */
export interface Mail {
  readonly originator: AddrSpec | "";
  readonly recipients: readonly AddrSpec[];
  readonly pieces: readonly Piece[];
  readonly size: number | undefined;
  /** It needs 8BITMIME. */
  readonly eightBit: boolean;
  /** It has an address that needs SMTPUTF8. */
  readonly utf8: boolean;
}

/** A message that has been checked, and can be written for any server. */
export interface Draft {
  readonly messageId: string;
  readonly recipients: readonly AddrSpec[];
  write(destination: Destination): Promise<Mail>;
  /** Names the stream, if any, whose use rules out writing the message again. */
  spent(): string | undefined;
}

interface Parts {
  /** The fields that a plain message gives. */
  readonly given: readonly Field[];
  /** The fields inside a MimePart or a raw message. */
  readonly stored: readonly Field[];
  readonly entity: Entity;
  /** `stored` is in bytes of unknown charset. */
  readonly raw: boolean;
}

export async function makeDraft(
  message: Message,
  settings: DraftSettings,
  sources: Sources,
): Promise<Draft> {
  const parts = await takeApart(message, sources);
  const keys = settings.dkim && await settings.dkim();
  const given = settle(parts.given.concat(settings.fields));
  const stored = notReplaced(parts.stored, given);
  const consulted = settings.readHeaders && !given.some(isResent)
    ? [...given, ...stored.filter((f) => !isResent(f)), ...newestResent(stored)]
    : given;
  const originator = originatorOf(consulted, settings.originator);
  const recipients = recipientsOf(consulted, settings.recipients);

  const present = given.concat(stored);
  const domain = originator ? domainOf(originator) : "localhost";
  const own = given.concat(stamps("", present, domain));
  if (given.some(isResent)) own.unshift(...stamps("Resent-", given, domain));
  if (!find(present, "mime-version")) own.push(MIME_VERSION);
  // RFC 5322 has a block of Resent-* fields stand together, on top.
  const ownText = join(own.filter(isResent)) +
    join(own.filter((field) => !isResent(field)));
  const storedText = join(stored);
  if (ownText.length + storedText.length > LIMITS.headerBytes) {
    throw headerTooLarge();
  }

  let held: Promise<Written> | undefined;
  async function write(
    { eightBit, defaultSender }: Destination,
  ): Promise<Mail> {
    const author = () => [{ name: "", address: originator || defaultSender() }];
    let head = ownText;
    if (!find(present, "from")) head += listField("From", author()).text;
    if (given.some(isResent) && !find(given, "resent-from")) {
      head = listField("Resent-From", author()).text + head;
    }
    if (!parts.raw) head += storedText;
    const placement = { eightBit, last: true };
    // A signature comes before the body and depends on it.
    const written = keys && sources.once
      ? await (held ??= hold(parts.entity(placement)))
      : parts.entity(placement);
    let header: Piece[] = [head + written.header];
    if (parts.raw) header.push(fromBinary(storedText));
    let { body } = written;
    if (keys) ({ header, body } = await sign(header, body, keys));
    const pieces = [...header, "\r\n", ...body];
    const sender = originator ?? defaultSender();
    return {
      originator: sender,
      recipients,
      pieces,
      size: sizeOf(pieces),
      eightBit: written.eightBit || !isAscii(head),
      utf8: !isAscii(head) || !isAscii(sender) || !recipients.every(isAscii),
    };
  }

  const spent = () => held ? undefined : sources.spent;
  const id = find(own, "message-id") ?? find(stored, "message-id")!;
  return { messageId: valueOf(id), recipients, write, spent };
}

async function takeApart(message: Message, sources: Sources): Promise<Parts> {
  if (message instanceof MimePart) {
    const entity = await partEntity(message, sources);
    return { given: [], stored: partFields(message), entity, raw: false };
  }
  if (typeof message === "object" && message !== null && "raw" in message) {
    checkKeys("a raw message, whose envelope is set by options", message, [
      "raw",
    ]);
    const source = sources.fromContent("the raw message", message.raw);
    const mail = await readRaw(source);
    return {
      given: [],
      stored: mail.fields,
      entity: rawEntity(mail),
      raw: true,
    };
  }
  const given = plainFields(message);
  const entity = await plainEntity(message, sources);
  return { given, stored: [], entity, raw: false };
}

function rawEntity(mail: RawMail): Entity {
  return ({ eightBit }) => {
    const body = mail.body(true);
    if (eightBit || mail.eightBit === false) {
      return { header: "", body: [body], eightBit: mail.eightBit !== false };
    }
    if (mail.eightBit) throw needsEightBit();
    return { header: "", body: [sevenBitOnly(body)], eightBit: false };
  };
}

async function hold(written: Written): Promise<Written> {
  return { ...written, body: [await collect(blocksOf(written.body))] };
}

const MIME_VERSION = { key: "mime-version", text: "MIME-Version: 1.0\r\n" };

/** The date and the identifier, where `present` lacks them. */
function stamps(
  prefix: string,
  present: readonly Field[],
  domain: string,
): Field[] {
  const family = prefix.toLowerCase();
  const fields = [];
  if (!find(present, `${family}date`)) {
    fields.push(dateField(`${prefix}Date`, new Date()));
  }
  if (!find(present, `${family}message-id`)) {
    const text = `${prefix}Message-ID: <${crypto.randomUUID()}@${domain}>\r\n`;
    fields.push({ key: `${family}message-id`, text });
  }
  return fields;
}

function join(fields: readonly Field[]): string {
  let text = "";
  for (const field of fields) if (!isBlind(field)) text += field.text;
  return text;
}
