// @ts-nocheck Tests need no type annotations.

// For tests over real sockets, in which a busy machine must not use up a short limit.

const SLOWDOWN = 100;
const LONGEST_HOLD = 60_000;

/**
 * Makes the client's clock, which follows a fake `Date.now`, go at a hundredth of its
 * speed. Call `hurry()` where a limit is meant to run out, and `crawl()` once it has.
 */
export function crawlingClock() {
  const { now } = Date;
  let [time, reading, speed] = [now(), performance.now(), 1 / SLOWDOWN];
  function read() {
    const last = reading;
    reading = performance.now();
    return Math.floor(time += (reading - last) * speed);
  }
  Date.now = read;
  return {
    hurry: () => void (read(), speed = 1),
    crawl: () => void (read(), speed = 1 / SLOWDOWN),
    [Symbol.dispose]: () => Date.now = now,
  };
}

/** Holds back the timers that are set from now on. Their delays begin at `release()`. */
export function heldTimers() {
  const { setTimeout, clearTimeout } = globalThis;
  const held = new Map();
  const released = new Map();
  globalThis.setTimeout = (action, delay) => {
    const id = setTimeout(() => (held.delete(id), action()), LONGEST_HOLD);
    held.set(id, [action, delay]);
    return id;
  };
  globalThis.clearTimeout = (id) => {
    held.delete(id);
    clearTimeout(released.get(id) ?? id);
  };
  return {
    release() {
      globalThis.setTimeout = setTimeout;
      for (const [id, [action, delay]] of held) {
        clearTimeout(id);
        released.set(id, setTimeout(action, delay));
      }
      held.clear();
    },
    [Symbol.dispose]() {
      Object.assign(globalThis, { setTimeout, clearTimeout });
    },
  };
}
