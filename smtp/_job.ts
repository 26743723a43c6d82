import type { MessageSettings } from "./_message_settings.ts";
import { onAbort } from "./_on_abort.ts";
import { SmtpError } from "./error.ts";
import { reasonOf } from "./mime/check.ts";
import type { Draft } from "./mime/draft.ts";
import type { Endpoint } from "./protocol/connection.ts";
import { Failure, lasting } from "./protocol/failure.ts";
import { enhancedCodeOf } from "./protocol/reply.ts";
import type { SendResult } from "./result.ts";

/** How often a message goes back to a server that hung up on it. */
const REDIALS = 2;

const LONGEST_BACK_OFF = 10 * 60_000;

/**
 * One call of `send`, from acceptance to its one outcome. Whether a message may
 * be tried again is decided here and nowhere else. A job without a draft only
 * checks that a server can be used.
 */
export class Job {
  readonly settings: MessageSettings;
  readonly outcome: Promise<SendResult | undefined>;
  draft: Draft | undefined;
  settled = false;
  /** The end of the data has left, and no verdict has come. */
  inDoubt = false;
  /** Stops the work that is being done for this job. */
  interrupt: (() => void) | undefined;
  /** Why the last round of attempts was given up. */
  error: SmtpError | undefined;
  #endpoints: readonly Endpoint[];
  #requeue: (job: Job) => void;
  #settlers = Promise.withResolvers<SendResult | undefined>();
  #unwatch: (() => void)[];
  /** The servers still to be tried, the current one first. */
  #route: readonly Endpoint[];
  #redials = 0;
  #retries = 0;
  /** The latest failure at each server. */
  #failures: Map<Endpoint, Failure> | undefined;

  constructor(
    settings: MessageSettings,
    endpoints: readonly Endpoint[],
    requeue: (job: Job) => void,
  ) {
    for (const signal of settings.signals) signal.throwIfAborted();
    this.settings = settings;
    this.outcome = this.#settlers.promise;
    this.#route = this.#endpoints = endpoints;
    this.#requeue = requeue;
    this.#unwatch = settings.signals.map((signal) =>
      onAbort(signal, (reason) => this.#abort(reason))
    );
  }

  /** The server to connect to next. */
  get endpoint(): Endpoint {
    return this.#route[0]!;
  }

  /** No other server is left to try. */
  get atLastServer(): boolean {
    return this.#route.length === 1;
  }

  finish(result?: SendResult): void {
    this.interrupt = undefined;
    this.inDoubt = false;
    const deferred = result?.sent === false &&
      result.rejected.every(({ code }) => code >= 400 && code < 500);
    if (deferred && this.#retryLater()) return;
    this.#settle();
    this.#settlers.resolve(result);
  }

  reject(error: unknown): void {
    this.#settle();
    this.#settlers.reject(error);
  }

  /**
   * Takes a failed attempt, and returns whether to try again at once on a new
   * connection. A `reused` connection may have been stale, so it does not count.
   */
  fail(error: unknown, reused: boolean): boolean {
    this.interrupt = this.error = undefined;
    if (this.settled) return false;
    const failure = error instanceof Failure
      ? error
      : lasting(reasonOf(error), "none", error);
    // Only a refusal proves that the server did not take the message.
    if (this.inDoubt && (failure.reply?.code ?? 0) < 400) {
      this.reject(maybeSent(failure.message, failure.cause));
      return false;
    }
    this.inDoubt = false;
    (this.#failures ??= new Map()).set(this.endpoint, failure);

    const again = failure.remedy !== "none" &&
      (reused || this.#moveOn(failure));
    if (again && !this.draft?.spent()) return true;
    this.error = this.#toError(failure, again);
    this.giveUp(this.error);
    return false;
  }

  /** Ends the job with `error`, unless it is temporary and retries are left. */
  giveUp(error: SmtpError): void {
    if (!(error.retryable && this.#retryLater())) this.reject(error);
  }

  #moveOn({ remedy }: Failure): boolean {
    const redial = remedy === "new connection" && this.#redials++ < REDIALS;
    const route = [...this.#route.slice(1), ...redial ? [this.endpoint] : []];
    if (route.length > 0) this.#route = route;
    return route.length > 0;
  }

  #retryLater(): boolean {
    const { retries, retryDelay } = this.settings;
    if (this.settled || this.#retries >= retries || this.draft?.spent()) {
      return false;
    }
    const delay = retryDelay * 2 ** Math.min(this.#retries++, 30);
    this.#route = this.#endpoints;
    this.#redials = 0;
    this.#failures = undefined;
    const timer = setTimeout(() => {
      this.interrupt = undefined;
      this.#requeue(this);
    }, Math.min(delay, Math.max(retryDelay, LONGEST_BACK_OFF)));
    this.interrupt = () => clearTimeout(timer);
    return true;
  }

  #toError(last: Failure, wantedAgain: boolean): SmtpError {
    const failures = last.remedy === "none"
      ? [last]
      : [...this.#failures!.values()];
    const retryable = failures.some(({ temporary }) => temporary);
    const messages = failures.map(({ message }) => message);
    const spent = (wantedAgain || retryable) && this.draft?.spent();
    if (spent) {
      messages.push(
        `no second attempt was made, as ${spent} is a stream that can be read only once: pass a path, Blob or bytes`,
      );
    }
    const { reply } = failures.findLast(({ reply }) => reply) ?? last;
    return new SmtpError(messages.join("; "), {
      code: reply?.code,
      enhancedCode: reply && enhancedCodeOf(reply),
      retryable,
      cause: last.cause,
    });
  }

  #abort(reason: unknown): void {
    const { interrupt } = this;
    this.reject(
      this.inDoubt
        ? maybeSent(
          "Cannot get the verdict on the data: the send was aborted",
          reason,
        )
        : reason,
    );
    interrupt?.();
  }

  #settle(): void {
    this.settled = true;
    for (const unwatch of this.#unwatch) unwatch();
  }
}

function maybeSent(message: string, cause: unknown): SmtpError {
  return new SmtpError(
    `${message}; the message may have been accepted, so it was not sent again`,
    { maybeSent: true, cause },
  );
}
