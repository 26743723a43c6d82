import type { Settings } from "../settings/client_settings.ts";
import { type Alarm, now } from "../shared/clock.ts";
import type { Delivery, DeliveryOwner } from "./delivery.ts";
import { DeferredQueue, Queue } from "./queue.ts";
import type { ServerRecord } from "./server_record.ts";

/** How many messages are composed ahead, beyond one for each connection. */
const COMPOSE_AHEAD = 16;

export interface BacklogInit {
  readonly settings: Settings;
  /** It must call `wake` when it rings. */
  readonly alarm: Alarm;
  /** Is called when a delivery has become ready, or has left room for another. */
  onReady(): void;
  /** Is called when `isEmpty` has become true. */
  onEmpty(): void;
}

/**
 * The deliveries that no connection has. A message waits as the user gave it, and is
 * composed shortly before its turn, so that only a few are ever held encoded.
 */
export class Backlog implements DeliveryOwner {
  readonly servers: readonly ServerRecord[];
  #init: BacklogInit;
  #waiting = new Queue();
  /** A set would, by its constant rehashing, keep finished messages until a full collection. */
  #composing: Delivery[] = [];
  #ready = new Queue();
  #deferred = new DeferredQueue();
  #unsettled = 0;
  #stopped: { readonly reason: unknown } | undefined;

  constructor(servers: readonly ServerRecord[], init: BacklogInit) {
    this.servers = servers;
    this.#init = init;
  }

  /** Every delivery has its outcome, and nothing is being read for one. */
  get isEmpty(): boolean {
    return this.#unsettled + this.#composing.length === 0;
  }

  add(delivery: Delivery): void {
    this.#unsettled++;
    if (!delivery.needsComposing) {
      this.#ready.push(delivery);
      return this.#init.onReady();
    }
    this.#waiting.push(delivery);
    // Otherwise the connections have work, and say when there is time to compose.
    if (!this.#ready.peek()) this.composeAhead();
  }

  /** The next delivery. One that came while every server was down may still need composing. */
  peek(): Delivery | undefined {
    const delivery = this.#ready.peek();
    if (!delivery) this.composeAhead();
    return delivery;
  }

  shift(): Delivery | undefined {
    return this.#ready.shift();
  }

  composeAhead(): void {
    const room = COMPOSE_AHEAD + this.#init.settings.maxConnections;
    while (this.#composing.length + this.#ready.length < room) {
      const delivery = this.#waiting.shift();
      if (!delivery) return;
      // One that is bound for another back-off would be encoded in vain. One with a key
      // is composed all the same, as its look-up may give a replay.
      const skip = delivery.hasRetry && this.#downUntil > now();
      this.compose(delivery, skip && !delivery.claim);
    }
  }

  async compose(delivery: Delivery, skip = false): Promise<void> {
    this.#composing.push(delivery);
    const ready = await (skip || !delivery.needsComposing ||
      delivery.compose(this.#init.settings.timeout));
    this.#composing.splice(this.#composing.indexOf(delivery), 1);
    if (ready) this.#ready.push(delivery);
    this.#init.onReady();
    if (this.isEmpty) this.#init.onEmpty();
  }

  requeue(delivery: Delivery): void {
    if (this.#stopped) delivery.stop(this.#stopped.reason);
    else this.#ready.unshift(delivery);
  }

  postpone(delivery: Delivery, delay: number): void {
    if (this.#stopped) return delivery.stop(this.#stopped.reason);
    // A retry within the pause would be used up without a server being asked.
    const due = Math.max(now() + delay, this.#downUntil);
    this.#deferred.add(delivery, due);
    this.#init.alarm.set(due);
  }

  /** Puts those whose back-off is over at the front. */
  wake(): void {
    for (const delivery of this.#deferred.takeDue(now()).reverse()) {
      this.#waiting.unshift(delivery);
    }
    this.#init.alarm.set(this.#deferred.nextDue);
    this.composeAhead();
  }

  /** Ends every delivery that it holds, and each that comes back to it. */
  stop(reason: unknown): void {
    this.#stopped = { reason };
    const all = [
      ...this.#deferred.takeDue(Infinity),
      ...this.#ready.takeAll(),
      ...this.#composing,
      ...this.#waiting.takeAll(),
    ];
    for (const delivery of all) delivery.stop(reason);
  }

  onSettled(): void {
    if (--this.#unsettled > 0) return;
    // What is left there has been aborted.
    this.#deferred.takeDue(Infinity);
    if (this.isEmpty) this.#init.onEmpty();
  }

  get #downUntil(): number {
    return Math.min(...this.servers.map((server) => server.downUntil));
  }
}
