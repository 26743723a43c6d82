// @ts-nocheck Tests need no type annotations.
const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** The client's end of a connection in memory. What each side writes arrives late, and in order. */
export class MemorySocket {
  localAddr = { hostname: "127.0.0.1" };
  remoteAddr = { hostname: "127.0.0.1" };
  closed = false;
  #time;
  #latency;
  #far;
  #arrivals = { up: 0, down: 0 };
  /** Bytes, and `null` for the end. */
  #inbox = [];
  #wake = () => {};

  /** `far` is given the client's text, and `null` when it closes. */
  constructor(time, latency, far) {
    this.#time = time;
    this.#latency = latency;
    this.#far = far;
  }

  setNoDelay() {}

  write(bytes) {
    if (this.closed) return Promise.reject(new Deno.errors.BadResource());
    const text = decoder.decode(bytes);
    this.#pass("up", 0, () => this.#far(text));
    return Promise.resolve(bytes.length);
  }

  async read(buffer) {
    while (this.#inbox.length === 0 && !this.closed) {
      await new Promise((resolve) => this.#wake = resolve);
    }
    if (this.closed) throw new Deno.errors.Interrupted();
    const [bytes] = this.#inbox;
    if (bytes === null) return null;
    const length = Math.min(bytes.length, buffer.length);
    buffer.set(bytes.subarray(0, length));
    if (length === bytes.length) this.#inbox.shift();
    else this.#inbox[0] = bytes.subarray(length);
    return length;
  }

  close() {
    if (this.closed) throw new Deno.errors.BadResource();
    this.closed = true;
    this.#wake();
    this.#pass("up", 0, () => this.#far(null));
  }

  /** For the server: sends text, or closes with `null`. */
  answer(text, delay = 0) {
    this.#pass("down", delay, () => {
      this.#inbox.push(text === null ? null : encoder.encode(text));
      this.#wake();
    });
  }

  #pass(way, delay, arrive) {
    const { now } = this.#time;
    this.#arrivals[way] = Math.max(
      this.#arrivals[way],
      now + delay + this.#latency(),
    );
    this.#time.after(this.#arrivals[way] - now, arrive);
  }
}
