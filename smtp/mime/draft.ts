import {
  type Chunk,
  coalesce,
  fromBinary,
  isAscii,
  type Piece,
  sizeOf,
  utf8,
} from "../shared/bytes.ts";
import { type Body, type Signer, writeBody } from "./body.ts";
import { checkHeaderSize } from "./limits.ts";
import type { Entity } from "./entity.ts";
import {
  authorDomain,
  type GivenEnvelope,
  originatorOf,
  recipientsOf,
} from "./envelope.ts";
import { dateField, type Field, listField, valueOf } from "./field.ts";
import {
  find,
  isResent,
  join,
  missingSender,
  newestResent,
  notReplaced,
  settle,
} from "./header.ts";
import { type AddrSpec, domainOf } from "../shared/mailbox.ts";
import type { Content } from "./message.ts";
import { partEntity, type PartNode } from "./mime_part.ts";
import { type Ingredients, plainEntity, plainFields } from "./plain.ts";
import {
  isUtf8Header,
  needsEightBit,
  type RawMail,
  readRaw,
  sevenBitOnly,
} from "./raw.ts";
import type { Sources } from "./source.ts";

/** A message that `input/message.ts` has checked. */
export type CheckedMessage =
  | Ingredients
  | {
    readonly kind: "part";
    readonly node: PartNode;
    readonly envelope?: undefined;
  }
  | {
    readonly kind: "raw";
    readonly raw: Content;
    readonly envelope: GivenEnvelope | undefined;
  };

export interface DraftSettings extends GivenEnvelope {
  readonly fields: readonly Field[];
  readonly readHeaders: boolean;
  readonly dkim: (() => Promise<Signer>) | undefined;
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
  /** Its raw header has UTF-8, which is announced where a server offers SMTPUTF8. */
  readonly utf8Header: boolean;
}

