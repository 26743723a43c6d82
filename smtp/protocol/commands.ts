// MAIL and RCPT, with the parameters that a message needs and a server offers.

import { isAscii } from "../mime/bytes.ts";
import type { Mail } from "../mime/draft.ts";
import { Failure, lasting } from "./failure.ts";
import type { Session } from "./session.ts";

/** Asks for delivery status notifications (RFC 3461). */
export interface DsnOptions {
  /**
   * When the sender is told.
   * @default {the server's choice, usually failures}
   */
  notify?: "never" | readonly ("success" | "failure" | "delay")[] | undefined;
  /** How much of the message a failure notice quotes. */
  return?: "headers" | "full" | undefined;
  /** An identifier that notices repeat: up to 100 printable ASCII characters. */
  envelopeId?: string | undefined;
}

export interface EnvelopeSettings {
  readonly dsn: DsnOptions | undefined;
  readonly requireTls: boolean;
}

/** MAIL, then a RCPT for each recipient. Throws if the server cannot take the message. */
export function envelopeCommands(
  session: Session,
  mail: Mail,
  settings: EnvelopeSettings,
): string[] {
  checkSupport(session, mail, settings);
  const { extensions } = session;
  const { dsn, requireTls } = settings;
  let from = `MAIL FROM:<${mail.originator}>`;
  if (mail.size !== undefined && extensions.has("SIZE")) {
    from += ` SIZE=${mail.size}`;
  }
  if (mail.eightBit && extensions.has("8BITMIME")) from += " BODY=8BITMIME";
  if (mail.utf8) from += " SMTPUTF8";
  if (requireTls) from += " REQUIRETLS";
  if (dsn?.return) from += ` RET=${dsn.return === "full" ? "FULL" : "HDRS"}`;
  if (dsn?.envelopeId) from += ` ENVID=${xtext(dsn.envelopeId)}`;

  const commands = [from];
  for (const address of mail.recipients) {
    let to = `RCPT TO:<${address}>`;
    if (dsn?.notify) to += ` NOTIFY=${String(dsn.notify).toUpperCase()}`;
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
    lasting(`${what}: it does not offer ${extension}, ${cure}`, "none");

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
      `${what}: the message has ${mail.size} bytes and its SIZE limit is ${limit}, make the attachments smaller`,
      {
        remedy: "none",
        temporary: false,
        reply: { code: 552, lines: ["5.3.4"] },
      },
    );
  }
}

function xtext(text: string): string {
  return text.replace(
    /[ +=]/g,
    (char) => `+${char.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
