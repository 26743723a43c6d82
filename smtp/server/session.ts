import type { Certificates } from "./certificates.ts";
import { checkLines, Content, TOO_BIG } from "./content.ts";
import {
  checkScript,
  parseRecipient,
  parseSender,
  type Path,
} from "./envelope.ts";
import type { Link } from "./link.ts";
import { logIn } from "./login.ts";
import { HOST } from "./logins/mechanism.ts";
import { keywordOf, type Settings } from "./options.ts";
import { Message, type ReceivedMessage } from "./received_message.ts";
import { Hangup, Refusal } from "./refusal.ts";
import { Wire } from "./wire.ts";

/** What a session needs of its server. */
export interface Host {
  settings: Settings;
  certificates: Certificates;
  keep(message: ReceivedMessage): void;
}

interface Transaction {
  sender: Path;
  recipients: string[];
  /** Present once BDAT has begun. */
  chunks?: Content;
}

const OK = "250 2.0.0 OK";
const ENHANCED_CODE = /(?<=^\d{3} )\d\.\d+\.\d+ /;

/**
 * The server's side of one connection (RFC 5321). Each command is a method
 * that replies, or throws a {@linkcode Refusal}.
 */
export class Session {
  readonly #link: Link;
  readonly #wire: Wire;
  readonly #host: Host;
  #open = true;
  #greeted = false;
  #offered: ReadonlySet<string> = new Set();
  #mechanism: string | undefined;
  #transaction: Transaction | undefined;

  constructor(link: Link, host: Host) {
    this.#link = link;
    this.#wire = new Wire(link);
    this.#host = host;
  }

  /** Serves the client until it goes. Nothing the client does rejects this. */
  async run(): Promise<void> {
    const { settings, certificates } = this.#host;
    try {
      if (settings.tls === "implicit") await this.#link.startTls(certificates);
      this.#reply(`220 ${HOST} ESMTP Telex test server`);
      while (this.#open) await this.#serveCommand();
      await this.#wire.flush();
    } catch (error) {
      if (!(error instanceof Hangup)) throw error;
    } finally {
      await this.#link.end();
    }
  }

  async #serveCommand(): Promise<void> {
    try {
      const line = await this.#wire.readLine();
      const [verb = "", argument = ""] = line.split(/ (.*)/s);
      await this.#dispatch(verb.toUpperCase(), argument);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.#reply(error.message);
    }
  }

