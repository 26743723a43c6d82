import type { IdempotencyStore } from "../settings/options.ts";
import { wrongType } from "../shared/check.ts";
import { Alarm, now } from "../shared/clock.ts";

/** How long a result, and then `close`, waits for an outcome to be written, in milliseconds. */
const WRITE_WAIT = 2000;

/** A write that fails is tried again after pauses that double, in milliseconds. */
const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 30_000;
const GIVE_UP_AFTER = 60 * 60_000;

/** For so many milliseconds, a read that timed out stands for the reads that waited behind it. */
const STALL_LIFETIME = 1000;

/** An outcome that is to be put on record. */
export interface Entry {
  readonly key: string;
  /**
   * The texts that it may replace, oldest first. A write that got no answer may have
   * landed or may yet, so both the text before it and its own are among them.
   */
  readonly over: readonly (string | undefined)[];
  readonly outcome: string;
}

/**
 * A client's use of its store. An outcome that cannot be written is kept and tried
 * again, as its claim would otherwise leave the mail in doubt for good.
 */
export class Ledger {
  readonly timeout: number;
  #answeredAt = -1;
  /** When a read last timed out with no answer to any other call meanwhile. */
  #stalledAt = -1;
  #isUnwritable = false;
  #store: IdempotencyStore;
  /** By the last text that each may replace, which is usually a claim. */
  #unwritten = new Map<string | undefined, { entry: Entry; retry: Alarm }>();

  constructor(store: IdempotencyStore, timeout: number) {
    this.#store = store;
    this.timeout = timeout;
  }

  /** A claim has failed or timed out, and no write has been answered since. */
  get isUnwritable(): boolean {
    return this.#isUnwritable;
  }

  /** Whether a read has just timed out while a message was waiting, as it has `since` then. */
  hasStalled(since: number): boolean {
    return this.#stalledAt >
      Math.max(since, this.#answeredAt, now() - STALL_LIFETIME);
  }

  /** A read was waited for from `start` until `end`. */
  noteRead(start: number, end: number): void {
    const silence = end - Math.max(start, this.#answeredAt);
    if (silence >= this.timeout) this.#stalledAt = end;
  }

  noteFailedClaim(): void {
    this.#isUnwritable = true;
  }

  async get(key: string): Promise<string | undefined> {
    const text = await this.#store.get(key) ?? undefined;
    this.#answeredAt = now();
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
    const done = await this.#store.compareAndSet(key, expected, text);
    if (typeof done !== "boolean") {
      throw wrongType("the result of compareAndSet()", done, {
        expected: "true or false",
      });
    }
    this.#answeredAt = now();
    this.#isUnwritable = false;
    return done;
  }

  /** What a stored `text` stands for, as this client knows the outcomes of its own claims. */
  latest(text: string): string {
    return this.#unwritten.get(text)?.entry.outcome ?? text;
  }

  /** Resolves when the first try has ended, or has taken too long. It never rejects. */
  record(entry: Entry): Promise<void> {
    const deadline = now() + GIVE_UP_AFTER;
    let tries = 0;
    const write = async () => {
      if (now() > deadline) return this.#forget(entry);
      const pause = Math.min(FIRST_PAUSE * 2 ** tries++, LONGEST_PAUSE);
      // This try may hang.
      retry.set(now() + this.timeout + pause, { unref: true });
      await this.#write(entry);
      if (!this.#unwritten.has(entry.over.at(-1))) return;
      retry.set(now() + pause, { unref: true });
    };
    const retry = new Alarm(write);
    this.#forget(entry);
    this.#unwritten.set(entry.over.at(-1), { entry, retry });
    return this.#briefly(write());
  }

  /** Tries each unwritten outcome a last time. */
  async close(): Promise<void> {
    const entries = [...this.#unwritten.values()].map(({ entry }) => entry);
    if (entries.length === 0) return;
    await this.#briefly(Promise.all(entries.map((it) => this.#write(it))));
    for (const entry of entries) this.#forget(entry);
  }

  async #write(entry: Entry): Promise<void> {
    try {
      for (const text of entry.over) {
        if (await this.compareAndSet(entry.key, text, entry.outcome)) break;
      }
      this.#forget(entry);
    } catch {
      // It stays unwritten.
    }
  }

  #forget({ over }: Entry): void {
    this.#unwritten.get(over.at(-1))?.retry.clear();
    this.#unwritten.delete(over.at(-1));
  }

  #briefly(work: Promise<unknown>): Promise<void> {
    return new Promise((resolve) => {
      const limit = new Alarm(resolve);
      limit.set(now() + Math.min(this.timeout, WRITE_WAIT));
      work.then(() => (limit.clear(), resolve()));
    });
  }
}
