/** Terminal modes, and the promise that they come off however the process ends. */

interface Switch {
  on(): void;
  off(): void;
  /** Whether the device outlives the process, and so must not be left changed. */
  guarded: boolean;
}

/** A change to a terminal that lasts for as long as anyone holds it. */
export class Mode {
  readonly #switch: Switch;
  #holders = 0;

  constructor(modeSwitch: Switch) {
    this.#switch = modeSwitch;
  }

  hold(): void {
    if (this.#holders === 0) {
      // Guard first: a signal may arrive the moment the change shows.
      if (this.#switch.guarded) guard(this.#switch);
      try {
        this.#switch.on();
      } catch (error) {
        unguard(this.#switch);
        throw error;
      }
    }
    this.#holders++;
  }

  release(): void {
    if (--this.#holders > 0) return;
    if (!lifted.delete(this.#switch)) attempt(() => this.#switch.off());
    unguard(this.#switch);
  }
}

/** The signals that end a process, with the status a shell reports for each. */
const FATAL_SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGQUIT: 131, SIGTERM: 143 };
type FatalSignal = keyof typeof FATAL_SIGNALS;

/** Milliseconds after which a process is taken to have survived its end. */
const GRACE = 100;

/** In the order in which they went on. */
const guarded = new Set<Switch>();
/** Those that are held, but off because the process is stopping or ending. */
const lifted = new Set<Switch>();
let listeners: (() => void)[] = [];

/** Does what Ctrl+C does outside raw mode. */
export function interrupt(): void {
  raise("SIGINT");
}

/** Does what Ctrl+Z does outside raw mode, and returns after `fg`. */
export function suspend(): void {
  if (!canSignalSelf()) return;
  lift();
  // A shell waits for the whole job, with any `deno task` or `npx` above us,
  // but signalling other processes takes a permission.
  attempt(() => Deno.kill(mayRun() ? 0 : Deno.pid, "SIGTSTP"));
  reinstate();
}

/** Listens for a signal where the system has it; gives the way to stop. */
export function onSignal(
  signal: Deno.Signal,
  listener: () => void,
): () => void {
  attempt(() => Deno.addSignalListener(signal, listener));
  return () => attempt(() => Deno.removeSignalListener(signal, listener));
}

function guard(modeSwitch: Switch): void {
  guarded.add(modeSwitch);
  listen();
}

function unguard(modeSwitch: Switch): void {
  guarded.delete(modeSwitch);
  if (guarded.size === 0) unlisten();
}

function listen(): void {
  if (listeners.length > 0 || guarded.size === 0) return;
  const signals = Object.keys(FATAL_SIGNALS) as FatalSignal[];
  listeners = [
    ...signals.map((signal) => onSignal(signal, () => raise(signal))),
    onEvent("unload", lift),
    onEvent("error", onUncaught),
    onEvent("unhandledrejection", onUncaught),
  ];
}

function unlisten(): void {
  for (const stop of listeners.splice(0)) stop();
}

function onEvent(type: string, listener: (event: Event) => void): () => void {
  globalThis.addEventListener(type, listener);
  return () => globalThis.removeEventListener(type, listener);
}

/** An uncaught error skips `unload`, though a later listener may yet catch it. */
function onUncaught(event: Event): void {
  if (!event.defaultPrevented) expectEnd();
}

/** A listener replaces the default action, so step aside and signal again. */
function raise(signal: FatalSignal): void {
  expectEnd();
  if (canSignalSelf()) Deno.kill(Deno.pid, signal);
  else Deno.exit(FATAL_SIGNALS[signal]);
}

/** Releases of Deno before 2.9 may prompt for a permission to do so. */
function canSignalSelf(): boolean {
  const isOld = /^2\.[0-8]\./.test(Deno.version.deno);
  return Deno.build.os !== "windows" && (!isOld || mayRun());
}

function mayRun(): boolean {
  return Deno.permissions.querySync({ name: "run" }).state === "granted";
}

/** Whether the program has a handler of its own shows only by its living on. */
function expectEnd(): void {
  lift();
  setTimeout(reinstate, GRACE);
}

function lift(): void {
  for (const modeSwitch of [...guarded].reverse()) {
    if (lifted.has(modeSwitch)) continue;
    lifted.add(modeSwitch);
    attempt(() => modeSwitch.off());
  }
  unlisten();
}

function reinstate(): void {
  listen();
  for (const modeSwitch of guarded) {
    if (lifted.delete(modeSwitch)) attempt(() => modeSwitch.on());
  }
}

/** For steps that fail only where the terminal or the signal does not exist. */
function attempt(step: () => void): void {
  try {
    step();
  } catch {
    // There is nothing to restore there, and the other steps must still run.
  }
}
