/**
 * Reading the process's own terminal. A pending `Deno.stdin.read()` cannot be
 * cancelled: it would keep the process alive and eat the next line meant for
 * `prompt()` or a child. Node's streams can be paused, so these go through them.
 */

import type { Readable } from "node:stream";
import type { ReadStream } from "node:tty";
import type { Input } from "./source.ts";

interface Device {
  open(): Readable | Promise<Readable>;
  close?(): void;
  setRaw(raw: boolean): void;
}

/** A terminal whose pending read can be called off. */
export class NodeReader {
  readonly #device: Device;
  #cancel: (() => void) | undefined;

  constructor(device: Device) {
    this.#device = device;
  }

  isTerminal(): boolean {
    return true;
  }

  setRaw(raw: boolean): void {
    this.#device.setRaw(raw);
  }

  async read(buffer: Uint8Array): Promise<number | null> {
    let cancelled = false;
    this.#cancel = () => cancelled = true;
    const stream = await this.#device.open();
    if (cancelled) return 0;
    if (!stream.readable) return null;

    const { promise, resolve, reject } = Promise.withResolvers<number | null>();
    const detach = () => {
      this.#cancel = undefined;
      stream.off("data", onData).off("end", onEnd).off("error", onError);
      stream.pause();
    };
    const onData = (chunk: Uint8Array | string) => {
      detach();
      // Another user of `process.stdin` may have set an encoding.
      if (typeof chunk === "string") chunk = new TextEncoder().encode(chunk);
      const length = Math.min(chunk.length, buffer.length);
      buffer.set(chunk.subarray(0, length));
      if (length < chunk.length) stream.unshift(chunk.subarray(length));
      resolve(length);
    };
    const onEnd = () => (detach(), resolve(null));
    const onError = (error: Error) => (detach(), reject(error));
    this.#cancel = () => (detach(), resolve(0));
    stream.on("data", onData).on("end", onEnd).on("error", onError).resume();
    return await promise;
  }

  /** Ends a pending read with no bytes, and lets go of the device. */
  stop(): void {
    this.#cancel?.();
    this.#device.close?.();
  }
}

export const stdinReader: NodeReader = new NodeReader({
  open: async () => (await import("node:process")).default.stdin,
  setRaw: (raw) => Deno.stdin.setRaw(raw),
});

/** Sets whether a pending read of piped stdin keeps the process alive. */
export async function refPipedStdin(ref: boolean): Promise<void> {
  const { stdin } = (await import("node:process")).default;
  // Deno offers this only on the handle behind Node's stream.
  const { _handle: handle } = stdin as {
    _handle?: { ref?(): void; unref?(): void };
  };
  if (ref) handle?.ref?.();
  else handle?.unref?.();
}

const STDERR = 2;

let controllingTerminal: NodeReader | undefined;

/**
 * Gives the place where the user types: stdin, or the controlling terminal if
 * stdin is data. It needs no permission as long as stderr is that terminal.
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
export async function keyboard(): Promise<Input> {
  if (Deno.stdin.isTerminal()) return stdinReader;
  const [fs, tty] = await Promise.all([import("node:fs"), import("node:tty")]);
  // Deno asks for the whole of both permissions to read /dev/tty, but for none
  // to read the terminal that a shell has opened as stderr.
  const useStderr = Deno.stderr.isTerminal() &&
    (["read", "write"] as const).some((name) =>
      Deno.permissions.querySync({ name }).state !== "granted"
    );
  let stream: ReadStream | undefined;
  const open = () => {
    try {
      return stream ??= new tty.ReadStream(
        useStderr ? STDERR : fs.openSync("/dev/tty", "r"),
      );
    } catch (cause) {
      const cure = cause instanceof Deno.errors.NotCapable
        ? "leave stderr on the terminal, or run with --allow-read --allow-write"
        : 'run in a terminal, or set "input"';
      throw new Error(
        `Cannot read keys: stdin is not a terminal and /dev/tty cannot be opened, ${cure}`,
        { cause },
      );
    }
  };
  if (!useStderr && !controllingTerminal) {
    // Learn now whether it can be opened, before anything is drawn.
    open().destroy();
    stream = undefined;
  }
  return controllingTerminal ??= new NodeReader({
    open,
    close() {
      stream?.destroy();
      stream = undefined;
    },
    setRaw: (raw) => void open().setRawMode(raw),
  });
}
