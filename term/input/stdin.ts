/** The process's stdin, as a terminal and as a pipe. */

import type { ReadStream } from "node:tty";
import { SYSTEM, type System } from "../process/system.ts";
import {
  blockWhileIdle,
  handleOf,
  type RawArguments,
  recordRawMode,
  type Stdin,
} from "../process/patches.ts";
import { type Device, NodeReader } from "./node_reader.ts";

/**
 * Stdin as a terminal. Raw mode is set through Deno, since loading Node's
 * stream would delay the first frame by half of Deno's own start-up time.
 */
export class StdinDevice implements Device {
  readonly #stdin: Stdin;
  readonly #system: System;
  readonly #load: () => Promise<ReadStream>;
  readonly #lastRaw: () => RawArguments;
  #stream: ReadStream | undefined;
  /** The mode to restore, while raw mode is on. */
  #found: RawArguments | undefined;
  #holdsNodeRawMode = false;

  constructor(
    stdin: Stdin,
    { system, load }: { system: System; load: () => Promise<ReadStream> },
  ) {
    this.#stdin = stdin;
    this.#system = system;
    this.#load = load;
    this.#lastRaw = recordRawMode(stdin);
  }

  async open(): Promise<ReadStream> {
    const stream = this.#stream ??= await this.#load();
    if (this.#system.unblocksTerminal) blockWhileIdle(stream);
    if (this.#found && !this.#holdsNodeRawMode) this.#setNodeRawMode(true);
    return stream;
  }

  setRaw(raw: boolean): void {
    if (raw) {
      const found = this.#found ?? this.#lastRaw();
      this.#stdin.setRaw(true);
      this.#found = found;
    } else if (this.#found) {
      const found = this.#found;
      this.#found = undefined;
      if (this.#holdsNodeRawMode) this.#setNodeRawMode(false);
      // On Windows, Deno sets line mode rather than the mode that it found.
      const staysRaw = this.#system.needsNodeRawMode && this.#stream?.isRaw;
      if (!staysRaw) this.#stdin.setRaw(...found);
    }
  }

  #setNodeRawMode(raw: boolean): void {
    const stream = this.#stream;
    if (!stream || !this.#system.needsNodeRawMode) return;
    if (!stream.isRaw) handleOf(stream)?.setRawMode?.(raw);
    this.#holdsNodeRawMode = raw;
    // Only Deno's raw mode is sure to ask the console for pastes and the mouse.
    if (raw) this.#stdin.setRaw(true);
  }
}

async function loadStdin(): Promise<ReadStream> {
  return (await import("node:process")).default.stdin;
}

export const stdinReader: NodeReader = new NodeReader(
  // Hosts that run only the mail half may have no stdin.
  new StdinDevice(Deno.stdin ?? {}, { system: SYSTEM, load: loadStdin }),
);

/** Sets whether a pending read of piped stdin keeps the process alive. */
export async function refPipedStdin(ref: boolean): Promise<void> {
  const handle = handleOf(await loadStdin());
  if (ref) handle?.ref?.();
  else handle?.unref?.();
}
