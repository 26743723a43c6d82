import { Failure } from "../protocol/failure.ts";
import { quote, reasonOf } from "../shared/check.ts";
import { now } from "../shared/clock.ts";
import { Watchdog } from "../shared/watchdog.ts";
import type { Ledger } from "./ledger.ts";

const ENDED = "its send has ended";

/**
 * The calls that one send makes to the store for its key. Each has a time limit, ends
 * with the send, and throws a fault of the store as a temporary `Failure`.
 */
export class StoreCalls {
  #ledger: Ledger;
  #key: string;
  #askedAt = now();
  #watchdog: Watchdog | undefined;
  #ended = false;

  constructor(ledger: Ledger, key: string) {
    this.#ledger = ledger;
    this.#key = key;
  }

  get ended(): boolean {
    return this.#ended;
  }

  /** A silent store costs the messages that wait together one timeout, not one each. */
  async get(): Promise<string | undefined> {
    const ledger = this.#ledger;
    const start = now();
    try {
      if (ledger.hasStalled(this.#askedAt)) throw this.failure(this.#timedOut);
      return await this.wait(ledger.get(this.#key));
    } finally {
      this.#askedAt = now();
      ledger.noteRead(start, this.#askedAt);
    }
  }

  async compareAndSet(
    expected: string | undefined,
    text: string,
  ): Promise<boolean> {
    const ledger = this.#ledger;
    try {
      return await this.wait(ledger.compareAndSet(this.#key, expected, text));
    } catch (failure) {
      if (!this.#ended) ledger.noteFailedClaim();
      throw failure;
    }
  }

  async wait<T>(work: Promise<T>): Promise<T> {
    const watchdog: Watchdog = this.#watchdog = new Watchdog(() =>
      watchdog.end(this.#timedOut)
    );
    try {
      const watched = watchdog.watch(work, "the store", this.#ledger.timeout);
      if (this.#ended) watchdog.end(ENDED);
      return await watched;
    } catch (cause) {
      if (cause === this.#timedOut) throw this.failure(cause);
      // A refused connection to a name with several addresses has no message of its own.
      const first = cause instanceof AggregateError ? cause.errors[0] : cause;
      const reason = `${reasonOf(first)}; check the store and send again`;
      throw this.failure(reason, cause);
    } finally {
      watchdog.rest();
    }
  }

  /** Ends every wait, also those to come. */
  end(): void {
    this.#ended = true;
    this.#watchdog?.end(ENDED);
  }

  failure(reason: string, cause?: unknown): Failure {
    const key = quote(this.#key);
    const message = `Cannot use the idempotency store for ${key}: ${reason}`;
    return new Failure("no store", message, { cause });
  }

  get #timedOut(): string {
    return `timed out after ${this.#ledger.timeout} ms, check the store or raise "timeout"`;
  }
}
