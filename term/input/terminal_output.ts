/** The user's terminal as an output, for when stdout and stderr both lead elsewhere. */

import process from "node:process";
import { type ReadStream, WriteStream } from "node:tty";
import { blockWhileIdle, handleOf, whileBlocking } from "../process/patches.ts";
import { attempt } from "../process/signals.ts";
import { SYSTEM } from "../process/system.ts";
import { DEFAULT_SIZE, IS_CONSOLE, type Size } from "../screen/sink.ts";
import { fs } from "./keyboard.ts";

/** Terminals ignore a NUL. Only a write shows that a descriptor is open for reading alone. */
const PROBE = new Uint8Array(1);

/** The output that open widgets share, so that they share its modes too. */
let opening: Promise<TerminalOutput> | undefined;
let users = 0;

/** Holds the terminal open while `use` runs. Rejects if there is none that may be written. */
export async function withTerminalOutput<T>(
  use: (output: TerminalOutput) => Promise<T>,
): Promise<T> {
  let output: TerminalOutput | undefined;
  users++;
  try {
    output = await (opening ??= openStdin().then((it) => it ?? openDevice()));
    return await use(output);
  } finally {
    if (--users === 0) {
      opening = undefined;
      output?.close();
    }
  }
}

/**
 * Writing to the terminal that a shell has opened as stdin takes no permission.
 * It goes through the stream that reads it, since after `su` there can be only one.
 */
async function openStdin(): Promise<TerminalOutput | undefined> {
  if (!SYSTEM.isDuplex || !Deno.stdin.isTerminal()) return undefined;
  blockWhileIdle(process.stdin);
  const output = new TerminalOutput(process.stdin, () => {});
  return await output.isWritable() ? output : undefined;
}

function openDevice(): TerminalOutput {
  const { path, flags } = SYSTEM.terminal.output;
  let descriptor: number | undefined;
  const closeDescriptor = () => {
    if (descriptor !== undefined) attempt(() => fs().closeSync(descriptor!));
  };
  try {
    // Deno never prompts for a permission while stderr is redirected.
    const stream = new WriteStream(descriptor = fs().openSync(path, flags));
    return new TerminalOutput(stream, () => {
      stream.destroy();
      // On Windows, closing a descriptor twice ends the process.
      if (SYSTEM.reopensTerminal) closeDescriptor();
    });
  } catch (cause) {
    closeDescriptor();
    const cure = (cause as Error).name === "NotCapable"
      ? "leave stderr on the terminal, or run with --allow-all"
      : 'run in a terminal, or set "output"';
    throw new Error(
      `Cannot draw: stdout and stderr are not terminals and ${path} cannot be opened, ${cure}`,
      { cause },
    );
  }
}

class TerminalOutput {
  readonly [IS_CONSOLE] = true;
  readonly close: () => void;
  readonly #stream: ReadStream | WriteStream;

  constructor(stream: ReadStream | WriteStream, close: () => void) {
    this.#stream = stream;
    this.close = close;
  }

  isWritable(): Promise<boolean> {
    return new Promise((resolve) =>
      this.#write(PROBE, (error) => resolve(!error))
    );
  }

  /** A failure means a hang-up, and is ignored as it is on stdout. */
  writeSync(bytes: Uint8Array): number {
    this.#write(bytes, () => {});
    return bytes.length;
  }

  /** `Deno.consoleSize` asks only the standard streams. */
  consoleSize(): Size {
    const size: number[] = [];
    handleOf(this.#stream)?.getWindowSize?.(size);
    const [columns, rows] = size;
    return columns && rows ? { columns, rows } : DEFAULT_SIZE;
  }

  /** A failure of the stream's `write` would destroy it, and end the reading of keys. */
  #write(bytes: Uint8Array, done: (error?: Error | null) => void): void {
    whileBlocking(() => this.#stream._write(bytes, "buffer" as "binary", done));
  }
}
