// @ts-nocheck Tests need no type annotations.

// Fake timers. Like those of @std/testing, they replace the timers and `Date.now`,
// and leave `performance.now` alone.

import process from "node:process";

const START = Date.UTC(2030, 0, 1);

/** Waits until no promise has anything left to do. */
const quiet = () => new Promise((resolve) => process.nextTick(resolve));

export class VirtualTime {
  /** Milliseconds since the start. */
  now = 0;
  /** The timers of the code under test that have yet to fire, by ID. */
  timers = new Map();
  /** The next event is the last. */
  #events = [];
  #lastId = 0;
  #real = { setTimeout, clearTimeout };
  #realNow = Date.now;

  constructor() {
    Date.now = () => START + this.now;
    globalThis.setTimeout = (action, delay = 0) => {
      const id = ++this.#lastId;
      const fire = () => (this.timers.delete(id), action());
      this.timers.set(id, this.after(delay, fire));
      return id;
    };
    globalThis.clearTimeout = (id) => {
      if (!this.timers.has(id)) return;
      this.#events.splice(this.#events.indexOf(this.timers.get(id)), 1);
      this.timers.delete(id);
    };
  }

  after(delay, action) {
    const event = { at: this.now + Math.ceil(delay), action };
    const later = this.#events.findLastIndex(({ at }) => at > event.at);
    this.#events.splice(later + 1, 0, event);
    return event;
  }

  sleep(delay) {
    return new Promise((resolve) => this.after(delay, resolve));
  }

  /** Moves from event to event until `work` has settled. `afterEach` may throw to stop it. */
  async run(work, afterEach = () => {}) {
    let settled = false;
    work.then(() => settled = true, () => settled = true);
    // Only from within a microtask does the next tick come after all the others.
    await Promise.resolve();
    for (await quiet(); !settled; await quiet()) {
      afterEach();
      const event = this.#events.pop();
      if (!event) throw new Error("The work hangs, with no event to come");
      this.now = event.at;
      event.action();
    }
    return await work;
  }

  [Symbol.dispose]() {
    Object.assign(globalThis, this.#real);
    Date.now = this.#realNow;
  }
}
