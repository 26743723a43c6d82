import { reasonOf } from "../shared/check.ts";
import { Failure } from "../protocol/failure.ts";
import { isErrorLimit } from "../protocol/refusals.ts";
import { diagnosticOf } from "../protocol/reply.ts";
import { Session } from "../protocol/session.ts";
import { Transaction } from "../protocol/transaction.ts";
import type { Settings } from "../settings/client_settings.ts";
import type { Delivery } from "./delivery.ts";
import { decide } from "./policy.ts";
import type { VerifyResult } from "./result.ts";
import type { ServerRecord } from "./server_record.ts";

/** What a connection needs of its pool. */
export interface ConnectionOwner {
  readonly settings: Settings;
  /** The next delivery, if it may start and suits `connection`. */
  take(connection: PooledConnection): Delivery | undefined;
  /** Returns a delivery to the head of the queue. */
  putBack(delivery: Delivery): void;
  /** Is called when `connection` has no more to do, or has closed. */
  release(connection: PooledConnection): void;
  /** Is called while the server reads, which is the time to compose further messages. */
  composeAhead(): void;
}

/** One try at a delivery. Its transaction may have been begun behind the data of another. */
interface Attempt {
  readonly delivery: Delivery;
  /** Other connections to the server were at work when it began. */
  readonly concurrent: boolean;
  /** An earlier attempt made it ask for a fresh connection. */
  readonly redone: boolean;
  transaction?: Transaction | undefined;
}

/** One session with one server, which carries deliveries one after another. */
export class PooledConnection {
  readonly server: ServerRecord;
  #pool: ConnectionOwner;
  #session: Session;
  #setUp = false;
  /** The session can take no further transaction. */
  #exhausted = false;
  #ahead: Attempt | undefined;
  #abandon = () => this.#session.abandon();
  /** The caller's code then runs while the server reads the next message. */
  #afterNextWrite = (resolve: () => void) =>
    this.#session.connection.onNextWait(resolve);

  constructor(pool: ConnectionOwner, server: ServerRecord) {
    this.#pool = pool;
    this.server = server;
    this.#session = new Session(server.endpoint, pool.settings);
  }

  get open(): boolean {
    return !this.#session.connection.closed;
  }

  suits({ needsFreshConnection, route }: Delivery): boolean {
    return !needsFreshConnection && route.accepts(this.server);
  }

