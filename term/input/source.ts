/** Every kind of input, behind one shape. */

import type { Output } from "../screen/sink.ts";
import { NodeReader, refPipedStdin, stdinReader } from "./node_reader.ts";

/**
 * Where keys come from: a web stream, or a reader such as `Deno.stdin`, a file
 * or a socket. It is never closed or left locked.
 */
export type Input = ReadableStream<Uint8Array> | {
  /** Fills `buffer`; gives the number of bytes, or `null` at the end. */
  read(buffer: Uint8Array): Promise<number | null>;
  /** Whether this is a terminal, to be held in raw mode while it is read. */
  isTerminal?(): boolean;
  /** Turns raw mode on or off. */
  setRaw?(raw: boolean): void;
  /** The same terminal's output, on which `Bind` asks for pastes and the mouse. */
  readonly output?: Output;
};

export interface Source {
  /** The next bytes, which may be none; `null` at the end. */
  read(): Promise<Uint8Array | null>;
  /** Called when a listener arrives, which may inherit a pending read. */
  start?(): void;
  /** Calls off a pending read where that is possible. */
  stop(): void;
  /** Present on terminals. */
  readonly setRaw?: ((raw: boolean) => void) | undefined;
  /** Whether it is this process's terminal, where Ctrl+C is meant for it. */
  readonly isConsole: boolean;
}

export function isInput(value: unknown): value is Input {
  return value instanceof ReadableStream ||
    typeof (value as { read?: unknown } | null)?.read === "function";
}

/** One object for all the names of stdin, so that they share one reader. */
export function canonicalInput(input: Input): Input {
  const isStdin = input === Deno.stdin ||
    (input instanceof ReadableStream && input === Deno.stdin.readable);
  if (!isStdin) return input;
  return Deno.stdin.isTerminal() ? stdinReader : Deno.stdin;
}

export function toSource(input: Input): Source {
  if (input instanceof ReadableStream) return streamSource(input);
  return input === Deno.stdin ? pipedStdinSource() : readerSource(input);
}

function readerSource(input: Exclude<Input, ReadableStream>): Source {
  const buffer = new Uint8Array(16 * 1024);
  const isTerminal = input.isTerminal?.() ?? false;
  return {
    async read() {
      try {
        const length = await input.read(buffer);
        return length === null ? null : buffer.subarray(0, length);
      } catch (error) {
        if (isTerminal) return null; // It has gone away.
        throw error;
      }
    },
    stop() {
      if (input instanceof NodeReader) input.stop();
    },
    setRaw: isTerminal ? input.setRaw?.bind(input) : undefined,
    isConsole: isTerminal &&
      (input instanceof NodeReader || input instanceof Deno.FsFile),
  };
}

/**
 * A read of a pipe cannot be called off, and Node's stream would read ahead. So
 * it is read only on demand, and a read that nobody awaits may be abandoned.
 */
function pipedStdinSource(): Source {
  const source = readerSource(Deno.stdin);
  let pending = false;
  let abandoned = false;
  const abandon = (wanted: boolean) => {
    if (abandoned !== wanted) refPipedStdin(!wanted);
    abandoned = wanted;
  };
  return {
    read() {
      pending = true;
      return source.read().finally(() => abandon(pending = false));
    },
    start: () => abandon(false),
    stop: () => abandon(pending),
    isConsole: false,
  };
}

function streamSource(stream: ReadableStream<Uint8Array>): Source {
  let held: ReadableStreamDefaultReader<Uint8Array> | undefined;
  return {
    async read() {
      if (!held && stream.locked) {
        throw new TypeError(
          "Cannot read keys: the input stream is locked, release its reader first",
        );
      }
      const reader = held ??= stream.getReader();
      try {
        return (await reader.read()).value ?? null;
      } catch (error) {
        // Releasing the lock rejects the read; its bytes stay in the stream.
        if (reader !== held) return new Uint8Array();
        throw error;
      }
    },
    stop() {
      held?.releaseLock();
      held = undefined;
    },
    isConsole: false,
  };
}
