/** The user's terminal, opened anew because stdin is data. */

import type { ReadStream } from "node:tty";
import { attempt } from "../process/signals.ts";
import type { System } from "../process/system.ts";
import { blockWhileIdle } from "../process/patches.ts";
import type { Device } from "./node_reader.ts";

export const STDOUT = 1;
export const STDERR = 2;

/** What the device needs of the runtime. */
export interface Host {
  /** The descriptors of stderr and stdout that are terminals, if the program may not open another. */
  inherited(): number[];
  open(path: string, flags: string): number;
  close(descriptor: number): void;
  streamOf(descriptor: number): ReadStream;
}

/** It is open only while it is raw or being read. */
export class TerminalDevice implements Device {
  readonly #host: Host;
  readonly #system: System;
  /** Inherited descriptors that have turned out to be open only for writing. */
  readonly #unreadable = new Set<number>();
  #opened: { stream: ReadStream; descriptor: number } | undefined;
  #isRaw = false;
  #isReading = false;

  constructor(host: Host, system: System) {
    this.#host = host;
    this.#system = system;
  }

  /** Throws if the terminal cannot be opened. */
  check(): void {
    if (this.#inherited().length > 0) return;
    this.#stream();
    this.#closeIfUnused();
  }

  open(): ReadStream {
    const stream = this.#stream();
    this.#isReading = true;
    return stream;
  }

  close(): void {
    this.#isReading = false;
    this.#closeIfUnused();
  }

  setRaw(raw: boolean): void {
    try {
      this.#isRaw = false;
      this.#stream().setRawMode(raw);
      this.#isRaw = raw;
    } finally {
      this.#closeIfUnused();
    }
  }

  /** After `2>/dev/tty`, stderr is a terminal that is open only for writing. Only a read shows that. */
  recover(cause: unknown): boolean {
    if ((cause as { code?: string }).code !== "EBADF") return false;
    const [failed, next] = this.#inherited();
    if (failed === undefined || next === undefined) {
      const { permissions } = this.#system.terminal;
      throw new Error(
        `Cannot read keys: stdin is not a terminal and the terminal is open only for writing, do not redirect stderr, or run with ${permissions}`,
        { cause },
      );
    }
    this.#unreadable.add(failed);
    this.#opened = undefined;
    if (this.#isRaw) this.setRaw(true);
    return true;
  }

  /** Reading the terminal that a shell has opened as stderr or stdout takes no permission. */
  #inherited(): number[] {
    if (!this.#system.isDuplex) return [];
    return this.#host.inherited().filter((at) => !this.#unreadable.has(at));
  }

  #stream(): ReadStream {
    if (this.#opened) return this.#opened.stream;
    const { path, flags } = this.#system.terminal;
    let [descriptor] = this.#inherited();
    try {
      descriptor ??= this.#host.open(path, flags);
      const stream = this.#host.streamOf(descriptor);
      if (this.#system.unblocksTerminal) blockWhileIdle(stream);
      leaveRawModeAtDestroy(stream);
      this.#opened = { stream, descriptor };
      return stream;
    } catch (cause) {
      this.#closeDescriptor(descriptor);
      throw this.#cannotOpen(cause);
    }
  }

  #closeIfUnused(): void {
    if (!this.#opened || this.#isRaw || this.#isReading) return;
    const { stream, descriptor } = this.#opened;
    this.#opened = undefined;
    stream.destroy();
    // On Windows, closing a descriptor twice ends the process.
    if (this.#system.reopensTerminal) this.#closeDescriptor(descriptor);
  }

  #closeDescriptor(descriptor: number | undefined): void {
    if (descriptor === undefined || descriptor <= STDERR) return;
    attempt(() => this.#host.close(descriptor));
  }

  #cannotOpen(cause: unknown): Error {
    const { isDuplex, terminal: { path, permissions } } = this.#system;
    const cure = (cause as Error).name !== "NotCapable"
      ? 'run in a terminal, or set "input"'
      : isDuplex
      ? `leave stderr on the terminal, or run with ${permissions}`
      : `run with ${permissions}`;
    return new Error(
      `Cannot read keys: stdin is not a terminal and ${path} cannot be opened, ${cure}`,
      { cause },
    );
  }
}

/** A failed read destroys its stream, which then cannot restore the mode that it found. */
function leaveRawModeAtDestroy(stream: ReadStream): void {
  const destroy = stream.destroy.bind(stream);
  stream.destroy = (error?: Error) => {
    if (stream.isRaw) attempt(() => stream.setRawMode(false));
    return destroy(error);
  };
}
