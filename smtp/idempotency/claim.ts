import { quote } from "../shared/check.ts";
import { now } from "../shared/clock.ts";
import type { AddrSpec } from "../shared/mailbox.ts";
import type { Ledger } from "./ledger.ts";
import {
  type KeyedMail,
  type KeyRecord,
  readRecord,
  type Receipt,
  type Standing,
  writeRecord,
} from "./record.ts";
import { StoreCalls } from "./store_calls.ts";

/** How long another sender's outcome is waited for, in milliseconds. */
const OUTCOME_WAIT = 5000;

/** An older claim is not waited for. It is generous, as the clocks of machines differ. */
const RECENT = 30_000;

/** What may be copied from a record into a header. */
const MESSAGE_ID_REGEXP = /^<[!-~]{1,900}>$/;

/** What a call is to do, by the record of its key. */
export type Verdict =
  /** Send to all but those in `accepted`, who have the mail as `messageId`. */
  | { action: "send"; accepted: AddrSpec[]; messageId?: string }
  | {
    action: "replay";
    result: Receipt & { accepted: string[]; messageId: string };
  }
  /** Look again after `delay` milliseconds. */
  | { action: "wait"; delay: number }
  | {
    action: "maybe sent";
    accepted: AddrSpec[];
    claimed: readonly string[];
    messageId: string;
    reason: string;
  };

/**
 * One send's hold on its key. It looks the key up, takes it just before the end of each
 * transaction's data, and releases it with the outcome. A fault of the store is thrown
 * as a temporary `Failure`.
 */
export class Claim {
  needsLookUp = true;
  /** The latest write of an outcome, which is worth waiting for. It never rejects. */
  recorded: Promise<void> | undefined;
  #ledger: Ledger;
  #key: string;
  #calls: StoreCalls;
  #mail: KeyedMail | undefined;
  /** What the last look-up gave. */
  #seen: string | undefined;
  /** The texts that the store may hold, oldest first, unless another sender has written. */
  #chain: (string | undefined)[] = [];
  /** The last of the chain is a claim. */
  #taken = false;
  /** The store said that it no longer holds `#seen`. */
  #outdated = false;
  /** Another sender's claim, and when it was first seen. */
  #rival: { readonly text: string; readonly since: number } | undefined;

  constructor(ledger: Ledger, key: string) {
    this.#ledger = ledger;
    this.#key = key;
    this.#calls = new StoreCalls(ledger, key);
  }

  async lookUp(recipients: readonly AddrSpec[]): Promise<Verdict> {
    const record = await this.#fetch(
      this.#mail = { key: this.#key, recipients },
    );
    if (!record) return { action: "send", accepted: [] };
    const { accepted, messageId, claimed, receipt, at } = record;
    if (receipt) {
      return { action: "replay", result: { accepted, messageId, ...receipt } };
    }
    if (claimed.length === 0) {
      const fits = MESSAGE_ID_REGEXP.test(messageId);
      return { action: "send", accepted, ...fits && { messageId } };
    }
    const delay = this.#patience(at);
    if (delay > 0) return { action: "wait", delay };
    const reason = `Cannot send with the idempotency key ${
      quote(this.#key)
    }: the send of ${
      quote(messageId)
    } left no outcome, look for it in the server's log and delete the key's record if it never arrived`;
    return { action: "maybe sent", accepted, claimed, messageId, reason };
  }

  /** Gives false if the record has changed since it was seen. Call `release` in any case. */
  async take(standing: Standing): Promise<boolean> {
    if (this.recorded) await this.#calls.wait(this.recorded);
    if (this.#calls.ended) return false;
    const expected = this.#chain.at(-1);
    const text = writeRecord(standing, this.#mail!);
    this.#chain.push(text);
    this.#taken = true;
    const won = await this.#calls.compareAndSet(expected, text);
    // A driver that repeats a statement reports a claim as lost that it has written.
    this.#chain = [text];
    this.#outdated = !won && expected === this.#seen;
    return won;
  }

  /** Puts `standing` on record in place of the claim, or as the end of a split message. */
  release(standing: Standing): void {
    if (!this.#taken && !standing.receipt) return;
    const over = this.#chain;
    const outcome = writeRecord(standing, this.#mail!);
    this.recorded = this.#ledger.record({ key: this.#key, over, outcome });
    this.#chain = [...over, outcome];
    this.#taken = false;
  }

  /** Ends every wait for the store, also those to come. */
  stopWaiting(): void {
    this.#calls.end();
  }

  async #fetch(mail: KeyedMail): Promise<KeyRecord | undefined> {
    const ledger = this.#ledger;
    const text = await this.#calls.get();
    const stale = this.#outdated && text === this.#seen;
    this.#outdated = this.needsLookUp = false;
    this.#chain = [this.#seen = text];
    if (stale) {
      throw this.#calls.failure(
        "compareAndSet() refuses the value that get() gives, read from the primary and not from a cache or replica",
      );
    }
    if (text !== undefined) return readRecord(ledger.latest(text), mail);
    // Each claim that fails costs the server an upload and a connection.
    if (!ledger.isUnwritable) return undefined;
    const blank = writeRecord({ messageId: "", accepted: [] }, mail);
    if (await this.#calls.compareAndSet(undefined, blank)) {
      this.#chain = [blank];
    }
    return undefined;
  }

  /** The milliseconds until the next look at a claim that was made `at`, while one is worth it. */
  #patience(at: number): number {
    if (this.#rival?.text !== this.#seen) {
      if (Date.now() - at > RECENT) return 0;
      this.#rival = { text: this.#seen!, since: now() };
    }
    const waited = now() - this.#rival!.since;
    return Math.min(Math.max(waited / 2, 20), 500, OUTCOME_WAIT - waited);
  }
}
