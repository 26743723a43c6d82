/** What can be paged, and the document for each kind. */

import {
  type ByteSource,
  canonicalInput,
  type Input,
  isInput,
  isWebStream,
  toSource,
} from "../input/byte_source.ts";
import { BLOCK_SIZE, type Document, StringDocument } from "./document.ts";
import { FileDocument } from "./file_document.ts";
import { isGzip, StreamDocument } from "./stream_document.ts";

/**
 * Text to page: a string, bytes, a stream or a reader such as `Deno.stdin`, or
 * a file.
 *
 * - LF and CRLF end a line, also with colour codes between the two, so line
 *   numbers agree with `grep -n`. Any other CR, as in a progress bar, appears
 *   as `␍`. Until the first LF is read, CR ends a line.
 * - Gzip is recognised by its first bytes and shown as its text, and joined
 *   gzip files are read one after another. It has the limits of a stream, also
 *   in a file. Damaged data counts as a stream that fails. A copy into a pipe
 *   stays compressed.
 * - A file is read by seeking. Its lines are counted only for line numbers,
 *   `120g` or `=`.
 * - A stream is read about 1 MiB past the view, unless a count, a search or `G`
 *   goes further. If it stalls, those wait 250 ms and then use what has come.
 *   The last 32 MiB are kept, and the status line says how much was dropped.
 * - A line of over 64 KiB may be shown in pieces, each starting a row. A match
 *   can reach 1 KiB across a cut.
 * - A colour that is left on continues for at least 64 KiB of the following
 *   lines. At most 30 combining marks in a row are shown.
 */
export type TextSource =
  | string
  | Uint8Array
  | Input
  | ReadableStream<string>
  | { readonly path: string | URL };

export function checkSource(source: TextSource): TextSource {
  const { path } = Object(source) as { path?: unknown };
  const isPath = typeof path === "string" || path instanceof URL;
  const inMemory = typeof source === "string" || source instanceof Uint8Array;
  if (!inMemory && !isInput(source) && !isPath) {
    throw new TypeError(
      `Cannot page ${
        Deno.inspect(source, { depth: 0 })
      }: the text must be a string, bytes, a stream or { path }`,
    );
  }
  if (isWebStream(source) && source.locked) {
    throw new TypeError(
      "Cannot page a locked stream: release its reader first",
    );
  }
  return source;
}

/** Throws a clear error for a path that cannot be read. */
export function documentOf(source: TextSource): Document {
  if (typeof source === "string") return new StringDocument(source);
  if (source instanceof Uint8Array) {
    return isGzip(source)
      ? new StreamDocument(bytesOf(ReadableStream.from([source])))
      : new StringDocument(source);
  }
  if (isWebStream(source) || isInput(source)) {
    return new StreamDocument(bytesOf(source));
  }
  const { path } = source;
  const name = path instanceof URL ? decodeURIComponent(path.pathname) : path;
  try {
    const head = headOf(path);
    if (head && !isGzip(head)) return new FileDocument(path, name);
    return new StreamDocument(
      head ? fileSource(path) : lazyDeviceSource(path),
      name,
    );
  } catch (cause) {
    throw cannotOpen(name, cause as Error);
  }
}

function bytesOf(input: Input | ReadableStream<string>): ByteSource {
  const source = toSource(canonicalInput(input as Input));
  const encoder = new TextEncoder();
  /** The first half of a surrogate pair, which ended the last string. */
  let half = "";
  async function read(): Promise<Uint8Array | null> {
    const chunk: unknown = await source.read();
    if (typeof chunk === "string") {
      const text = half + chunk;
      half = /[\ud800-\udbff]/.exec(text.slice(-1))?.[0] ?? "";
      return encoder.encode(half ? text.slice(0, -1) : text);
    }
    if (chunk !== null && !(chunk instanceof Uint8Array)) {
      throw new TypeError(
        "Cannot page the stream: it must give bytes or strings",
      );
    }
    if (!half || chunk?.length === 0) return chunk;
    const unpaired = encoder.encode(half);
    half = "";
    return Uint8Array.from([...unpaired, ...chunk ?? []]);
  }
  return { ...source, read };
}

/** The first bytes of a file, or `undefined` if it cannot be read by seeking. */
function headOf(path: string | URL): Uint8Array | undefined {
  const { isFile, isDirectory, size } = Deno.statSync(path);
  if (isDirectory) throw new Deno.errors.IsADirectory();
  if (!isFile) return undefined;
  using file = Deno.openSync(path);
  const head = new Uint8Array(4);
  const length = file.readSync(head) ?? 0;
  // Virtual files, as in /proc, report a size of zero.
  return size > 0 || length === 0 ? head.subarray(0, length) : undefined;
}

/** A file from its start to its end. After a stop it goes on where it was. */
function fileSource(path: string | URL): ByteSource {
  const buffer = new Uint8Array(BLOCK_SIZE);
  let file: Deno.FsFile | undefined;
  let offset = 0;
  return {
    read() {
      file ??= Deno.openSync(path);
      file.seekSync(offset, Deno.SeekMode.Start);
      const length = file.readSync(buffer);
      offset += length ?? 0;
      return Promise.resolve(length ? buffer.subarray(0, length) : null);
    },
    stop() {
      file?.close();
      file = undefined;
    },
    isConsole: false,
  };
}

/** A named pipe or the like. Opening it waits for its writer, so that is left to the first read. */
function lazyDeviceSource(path: string | URL): ByteSource {
  let source: ByteSource | undefined;
  let stopped = false;
  return {
    async read() {
      const { deviceSource } = await import("./device.ts");
      return stopped ? null : await (source ??= deviceSource(path)).read();
    },
    stop() {
      if (!stopped) source?.stop();
      stopped = true;
    },
    isConsole: false,
  };
}

const PROBLEMS: Readonly<Record<string, string>> = {
  NotFound: "there is no such file, check the path",
  IsADirectory: "it is a directory, name a file",
  PermissionDenied: "this user may not read it, change its mode or the user",
};

/** Keeps the class of the error, so that callers can tell the causes apart. */
function cannotOpen(name: string, cause: Error): Error {
  // Deno guards some paths, such as those in /proc, more strictly.
  const flag = cause.message.includes("--allow-all") ? "all" : "read";
  const problem = cause.name === "NotCapable"
    ? `Deno may not read it, run again with --allow-${flag}`
    : PROBLEMS[cause.name] ?? cause.message;
  const Kind = cause.constructor as ErrorConstructor;
  return new Kind(`Cannot page ${JSON.stringify(name)}: ${problem}`, { cause });
}
