import type { Job } from "./_job.ts";
import type { Settings } from "./_settings.ts";
import type { SmtpError } from "./error.ts";
import { Failure } from "./protocol/failure.ts";
import { userAt } from "./protocol/identity.ts";
import { diagnosticOf, type Reply } from "./protocol/reply.ts";
import { Session } from "./protocol/session.ts";
import { Transaction } from "./protocol/transaction.ts";
import type { SendResult } from "./result.ts";

export interface Dispatcher {
  /** The next job, if one is waiting and may start. */
  take(): Job | undefined;
  /** Like `take`, but if there is none, the courier counts as idle from now on. */
  takeOrRest(courier: Courier): Job | undefined;
  /** Takes back the jobs of a courier that gets no connection, if others are at work. */
  relieve(jobs: readonly Job[]): boolean;
  /** Fails the waiting jobs, as no server can be used. */
  failWaiting(error: SmtpError): void;
}

/** Carries jobs over one connection at a time. */
export class Courier {
  #settings: Settings;
  #dispatcher: Dispatcher;
  #session: Session | undefined;
  /** Jobs that were taken and await an attempt, the next one first. */
  #hand: Job[] = [];
  /** The next job's transaction, begun behind the data of the one before. */
  #ahead: Transaction | undefined;

  constructor(settings: Settings, dispatcher: Dispatcher) {
    this.#settings = settings;
    this.#dispatcher = dispatcher;
  }

  get connected(): boolean {
    return this.#session?.connection.closed === false;
  }

  /** Carries `first`, and further jobs until none is waiting. It never rejects. */
  async run(first: Job): Promise<void> {
    let job: Job | undefined = first;
    for (; job; job = this.#hand.shift() ?? this.#dispatcher.takeOrRest(this)) {
      const reused = this.connected;
      const begun = reused ? this.#ahead : undefined;
      this.#ahead = undefined;
      if (job.settled) {
        if (begun) this.#session!.abandon();
        continue;
      }
      job.interrupt = () => this.#session?.abandon();
      const refused = reused ? undefined : await this.#connect(job);
      if (!refused) await this.#attempt(job, this.#session!, begun, reused);
      else if (this.#handOver(job)) return;
      else this.#failToConnect(job, refused.error);
      if (!this.#ahead && this.#usedUp) await this.quit();
    }
    this.#session?.connection.rest();
  }

  async quit(): Promise<void> {
    await this.#session?.quit();
  }

  get #usedUp(): boolean {
    return this.#session!.transactions >= this.#settings.maxMessages;
  }

  async #connect(job: Job): Promise<{ error: unknown } | undefined> {
    const session = this.#session = new Session(job.endpoint, this.#settings);
    try {
      await session.open();
    } catch (error) {
      session.abandon();
      job.interrupt = undefined;
      return { error };
    }
  }

  /** Servers limit the connections of one client, so the others may well get through. */
  #handOver(job: Job): boolean {
    return !job.settled && job.atLastServer &&
      this.#dispatcher.relieve([job, ...this.#hand]);
  }

  #failToConnect(job: Job, error: unknown): void {
    if (job.fail(error, false)) return void this.#hand.unshift(job);
    // Those waiting would meet the same, one timeout or wrong password after another.
    const lasts = error instanceof Failure && error.remedy !== "new connection";
    if (lasts && job.error) this.#dispatcher.failWaiting(job.error);
  }

  async #attempt(
    job: Job,
    session: Session,
    begun: Transaction | undefined,
    reused: boolean,
  ): Promise<void> {
    let transaction;
    try {
      if (!job.draft) {
        if (reused) await session.demand("NOOP");
        return job.finish();
      }
      transaction = begun ?? await transactionOf(job, session);
      if (await transaction.readEnvelope()) {
        await transaction.sendBulk();
        this.#ahead = await this.#lookAhead(session);
        job.inDoubt = true;
        await transaction.sendEnd(this.#ahead);
        const verdict = await transaction.readVerdict();
        return job.finish(resultOf(job, session, transaction, verdict));
      }
      await transaction.cancel();
      job.finish(resultOf(job, session, transaction));
    } catch (error) {
      await transaction?.cancel();
      // Not all servers say 421 before they drop an idle connection, and then
      // their last words pass for the reply to MAIL.
      const stale = reused && transaction?.opened === false && !this.connected;
      if (stale && error instanceof Failure) error.remedy = "new connection";
      if (!job.fail(error, reused)) return;
      session.abandon();
      this.#hand.unshift(job);
    }
  }

  /** The next job's transaction, if its envelope can ride behind the current data. */
  async #lookAhead(session: Session): Promise<Transaction | undefined> {
    if (!session.pipelining || this.#usedUp) return undefined;
    const job = this.#hand.shift() ?? this.#dispatcher.take();
    if (!job) return undefined;
    this.#hand.unshift(job);
    if (!job.draft || job.settled) return undefined;
    // A failure comes again, and is dealt with, when that job's turn comes.
    return await transactionOf(job, session).catch(() => undefined);
  }
}

async function transactionOf(job: Job, session: Session): Promise<Transaction> {
  const mail = await job.draft!.write({
    eightBit: session.extensions.has("8BITMIME"),
    defaultSender: () => userAt(session.client),
  });
  return new Transaction(session, mail, job.settings);
}

function resultOf(
  job: Job,
  { endpoint, connection, mechanism }: Session,
  { accepted, rejected }: Transaction,
  verdict?: Reply,
): SendResult {
  return {
    sent: verdict !== undefined,
    accepted: verdict ? accepted : [],
    rejected,
    messageId: job.draft!.messageId,
    server: endpoint.host,
    port: endpoint.port,
    secure: connection.secure,
    mechanism,
    response: verdict && diagnosticOf(verdict),
  };
}
