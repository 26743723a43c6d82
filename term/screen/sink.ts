/** One interface for writing to every kind of output. */

import { Mode } from "../process/modes.ts";
import { onSignal } from "../process/signals.ts";
import type { Remedy } from "./rewrapping.ts";
import {
  isNodeOutput,
  isWebStream,
  standardStreamOf,
  writeAll,
  writeAllSync,
} from "./writers.ts";

/**
 * Where a widget draws: a web or Node.js stream, or a writer such as
 * `Deno.stdout`, a file or a socket. It is never closed or left locked. A writer
 * for a remote terminal can report its size with `consoleSize` and `onResize`.
 */
export type Output =
  | WritableStream<Uint8Array>
  | {
    /** Writes to a Node.js stream, such as `process.stdout`. */
    write(bytes: Uint8Array, callback: (error?: Error | null) => void): boolean;
    /** Whether that stream has been ended. */
    readonly writableEnded: boolean;
  }
  | (
    & (
      | { write(bytes: Uint8Array): Promise<number> }
      | { writeSync(bytes: Uint8Array): number }
    )
    & {
      /** The size to fit into. */
      consoleSize?(): { columns: number; rows: number };
      /** Reports changes of size, until the function it returns is called. */
      onResize?(listener: () => void): () => void;
    }
  );

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

/** The size of an output that is not a terminal. The width limits a frame's cost. */
export const UNBOUNDED: Size = { columns: 4096, rows: Infinity };
/** For a terminal that does not know its size. */
export const DEFAULT_SIZE: Size = { columns: 80, rows: 24 };

/** The key that marks a writer as leading to this process's terminal. */
export const IS_CONSOLE: unique symbol = Symbol("isConsole");

const encoder = new TextEncoder();
const sinks = new WeakMap<Output, Sink>();

export function isOutput(value: unknown): value is Output {
  const { write, writeSync } = Object(value) as Record<string, unknown>;
  return isWebStream(value) ||
    typeof write === "function" || typeof writeSync === "function";
}

/** Scrolls the cursor's row up to `line`. Rows that leave go to the scrollback. */
export function scrollCursorTo(line: number, { rows }: Size): string {
  return rows === Infinity ? "" : "\n".repeat(Math.max(rows - 1 - line, 0));
}

/** Writes to an output in order, and whole. An output has one sink. */
export class Sink {
  readonly #output: Output;
  /** Whether it is this process's terminal. */
  readonly isConsole: boolean;
  /** Whether it may lead to a terminal that outlives the process. */
  readonly guarded: boolean;
  readonly hiddenCursor: Mode;
  readonly bracketedPaste: Mode;
  readonly alternateScreen: Mode;
  readonly mouse: Mode;
  /** What an inline frame needs to outlast a resize, once the terminal has been asked. */
  remedy: Remedy | undefined;
  #written = Promise.resolve();
  #failure: { error: unknown } | undefined;

  static of(output: Output): Sink {
    if (isWebStream(output)) {
      const stream = output;
      output = [Deno.stdout, Deno.stderr]
        .find(({ writable }) => writable === stream) ?? stream;
    } else if (isNodeOutput(output)) {
      output = standardStreamOf(output) ?? output;
    }
    if (!sinks.has(output)) sinks.set(output, new Sink(output));
    return sinks.get(output)!;
  }

  private constructor(output: Output) {
    this.#output = output;
    const standard = [Deno.stdout, Deno.stderr].find((std) => std === output);
    const file = output instanceof Deno.FsFile ? output : standard;
    this.isConsole = file?.isTerminal() ?? IS_CONSOLE in output;
    this.guarded = this.isConsole || standard !== undefined;
    this.hiddenCursor = this.#mode("\x1b[?25l", "\x1b[?25h");
    this.bracketedPaste = this.#mode("\x1b[?2004h", "\x1b[?2004l");
    this.alternateScreen = new Mode({
      // Some terminals have none. There the user's rows go to the scrollback,
      // and the shell's prompt gets a clean row.
      on: () => this.write(`\x1b[?1049h${scrollCursorTo(0, this.size())}`),
      off: () => this.write("\x1b[9999H\x1b[K\x1b[?1049l"),
      guarded: this.guarded,
    });
    this.mouse = this.#mode("\x1b[?1000;1006h", "\x1b[?1000;1006l");
  }

  size(): Size {
    const output = this.#output;
    if ("consoleSize" in output && output.consoleSize) {
      return output.consoleSize();
    }
    if (!this.isConsole) return UNBOUNDED;
    try {
      const size = Deno.consoleSize();
      return size.columns > 0 && size.rows > 0 ? size : DEFAULT_SIZE;
    } catch {
      return DEFAULT_SIZE;
    }
  }

  /** Reports changes of size, until the function it returns is called. */
  onResize(listener: () => void): () => void {
    const output = this.#output;
    if ("onResize" in output && output.onResize) {
      return output.onResize(listener);
    }
    return this.isConsole ? onSignal("SIGWINCH", listener) : () => {};
  }

  /**
   * Writes at once where the output can, since an exiting process cannot wait.
   * A failure is kept for {@linkcode flush}.
   */
  write(data: string | Uint8Array): void {
    if (data.length === 0) return;
    const output = this.#output;
    const bytes = typeof data === "string" ? encoder.encode(data) : data;
    const fail = (error: unknown) => void (this.#failure ??= { error });
    if ("writeSync" in output) {
      try {
        writeAllSync(output, bytes);
      } catch (error) {
        fail(error);
      }
    } else {
      this.#written = this.#written.then(() => writeAll(output, bytes)).catch(
        fail,
      );
    }
  }

  /** Waits for all writes. Errors from the process's terminal mean a hangup, and are ignored. */
  async flush(): Promise<void> {
    await this.#written;
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure && !this.isConsole) throw failure.error;
  }

  #mode(on: string, off: string): Mode {
    return new Mode({
      on: () => this.write(on),
      off: () => this.write(off),
      guarded: this.guarded,
    });
  }
}