  #dispatch(verb: string, argument: string): void | Promise<void> {
    if (verb === "BDAT") return this.#bdat(argument);
    if (this.#wire.hasUnread && !this.#offered.has("PIPELINING")) {
      throw new Refusal("421 4.5.0 PIPELINING is not offered, closing");
    }
    switch (verb) {
      case "EHLO":
        return this.#hello(argument, this.#extensions());
      case "HELO":
        return this.#hello(argument, []);
      case "STARTTLS":
        return this.#startTls();
      case "AUTH":
        return this.#auth(argument);
      case "MAIL":
        return this.#mail(argument);
      case "RCPT":
        return this.#rcpt(argument);
      case "DATA":
        return this.#data();
      case "RSET":
        this.#transaction = undefined;
        return this.#reply(OK);
      case "QUED":
        this.#requireOffered("XQUE");
        return this.#reply(OK);
      case "NOOP":
        return this.#reply(OK);
      case "VRFY":
        return this.#reply("252 2.0.0 Send some mail and see");
      case "QUIT":
        return this.#reply("221 2.0.0 Bye");
      default:
        throw new Refusal("500 5.5.2 Unknown command");
    }
  }

  #hello(client: string, extensions: string[]): void {
    if (!/^[!-~]+$/.test(client)) {
      throw new Refusal("501 5.5.4 Expected the client's name");
    }
    this.#greeted = true;
    this.#offered = new Set(extensions.map(keywordOf));
    this.#transaction = undefined;
    [HOST, ...extensions].forEach((line, index) => {
      this.#wire.reply(`250${index < extensions.length ? "-" : " "}${line}`);
    });
  }

  #extensions(): string[] {
    const { tls, extensions, mechanisms } = this.#host.settings;
    const { secure } = this.#link;
    const lines = extensions.filter((line) =>
      secure || keywordOf(line) !== "REQUIRETLS"
    );
    if (tls && !secure) return [...lines, "STARTTLS"];
    if (mechanisms.size === 0) return lines;
    return [...lines, ["AUTH", ...mechanisms.keys()].join(" ")];
  }

  /** All that was said before is forgotten, unread bytes too (RFC 3207). */
  async #startTls(): Promise<void> {
    this.#requireOffered("STARTTLS");
    this.#reply("220 2.0.0 Ready to start TLS");
    await this.#wire.flush();
    this.#wire.skip();
    this.#greeted = false;
    this.#offered = new Set();
    this.#transaction = undefined;
    await this.#link.startTls(this.#host.certificates);
  }

  /** Once in a session, and not within a transaction. */
  async #auth(argument: string): Promise<void> {
    this.#requireOffered("AUTH");
    if (this.#mechanism) throw new Refusal("503 5.5.1 Already logged in");
    this.#mechanism = await logIn(this.#wire, argument, this.#host.settings);
    this.#reply("235 2.7.0 Authentication successful");
  }

  /** After a hello, and after a login if the server has an account. */
  #mail(argument: string): void {
    const { account, maxSize } = this.#host.settings;
    if (!this.#greeted) throw new Refusal("503 5.5.1 Send EHLO first");
    if (this.#transaction) throw new Refusal("503 5.5.1 Send RSET first");
    const secret = account.password ?? account.accessToken;
    if (secret !== undefined && !this.#mechanism) {
      throw new Refusal("530 5.7.0 Authentication required");
    }
    const sender = parseSender(argument, this.#offered);
    checkScript(sender.address, sender);
    if (Number(sender.parameters.get("SIZE")) > maxSize) {
      throw new Refusal(TOO_BIG);
    }
    this.#transaction = { sender, recipients: [] };
    this.#reply("250 2.1.0 Sender OK");
  }

  /** After MAIL, and before any of the content. */
  #rcpt(argument: string): void {
    const { sender, recipients, chunks } = this.#requireTransaction();
    if (chunks) throw new Refusal("503 5.5.1 BDAT has begun");
    const { address } = parseRecipient(argument, this.#offered);
    checkScript(address, sender);
    const verdict = this.#host.settings.refuse(address);
    if (typeof verdict === "string") {
      if (verdict.startsWith("2")) recipients.push(address);
      return this.#replyVerbatim(verdict);
    }
    if (verdict) throw new Refusal(`550 5.1.1 <${address}>: No such user`);
    recipients.push(address);
    this.#reply("250 2.1.5 Recipient OK");
  }

  /** After an accepted recipient, and not after BDAT. */
  async #data(): Promise<void> {
    const transaction = this.#requireRecipients();
    if (transaction.chunks) throw new Refusal("503 5.5.1 BDAT has begun");
    this.#reply("354 End the message with a line that is one dot");
    const content = new Content(this.#host.settings.maxSize);
    await content.readData(this.#wire);
    this.#finish(transaction, content);
  }

  /** A chunk is read even if it is refused, or it would pass for commands. */
  async #bdat(argument: string): Promise<void> {
    const [, size, last] = /^(\d{1,15})( LAST)?$/i.exec(argument) ?? [];
    if (size === undefined) {
      throw new Refusal("421 4.5.4 Expected BDAT size [LAST], closing");
    }
    let transaction: Transaction;
    try {
      this.#requireOffered("CHUNKING");
      transaction = this.#requireRecipients();
    } catch (refusal) {
      await new Content(0).readChunk(this.#wire, Number(size));
      throw refusal;
    }
    transaction.chunks ??= new Content(this.#host.settings.maxSize);
    await transaction.chunks.readChunk(this.#wire, Number(size));
    if (last) this.#finish(transaction, transaction.chunks);
    else this.#reply(`250 2.0.0 ${size} bytes received`);
  }

  #finish({ sender, recipients }: Transaction, content: Content): void {
    this.#transaction = undefined;
    const raw = content.bytes();
    checkLines(raw, this.#offered.has("8BITMIME"));
    this.#host.keep(
      new Message({
        originator: sender.address,
        recipients,
        raw,
        secure: this.#link.secure,
        mechanism: this.#mechanism,
      }),
    );
    this.#reply("250 2.0.0 Message accepted");
  }

  #requireOffered(extension: string): void {
    if (this.#offered.has(extension)) return;
    throw new Refusal(`502 5.5.1 ${extension} is not offered`);
  }

  #requireTransaction(): Transaction {
    if (this.#transaction) return this.#transaction;
    throw new Refusal("503 5.5.1 Send MAIL first");
  }

  #requireRecipients(): Transaction {
    const transaction = this.#requireTransaction();
    if (transaction.recipients.length > 0) return transaction;
    throw new Refusal("554 5.5.1 No valid recipients");
  }

  #reply(text: string): void {
    const enhanced = this.#offered.has("ENHANCEDSTATUSCODES");
    this.#replyVerbatim(enhanced ? text : text.replace(ENHANCED_CODE, ""));
  }

  #replyVerbatim(text: string): void {
    this.#wire.reply(text);
    if (text.startsWith("221") || text.startsWith("421")) this.#open = false;
  }
}
