import type { Connection } from "../protocol/connection.ts";
import { now } from "../shared/clock.ts";

/**
 * The points at which messages are spaced evenly. Servers count a message at MAIL or
 * at the end of its data, and logins and uploads take varying time in between. One
 * with a key does its waiting before the claim. A message that fails because the
 * server is down uses up its turn too.
 */
export type Stage = "start" | "MAIL" | "claim" | "end of data" | "failure";

/** The share of the rate that is kept at a throttle. */
const CUT = 0.75;

/** How long a rate that was cut takes to double, in milliseconds. It then rises ever faster. */
const DOUBLING = 10_000;

/** Fewer deliveries a second than this say nothing about the server's limit. */
const LEAST_RATE = 0.5;

/** The most milliseconds of each second that are left free for the network's jitter. */
const MOST_SLACK = 50;

/** How fast one server is sent to: at `rateLimit`, or slower after it has throttled. */
export class Pace {
  #limit: number;
  /** The rate to which the last throttle cut it, and when. */
  #cut: { readonly rate: number; readonly at: number } | undefined;
  #passed = new Map<Stage, number>();
  /** For each stage at which connections wait, when the last in line is through. */
  #lines = new Map<Stage, Promise<void>>();
  #slack = 0;
  /** Deliveries a second, as of `#deliveredAt`. */
  #measured = 0;
  #deliveredAt = 0;

  constructor(rateLimit: number) {
    this.#limit = rateLimit;
  }

  /** When a message may next pass `stage`, if that is not yet. */
  heldUntil(stage: Stage): number | undefined {
    const rate = stage === "failure" ? this.#limit : this.#rate;
    if (rate === Infinity) return undefined;
    const last = this.#passed.get(stage) ?? -Infinity;
    const due = last + (1000 + this.#slack) / rate;
    return due > now() ? due : undefined;
  }

  pass(stage: Stage): void {
    if (this.#cut || this.#limit < Infinity) this.#passed.set(stage, now());
  }

  /** Nothing holds a message at `stage`, and no other waits there. */
  isOpen(stage: Stage): boolean {
    return !this.#lines.has(stage) && this.heldUntil(stage) === undefined;
  }

  /** Passes `stage` in the order of arrival. It gives nothing if there is no wait. */
  takeTurn(stage: Stage, connection: Connection): Promise<void> | undefined {
    if (!this.isOpen(stage)) return this.#queue(stage, connection);
    this.pass(stage);
    return undefined;
  }

  /** The server counted the message at some time after `startedAt`. */
  noteDelivered(startedAt: number): void {
    const time = now();
    this.#slack = Math.min(Math.max(this.#slack, time - startedAt), MOST_SLACK);
    this.#measured = this.#measuredAt(time) + 1;
    this.#deliveredAt = time;
  }

  slowDown(): void {
    const at = now();
    const rate = Math.min(this.#measuredAt(at), this.#rate);
    if (rate >= LEAST_RATE) this.#cut = { rate: rate * CUT, at };
  }

  async #queue(stage: Stage, connection: Connection): Promise<void> {
    const before = this.#lines.get(stage);
    const { promise, resolve } = Promise.withResolvers<void>();
    this.#lines.set(stage, promise);
    try {
      if (before) await connection.wait(before, "its turn", Infinity);
      for (let until; (until = this.heldUntil(stage));) {
        await connection.sleep(until);
      }
      this.pass(stage);
    } finally {
      if (this.#lines.get(stage) === promise) this.#lines.delete(stage);
      resolve();
    }
  }

  get #rate(): number {
    if (!this.#cut) return this.#limit;
    const age = (now() - this.#cut.at) / DOUBLING;
    if (age < 3) return Math.min(this.#cut.rate * 2 ** age ** 2, this.#limit);
    this.#cut = undefined;
    return this.#limit;
  }

  #measuredAt(time: number): number {
    return this.#measured * Math.exp((this.#deliveredAt - time) / 1000);
  }
}
