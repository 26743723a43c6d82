// The data phase of a transaction, by DATA or by BDAT (RFC 3030).

import { type Flow, utf8 } from "../mime/bytes.ts";
import type { Mail } from "../mime/draft.ts";
import { SLICE } from "./data_buffer.ts";
import { type Failure, refusal } from "./failure.ts";
import { isPositive } from "./reply.ts";
import type { Session } from "./session.ts";

/** How far a message's upload has come. */
export interface Progress {
  /** Bytes handed to the network. A new attempt starts again from 0. */
  readonly sent: number;
  /** The message's size, unless part of it is a stream. */
  readonly total: number | undefined;
}

/** How many chunks may be under way unanswered. */
const WINDOW = 32;

const STEP = "room for more data";

export class Upload {
  #session: Session;
  #mail: Mail;
  #onProgress: ((progress: Progress) => void) | undefined;
  #sent = 0;
  #unanswered = 0;

  constructor(
    session: Session,
    mail: Mail,
    onProgress: ((progress: Progress) => void) | undefined,
  ) {
    this.#session = session;
    this.#mail = mail;
    this.#onProgress = onProgress;
  }

  /** Sends all but the end of the data, without which the server keeps nothing. */
  async sendBulk(): Promise<void> {
    const { data } = this.#session;
    for (const piece of this.#mail.pieces) {
      const block = typeof piece === "string" ? utf8(piece) : piece;
      if (!(block instanceof Uint8Array)) await this.#sendFlow(block);
      else if (data.full || block.length > SLICE) await this.#sendBlock(block);
      else this.#add(block);
    }
    // LAST waits for these, so that no message with a gap can be accepted.
    await this.#readAnswers(0);
  }

  /** Sends the end of the data. If that fails, only the verdict can tell what arrived. */
  async sendEnd(): Promise<void> {
    await this.#flush(true).catch(() => {});
  }

  async #sendFlow(flow: Flow): Promise<void> {
    // Leaving this loop by a throw closes the file that the flow reads.
    for await (const block of flow.blocks()) await this.#sendBlock(block);
  }

  async #sendBlock(block: Uint8Array): Promise<void> {
    const { data, pipelining } = this.#session;
    for (let at = 0; at < block.length; at += SLICE) {
      if (data.full) {
        await this.#flush(false).catch((failure) => this.#explain(failure));
        await this.#readAnswers(pipelining ? WINDOW : 0);
      }
      this.#add(block.subarray(at, at + SLICE));
    }
  }

  #add(block: Uint8Array): void {
    this.#session.data.add(block);
    this.#sent += block.length;
  }

  async #flush(last: boolean): Promise<void> {
    const { connection, data } = this.#session;
    const { bytes, command } = data.take(last);
    if (command) connection.log("C:", command);
    if (last) connection.log("C:", `(${this.#sent} bytes of message)`);
    await connection.write(bytes, STEP);
    if (command && !last) this.#unanswered++;
    this.#onProgress?.({ sent: this.#sent, total: this.#mail.size });
  }

  async #readAnswers(leave: number): Promise<void> {
    const { connection } = this.#session;
    for (; this.#unanswered > leave; this.#unanswered--) {
      const reply = await connection.read("the reply to BDAT");
      if (isPositive(reply)) continue;
      throw refusal(
        `Cannot send the message to ${connection.name}`,
        reply,
        "none",
      );
    }
  }

  /** A server that hangs up on an upload often says why first. */
  async #explain(failure: Failure): Promise<never> {
    this.#unanswered++;
    await this.#readAnswers(0);
    throw failure;
  }
}
