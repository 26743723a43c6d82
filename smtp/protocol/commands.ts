// MAIL and RCPT, with the parameters that a message needs and a server offers.

import { isAscii } from "../shared/bytes.ts";
import type { Mail } from "../mime/draft.ts";
import type { AddrSpec } from "../shared/mailbox.ts";
import { Failure } from "./failure.ts";
import type { Session } from "./session.ts";

/** Asks for delivery status notifications (RFC 3461). */
export interface DsnOptions {
  /**
   * When the sender is told.
   * @default {the server's choice, usually failures}
   */
  notify?:
    | "never"
    | "success"
    | "failure"
    | "delay"
    | readonly ("success" | "failure" | "delay" | null | undefined)[]
    | null
    | undefined;
  /** How much of the message a failure notice quotes. */
  return?: "headers" | "full" | null | undefined;
  /** An identifier that notices repeat: up to 100 printable ASCII characters, of which a space, `+` and `=` count as three. */
  envelopeId?: string | null | undefined;
}

/** `DsnOptions`, checked. */
export interface Dsn {
  /** The events, joined by commas. */
  readonly notify: string | undefined;
  readonly return: string | undefined;
  readonly envelopeId: string | undefined;
}

export interface EnvelopeSettings {
  readonly dsn: Dsn | undefined;
  readonly requireTls: boolean;
}

interface Envelope {
  readonly mail: Mail;
  readonly recipients: readonly AddrSpec[];
  readonly settings: EnvelopeSettings;
}

/** MAIL, then a RCPT for each recipient. Throws if the server cannot take the message. */
export function envelopeCommands(
  session: Session,
  { mail, recipients, settings }: Envelope,
): string[] {
  checkSupport(session, mail, settings);
  const { extensions } = session;
  const { dsn, requireTls } = settings;
  let from = `MAIL FROM:<${mail.originator}>`;
  if (mail.size !== undefined && extensions.has("SIZE")) {
    from += ` SIZE=${mail.size}`;
  }
  if (mail.eightBit && extensions.has("8BITMIME")) from += " BODY=8BITMIME";
  if (mail.utf8 || (mail.utf8Header && extensions.has("SMTPUTF8"))) {
    from += " SMTPUTF8";
  }
  if (requireTls) from += " REQUIRETLS";
  if (dsn?.return) from += ` RET=${dsn.return === "full" ? "FULL" : "HDRS"}`;
  if (dsn?.envelopeId) from += ` ENVID=${xtext(dsn.envelopeId)}`;

  const commands = [from];
  for (const address of recipients) {
    let to = `RCPT TO:<${address}>`;
    if (dsn?.notify) to += ` NOTIFY=${dsn.notify.toUpperCase()}`;
    if (dsn && isAscii(address)) to += ` ORCPT=rfc822;${xtext(address)}`;
    commands.push(to);
  }
  return commands;
}

function checkSupport(
  { extensions, connection }: Session,
  mail: Mail,
  { dsn, requireTls }: EnvelopeSettings,
): void {
  const what = `Cannot send through ${connection.name}`;
  const lacking = (extension: string, cure: string) =>
    new Failure("fatal", `${what}: it does not offer ${extension}, ${cure}`);

  if (mail.utf8 && !extensions.has("SMTPUTF8")) {
    const address = [mail.originator, ...mail.recipients].find((a) =>
      !isAscii(a)
    );
    throw lacking(
      "SMTPUTF8",
      `which ${
        address ?? "an address in the header"
      } needs, use an ASCII address or another server`,
    );
  }
  if (dsn && !extensions.has("DSN")) throw lacking("DSN", 'leave out "dsn"');
  if (requireTls && !(connection.secure && extensions.has("REQUIRETLS"))) {
    throw lacking(
      "REQUIRETLS",
      'leave out "requireTls", and set "useTls" to "require" to secure the first hop alone',
    );
  }
  const limit = Number(extensions.get("SIZE")?.[0]);
  if (limit > 0 && mail.size !== undefined && mail.size > limit) {
    // With the codes that the server itself would give, callers need one test.
    throw new Failure(
      "fatal",
      `${what}: the message has ${mail.size} bytes and its SIZE limit is ${limit}, make the attachments smaller`,
      { reply: { code: 552, lines: ["5.3.4"] } },
    );
  }
}

/** RFC 3461, section 4. */
export function xtext(text: string): string {
  return text.replace(
    /[ +=]/g,
    (char) => `+${char.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
