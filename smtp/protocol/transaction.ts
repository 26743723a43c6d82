import type { Mail } from "../mime/draft.ts";
import { envelopeCommands, type EnvelopeSettings } from "./commands.ts";
import { refusal, refusalOfData } from "./failure.ts";
import {
  diagnosticOf,
  enhancedCodeOf,
  isPositive,
  type Reply,
} from "./reply.ts";
import type { Session } from "./session.ts";
import { type Progress, Upload } from "./upload.ts";

/** A recipient whom the server refused. */
export interface Rejection {
  /** The address, as it was sent. */
  readonly address: string;
  /** The reply code: 4xx is temporary, 5xx is not. */
  readonly code: number;
  /** The text of the reply. */
  readonly diagnostic: string;
  /** The enhanced status code, such as `5.1.1`, if the server gave one. */
  readonly enhancedCode?: string;
}

export interface TransactionSettings extends EnvelopeSettings {
  readonly atLeastOne: boolean;
  readonly onProgress: ((progress: Progress) => void) | undefined;
}

/**
 * The most commands sent before their replies are read. So few fit the socket's
 * buffers, and neither side can block the other (RFC 2920, section 3.1).
 */
const GROUP = 200;

/**
 * One message on one session. The methods are called in the order they stand in.
 */
export class Transaction {
  readonly accepted: string[] = [];
  readonly rejected: Rejection[] = [];
  /** The server has accepted MAIL. */
  opened = false;
  #session: Session;
  #mail: Mail;
  #settings: TransactionSettings;
  #commands: string[];
  #told = 0;
  #heard = 0;
  #upload: Upload;
  /** The data has been started and not seen through to its verdict. */
  #inData = false;
  #followed = false;

  /** Throws, with the session untouched, if the server cannot take the message. */
  constructor(session: Session, mail: Mail, settings: TransactionSettings) {
    this.#session = session;
    this.#mail = mail;
    this.#settings = settings;
    this.#commands = envelopeCommands(session, mail, settings);
    if (!session.chunking) this.#commands.push("DATA");
    session.transactions++;
    this.#upload = new Upload(session, mail, settings.onProgress);
  }

  /** Sends the envelope and reads its replies. Returns whether the message is to be sent. */
  async readEnvelope(): Promise<boolean> {
    const { connection, chunking } = this.#session;
    const { originator, recipients } = this.#mail;
    const from = await this.#hear("the reply to MAIL");
    if (!isPositive(from)) {
      throw refusal(
        `Cannot send from <${originator}> through ${connection.name}`,
        from,
        "none",
      );
    }
    this.opened = true;
    for (const address of recipients) {
      this.#note(address, await this.#hear("the reply to RCPT"));
    }
    const wanted = this.accepted.length > 0 &&
      (this.#settings.atLeastOne || this.rejected.length === 0);
    if (!wanted) return false;
    if (!chunking) {
      const reply = await this.#hear("the reply to DATA");
      if (reply.code !== 354) throw refusalOfData(connection.name, reply);
    }
    return this.#inData = true;
  }

  /** Sends all but the end of the data. A failure here cannot have delivered. */
  sendBulk(): Promise<void> {
    return this.#upload.sendBulk();
  }

  /**
   * From this call until the verdict, the message may or may not have been accepted.
   *
   * The envelope of the `next` transaction saves its round trip by going in the same
   * write. In a later one it could be answered apart, and wait on Nagle's algorithm.
   */
  sendEnd(next?: Transaction): Promise<void> {
    this.#followed = next !== undefined;
    return this.#upload.sendEnd(next ? next.#nextGroup() : []);
  }

  /** Returns the reply that accepts the message, or throws. */
  async readVerdict(): Promise<Reply> {
    const { connection, settings } = this.#session;
    const step = "the verdict on the data";
    const reply = await connection.read(step, settings.verdictTimeout);
    // Any other reply shows that the two sides are out of step.
    this.#inData = !isPositive(reply) && reply.code < 400;
    if (isPositive(reply)) return reply;
    throw refusalOfData(connection.name, reply);
  }

  /**
   * Leaves the session ready for another transaction, or closed, after one that did
   * not deliver.
   */
  async cancel(): Promise<void> {
    const session = this.#session;
    // Ending the data would deliver what has been sent, so hanging up is the only
    // way out of it. A refused BDAT wants a RSET, and that is now too late.
    if (this.#inData || (this.#followed && session.chunking)) session.abandon();
    else if (!this.#followed) await session.tidy(this.#reset());
  }

  async #reset(): Promise<void> {
    while (this.#heard < this.#told) {
      const { code } = await this.#hear("the replies to a cancelled envelope");
      if (code === 354) return this.#session.abandon();
    }
    await this.#session.demand("RSET");
  }

  /** Reads the reply to the next command, which is sent first if it has not been. */
  #hear(step: string): Promise<Reply> {
    const { connection } = this.#session;
    return this.#heard++ < this.#told
      ? connection.read(step)
      : connection.tell(this.#nextGroup(), step).then(() =>
        connection.read(step)
      );
  }

  #nextGroup(): string[] {
    const size = this.#session.pipelining ? GROUP : 1;
    const group = this.#commands.slice(this.#told, this.#told + size);
    this.#told += group.length;
    return group;
  }

  #note(address: string, reply: Reply): void {
    if (isPositive(reply)) {
      this.accepted.push(address);
      return;
    }
    const enhancedCode = enhancedCodeOf(reply);
    this.rejected.push({
      address,
      code: reply.code,
      diagnostic: diagnosticOf(reply),
      ...enhancedCode && { enhancedCode },
    });
  }
}
