/** The user's terminal, opened anew because stdin is data. */

import type { ReadStream } from "node:tty";
import { attempt } from "../process/signals.ts";
import type { System } from "../process/system.ts";
import { blockWhileIdle } from "../process/patches.ts";
import type { Device } from "./node_reader.ts";

const STDERR = 2;

/** What the device needs of the runtime. */
export interface Host {
  /** Whether stderr is a terminal, and the program may not open another. */
  hasOnlyStderr(): boolean;
  open(path: string, flags: string): number;
  close(descriptor: number): void;
  streamOf(descriptor: number): ReadStream;
}

/** It is open only while it is raw or being read. */
export class TerminalDevice implements Device {
  readonly #host: Host;
  readonly #system: System;
  #opened: { stream: ReadStream; descriptor: number } | undefined;
  #isRaw = false;
  #isReading = false;

  constructor(host: Host, system: System) {
    this.#host = host;
    this.#system = system;
  }

  /** Throws if the terminal cannot be opened. */
  check(): void {
    if (this.#usesStderr()) return;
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

  /** After `2>/dev/tty`, stderr is a terminal that is open only for writing. */
  explain(cause: unknown): Error | undefined {
    if ((cause as { code?: string }).code !== "EBADF") return undefined;
    const { permissions } = this.#system.terminal;
    return new Error(
      `Cannot read keys: stdin is not a terminal and stderr is open only for writing, do not redirect stderr, or run with ${permissions}`,
      { cause },
    );
  }

  /** Reading the terminal that a shell has opened as stderr takes no permission. */
  #usesStderr(): boolean {
    return this.#system.readsStderr && this.#host.hasOnlyStderr();
  }

  #stream(): ReadStream {
    if (this.#opened) return this.#opened.stream;
    const { path, flags } = this.#system.terminal;
    let descriptor = STDERR;
    try {
      if (!this.#usesStderr()) descriptor = this.#host.open(path, flags);
      const stream = this.#host.streamOf(descriptor);
      if (this.#system.unblocksTerminal) blockWhileIdle(stream);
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

  #closeDescriptor(descriptor: number): void {
    if (descriptor !== STDERR) attempt(() => this.#host.close(descriptor));
  }

  #cannotOpen(cause: unknown): Error {
    const { readsStderr, terminal: { path, permissions } } = this.#system;
    const cure = (cause as Error).name !== "NotCapable"
      ? 'run in a terminal, or set "input"'
      : readsStderr
      ? `leave stderr on the terminal, or run with ${permissions}`
      : `run with ${permissions}`;
    return new Error(
      `Cannot read keys: stdin is not a terminal and ${path} cannot be opened, ${cure}`,
      { cause },
    );
  }
}
