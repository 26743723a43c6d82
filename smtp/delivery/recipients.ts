import type { AddrSpec } from "../shared/mailbox.ts";
import type { Rejection, Transaction } from "../protocol/transaction.ts";

/**
 * Where each recipient of a message stands, across connections and transactions.
 * Only the pending are named in a transaction, so no one can get two copies.
 */
export class Recipients {
  rejected: Rejection[] = [];
  readonly all: readonly AddrSpec[];
  #atLeastOne: boolean;
  /** Those who neither have the message nor were refused. */
  #pending: readonly AddrSpec[];
  /** Those of the pending whom no server has accepted in a RCPT yet. */
  #unchecked: readonly AddrSpec[];
  #anyDelivered = false;

  constructor(all: readonly AddrSpec[], atLeastOne: boolean) {
    this.all = this.#pending = this.#unchecked = all;
    this.#atLeastOne = atLeastOne;
  }

  /** Those who have the message, in their given order. */
  get accepted(): string[] {
    if (!this.#anyDelivered) return [];
    const refused = addressesOf(this.rejected);
    return [...without(without(this.all, this.#pending), refused)];
  }

  get pending(): number {
    return this.#pending.length;
  }

  /** The data may go to those whom the server accepts, whatever becomes of the others. */
  get committed(): boolean {
    return this.#atLeastOne || this.#anyDelivered;
  }

  /** The data may go. If it is for all or none, every address must have been accepted. */
  get cleared(): boolean {
    return this.committed ||
      this.rejected.length + this.#unchecked.length === 0;
  }

  /** No further transaction is needed. */
  get done(): boolean {
    return this.pending === 0 ||
      (!this.cleared && this.#unchecked.length === 0);
  }

  /** Whom to name in the next transaction, as far as it has room. The unchecked come first. */
  next(): readonly AddrSpec[] {
    const unchecked = this.#unchecked;
    if (this.committed || unchecked.length === this.pending) {
      return this.#pending;
    }
    if (this.rejected.length > 0) return unchecked;
    return [...unchecked, ...without(this.#pending, unchecked)];
  }

  /** Whether a transaction for `batch`, a part of `next()`, would check or reach anyone. */
  advancedBy([first]: readonly AddrSpec[]): boolean {
    return first !== undefined &&
      (this.cleared || this.#unchecked.includes(first));
  }

  /** Keeps the replies to RCPT, also of a transaction that then failed. */
  noteReplies({ accepted, rejected }: Transaction): void {
    this.#unchecked = without(this.#unchecked, accepted);
    if (rejected.length === 0) return;
    const refused = addressesOf(rejected);
    this.#unchecked = without(this.#unchecked, refused);
    this.#pending = without(this.#pending, refused);
    this.rejected = this.rejected.concat(rejected);
  }

  noteDelivered({ accepted }: Transaction): void {
    this.#anyDelivered = true;
    this.#pending = without(this.#pending, accepted);
  }

  /** An earlier call with the same key reached `addresses`. */
  noteReached(addresses: readonly AddrSpec[]): void {
    if (addresses.length === 0) return;
    this.#anyDelivered = true;
    this.#pending = without(this.#pending, addresses);
    this.#unchecked = without(this.#unchecked, addresses);
    const reached = new Set<string>(addresses);
    this.rejected = this.rejected.filter((it) => !reached.has(it.address));
  }

  /** Takes back the temporary ones of `rejections`, so that they are asked about again. */
  reopen(rejections: readonly Rejection[]): void {
    const deferred = rejections.filter(({ code }) => code < 500);
    const addresses = addressesOf(deferred);
    this.rejected = [...without(this.rejected, deferred)];
    this.#pending = this.#pending.concat(addresses);
    this.#unchecked = this.#unchecked.concat(addresses);
  }
}

function addressesOf(rejections: readonly Rejection[]): AddrSpec[] {
  return rejections.map(({ address }) => address as AddrSpec);
}

function without<T>(items: readonly T[], removed: readonly T[]): readonly T[] {
  if (removed.length === 0) return items;
  if (removed.length === 1) return items.filter((item) => item !== removed[0]);
  const set = new Set(removed);
  return items.filter((item) => !set.has(item));
}