/** A message that has been checked, and can be written for any server. */
export interface Draft {
  readonly messageId: string;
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

/** A message whose envelope is known, and whose content has not been encoded. */
export interface Outline {
  readonly originator: AddrSpec | "" | undefined;
  readonly recipients: readonly AddrSpec[];
  readonly parts: Parts;
  readonly given: readonly Field[];
  readonly stored: readonly Field[];
  readonly options: OutlineOptions;
}

interface OutlineOptions {
  readonly settings: DraftSettings;
  readonly sources: Sources;
}

export async function makeOutline(
  message: CheckedMessage,
  options: OutlineOptions,
): Promise<Outline> {
  const { sources } = options;
  if (message.kind === "raw") {
    const source = sources.fromContent("the raw message", message.raw);
    const mail = await readRaw(source);
    const entity = rawEntity(mail);
    const parts = { given: [], stored: mail.fields, entity, raw: true };
    return outlineOf(message, parts, options);
  }
  const isPart = message.kind === "part";
  const given = isPart ? [] : plainFields(message);
  const stored = isPart ? message.node.fields : [];
  let entity: Entity;
  try {
    entity = await (isPart
      ? partEntity(message.node, sources)
      : plainEntity(message, sources));
  } catch (error) {
    // It fails only when written, as a mail that has been sent no longer needs its files.
    entity = () => {
      throw error;
    };
  }
  return outlineOf(message, { given, stored, entity, raw: false }, options);
}

function outlineOf(
  message: CheckedMessage,
  parts: Parts,
  options: OutlineOptions,
): Outline {
  const { settings } = options;
  const given = settle(parts.given.concat(settings.fields));
  const stored = notReplaced(parts.stored, given);
  const consulted = settings.readHeaders && !given.some(isResent)
    ? [...given, ...stored.filter((f) => !isResent(f)), ...newestResent(stored)]
    : given;
  const originator = originatorOf(
    consulted,
    settings.originator ?? message.envelope?.originator,
  );
  const recipients = recipientsOf(
    consulted,
    settings.recipients ?? message.envelope?.recipients,
  );
  return { originator, recipients, parts, given, stored, options };
}

/** `messageId` is that of an earlier draft of the same message. */
export async function makeDraft(
  { originator, recipients, parts, given, stored, options }: Outline,
  messageId?: string,
): Promise<Draft> {
  const { settings, sources } = options;
  const signer = settings.dkim && await settings.dkim();
  const resent = given.filter(isResent);
  const present = given.concat(stored);
  const hasFrom = find(present, "from") !== undefined;
  const lacksResentFrom = resent.length > 0 && !find(resent, "resent-from");
  const domain = originator
    ? domainOf(originator)
    : authorDomain(present) ?? "localhost";
  let own = given.filter((f) => !isResent(f)).concat(
    stamps("", present, { domain, messageId }),
  );
  if (!find(present, "mime-version")) own.push(MIME_VERSION);
  // RFC 5322 has a block of Resent-* fields stand together, on top.
  if (resent.length > 0) {
    own = stamps("Resent-", resent, { domain }).concat(resent, own);
  }
  own = own.map((field) => field.withDomain?.(domain) ?? field);
  const kept = stored.map((field) => field.withDomain?.(domain) ?? field);
  const ownText = join(own);
  const storedText = join(kept);
  const utf8Header = parts.raw && isUtf8Header(storedText);

  async function assemble(
    body: Body,
    defaultSender: () => AddrSpec,
  ): Promise<Mail> {
    const author = () => [{ name: "", address: originator || defaultSender() }];
    let head = parts.raw ? ownText : ownText + storedText;
    if (!hasFrom) head += listField("From", author()).text;
    if (lacksResentFrom) head = listField("Resent-From", author()).text + head;
    const international = !isAscii(head);
    const header: Chunk[] = [
      international ? utf8(head) : head,
      body.header,
    ];
    if (parts.raw) header.push(fromBinary(storedText));
    checkHeaderSize(sizeOf(header)!);
    if (signer) header.unshift(await signer.sign(header, body.hash!));
    header.push("\r\n");

    const sender = originator ?? defaultSender();
    return {
      originator: sender,
      recipients,
      pieces: coalesce([...header, ...body.pieces]),
      size: body.size === undefined ? undefined : sizeOf(header)! + body.size,
      eightBit: body.eightBit || international,
      utf8: international || !isAscii(sender) || !recipients.every(isAscii),
      utf8Header,
    };
  }

  // A relay that meets a 7-bit server converts 8-bit parts, which breaks a signature.
  const mayBeEightBit = parts.raw || !signer;
  // What can be is done now, while the server is busy with earlier messages.
  const body = await writeBody(parts.entity, {
    eightBit: mayBeEightBit,
    signer,
  });
  checkHeaderSize(ownText.length + storedText.length + body.header.length);
  const usual = originator ? await assemble(body, () => originator) : undefined;

  async function write(
    { eightBit, defaultSender }: Destination,
  ): Promise<Mail> {
    if (eightBit || !body.eightBit) {
      return usual ?? assemble(body, defaultSender);
    }
    return assemble(
      await writeBody(parts.entity, { eightBit, signer }),
      defaultSender,
    );
  }

  const spent = () => sources.spent;
  const id = find(own, "message-id") ?? find(kept, "message-id")!;
  return { messageId: valueOf(id), write, spent };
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

const MIME_VERSION = { key: "mime-version", text: "MIME-Version: 1.0\r\n" };

/** The sender, the date and the identifier, where `present` lacks them. */
function stamps(
  prefix: string,
  present: readonly Field[],
  { domain, messageId }: { domain: string; messageId?: string | undefined },
): Field[] {
  const family = prefix.toLowerCase();
  const fields = missingSender(present, prefix);
  if (!find(present, `${family}date`)) {
    fields.push(dateField(`${prefix}Date`, new Date()));
  }
  if (!find(present, `${family}message-id`)) {
    const id = messageId ?? `<${crypto.randomUUID()}@${domain}>`;
    const text = `${prefix}Message-ID: ${id}\r\n`;
    fields.push({ key: `${family}message-id`, text });
  }
  return fields;
}
