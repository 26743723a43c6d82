/** Listening for signals, and sending them to this process. */

import { SYSTEM } from "./system.ts";

/** Releases of Deno that prompt for a permission to signal the process itself. */
const OLD_DENO_REGEXP = /^2\.[0-8]\./;

/** Listens for a signal where the system has it; gives the way to stop. */
export function onSignal(
  signal: Deno.Signal,
  listener: () => void,
): () => void {
  attempt(() => Deno.addSignalListener(signal, listener));
  return () => attempt(() => Deno.removeSignalListener(signal, listener));
}

/** Whether the program has called `process.on`. Deno's own listeners cannot be counted. */
export function hasNodeListener(signal: Deno.Signal): boolean {
  return globalThis.process.listenerCount(signal) > 0;
}

export function canSignalSelf(): boolean {
  return SYSTEM.signalsSelf &&
    (!OLD_DENO_REGEXP.test(Deno.version.deno) || mayRun());
}

/** Sends a fatal signal to this process, or else exits with its status. */
export function raise(signal: Deno.Signal): void {
  if (canSignalSelf()) Deno.kill(Deno.pid, signal);
  else if (hasNodeListener(signal)) globalThis.process.emit(signal as "SIGINT");
  else Deno.exit(SYSTEM.fatalSignals.get(signal));
}

/** Stops the process, and returns when it is continued. */
export function raiseStop(): void {
  // A shell waits for the whole job, with any `deno task` or `npx` above us,
  // but signalling other processes takes a permission.
  if (!mayRun() && mayRun("sh") && stopJobByShell()) return;
  attempt(() => Deno.kill(mayRun() ? 0 : Deno.pid, "SIGTSTP"));
}

/** The shell is part of the job, so it ends when the job is continued. */
function stopJobByShell(): boolean {
  try {
    const options = { args: ["-c", "kill -s TSTP 0"], clearEnv: true };
    return new Deno.Command("sh", options).outputSync().success;
  } catch {
    return false;
  }
}

function mayRun(command?: string): boolean {
  return Deno.permissions.querySync({ name: "run", command }).state ===
    "granted";
}

/** For steps that fail only where the terminal or the signal does not exist. */
export function attempt(step: () => void): void {
  try {
    step();
  } catch {
    // There is nothing to restore there, and the other steps must still run.
  }
}
