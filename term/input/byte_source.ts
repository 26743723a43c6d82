/** Every kind of input, behind one shape. */

import type { Readable } from "node:stream";
import type { ReadStream } from "node:tty";
import type { Output } from "../screen/sink.ts";
import { NodeReader } from "./node_reader.ts";
import { refPipedStdin, stdinReader } from "./stdin.ts";

/**
 * Where keys come from: a web stream, a reader such as `Deno.stdin`, a file or
 * a socket, or a Node stream such as `process.stdin`. It is never closed or
 * left locked.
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
} | {
  /** Whether a Node stream is flowing. */
  readonly readableFlowing: boolean | null;
  /** Stops its flow. */
  pause(): unknown;
};

type ByteReader = Extract<Input, { read: unknown }>;

export interface ByteSource {
  /** The next bytes, which may be none; `null` at the end. */
  read(): Promise<Uint8Array | null>;
  /** Called when a listener arrives, which may inherit a pending read. */
  start?(): void;
  /** Cancels a pending read where that is possible. */
  stop(): void;
  /** Present on terminals. */
  readonly setRaw?: ((raw: boolean) => void) | undefined;
  /** Whether it is this process's terminal, where Ctrl+C is meant for it. */
  readonly isConsole: boolean;
}

export function isInput(value: unknown): value is Input {
  return isWebStream(value) ||
    typeof (value as { read?: unknown } | null)?.read === "function";
}

/** One object for all the names of stdin, so that they share one reader. */
export function canonicalInput(input: Input): Input {
  const isStdin = input === Deno.stdin ||
    (isNodeStream(input) && "fd" in input && input.fd === 0) ||
    (isWebStream(input) && input === Deno.stdin.readable);
  if (!isStdin) return input;
  return Deno.stdin.isTerminal() ? stdinReader : Deno.stdin;
}

export function toSource(input: Input): ByteSource {
  if (isWebStream(input)) return streamSource(input);
  if (isNodeStream(input)) return readerSource(nodeReaderOf(input));
  if (input === Deno.stdin) return pipedStdinSource();
  return readerSource(input as ByteReader);
}

function isNodeStream(input: Input): input is Readable {
  return "readableFlowing" in input;
}

function nodeReaderOf(
  stream:
    & Readable
    & Partial<Pick<ReadStream, "isTTY" | "isRaw" | "setRawMode">>,
): NodeReader {
  let wasRaw = false;
  const setRaw = (raw: boolean) => {
    if (raw) wasRaw = stream.isRaw ?? false;
    stream.setRawMode?.(raw || wasRaw);
  };
  return new NodeReader({
    open: () => stream,
    setRaw: stream.isTTY ? setRaw : undefined,
  });
}

function readerSource(input: ByteReader): ByteSource {
  const buffer = new Uint8Array(16 * 1024);
  const isTerminal = input.isTerminal?.() ?? false;
  return {
    async read() {
      try {
        const length = await input.read(buffer);
        return length === null ? null : buffer.subarray(0, length);
      } catch (error) {
        // A terminal has hung up. A NodeReader has ruled that out already.
        if (isTerminal && !(input instanceof NodeReader)) return null;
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
 * A read of a pipe cannot be cancelled, and Node's stream would read ahead. So
 * it is read only on demand, and a read that nobody awaits may be abandoned.
 */
function pipedStdinSource(): ByteSource {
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

function streamSource(stream: ReadableStream<Uint8Array>): ByteSource {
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

/** Naming the class makes Deno load it, which would delay the first frame. */
export function isWebStream(value: unknown): value is ReadableStream {
  return "getReader" in Object(value) && value instanceof ReadableStream;
}
