import type { Claim } from "../idempotency/claim.ts";
import type { Receipt, Standing } from "../idempotency/record.ts";
import type { CheckedMessage, Draft } from "../mime/draft.ts";
import { END_OF_DATA } from "../protocol/connection.ts";
import { Failure } from "../protocol/failure.ts";
import type { Transaction } from "../protocol/transaction.ts";
import type { MessageSettings } from "../settings/message_settings.ts";
import { now } from "../shared/clock.ts";
import { Composition } from "./composition.ts";
import type { SmtpError } from "./error.ts";
import { onAbort } from "./on_abort.ts";
import { type Action, backOff, isDeferred, isTemporary } from "./policy.ts";
import { errorOf, type Problem, problemOf } from "./problem.ts";
import { Recipients } from "./recipients.ts";
import { type SendResult, sendResult, type VerifyResult } from "./result.ts";
import { Route } from "./route.ts";
import type { Link, Outage, ServerRecord } from "./server_record.ts";

/** What a delivery needs of its pool. */
export interface DeliveryOwner {
  readonly servers: readonly ServerRecord[];
  /** Returns a delivery to the head of the queue. */
  requeue(delivery: Delivery): void;
  /** Queues a delivery again after `delay` milliseconds. */
  postpone(delivery: Delivery, delay: number): void;
  /** Is called once, when a delivery has its outcome. */
  onSettled(): void;
}

export interface DeliveryInit {
  readonly settings: MessageSettings;
  /** A delivery without one is a call of `verify`. */
  readonly message?: CheckedMessage | undefined;
  /** Present if the message has an idempotency key. */
  readonly claim?: Claim | undefined;
  readonly onBackOff?: (() => void) | undefined;
}

type State =
  /** It is in a queue, or in a back-off. */
  | "waiting"
  /** The same, between two transactions of one attempt. */
  | "split"
  /** A connection has it, and the server cannot have taken it. */
  | "sending"
  /** The end of the data has left, and no reply has come. */
  | "in doubt"
  | "settled";

/**
 * One call of `send` or `verify`, from acceptance to its one outcome. It is encoded
 * only shortly before each round, and holds little otherwise.
 */
export class Delivery {
  readonly settings: MessageSettings;
  readonly outcome: Promise<SendResult | VerifyResult>;
  readonly claim: Claim | undefined;
  #state: State = "waiting";
  #owner: DeliveryOwner;
  #composition: Composition | undefined;
  #recipients: Recipients | undefined;
  #route: Route | undefined;
  #attempts = 0;
  #retried = 0;
  /** While it is in doubt: how many recipients are left for later transactions. */
  #untried = 0;
  /** Only a connection that was opened after this time suits it. */
  #suspectUntil = -1;
  /** For `verify`: when it was called. */
  #askedAt: number | undefined;
  /** The text with which a server last took the message. */
  #response: string | undefined;
  /** Stops the work that a connection is doing for it. */
  #interrupt: (() => void) | undefined;
  #onBackOff: (() => void) | undefined;
  #resolve!: (result: SendResult | VerifyResult) => void;
  #reject!: (error: unknown) => void;
  #unwatch: (() => void)[] | undefined;

  constructor(owner: DeliveryOwner, init: DeliveryInit) {
    const { settings, message } = init;
    for (const signal of settings.signals) signal.throwIfAborted();
    this.#owner = owner;
    this.settings = settings;
    this.claim = init.claim;
    this.#composition = message && new Composition(message, settings);
    this.#onBackOff = init.onBackOff;
    if (!message) this.#askedAt = now();
    this.outcome = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    if (settings.signals.length === 0) return;
    this.#unwatch = settings.signals.map((signal) =>
      onAbort(signal, (reason) => this.#abort(reason))
    );
  }

  get settled(): boolean {
    return this.#state === "settled";
  }

  get draft(): Draft | undefined {
    return this.#composition?.draft;
  }

  get recipients(): Recipients | undefined {
    return this.#recipients;
  }

  get route(): Route {
    return this.#route ??= new Route(this.#owner.servers);
  }

