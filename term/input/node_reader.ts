/**
 * Reading a Node stream. A pending `Deno.stdin.read()` cannot be cancelled: it
 * would keep the process alive and eat the next line meant for `prompt()` or a
 * child. Node's streams can be paused, so terminals are read through them.
 */

import type { Readable } from "node:stream";

export interface Device {
  open(): Readable | Promise<Readable>;
  /** Called when reading has stopped. */
  close?(): void;
  /** Present on terminals. Turning it off restores the mode that was found. */
  readonly setRaw?: ((raw: boolean) => void) | undefined;
  /** After a terminal's failed read: whether to read again. False means a hang-up; it throws any other failure. */
  recover?(error: unknown): boolean;
}

/** A reader whose pending read can be cancelled. */
export class NodeReader {
  readonly #device: Device;
  #cancel: (() => void) | undefined;
  /** The stream, and whether it was flowing, paused or (`null`) neither. */
  #found: { stream: Readable; flowing: boolean | null } | undefined;

  constructor(device: Device) {
    this.#device = device;
  }

  isTerminal(): boolean {
    return this.#device.setRaw !== undefined;
  }

  setRaw(raw: boolean): void {
    this.#device.setRaw?.(raw);
  }

  async read(buffer: Uint8Array): Promise<number | null> {
    let cancelled = false;
    this.#cancel = () => cancelled = true;
    const stream = await this.#device.open();
    if (cancelled) return 0;
    if (!stream.readable) return null;
    this.#found ??= { stream, flowing: stream.readableFlowing };
    try {
      return await this.#readChunk(stream, buffer);
    } catch (error) {
      if (!this.isTerminal()) throw error;
      return this.#device.recover?.(error) ? 0 : null;
    }
  }

  /** Ends a pending read with no bytes, and leaves the stream as it was found. */
  stop(): void {
    this.#cancel?.();
    const found = this.#found;
    this.#found = undefined;
    if (found?.flowing) found.stream.resume();
    // Unlike a paused stream, a new one starts when it gets a "data" listener.
    else if (found) Reflect.set(found.stream, "readableFlowing", found.flowing);
    this.#device.close?.();
  }

  #readChunk(stream: Readable, buffer: Uint8Array): Promise<number | null> {
    const { promise, resolve, reject } = Promise.withResolvers<number | null>();
    const detach = () => {
      this.#cancel = undefined;
      stream.off("data", onData).off("end", onEnd).off("error", onError);
      stream.pause();
    };
    const onData = (chunk: Uint8Array | string) => {
      detach();
      // Another user of the stream may have set an encoding.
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
    return promise;
  }
}
