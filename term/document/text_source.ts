/** What can be paged, and the document for each kind. */

import {
  canonicalInput,
  type Input,
  isInput,
  type Source,
  toSource,
} from "../input/source.ts";
import type { Document } from "./document.ts";
import { FileDocument } from "./file_document.ts";
import { StreamDocument } from "./stream_document.ts";
import { StringDocument } from "./string_document.ts";

/** Text to page: a string, bytes, a stream or a reader such as `Deno.stdin`, or a file. */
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
  if (source instanceof ReadableStream && source.locked) {
    throw new TypeError(
      "Cannot page a locked stream: release its reader first",
    );
  }
  return source;
}

/** Throws a clear error for a path that cannot be read. */
export function documentOf(source: TextSource): Document {
  if (typeof source === "string" || source instanceof Uint8Array) {
    return new StringDocument(source);
  }
  if (isInput(source) || source instanceof ReadableStream) {
    return new StreamDocument(bytesOf(source));
  }
  const { path } = source;
  const name = path instanceof URL ? decodeURIComponent(path.pathname) : path;
  try {
    return isSeekable(path)
      ? new FileDocument(path, name)
      : new StreamDocument(deviceSource(path));
  } catch (cause) {
    throw cannotOpen(name, cause as Error);
  }
}

function bytesOf(input: Input | ReadableStream<string>): Source {
  const source = toSource(canonicalInput(input as Input));
  async function read(): Promise<Uint8Array | null> {
    const chunk: unknown = await source.read();
    if (chunk === null || chunk instanceof Uint8Array) return chunk;
    if (typeof chunk === "string") return new TextEncoder().encode(chunk);
    throw new TypeError(
      "Cannot page the stream: it must give bytes or strings",
    );
  }
  return { ...source, read };
}

function isSeekable(path: string | URL): boolean {
  const { isFile, isDirectory, size } = Deno.statSync(path);
  if (isDirectory) throw new Deno.errors.IsADirectory();
  if (!isFile) return false;
  using file = Deno.openSync(path);
  // Files that the system makes up, as in /proc, claim to be empty.
  return size > 0 || !file.readSync(new Uint8Array(1));
}

/** A named pipe or the like. Opening it waits for its writer, so that is left to the first read. */
function deviceSource(path: string | URL): Source {
  const buffer = new Uint8Array(64 * 1024);
  let file: Promise<Deno.FsFile> | undefined;
  let stopped = false;
  return {
    async read() {
      const length = stopped
        ? null
        : await (await (file ??= Deno.open(path))).read(buffer);
      return length === null ? null : buffer.subarray(0, length);
    },
    stop() {
      stopped = true;
      file?.then((opened) => opened.close()).catch(() => {});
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
