/** The widgets' own timers. They run on while a test has replaced the runtime's with fake ones. */

type Timers = Pick<typeof globalThis, "setTimeout" | "clearTimeout">;

export interface Timer {
  cancel(): void;
}

/** Copied without being read, as Deno takes 20 ms to load its timers on first use. */
export const realTimers: Timers = Object.create(null, {
  setTimeout: Object.getOwnPropertyDescriptor(globalThis, "setTimeout")!,
  clearTimeout: Object.getOwnPropertyDescriptor(globalThis, "clearTimeout")!,
});

/** Calls `act` once `delay` milliseconds have passed, on the real clock or on a fake one. */
export function setTimer(act: () => void, delay = 0): Timer {
  const { setTimeout, clearTimeout } = realTimers;
  const current = globalThis.setTimeout;
  const fire = () => (cancel(), act());
  const real = setTimeout(fire, delay);
  const fake = current === setTimeout ? undefined : current(fire, delay);
  function cancel(): void {
    clearTimeout(real);
    if (globalThis.setTimeout === current) globalThis.clearTimeout(fake);
  }
  return { cancel };
}
