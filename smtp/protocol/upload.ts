// The data phase of a transaction. It is always DATA: BDAT saves no round trip over a
// pipelined DATA, and a server that refuses it may read the message as commands.

import { type Chunk, type Flow, isFlow } from "../shared/bytes.ts";
import type { Mail } from "../mime/draft.ts";
import { SLICE } from "./data_buffer.ts";
import { type Failure, refusalOfData } from "./failure.ts";
import { isPositive } from "./reply.ts";
import type { Session } from "./session.ts";

/** How far a message's upload has come. */
export interface Progress {
  /** Bytes handed to the network. A new attempt starts again from 0. */
  readonly sent: number;
  /** The message's size, unless part of it is a stream. */
  readonly total: number | undefined;
}

const STEP = "room for more data";

export class Upload {
  #session: Session;
  #mail: Mail;
  #onProgress: ((progress: Progress) => void) | undefined;
  /** How many pieces `gather` has taken. */
  #gathered: number | undefined;
  #sent = 0;

  constructor(
    session: Session,
    mail: Mail,
    onProgress: ((progress: Progress) => void) | undefined,
  ) {
    this.#session = session;
    this.#mail = mail;
    this.#onProgress = onProgress;
  }

  /**
   * Gathers the start of the message, which is best done while waiting for a reply.
   * The session's buffer must be free. Calls after the first do nothing.
   */
  gather(): void {
    if (this.#gathered !== undefined) return;
    const { data } = this.#session;
    data.clear();
    this.#gathered = 0;
    for (const piece of this.#mail.pieces) {
      if (isFlow(piece) || data.full || piece.length > SLICE) return;
      this.#add(piece);
      this.#gathered++;
    }
  }

  /** After `gather`, sends all but the end of the data, without which the server keeps nothing. */
  async sendBulk(): Promise<void> {
    for (const piece of this.#mail.pieces.slice(this.#gathered)) {
      await (isFlow(piece) ? this.#sendFlow(piece) : this.#sendBlock(piece));
    }
  }

  /** Sends the end of the data, and commands `behind` it. If that fails, the next reply tells. */
  sendEnd(behind: readonly string[]): Promise<void> {
    const { connection, data, settings } = this.#session;
    data.end(behind);
    if (settings.log) {
      connection.log("C:", `(${this.#sent} bytes of message)`);
      for (const line of behind) connection.log("C:", line);
    }
    return this.#flush().catch(() => {});
  }

  async #sendFlow(flow: Flow<Chunk>): Promise<void> {
    // Leaving this loop by a throw closes the file that the flow reads.
    for await (const block of flow.blocks()) await this.#sendBlock(block);
  }

  async #sendBlock(block: Chunk): Promise<void> {
    const { connection, data } = this.#session;
    for (let at = 0; at < block.length; at += SLICE) {
      if (data.full) {
        await this.#flush().catch((failure) => this.#explain(failure));
        connection.noteProgress();
      }
      const end = at + SLICE;
      this.#add(
        typeof block === "string"
          ? block.slice(at, end)
          : block.subarray(at, end),
      );
    }
  }

  #add(block: Chunk): void {
    this.#session.data.add(block);
    this.#sent += block.length;
  }

  async #flush(): Promise<void> {
    const { connection, data } = this.#session;
    await connection.write(data.take(), STEP);
    this.#onProgress?.({ sent: this.#sent, total: this.#mail.size });
  }

  /** A server that hangs up on an upload often says why first. */
  async #explain(failure: Failure): Promise<never> {
    const { connection } = this.#session;
    const reply = await connection.read(STEP);
    throw isPositive(reply) ? failure : refusalOfData(connection.name, reply);
  }
}