  get needsComposing(): boolean {
    if (!this.#composition) return false;
    return !this.#composition.draft || this.claim?.needsLookUp === true;
  }

  get hasRetry(): boolean {
    return backOff(this.settings, this.#retried) !== undefined;
  }

  /** The attempt before ended in "reconnect". */
  get isRedone(): boolean {
    return this.#suspectUntil === Infinity;
  }

  suits(link: Link): boolean {
    return link.openedAt > this.#suspectUntil;
  }

  /** `verify` takes no failure from before its call for an answer. */
  doubts(outage: Outage): boolean {
    return outage.at <= (this.#askedAt ?? -1);
  }

  /**
   * Checks the message, looks its key up, and encodes it. Gives false if that has
   * settled or postponed the delivery.
   */
  compose(timeout: number): Promise<boolean> {
    return this.#composition!.compose(timeout, (addresses) => {
      this.#recipients ??= new Recipients(addresses, this.settings.atLeastOne);
      return !this.claim || this.#lookUp(this.claim);
    }).catch((error) => {
      if (error instanceof Failure) this.#giveUp([error]);
      else this.#fail(error);
      return false;
    });
  }

  /** A connection takes it up. An abort calls `interrupt`. */
  begin(interrupt: () => void): void {
    if (this.#state === "waiting") this.#attempts++;
    this.#enter("sending");
    this.#suspectUntil = -1;
    this.#interrupt = interrupt;
  }

  /** Call this before the data goes, if it will have to go again to other recipients. */
  keepContent(): void {
    this.#composition!.keepStreams();
  }

  /** Gives whether the end of the data may go. If not, the delivery has been seen to. */
  async takeClaim({ accepted: claimed }: Transaction): Promise<boolean> {
    if (this.settled) return false;
    const won = await this.claim!.take({ ...this.#standing, claimed })
      .catch((failure: Failure) => failure);
    if (won === true && !this.settled) return true;
    this.#release();
    this.#enter("waiting");
    if (won instanceof Failure) this.#giveUp([won]);
    else this.#postpone(0);
    return false;
  }

  /** Call this before the end of the data is written for `recipients`. */
  noteEndOfData(recipients: readonly string[]): void {
    this.#untried = this.#recipients!.pending - recipients.length;
    this.#enter("in doubt");
  }

  noteRefused(): void {
    this.#enter("sending");
  }

  noteDelivered(transaction: Transaction, response: string): void {
    this.#enter("sending");
    this.#response = response;
    this.#recipients!.noteDelivered(transaction);
  }

  /**
   * Ends a transaction that did not fail: settles, or queues it for its further
   * recipients or a retry. `schedule` decides when the caller hears of a result.
   */
  conclude({ session }: Link, schedule?: (resolve: () => void) => void): void {
    if (this.settled) return;
    const { done, accepted, rejected } = this.#recipients!;
    this.#enter(done ? "waiting" : "split");
    if (!done) {
      this.#release();
      return this.#owner.requeue(this);
    }
    const result = sendResult(session, {
      accepted,
      rejected,
      messageId: this.#composition!.messageId!,
      response: this.#response,
      attempts: this.#attempts,
    });
    if (isDeferred(result, this.settings) && this.#retryLater()) return;
    if (result.sent) this.#release(result);
    const resolve = () => this.#resolve(result);
    if (this.claim?.recorded) this.claim.recorded.then(resolve);
    else if (schedule) schedule(resolve);
    else resolve();
    this.#settle();
  }

  noteVerified(result: VerifyResult): void {
    if (this.settled) return;
    this.#resolve(result);
    this.#settle();
  }

  /** Carries out the policy's `action` after a failure at `server`. */
  recover(server: ServerRecord, failure: Failure, action: Action): void {
    if (this.settled) return;
    if (action === "maybe sent") {
      const { message, cause } = failure;
      return this.#fail(this.#error({ message, cause }));
    }
    this.#enter("waiting");
    this.#release();
    if (action === "give up") return this.#giveUp([failure]);
    const { route } = this;
    if (action === "reconnect") this.#suspectUntil = Infinity;
    if (action === "redial") route.redial(server, failure);
    if (action === "next server") route.leave(server, failure);
    const left = route.servers.length > 0;
    if (left && !this.draft?.spent()) return this.#owner.requeue(this);
    const moved = action === "redial" || action === "next server";
    this.#giveUp(moved ? route.failures : [failure], left);
  }

  /** Ends the round with the outages of the servers up to `last`, which are all down. */
  passOver(last: ServerRecord): void {
    const { route } = this;
    for (const server of route.servers) {
      route.leave(server, server.outage!.failure);
      if (server === last) break;
    }
    const { final, failure } = last.outage!;
    this.#enter("waiting");
    this.#giveUp(final ? [failure] : route.failures);
  }

  /** Ends a delivery that is in no transaction, as its client is closing. */
  stop(cause: unknown): void {
    const what = this.#composition ? "send the message" : "verify";
    const message =
      `Cannot ${what}: the client was closed before its turn, try again with a new one`;
    this.#fail(this.#error({ message, temporary: true, cause }));
  }

  get #standing(): Standing {
    const messageId = this.#composition!.messageId!;
    return { messageId, accepted: this.#recipients!.accepted };
  }

  /** Carries out the verdict on the key. Gives whether anyone is left to send to. */
  async #lookUp(claim: Claim): Promise<boolean> {
    const [composition, recipients] = [this.#composition!, this.#recipients!];
    const verdict = await claim.lookUp(recipients.all);
    if (this.settled) return false;
    if (verdict.action === "wait") {
      this.#postpone(verdict.delay);
      return false;
    }
    if (verdict.action === "replay") {
      this.#resolve({ sent: true, ...verdict.result, replayed: true });
      composition.discardStreams();
      this.#settle();
      return false;
    }
    recipients.noteReached(verdict.accepted);
    if (verdict.action === "maybe sent") {
      composition.adopt(verdict.messageId);
      this.noteEndOfData(verdict.claimed);
      throw this.#error({ message: verdict.reason });
    }
    if (this.draft?.spent()) {
      throw new Failure("no store", "Cannot send: another call held the key");
    }
    if (verdict.messageId) composition.adopt(verdict.messageId);
    return true;
  }

  /** Puts on record who has the message, unless that is in doubt. */
  #release(receipt?: Receipt): void {
    if (this.settled || this.#state === "in doubt") return;
    if (!this.claim || !this.#recipients) return;
    this.claim.release({ ...this.#standing, receipt });
  }

  #enter(state: State): void {
    if (this.settled) return;
    this.#state = state;
    if (state === "waiting" || state === "split") this.#interrupt = undefined;
  }

  #giveUp(failures: readonly Failure[], wantedAgain = false): void {
    if (this.settled) return;
    const temporary = failures.some(isTemporary);
    if (temporary && this.#retryLater()) return;
    const spent = wantedAgain || temporary ? this.draft?.spent() : undefined;
    this.#fail(this.#error(problemOf(failures, spent)));
  }

  #retryLater(): boolean {
    const delay = backOff(this.settings, this.#retried);
    if (delay === undefined || this.draft?.spent()) return false;
    this.#retried++;
    this.#route = undefined;
    this.#suspectUntil = now();
    this.#recipients?.reopen(this.#recipients.rejected);
    this.#postpone(delay);
    return true;
  }

  /** Its next round starts with the look-up, and with encoding it anew. */
  #postpone(delay: number): void {
    if (this.settled) return;
    this.#composition?.shelve();
    if (this.claim) this.claim.needsLookUp = true;
    this.#onBackOff?.();
    this.#owner.postpone(this, delay);
  }

  #error(problem: Problem): SmtpError {
    return errorOf(problem, {
      maybeSent: this.#state === "in doubt",
      untried: this.#untried,
      accepted: this.#recipients?.accepted ?? [],
      rejected: this.#recipients?.rejected ?? [],
      messageId: this.#composition?.messageId,
      attempts: this.#attempts,
      keyed: this.claim !== undefined,
    });
  }

  #abort(cause: unknown): void {
    const inDoubt = this.#state === "in doubt";
    const what = inDoubt ? `get ${END_OF_DATA}` : "reach every recipient";
    const message = `Cannot ${what}: the send was aborted`;
    const reached = inDoubt || this.#recipients?.accepted.length;
    this.#fail(reached ? this.#error({ message, cause }) : cause, true);
  }

  /** Unless it is to be `atOnce`, the caller hears when the key has been released. */
  #fail(error: unknown, atOnce = false): void {
    if (this.settled) return;
    const interrupt = this.#interrupt;
    this.#release();
    const recorded = !atOnce && this.claim?.recorded;
    if (recorded) recorded.then(() => this.#reject(error));
    else this.#reject(error);
    this.#settle();
    interrupt?.();
  }

  #settle(): void {
    this.#state = "settled";
    this.#unwatch?.forEach((unwatch) => unwatch());
    this.claim?.stopWaiting();
    this.#composition?.release();
    this.#route = this.#interrupt = undefined;
    this.#owner.onSettled();
  }
}
