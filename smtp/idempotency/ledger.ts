import type { IdempotencyStore } from "../settings/options.ts";
import { wrongType } from "../shared/check.ts";
import { Alarm, now } from "../shared/clock.ts";

/** How long a result, and then `close`, waits for an outcome to be written, in milliseconds. */
const WRITE_WAIT = 2000;

/** The pauses before a write that failed is tried again. They add up to about ten minutes. */
const PAUSES = [0.1, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 180, 180].map((s) =>
  s * 1000
);

/** An outcome that is to take the place of a claim. */
export interface Entry {
  readonly key: string;
  readonly claim: string;
  readonly outcome: string;
  /** The write of the claim, if that has not ended. */
  readonly claiming?: Promise<unknown> | undefined;
}

/**
 * A client's use of its store. An outcome that cannot be written is kept and tried
 * again, as its claim would otherwise leave the mail in doubt for good.
 */
export class Ledger {
  readonly timeout: number;
  /** When the store last answered. */
  answeredAt = -1;
  /** When a read last timed out with no answer to any other call meanwhile. */
  stalledAt = -1;
  /** The last write failed. */
  isUnwritable = false;
  #store: IdempotencyStore;
  /** By the text of the claim. */
  #unwritten = new Map<string, { entry: Entry; retry: Alarm }>();

  constructor(store: IdempotencyStore, timeout: number) {
    this.#store = store;
    this.timeout = timeout;
  }

  async get(key: string): Promise<string | undefined> {
    const text = await this.#store.get(key) ?? undefined;
    this.answeredAt = now();
    if (text === undefined || typeof text === "string") return text;
    throw wrongType("the result of get()", text, {
      expected: "a string, or undefined for none",
    });
  }

  async compareAndSet(
    key: string,
    expected: string | undefined,
    text: string,
  ): Promise<boolean> {
    // The store's code may abort the send, so it must not run amid a change of state.
    await Promise.resolve();
    try {
      const done = await this.#store.compareAndSet(key, expected, text);
      if (typeof done !== "boolean") {
        throw wrongType("the result of compareAndSet()", done, {
          expected: "true or false",
        });
      }
      this.answeredAt = now();
      this.isUnwritable = false;
      return done;
    } catch (error) {
      this.isUnwritable = true;
      throw error;
    }
  }

  /** What a stored `text` stands for, as this client knows the outcomes of its own claims. */
  latest(text: string): string {
    return this.#unwritten.get(text)?.entry.outcome ?? text;
  }

  /** Resolves when the first try has ended, or has taken too long. It never rejects. */
  record(entry: Entry): Promise<void> {
    let tries = 0;
    const write = async () => {
      const pause = PAUSES[tries++];
      if (pause === undefined) return this.#forget(entry);
      retry.set(now() + this.timeout, { unref: true });
      if (await this.#write(entry) || !this.#unwritten.has(entry.claim)) return;
      retry.set(now() + pause, { unref: true });
    };
    const retry = new Alarm(write);
    this.#unwritten.set(entry.claim, { entry, retry });
    return this.#briefly(write());
  }

  /** Tries each unwritten outcome a last time. */
  async close(): Promise<void> {
    const entries = [...this.#unwritten.values()].map(({ entry }) => entry);
    if (entries.length === 0) return;
    await this.#briefly(Promise.all(entries.map((it) => this.#write(it))));
    for (const entry of entries) this.#forget(entry);
  }

  async #write(entry: Entry): Promise<boolean> {
    const { key, claim, outcome, claiming } = entry;
    try {
      // A claim that got no answer may have been written, or may yet be.
      if (!await this.compareAndSet(key, claim, outcome) && claiming) {
        await claiming;
        await this.compareAndSet(key, claim, outcome);
      }
    } catch {
      return false;
    }
    this.#forget(entry);
    return true;
  }

  #forget({ claim }: Entry): void {
    this.#unwritten.get(claim)?.retry.clear();
    this.#unwritten.delete(claim);
  }

  #briefly(work: Promise<unknown>): Promise<void> {
    return new Promise((resolve) => {
      const limit = new Alarm(resolve);
      limit.set(now() + Math.min(this.timeout, WRITE_WAIT));
      work.then(() => (limit.clear(), resolve()));
    });
  }
}
