// @ts-nocheck Tests need no type annotations.

// A client, its servers and its callers, in virtual time.

import { Delivery } from "../../smtp/delivery/delivery.ts";
import { SmtpClient } from "../../smtp/mod.ts";
import { Server } from "./server.ts";
import { VirtualTime } from "./virtual_time.ts";

export class World {
  time = new VirtualTime();
  servers;
  options;
  client;
  /** `{ began, ended, ahead, message, result, error }` for each call of `send` or `verify`. */
  calls = [];
  pending = new Set();
  #composed = new Set();
  #compose = Delivery.prototype.compose;
  #count = 0;
  /** The messages of lists that have no outcome yet. */
  #listed = 0;
  #wake = () => {};

  constructor(random, { servers = 1, distance, ...options } = {}) {
    this.options = options;
    this.servers = Array.from(
      { length: servers },
      () => new Server(this.time, random, distance),
    );
    const [composed, compose] = [this.#composed, this.#compose];
    Delivery.prototype.compose = async function (...args) {
      const ready = await compose.apply(this, args);
      composed.add(this);
      return ready;
    };
    this.open();
  }

  /** How many messages the client holds in encoded form. */
  get encoded() {
    for (const one of this.#composed) {
      if (!one.draft) this.#composed.delete(one);
    }
    return this.#composed.size;
  }

  get sockets() {
    let open = 0;
    for (const { sockets } of this.servers) {
      for (const socket of sockets) if (socket.closed) sockets.delete(socket);
      open += sockets.size;
    }
    return open;
  }

  open() {
    this.client = this.newClient();
  }

  newClient(overrides) {
    return new SmtpClient({
      ...this.options,
      servers: this.servers.map((_, i) => `s${i}.test`),
      ports: this.servers.map((_, i) => i + 1),
      connect: ({ port }) => this.servers[port - 1].dial(),
      client: "c.test",
      useTls: false,
      username: "jo",
      password: "secret",
      ...overrides,
    });
  }

  /** A message with an address of its own for each of `names`. */
  letter(names = ["good"]) {
    const id = this.#count++;
    return {
      from: "jo@a.test",
      to: names.map((name, i) => `${name}.${id}.${i}@b.test`),
      text: `.${id}\n`,
    };
  }

  /** Gives the call's record once it has ended, and never rejects. */
  send(message = this.letter(), overrides) {
    const sending = this.client.send(message, overrides);
    return this.#follow(sending, { message, signal: overrides?.signal });
  }

  verify() {
    return this.#follow(this.client.verify(), {});
  }

  burst(count) {
    return Promise.all(Array.from({ length: count }, () => this.send()));
  }

  /** Sends a list, and records each outcome as a call. */
  async sendAll(messages) {
    const began = this.time.now;
    const ahead = this.pending.size + (this.#listed += messages.length);
    for await (const outcome of this.client.sendAll(messages)) {
      const { message, error } = outcome;
      const result = error ? undefined : outcome;
      const ended = this.time.now;
      this.#listed--;
      this.calls.push({ began, ended, ahead, message, result, error });
    }
  }

  async drained() {
    while (this.pending.size > 0) {
      await new Promise((resolve) => this.#wake = resolve);
    }
  }

  async #follow(promise, call) {
    call.began = this.time.now;
    call.ahead = this.pending.size + this.#listed;
    this.calls.push(call);
    this.pending.add(call);
    await promise.then((it) => call.result = it, (it) => call.error = it);
    call.ended = this.time.now;
    this.pending.delete(call);
    this.#wake();
    return call;
  }

  [Symbol.dispose]() {
    Delivery.prototype.compose = this.#compose;
    this.time[Symbol.dispose]();
  }
}
