import {
  coalesce,
  fromBinary,
  isAscii,
  type Piece,
  sizeOf,
  utf8,
} from "./bytes.ts";
import { checkKeys, headerTooLarge, LIMITS } from "./check.ts";
import { type DkimKey, hashBody, signatures } from "./dkim.ts";
import type { Entity } from "./entity.ts";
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

interface Body {
  readonly header: string;
  readonly pieces: readonly Piece[];
  readonly size: number | undefined;
  readonly eightBit: boolean;
  /** Present if the message is to be signed. */
  readonly hash?: string;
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
  const resent = given.filter(isResent);
  const consulted = settings.readHeaders && resent.length === 0
    ? [...given, ...stored.filter((f) => !isResent(f)), ...newestResent(stored)]
    : given;
  const originator = originatorOf(consulted, settings.originator);
  const recipients = recipientsOf(consulted, settings.recipients);

  const present = given.concat(stored);
  const hasFrom = find(present, "from") !== undefined;
  const lacksResentFrom = resent.length > 0 && !find(resent, "resent-from");
  const domain = originator ? domainOf(originator) : "localhost";
  let own = given.filter((f) => !isResent(f)).concat(
    stamps("", present, domain),
  );
  if (!find(present, "mime-version")) own.push(MIME_VERSION);
  // RFC 5322 has a block of Resent-* fields stand together, on top.
  if (resent.length > 0) {
    own = stamps("Resent-", resent, domain).concat(resent, own);
  }
  const ownText = join(own);
  const storedText = join(stored);
  if (ownText.length + storedText.length > LIMITS.headerBytes) {
    throw headerTooLarge();
  }

  function assemble(body: Body, defaultSender: () => AddrSpec): Mail {
    const author = () => [{ name: "", address: originator || defaultSender() }];
    let head = parts.raw ? ownText : ownText + storedText;
    if (!hasFrom) head += listField("From", author()).text;
    if (lacksResentFrom) head = listField("Resent-From", author()).text + head;
    const international = !isAscii(head);
    const header: (string | Uint8Array)[] = [
      international ? utf8(head) : head,
      body.header,
    ];
    if (parts.raw) header.push(fromBinary(storedText));
    if (keys) header.unshift(signatures(header, body.hash!, keys));
    header.push("\r\n");

    const sender = originator ?? defaultSender();
    return {
      originator: sender,
      recipients,
      pieces: coalesce([...header, ...body.pieces]),
      size: body.size === undefined ? undefined : sizeOf(header)! + body.size,
      eightBit: body.eightBit || international,
      utf8: international || !isAscii(sender) || !recipients.every(isAscii),
    };
  }

  // What can be is done now, while the server is busy with earlier messages.
  const body = await writeBody(parts.entity, true, keys);
  const usual = originator ? assemble(body, () => originator) : undefined;

  async function write(
    { eightBit, defaultSender }: Destination,
  ): Promise<Mail> {
    if (eightBit || !body.eightBit) {
      return usual ?? assemble(body, defaultSender);
    }
    return assemble(await writeBody(parts.entity, false, keys), defaultSender);
  }

  const spent = () => sources.spent;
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

async function writeBody(
  entity: Entity,
  eightBit: boolean,
  keys: readonly DkimKey[] | undefined,
): Promise<Body> {
  const written = entity({ eightBit, last: true });
  const pieces = coalesce(written.body);
  const body = {
    header: written.header,
    eightBit: written.eightBit,
    pieces,
    size: sizeOf(pieces),
  };
  return keys ? { ...body, ...await hashBody(pieces) } : body;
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
