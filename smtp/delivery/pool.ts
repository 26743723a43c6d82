import { Claim } from "../idempotency/claim.ts";
import { Ledger } from "../idempotency/ledger.ts";
import { type Message, readMessage } from "../mime/input/message.ts";
import type { Settings } from "../settings/client_settings.ts";
import { keyFor } from "../settings/idempotency_key.ts";
import type { MessageSettings } from "../settings/message_settings.ts";
import { Alarm, now } from "../shared/clock.ts";
import { Backlog } from "./backlog.ts";
import { Delivery, type DeliveryInit } from "./delivery.ts";
import { SmtpError } from "./error.ts";
import { onAbort } from "./on_abort.ts";
import { type ConnectionOwner, PooledConnection } from "./pooled_connection.ts";
import type { SendResult, VerifyResult } from "./result.ts";
import { schedule } from "./schedule.ts";
import { ServerRecord } from "./server_record.ts";

/** How many messages fail without connecting before the event loop gets a turn. */
const FAILURES_AT_ONCE = 50;

/** After a probe that held the last free connection, mail has it for this many times as long. */
const PROBE_SPACING = 4;

/** The one send path. It gives the messages of its backlog to connections, as `schedule` plans. */
export class Pool implements ConnectionOwner {
  readonly settings: Settings;
  readonly backlog: Backlog;
  #servers: readonly ServerRecord[];
  #ledger: Ledger | undefined;
  #alarm = new Alarm(() => {
    this.#failures = 0;
    this.backlog.wake();
    this.dispatch();
  });
  #failures = 0;
  #idle = new Map<PooledConnection, Alarm>();
  /** The connections that are not idle, those that are closing included. */
  #busy = 0;
  #closing = 0;
  #closed: PromiseWithResolvers<void> | undefined;

  constructor(settings: Settings) {
    this.settings = settings;
    this.#servers = settings.endpoints.map((at) =>
      new ServerRecord(at, settings)
    );
    this.#ledger = settings.store &&
      new Ledger(settings.store, settings.timeout);
    this.backlog = new Backlog(this.#servers, {
      settings,
      alarm: this.#alarm,
      onReady: () => this.dispatch(),
      onEmpty: () => this.#windDown(),
    });
  }

  checkOpen(): void {
    if (this.#closed) throw closedError();
  }

  /** Throws at once for a wrong message or key, or if the pool is closed or a signal has aborted. */
  send(
    given: Message,
    settings: MessageSettings,
    onBackOff?: () => void,
  ): Promise<SendResult> {
    const message = readMessage(given);
    const key = keyFor(given, settings.idempotencyKey);
    const claim = key === undefined ? undefined : new Claim(this.#ledger!, key);
    const init = { message, settings, claim, onBackOff };
    return this.#accept(init) as Promise<SendResult>;
  }

  async verify(): Promise<VerifyResult> {
    const settings = this.settings.messages;
    return await this.#accept({ settings }) as VerifyResult;
  }

  /** Once `signal` aborts, only the transactions that have begun go on. */
  async close(signal?: AbortSignal): Promise<void> {
    this.#closed ??= Promise.withResolvers();
    const stop = (reason: unknown) => {
      this.backlog.stop(reason);
      this.#stopConnections(reason);
    };
    const unwatch = signal && onAbort(signal, stop);
    if (signal?.aborted) stop(signal.reason);
    this.#windDown();
    await this.#closed.promise;
    unwatch?.();
    await this.#ledger?.close();
  }

  take(connection: PooledConnection): Delivery | undefined {
    const delivery = this.backlog.peek();
    if (!delivery || delivery.needsComposing) return undefined;
    const plan = schedule(delivery, [connection]);
    if (plan.action !== "send" || !plan.link) return undefined;
    plan.server.pace.pass("start");
    return this.backlog.shift();
  }

  release(connection: PooledConnection): void {
    this.#busy--;
    if (connection.state === "idle") {
      const alarm = new Alarm(() => this.#retire(connection));
      alarm.set(now() + this.settings.idleTimeout, { unref: true });
      this.#idle.set(connection, alarm);
    }
    this.dispatch();
    this.#windDown();
  }

  /** Puts idle and new connections to work, as far as the limits allow. */
  dispatch(): void {
    const { backlog, settings: { maxConnections } } = this;
    for (let delivery; this.#busy < maxConnections;) {
      if (!(delivery = backlog.peek())) return;
      const plan = schedule(delivery, [...this.#idle.keys()]);
      if (plan.action === "wait") return this.#alarm.set(plan.until);
      const { server } = plan;
      if (plan.action === "fail") {
        if (++this.#failures > FAILURES_AT_ONCE) return this.#alarm.set(now());
        server.pace.pass("failure");
        backlog.shift()!.passOver(server);
      } else if (delivery.needsComposing) {
        backlog.compose(backlog.shift()!);
      } else if (plan.action === "send" && plan.link) {
        this.#leaveIdle(plan.link);
        this.#start(plan.link);
      } else if (this.#busy + this.#idle.size === maxConnections) {
        if (this.#closing === 0) this.#retire(this.#idle.keys().next().value!);
        return;
      } else if (plan.action === "send") {
        this.#start(new PooledConnection(this, server));
      } else {
        const blocks = ++this.#busy === maxConnections;
        new PooledConnection(this, server).probe(blocks ? PROBE_SPACING : 0);
      }
    }
  }

  #accept(init: DeliveryInit): Promise<SendResult | VerifyResult> {
    this.checkOpen();
    if (typeof Deno === "undefined") {
      throw new SmtpError(
        "Cannot send: Telex needs Deno's sockets, run the program with Deno and not with Node or Bun",
      );
    }
    const delivery = new Delivery(this.backlog, init);
    this.backlog.add(delivery);
    return delivery.outcome;
  }

  #start(connection: PooledConnection): void {
    connection.server.pace.pass("start");
    this.#busy++;
    connection.run(this.backlog.shift()!);
  }

  #leaveIdle(connection: PooledConnection): void {
    this.#idle.get(connection)!.clear();
    this.#idle.delete(connection);
  }

  async #retire(connection: PooledConnection): Promise<void> {
    this.#leaveIdle(connection);
    this.#busy++;
    this.#closing++;
    await connection.close();
    this.#closing--;
    this.release(connection);
  }

  #stopConnections(reason?: unknown): void {
    for (const { links } of this.#servers) {
      for (const link of links) (link as PooledConnection).stop(reason);
    }
  }

  /** With no message left, no timer is either, and a closed pool lets its connections go. */
  #windDown(): void {
    if (!this.backlog.isEmpty) return;
    this.#alarm.clear();
    if (!this.#closed) return;
    for (const connection of this.#idle.keys()) this.#retire(connection);
    this.#stopConnections();
    if (this.#busy === 0) this.#closed.resolve();
  }
}

export function closedError(): TypeError {
  return new TypeError(
    "Cannot send: the client has been closed, make a new one",
  );
}
