/**
 * The owner of the process's terminal. It knows every mode that is held there.
 * Exiting, a signal, Ctrl+Z and `suspend()` all go through {@linkcode lift}.
 */

import {
  canSignalSelf,
  hasNodeListener,
  onSignal,
  raise,
  raiseStop,
} from "./signals.ts";
import { SYSTEM } from "./system.ts";
import { setTimer } from "./timers.ts";

/** Why modes that are still held go off. */
export type Cause = "exit" | "interrupt" | "signal" | "stop" | "suspend";

/** A mode, as the owner sees it. */
export interface Guarded {
  readonly isOn: boolean;
  /** Goes on or off, as {@linkcode isLifted} now says of its holds. */
  update(cause?: Cause): void;
}

/** Not `Event`, which `@types/node` from version 25 declares as another type than Deno does. */
type Preventable = { readonly defaultPrevented: boolean };

/** Milliseconds within which a signal that has been sent takes effect. */
const SIGNAL_DELAY = 100;

/** In the order in which they were first held. */
const modes = new Set<Guarded>();
/** Numbers holds and lifts, in the order in which they begin. */
let sequence = 0;
/** The numbers of the lifts that are in force. */
const lifts = new Set<number>();
/** How many calls of `suspend()` are running, and when the last one ended. */
const suspensions = { running: 0, endTime: -Infinity };
let listeners: (() => void)[] = [];

export function nextNumber(): number {
  return ++sequence;
}

/** A lift affects the holds made before it, so a widget can open during one. */
export function isLifted(holdNumber: number): boolean {
  for (const liftNumber of lifts) if (liftNumber > holdNumber) return true;
  return false;
}

export function guard(mode: Guarded): void {
  modes.add(mode);
  listen();
}

export function unguard(mode: Guarded): void {
  modes.delete(mode);
  if (!isNeeded()) unlisten();
}

/** Does what Ctrl+C does outside raw mode. */
export function interrupt(): void {
  // Without a listener the process most likely ends, and its widgets stay in view.
  end("SIGINT", hasNodeListener("SIGINT") ? "signal" : "interrupt");
}

/** Does what Ctrl+Z does outside raw mode, and returns after `fg`. */
export function stopJob(): void {
  if (!canSignalSelf()) return;
  const restore = lift("stop");
  unlisten();
  raiseStop();
  restore();
}

/** Gives the terminal back as it was found, for as long as `work` runs. */
export async function whileSuspended<T>(work: () => T): Promise<Awaited<T>> {
  if (modes.size === 0) return await work();
  suspensions.running++;
  const restore = lift("suspend");
  try {
    return await work();
  } finally {
    suspensions.running--;
    suspensions.endTime = performance.now();
    restore();
    if (!isNeeded()) unlisten();
  }
}

/** Turns every mode off, the newest first; gives the way to turn them on again. */
function lift(cause: Cause): () => void {
  const liftNumber = nextNumber();
  lifts.add(liftNumber);
  for (const mode of [...modes].reverse()) mode.update(cause);
  return () => {
    lifts.delete(liftNumber);
    listen();
    for (const mode of [...modes]) mode.update();
  };
}

function isNeeded(): boolean {
  return modes.size > 0 || suspensions.running > 0;
}

function listen(): void {
  if (listeners.length > 0 || !isNeeded()) return;
  listeners = [
    ...[...SYSTEM.fatalSignals.keys()].map((signal) =>
      onSignal(signal, () => onFatalSignal(signal))
    ),
    onEvent("unload", () => void lift("exit")),
    onEvent("error", onUncaught),
    onEvent("unhandledrejection", onUncaught),
  ];
}

function unlisten(): void {
  for (const stop of listeners.splice(0)) stop();
}

function onEvent(
  type: string,
  listener: (event: Preventable) => void,
): () => void {
  globalThis.addEventListener(type, listener);
  return () => globalThis.removeEventListener(type, listener);
}

/** An uncaught error skips `unload`, though a later listener may yet catch it. */
function onUncaught(event: Preventable): void {
  if (!event.defaultPrevented) expectEnd("exit");
}

function onFatalSignal(signal: Deno.Signal): void {
  if (!isForChild(signal) && !hasNodeListener(signal)) end(signal, "signal");
}

/**
 * Ctrl+C in a child signals its parent too, which ignores it as `system(3)`
 * does. The listener may run only after the child has ended.
 */
function isForChild(signal: Deno.Signal): boolean {
  if (!SYSTEM.keySignals.includes(signal)) return false;
  if (performance.now() - suspensions.endTime < SIGNAL_DELAY) return true;
  return suspensions.running > 0 && ![...modes].some((mode) => mode.isOn);
}

/** A listener replaces a signal's default action, so ours is removed first. */
function end(signal: Deno.Signal, cause: Cause): void {
  expectEnd(cause);
  raise(signal);
}

/** If the process outlives the delay, the program has handled the event itself. */
function expectEnd(cause: Cause): void {
  setTimer(lift(cause), SIGNAL_DELAY);
  unlisten();
}
