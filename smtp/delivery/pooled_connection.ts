import { Failure, isRefusal } from "../protocol/failure.ts";
import { diagnosticOf } from "../protocol/reply.ts";
import { Session } from "../protocol/session.ts";
import type { Settings } from "../settings/client_settings.ts";
import { reasonOf } from "../shared/check.ts";
import { Alarm, now } from "../shared/clock.ts";
import { Attempt } from "./attempt.ts";
import type { Backlog } from "./backlog.ts";
import type { Delivery } from "./delivery.ts";
import { verifyResult } from "./result.ts";
import type { Link, ServerRecord } from "./server_record.ts";

/** What a connection needs of its pool. */
export interface ConnectionOwner {
  readonly settings: Settings;
  readonly backlog: Backlog;
  /** The next delivery, if it may start and is to go on `connection`. */
  take(connection: PooledConnection): Delivery | undefined;
  /** Is called when `connection` has no more to do, or has closed. */
  release(connection: PooledConnection): void;
  /** Is called when a server may have come to bear more connections. */
  dispatch(): void;
}

/** One session with one server, which carries deliveries one after another. */
export class PooledConnection implements Link {
  readonly server: ServerRecord;
  readonly session: Session;
  readonly openedAt: number = now();
  readonly setbacks: number;
  busySince: number | undefined = this.openedAt;
  #pool: ConnectionOwner;
  /** The session can take no further transaction. */
  #exhausted = false;
  #current: Attempt | undefined;
  /** The attempt whose envelope goes behind the data of the current one. */
  #ahead: Attempt | undefined;
  /** The envelope of a delivery that has gone elsewhere is on the wire. */
  #outOfStep = false;
  #stall = new Alarm(() => this.#watchAhead());
  #abandon = () => this.session.abandon();
  /** The caller's code then runs while the server reads the next message. */
  #afterNextWrite = (resolve: () => void) =>
    this.session.connection.onNextWait(resolve);

  constructor(pool: ConnectionOwner, server: ServerRecord) {
    this.#pool = pool;
    this.server = server;
    this.setbacks = server.setbacks;
    this.session = new Session(server.endpoint, pool.settings);
    server.links.add(this);
  }

  get state(): Link["state"] {
    if (this.session.connection.closed) return "closed";
    if (!this.session.isSetUp) return "set-up";
    return this.busySince === undefined ? "idle" : "busy";
  }