  /** Carries `first`, and further deliveries while there are any. It never rejects. */
  async run(first: Delivery): Promise<void> {
    this.server.active.add(this.#session);
    let attempt: Attempt | undefined = this.#attemptAt(first);
    for (; attempt; attempt = this.#nextAttempt()) await this.#carry(attempt);
    // The server counts this connection until it has answered QUIT.
    if (this.open && this.#usedUp) await this.#session.quit();
    this.#session.connection.rest();
    this.server.active.delete(this.#session);
    this.#pool.release(this);
  }

  close(): Promise<void> {
    return this.#session.quitWithoutWaiting();
  }

  get #usedUp(): boolean {
    const { transactions, delivered, limits } = this.#session;
    const most = Math.min(this.#pool.settings.maxMessages, limits.transactions);
    return this.#exhausted || transactions >= most ||
      delivered >= this.server.messagesPerSession.value;
  }

  #nextAttempt(): Attempt | undefined {
    const ahead = this.#ahead;
    if (ahead?.delivery.settled) this.#session.abandon();
    if (!this.open) return void this.#dropAhead();
    this.#ahead = undefined;
    if (ahead || this.#usedUp) return ahead;
    const delivery = this.#pool.take(this);
    return delivery && this.#attemptAt(delivery);
  }

  #attemptAt(delivery: Delivery): Attempt {
    const redone = delivery.needsFreshConnection;
    delivery.needsFreshConnection = false;
    return { delivery, concurrent: this.server.active.size > 1, redone };
  }

  #dropAhead(): void {
    if (this.#ahead) this.#pool.putBack(this.#ahead.delivery);
    this.#ahead = undefined;
  }

  async #carry(attempt: Attempt): Promise<void> {
    const { delivery } = attempt;
    const session = this.#session;
    const reused = this.#setUp;
    delivery.interrupt = this.#abandon;
    try {
      if (!reused) {
        await session.open(this.server.mechanism);
        this.#setUp = true;
        this.server.noteSetUp(session);
      }
      if (delivery.draft) return await this.#transact(attempt);
      if (reused) await session.demand("NOOP");
      delivery.interrupt = undefined;
      delivery.finish(verifyResult(session));
    } catch (error) {
      const failure = error instanceof Failure
        ? error
        : new Failure("fatal", reasonOf(error), { cause: error });
      // A refusal ends the doubt, also for an abort during the clean-up.
      if ((failure.reply?.code ?? 0) >= 400) delivery.inDoubt = false;
      if (!this.#setUp) session.abandon();
      await attempt.transaction?.cancel();
      delivery.interrupt = undefined;
      if (!delivery.settled) this.#recover(attempt, failure, reused);
    }
  }

  /** Puts a failure to the policy, and does what it decides. */
  #recover(attempt: Attempt, failure: Failure, reused: boolean): void {
    const { delivery, transaction } = attempt;
    const { server } = this;
    const session = this.#session;
    const { kind, reply } = failure;
    // A failing server's temporary refusals are dropped, unless they are why it hung up.
    const rejected = transaction?.rejected ?? [];
    const deferralsStand = reply !== undefined && isErrorLimit(reply);
    if (!this.#setUp) server.noteFailedSetUp();
    const decision = decide({
      kind,
      reply,
      step: this.#setUp ? transaction?.step ?? "NOOP" : "set-up",
      connection: !reused ? "fresh" : session.delivered ? "used" : "reused",
      closed: !this.open,
      overlapped: transaction?.overlaps ?? false,
      concurrent: server.active.size > 1 || (this.#setUp && attempt.concurrent),
      progressed: rejected.some(({ code }) => deferralsStand || code >= 500),
      repeated: server.failsRepeatedly,
    });
    server.learn(session, failure, decision);
    const again = delivery.recover(failure, decision.action);
    if (decision.action === "give up") return;
    session.abandon();
    // A connection that fails in the same moment must not count this one as at work.
    server.active.delete(session);
    this.#dropAhead();
    if (!again) return;
    if (!deferralsStand) delivery.recipients?.reopen(rejected);
    this.#pool.putBack(delivery);
  }

  /** Runs one transaction, which may only check recipients, or reach only some. */
  async #transact(attempt: Attempt): Promise<void> {
    const { delivery } = attempt;
    const recipients = delivery.recipients!;
    const transaction = attempt.transaction ??= await this.#begin(attempt);
    if (!transaction) return this.#conclude(delivery);
    try {
      await transaction.sendEnvelope();
    } finally {
      recipients.noteReplies(transaction);
    }
    if (transaction.recipientLimit) {
      this.server.recipientsPerTransaction.value = transaction.recipientLimit;
    }
    if (transaction.accepted.length === 0 || !recipients.cleared) {
      await transaction.cancel();
      return this.#conclude(delivery);
    }

    const last = transaction.accepted.length === recipients.pending;
    if (!last) delivery.keepContent();
    await transaction.sendData();
    // The earlier attempt may have been refused for the envelope behind it.
    if (last && !attempt.redone && this.#mayOverlap) {
      this.#ahead = await this.#beginAhead();
    }
    delivery.inDoubt = true;
    const sending = transaction.sendEnd(this.#ahead?.transaction);
    this.#pool.composeAhead();
    await sending;
    const reply = await transaction.readFinalReply();
    delivery.inDoubt = false;
    delivery.response = diagnosticOf(reply);
    recipients.noteDelivered(transaction);
    this.#conclude(delivery);
  }

  /** Gives no transaction if the session's limits leave room for none of the recipients. */
  async #begin(
    { delivery, concurrent }: Attempt,
  ): Promise<Transaction | undefined> {
    const session = this.#session;
    const { draft, settings } = delivery;
    const mail = await draft!.write({
      eightBit: session.extensions.has("8BITMIME"),
      defaultSender: () => session.defaultSender(),
    });
    const all = delivery.recipients!;
    const most = this.server.recipientsPerTransaction.value;
    const recipients = session.admit(all.next(), most);
    this.#exhausted ||= !all.advancedBy(recipients);
    if (this.#exhausted) return undefined;
    const expectsData = all.committed || recipients.length === all.pending;
    return new Transaction(session, {
      mail,
      recipients,
      expectsData,
      concurrent,
      settings,
    });
  }

  /** Whether the next envelope may go behind the data that is being sent. */
  get #mayOverlap(): boolean {
    const { server } = this;
    return server.takesOverlap(this.#session) && !this.#usedUp &&
      this.#session.delivered + 1 < server.messagesPerSession.value;
  }

  async #beginAhead(): Promise<Attempt | undefined> {
    const delivery = this.#pool.take(this);
    if (!delivery) return undefined;
    const attempt = this.#attemptAt(delivery);
    // A failure comes again, and is dealt with, when that delivery's turn comes.
    attempt.transaction = delivery.draft &&
      await this.#begin(attempt).catch(() => undefined);
    return attempt;
  }

  /** Settles a delivery, or queues it for its further recipients. */
  #conclude(delivery: Delivery): void {
    delivery.interrupt = undefined;
    if (delivery.settled) return;
    const { done, accepted, rejected } = delivery.recipients!;
    if (!done) return this.#pool.putBack(delivery);
    const { endpoint, connection, mechanism } = this.#session;
    delivery.finish({
      sent: accepted.length > 0,
      accepted,
      rejected,
      messageId: delivery.draft!.messageId,
      server: endpoint.host,
      port: endpoint.port,
      secure: connection.secure,
      mechanism,
      response: delivery.response,
    }, this.#ahead?.transaction?.isReady ? this.#afterNextWrite : undefined);
  }
}

function verifyResult(
  { endpoint, connection, mechanism, extensions }: Session,
): VerifyResult {
  return {
    server: endpoint.host,
    port: endpoint.port,
    secure: connection.secure,
    mechanism,
    extensions: [...extensions].map((entry) => entry.flat().join(" ")),
  };
}
