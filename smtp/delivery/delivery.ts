import { type CheckedMessage, type Draft, makeDraft } from "../mime/draft.ts";
import { Sources } from "../mime/source.ts";
import { END_OF_DATA } from "../protocol/connection.ts";
import type { Failure } from "../protocol/failure.ts";
import { enhancedCodeOf } from "../protocol/reply.ts";
import type { Transaction } from "../protocol/transaction.ts";
import type { MessageSettings } from "../settings/message_settings.ts";
import { now } from "../shared/clock.ts";
import { SmtpError, type SmtpErrorOptions } from "./error.ts";
import { onAbort } from "./on_abort.ts";
import { type Action, backOff, isDeferred, isTemporary } from "./policy.ts";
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
  #state: State = "waiting";
  #owner: DeliveryOwner;
  #message: CheckedMessage | undefined;
  #sources: Sources | undefined;
  #draft: Draft | undefined;
  #messageId: string | undefined;
  #recipients: Recipients | undefined;
  #route: Route | undefined;
  #attempts = 0;
  #retried = 0;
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
    this.#message = message;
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
    return this.#draft;
  }

  get recipients(): Recipients | undefined {
    return this.#recipients;
  }

  get route(): Route {
    return this.#route ??= new Route(this.#owner.servers);
  }

  get needsComposing(): boolean {
    return this.#message !== undefined && !this.#draft;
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

  /** Checks and encodes the message. Bad input settles the delivery. */
  async compose(timeout: number): Promise<void> {
    const { settings } = this;
    this.#sources = new Sources(timeout, settings.dkim !== undefined);
    try {
      const draft = await makeDraft(this.#message!, {
        settings,
        sources: this.#sources,
        messageId: this.#messageId,
      });
      if (this.settled) return;
      this.#draft = draft;
      this.#messageId = draft.messageId;
      this.#recipients ??= new Recipients(
        draft.recipients,
        settings.atLeastOne,
      );
      if (draft.recipients.length > 0) return;
      throw new RangeError(
        'Cannot send a message without recipients: give "to", "cc", "bcc" or "recipients", or set "readHeaders" to use those inside a raw message or MimePart',
      );
    } catch (error) {
      this.#fail(error);
    }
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
    this.#sources?.keepStreams();
  }

  /** Call this before the end of the data is written. */
  noteEndOfData(): void {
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
    if (!done) return this.#owner.requeue(this);
    const result = sendResult(session, {
      accepted,
      rejected,
      messageId: this.#messageId!,
      response: this.#response,
      attempts: this.#attempts,
    });
    if (isDeferred(result, this.settings) && this.#retryLater()) return;
    if (schedule) schedule(() => this.#resolve(result));
    else this.#resolve(result);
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
      return this.#fail(this.#error(failure.message, { cause: failure.cause }));
    }
    this.#enter("waiting");
    if (action === "give up") return this.#giveUp([failure]);
    const { route } = this;
    if (action === "reconnect") this.#suspectUntil = Infinity;
    if (action === "redial") route.redial(server, failure);
    if (action === "next server") route.leave(server, failure);
    const left = route.servers.length > 0;
    if (left && !this.#draft?.spent()) return this.#owner.requeue(this);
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
    const what = this.#message ? "send the message" : "verify";
    this.#fail(this.#error(
      `Cannot ${what}: the client was closed before its turn, try again with a new one`,
      { retryable: true, cause },
    ));
  }

  #enter(state: State): void {
    if (this.settled) return;
    this.#state = state;
    if (state === "waiting" || state === "split") this.#interrupt = undefined;
  }

  #giveUp(failures: readonly Failure[], wantedAgain = false): void {
    const temporary = failures.some(isTemporary);
    if (temporary && this.#retryLater()) return;
    const messages = failures.map(({ message }) => message);
    const spent = (wantedAgain || temporary) && this.#draft?.spent();
    if (spent) {
      messages.push(
        `no second attempt was made, as ${spent} is a stream that can be read only once: pass a path, Blob or bytes`,
      );
    }
    const reply = failures.findLast(({ reply }) => reply)?.reply;
    this.#fail(this.#error(messages.join("; "), {
      code: reply?.code,
      enhancedCode: reply && enhancedCodeOf(reply),
      retryable: temporary,
      cause: failures.at(-1)!.cause,
    }));
  }

  #retryLater(): boolean {
    const delay = backOff(this.settings, this.#retried);
    if (delay === undefined || this.#draft?.spent()) return false;
    this.#retried++;
    this.#route = undefined;
    this.#suspectUntil = now();
    this.#recipients?.reopen(this.#recipients.rejected);
    // It is encoded anew for its next round, unless a stream would be lost by that.
    if (!this.#sources?.hasStreams) this.#draft = this.#sources = undefined;
    this.#onBackOff?.();
    this.#owner.postpone(this, delay);
    return true;
  }

  /** An error that says who has the message. If anyone may, it is not safe to send again. */
  #error(message: string, options: SmtpErrorOptions): SmtpError {
    const accepted = this.#recipients?.accepted ?? [];
    const maybeSent = this.#state === "in doubt";
    if (maybeSent) {
      message +=
        "; the message may have been accepted, so it was not sent again";
    }
    if (accepted.length > 0) {
      message +=
        `; the ${accepted.length} recipients in "accepted" already have it`;
    }
    return new SmtpError(message, {
      ...options,
      retryable: options.retryable && accepted.length === 0,
      maybeSent,
      accepted,
      rejected: this.#recipients?.rejected,
      messageId: this.#messageId,
      attempts: this.#attempts,
    });
  }

  #abort(cause: unknown): void {
    const inDoubt = this.#state === "in doubt";
    const what = inDoubt ? `get ${END_OF_DATA}` : "reach every recipient";
    this.#fail(
      inDoubt || this.#recipients?.accepted.length
        ? this.#error(`Cannot ${what}: the send was aborted`, { cause })
        : cause,
    );
  }

  #fail(error: unknown): void {
    if (this.settled) return;
    const interrupt = this.#interrupt;
    this.#reject(error);
    this.#settle();
    interrupt?.();
  }

  #settle(): void {
    this.#state = "settled";
    this.#unwatch?.forEach((unwatch) => unwatch());
    this.#sources?.release();
    // After a long wait this object is in the old generation, and even as garbage
    // would keep all that it refers to until a full collection.
    this.#draft =
      this.#message =
      this.#sources =
      this.#route =
      this.#interrupt =
        undefined;
    this.#owner.onSettled();
  }
}