  /** Carries `first`, and further deliveries while there are any. It never rejects. */
  async run(first: Delivery): Promise<void> {
    this.busySince = now();
    this.#current = new Attempt(this, first);
    for (; this.#current; this.#current = this.#nextAttempt()) {
      const { delivery } = this.#current;
      await this.#carry(this.#current);
      // A crash then leaves at most one message in doubt for each connection.
      if (delivery.claim) await delivery.claim.recorded;
    }
    // The server counts this connection until it has answered QUIT.
    if (this.#usedUp) await this.session.quit();
    this.#rest();
  }

  /**
   * Sets the session up, with no delivery. If that fails, the next probe waits
   * `spacing` times as long as this one took.
   */
  async probe(spacing: number): Promise<void> {
    const attempt = new Attempt(this, undefined);
    await this.#setUp().catch((error) => {
      attempt.judge(asFailure(error));
      this.server.probeAt = now() + spacing * (now() - this.openedAt);
    });
    this.#rest();
  }

  /** Ends its work, except for the transactions that have begun. */
  stop(reason: unknown): void {
    for (const attempt of [this.#current, this.#ahead]) {
      if (!attempt?.transaction) attempt?.delivery.stop(reason);
    }
    if (!this.session.isSetUp) this.session.abandon();
  }

  /** Closes an idle connection. */
  close(): Promise<void> {
    this.server.links.delete(this);
    return this.session.quitWithoutWaiting();
  }

  get #usedUp(): boolean {
    const { transactions, delivered, limits } = this.session;
    const most = Math.min(this.#pool.settings.maxMessages, limits.transactions);
    return this.#exhausted || transactions >= most ||
      delivered >= this.server.messagesPerSession.value;
  }

  async #setUp(): Promise<void> {
    await this.session.open(this.server.mechanism);
    this.server.noteSetUp(this.session);
    this.#pool.dispatch();
  }

  #rest(): void {
    this.busySince = undefined;
    this.session.connection.rest();
    this.#stall.clear();
    if (this.state === "closed") this.server.links.delete(this);
    this.#pool.release(this);
  }

  #nextAttempt(): Attempt | undefined {
    const ahead = this.#ahead;
    if (ahead?.delivery.settled || this.#outOfStep) this.session.abandon();
    if (this.state === "closed") return void this.#dropAhead();
    this.#ahead = undefined;
    if (ahead || this.#usedUp) return ahead;
    const delivery = this.#pool.take(this);
    if (!delivery) return undefined;
    this.#pool.dispatch();
    return new Attempt(this, delivery);
  }

  #dropAhead(): void {
    const ahead = this.#ahead;
    this.#ahead = undefined;
    if (ahead) this.#pool.backlog.requeue(ahead.delivery);
  }

  async #carry(attempt: Attempt): Promise<void> {
    const { delivery } = attempt;
    const { session } = this;
    const reused = session.isSetUp;
    delivery.begin(this.#abandon);
    try {
      if (!reused) await this.#setUp();
      if (delivery.draft) return await this.#transact(attempt);
      if (reused) await session.demand("NOOP");
      delivery.noteVerified(verifyResult(session));
    } catch (error) {
      const failure = asFailure(error);
      // A refusal ends the doubt, also for an abort during the clean-up.
      if (isRefusal(failure)) delivery.noteRefused();
      await attempt.transaction?.cancel();
      const action = attempt.judge(failure);
      if (this.state === "closed") this.#dropAhead();
      delivery.recover(this.server, failure, action);
    }
  }

  /** Runs one transaction, which may only check recipients, or reach only some. */
  async #transact(attempt: Attempt): Promise<void> {
    const { delivery } = attempt;
    const { pace } = this.server;
    const { connection } = this.session;
    const recipients = delivery.recipients!;
    if (!attempt.transaction) {
      const turn = pace.takeTurn("MAIL", connection);
      if (turn) await turn;
      await attempt.prepare();
    }
    const { transaction } = attempt;
    if (!transaction) {
      this.#exhausted = true;
      return delivery.conclude(this);
    }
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
      return delivery.conclude(this);
    }

    const last = transaction.accepted.length === recipients.pending;
    if (!last) delivery.keepContent();
    await transaction.sendData();
    if (delivery.claim) {
      await pace.takeTurn("claim", connection);
      if (!await delivery.takeClaim(transaction)) return transaction.cancel();
    }
    const turn = pace.takeTurn("end of data", connection);
    if (turn) await turn;
    // The earlier attempt may have been refused for the envelope behind it.
    if (last && !attempt.redone && this.#mayOverlap) await this.#beginAhead();
    delivery.noteEndOfData(transaction.accepted);
    const sending = transaction.sendEnd(this.#ahead?.transaction);
    this.#pool.backlog.composeAhead();
    await sending;
    const reply = await transaction.readFinalReply();
    delivery.noteDelivered(transaction, diagnosticOf(reply));
    attempt.noteDelivered();
    const nextIsReady = this.#ahead?.transaction?.isReady;
    delivery.conclude(this, nextIsReady ? this.#afterNextWrite : undefined);
  }

  /** Whether the next envelope may go behind the data that is being sent. */
  get #mayOverlap(): boolean {
    const { server, session } = this;
    return server.takesOverlap(session) && !this.#usedUp &&
      session.delivered + 1 < server.messagesPerSession.value &&
      server.pace.isOpen("MAIL");
  }

  #beginAhead(): Promise<void> | undefined {
    const delivery = this.#pool.take(this);
    this.#ahead = delivery && new Attempt(this, delivery);
    this.#watchAhead();
    if (!delivery?.draft) return undefined;
    this.server.pace.pass("MAIL");
    // A failure comes again, and is dealt with, when that delivery's turn comes.
    return this.#ahead!.prepare().catch(() => {});
  }

  /** The reply to the data may take `dataTimeout`. The delivery behind waits only for `timeout`. */
  #watchAhead(): void {
    if (!this.#ahead) return;
    const due = this.#ahead.createdAt + this.#pool.settings.timeout;
    if (now() < due) return this.#stall.set(due);
    this.#outOfStep = true;
    this.#dropAhead();
    this.#pool.dispatch();
  }
}

function asFailure(error: unknown): Failure {
  return error instanceof Failure
    ? error
    : new Failure("fatal", reasonOf(error), { cause: error });
}
