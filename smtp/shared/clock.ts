// The one clock for timeouts, pauses and rates. It is the system's monotonic clock,
// which a change of the date does not move. Fake timers replace `Date` and seldom
// `performance`, so while `Date` is fake it follows that.

/** Timers take no longer delay. */
export const LONGEST_DELAY = 2 ** 31 - 1;

let dateNow: (() => number) | undefined;
let faked = false;
/** As fields, these numbers change without an allocation. */
const clock = { reading: 0, time: 0 };

/** Milliseconds since some point in the past. It never goes back. */
export function now(): number {
  if (Date.now !== dateNow) {
    dateNow = Date.now;
    faked = !String(dateNow).includes("[native code]");
    clock.reading = Infinity;
    // Whole numbers add up exactly, so a fake timer fires at its very time.
    clock.time = Math.ceil(clock.time);
  }
  const reading = faked ? Date.now() : performance.now();
  clock.time += Math.max(reading - clock.reading, 0);
  clock.reading = reading;
  return clock.time;
}

/** One timer, for the earliest of the times that it has been set to. */
export class Alarm {
  #ring: () => void;
  #due = Infinity;
  #cancel: (() => void) | undefined;

  constructor(ring: () => void) {
    this.#ring = ring;
  }

  /** With `unref`, it does not keep the process alive. */
  set(due: number, options?: { unref: boolean }): void {
    if (due >= this.#due) return;
    this.clear();
    this.#due = due;
    const delay = Math.min(Math.max(Math.ceil(due - now()), 0), LONGEST_DELAY);
    const timer = setTimeout(() => {
      // Deno 2.1.4 still fires a timer that was due when it was cleared.
      if (this.#cancel !== cancel) return;
      this.#due = Infinity;
      this.#cancel = undefined;
      this.#ring();
    }, delay);
    // Fake timers may have come or gone by the time that it is cleared.
    const cancel: () => void = clearTimeout.bind(globalThis, timer);
    this.#cancel = cancel;
    if (options?.unref && !faked) Deno.unrefTimer(timer);
  }

  clear(): void {
    this.#cancel?.();
    this.#cancel = undefined;
    this.#due = Infinity;
  }
}
