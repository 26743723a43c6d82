/** Where the user types, also when stdin is data. */

import { SYSTEM } from "../process/system.ts";
import { NodeReader } from "./node_reader.ts";
import type { Input } from "./byte_source.ts";
import { stdinReader } from "./stdin.ts";
import { STDERR, STDOUT, TerminalDevice } from "./terminal_device.ts";

let controllingTerminal: NodeReader | undefined;

/**
 * Gives the place where the user types: stdin, or the controlling terminal if
 * stdin is data. Except on Windows, it needs no permission as long as stderr or
 * stdout is that terminal.
 *
 * @example Take keys from the terminal while stdin holds the text
 * ```ts
 * import { keyboard, Pager } from "@telex/telex/term";
 *
 * async function pageStdin(): Promise<void> {
 *   await new Pager(Deno.stdin, { input: await keyboard() }).interact();
 * }
 * ```
 *
 * @returns An input for `Bind.listen()` or a widget. It rejects if there is no terminal.
 */
export async function keyboard(): Promise<Exclude<Input, { pause: unknown }>> {
  if (Deno.stdin.isTerminal()) return stdinReader;
  const tty = await import("node:tty");
  if (controllingTerminal) return controllingTerminal;
  const device = new TerminalDevice({
    inherited: () =>
      mayOpenDevices() ? [] : [STDERR, STDOUT].filter(tty.isatty),
    // Deno never prompts for a permission while stdin is data.
    open: (path, flags) => fs().openSync(path, flags),
    close: (descriptor) => fs().closeSync(descriptor),
    streamOf: (descriptor) => new tty.ReadStream(descriptor),
  }, SYSTEM);
  // Fail now, before anything is drawn.
  device.check();
  return controllingTerminal = new NodeReader(device);
}

/** Loaded on use, as reading stderr or stdout does without it. */
export function fs(): typeof import("node:fs") {
  return globalThis.process.getBuiltinModule("node:fs");
}

/** Deno asks for the whole of both permissions to open a terminal's device. */
function mayOpenDevices(): boolean {
  return (["read", "write"] as const).every((name) =>
    Deno.permissions.querySync({ name }).state === "granted"
  );
}
