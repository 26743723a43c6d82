// @ts-nocheck Tests need no type annotations.

// One of several processes that send with keys through one store, and may crash.

const NEVER = new Promise(() => {});

export const keyOf = ({ text }) => `mail/${text.slice(1, -1)}`;

export class Worker {
  client;
  crashed = false;
  /** `{ message, result, error, signal }` for each call that ended while it lived. */
  calls = [];
  /** How often it has acted on the world outside, or heard from it. */
  steps = 0;
  /** Is called before each step. */
  onStep = () => {};
  #sockets = new Set();
  #ending = new AbortController();
  #crash = Promise.withResolvers();

  constructor(world, store) {
    const ask = (method) => (...args) =>
      this.#outside(() => store.call(this, method, ...args));
    this.client = world.newClient({
      connect: ({ port }) => this.#dial(world.servers[port - 1]),
      idempotencyStore: {
        get: ask("get"),
        compareAndSet: ask("compareAndSet"),
      },
      idempotencyKey: keyOf,
      signal: this.#ending.signal,
    });
  }

  /** Gives the call's record once it has ended, or nothing at a crash. */
  async send(message, signal) {
    const call = { message, signal };
    const sending = this.client.send(message, { signal })
      .then((it) => call.result = it, (it) => call.error = it);
    await Promise.race([sending, this.#crash.promise]);
    if (this.crashed) return undefined;
    this.calls.push(call);
    return call;
  }

  sendEach(messages, signal) {
    return Promise.all(messages.map((message) => this.send(message, signal)));
  }

  /** What it has written still arrives. The abort only ends its timers, as nothing gets out. */
  crash() {
    this.crashed = true;
    for (const socket of this.#sockets) if (!socket.closed) socket.close();
    this.#crash.resolve();
    queueMicrotask(() => {
      this.#ending.abort();
      this.client.close();
    });
  }

  #step() {
    if (!this.crashed) this.onStep(++this.steps);
    return !this.crashed;
  }

  async #outside(action) {
    if (!this.#step()) return NEVER;
    try {
      return await action();
    } finally {
      if (!this.#step()) await NEVER;
    }
  }

  #dial(server) {
    return this.#outside(async () => {
      const socket = await server.dial();
      if (this.crashed) socket.close();
      this.#sockets.add(socket);
      const [read, write] = [socket.read, socket.write];
      socket.read = async (bytes) => {
        const length = await read.call(socket, bytes);
        return this.#step() ? length : NEVER;
      };
      socket.write = (bytes) =>
        this.#step() ? write.call(socket, bytes) : NEVER;
      return socket;
    });
  }
}
