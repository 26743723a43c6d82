// @ts-nocheck Tests need no type annotations.

// An idempotency store in memory, some way off, which does as its fault says.

/**
 * What a fault makes of a call of "get" or "compareAndSet": whether the store `acts` on
 * it, perhaps "later" than it answers, with what `delay`, and whether the `answer` is an "error" or "none".
 */
export const STORE_FAULTS = {
  "is down": () => ({ acts: false, answer: "error" }),
  "hangs": () => ({ acts: false, answer: "none" }),
  "acts and then fails": () => ({ answer: "error" }),
  "acts and then hangs": () => ({ answer: "none" }),
  "acts late": () => ({ delay: 12_000 }),
  "fails and then acts": () => ({ acts: "later", answer: "error" }),
  "is slow": () => ({ delay: 300 }),
  "is read-only": (method) =>
    method === "get" ? {} : { acts: false, answer: "error" },
  "repeats a write": () => ({ twice: true }),
};

export class Store {
  /** `{ text, writer }` by key. */
  entries = new Map();
  /** `{ at, method, key }` for each call. */
  log = [];
  fault;
  #time;
  #random;

  constructor(time, random) {
    this.#time = time;
    this.#random = random;
  }

  /** The keys that `writer` has claimed, with no outcome. */
  claimsOf(writer) {
    return [...this.entries]
      .filter(([, entry]) => entry.writer === writer)
      .filter(([, { text }]) => JSON.parse(text).states.includes("?"))
      .map(([key]) => key);
  }

  async call(writer, method, key, expected, text) {
    const time = this.#time;
    this.log.push({ at: time.now, method, key });
    const { acts = true, delay = 0, answer, twice } = this.fault?.(method) ??
      {};
    const act = () => {
      const held = this.entries.get(key)?.text;
      if (method === "get") return held;
      if (held === expected) this.entries.set(key, { text, writer });
      return held === expected;
    };
    await time.sleep(delay + this.#random.int(0, 3));
    if (twice) act();
    if (acts === "later") time.after(1000, act);
    const result = acts === true && act();
    await time.sleep(this.#random.int(0, 3));
    if (answer === "error") throw new Error("Connection reset");
    return answer === "none" ? new Promise(() => {}) : result;
  }
}
