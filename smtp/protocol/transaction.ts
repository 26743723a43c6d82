import type { Mail } from "../mime/draft.ts";
import { isFlow } from "../shared/bytes.ts";
import type { AddrSpec } from "../shared/mailbox.ts";
import { envelopeCommands, type EnvelopeSettings } from "./commands.ts";
import { END_OF_DATA } from "./connection.ts";
import { refusal, refusalOfData } from "./failure.ts";
import { isRecipientLimit } from "./refusals.ts";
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
  /** The reply code: 4xx is temporary, 5xx is permanent. */
  readonly code: number;
  /** The text of the reply. */
  readonly diagnostic: string;
  /** The enhanced status code, such as `5.1.1`, if the server gave one. */
  readonly enhancedCode?: string;
}

export interface TransactionSettings extends EnvelopeSettings {
  readonly onProgress: ((progress: Progress) => void) | undefined;
}

export interface TransactionInit {
  readonly mail: Mail;
  readonly recipients: readonly AddrSpec[];
  /** The data will probably follow, so DATA may go with the envelope. */
  readonly expectsData: boolean;
  /** Whether a refusal of RCPT is about that recipient alone. Any other ends the transaction. */
  rejects(reply: Reply): boolean;
  readonly settings: TransactionSettings;
}

/** From `"end of data"` until its reply, the message may or may not have been accepted. */
export type TransactionStep = "MAIL" | "RCPT" | "DATA" | "end of data";

/**
 * The most commands sent before their replies are read. So few fit the socket's
 * buffers, and neither side can block the other (RFC 2920, section 3.1).
 */
const GROUP = 200;

/** One MAIL command and all that follows it. The methods are called in the order they stand in. */
export class Transaction {
  step: TransactionStep = "MAIL";
  readonly accepted: AddrSpec[] = [];
  readonly rejected: Rejection[] = [];
  /** How many recipients came before the server said that it takes no more. */
  recipientLimit: number | undefined;
  /** The envelope went behind the data of the transaction before. */
  #follows = false;
  /** The envelope of the next transaction went behind the data. */
  #followed = false;
  #session: Session;
  #init: TransactionInit;
  #commands: string[];
  #commandsSent = 0;
  #repliesRead = 0;
  /** Some recipient got a reply other than "too many recipients". */
  #hadRoom = false;
  /** The server is reading data, or the two sides are out of step. */
  #inData = false;
  #upload: Upload;

  /** Throws, with the session untouched, if the server cannot take the message. */
  constructor(session: Session, init: TransactionInit) {
    this.#session = session;
    this.#init = init;
    this.#commands = envelopeCommands(session, init);
    if (init.expectsData) this.#commands.push("DATA");
    session.transactions++;
    this.#upload = new Upload(session, init.mail, init.settings.onProgress);
  }

  /** The current step shared a write with another transaction. */
  get overlaps(): boolean {
    return this.step === "end of data" ? this.#followed : this.#follows;
  }

  /** All of its data is at hand, so it waits for nothing but the server. */
  get isReady(): boolean {
    return !this.#init.mail.pieces.some(isFlow);
  }

  /** MAIL and RCPT. Recipients over the server's limit are neither accepted nor rejected. */
  async sendEnvelope(): Promise<void> {
    const { mail: { originator }, recipients } = this.#init;
    this.#session.undelivered++;
    const replying = this.#nextReply("the reply to MAIL");
    this.#upload.gather();
    const reply = await replying;
    if (!isPositive(reply)) {
      const { name } = this.#session.connection;
      throw refusal(`Cannot send from <${originator}> through ${name}`, reply);
    }
    this.step = "RCPT";
    for (let i = 0; i < recipients.length; i++) {
      if (this.recipientLimit && this.#repliesRead === this.#commandsSent) {
        this.#commands.splice(this.#commandsSent, recipients.length - i);
        break;
      }
      this.#noteRecipient(i, await this.#nextReply("the reply to RCPT"));
    }
  }

  /** DATA, and all but the end of the data. A failure here cannot have delivered. */
  async sendData(): Promise<void> {
    const { connection } = this.#session;
    this.step = "DATA";
    if (!this.#init.expectsData) this.#commands.push("DATA");
    const reply = await this.#nextReply("the reply to DATA");
    if (reply.code !== 354) throw refusalOfData(connection.name, reply);
    this.#inData = true;
    await this.#upload.sendBulk();
  }

  /**
   * The envelope of the `next` transaction saves its round trip by going in the same
   * write. In a later one it could be answered apart, and wait on Nagle's algorithm.
   */
  async sendEnd(next?: Transaction): Promise<void> {
    this.step = "end of data";
    if (next) this.#followed = next.#follows = true;
    await this.#upload.sendEnd(next ? next.#nextGroup() : []);
    if (next) next.#upload.gather();
  }

  /** Returns the reply that accepts the message, or throws. */
  async readFinalReply(): Promise<Reply> {
    const { connection, settings } = this.#session;
    const reply = await connection.read(END_OF_DATA, settings.dataTimeout);
    this.#inData = !isPositive(reply) && reply.code < 400;
    if (!isPositive(reply)) throw refusalOfData(connection.name, reply);
    this.#session.delivered++;
    this.#session.undelivered = 0;
    return reply;
  }

  /**
   * Leaves the session ready for another transaction, or closed, after one that did
   * not deliver.
   */
  async cancel(): Promise<void> {
    const session = this.#session;
    // Ending the data would deliver what has been sent, so hanging up is the only
    // way out of it.
    if (this.#inData) session.abandon();
    else if (!this.#followed) await session.cleanUp(this.#reset());
  }

  async #reset(): Promise<void> {
    while (this.#repliesRead < this.#commandsSent) {
      const reply = await this.#nextReply(
        "the replies to a cancelled envelope",
      );
      if (reply.code === 354) return this.#session.abandon();
    }
    await this.#session.demand("RSET");
  }

  /** Reads the reply to the next command, which is sent first if it has not been. */
  #nextReply(step: string): Promise<Reply> {
    const { connection } = this.#session;
    return this.#repliesRead++ < this.#commandsSent
      ? connection.read(step)
      : connection.send(this.#nextGroup(), step).then(() =>
        connection.read(step)
      );
  }

  #nextGroup(): string[] {
    const start = this.#commandsSent;
    const size = this.#session.pipelining ? GROUP : 1;
    const group = this.#commands.slice(start, start + size);
    this.#commandsSent += group.length;
    return group;
  }

  #noteRecipient(index: number, reply: Reply): void {
    const address = this.#init.recipients[index]!;
    if (isPositive(reply)) {
      this.#hadRoom = true;
      this.accepted.push(address);
      return;
    }
    const full = isRecipientLimit(reply);
    if (full && this.#hadRoom) {
      this.recipientLimit ??= index;
      return;
    }
    if (!this.#init.rejects(reply)) {
      throw refusal(
        `Cannot send through ${this.#session.connection.name}`,
        reply,
      );
    }
    this.#hadRoom ||= !full;
    const enhancedCode = enhancedCodeOf(reply);
    this.rejected.push({
      address,
      code: reply.code,
      diagnostic: diagnosticOf(reply),
      ...enhancedCode && { enhancedCode },
    });
  }
}
