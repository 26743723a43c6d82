/** Writing all of some bytes to each kind of writer or stream. */

interface WriterSync {
  writeSync(bytes: Uint8Array): number;
}

/** A Node.js writable stream, such as `process.stdout`, recognised without loading Node's modules. */
interface NodeOutput {
  write(bytes: Uint8Array, callback: (error?: Error | null) => void): boolean;
  readonly writableEnded: boolean;
}

type AsyncOutput = NodeOutput | WritableStream<Uint8Array> | {
  write(bytes: Uint8Array): Promise<number>;
};

/** The size of the line buffer that Deno keeps in front of stdout. */
const STDOUT_BUFFER_SIZE = 1024;
const LINE_FEED = 0x0a;
const EMPTY = new Uint8Array();
/** Milliseconds to sleep between attempts, at most. */
const MAX_DELAY = 16;

export function isNodeOutput(output: object): output is NodeOutput {
  return "writableEnded" in output;
}

/** Deno's counterpart of `process.stdout` or `process.stderr`. */
export function standardStreamOf(
  output: NodeOutput,
): typeof Deno.stdout | undefined {
  const { fd } = output as { fd?: unknown };
  return fd === 1 ? Deno.stdout : fd === 2 ? Deno.stderr : undefined;
}

export async function writeAll(
  output: AsyncOutput,
  bytes: Uint8Array,
): Promise<void> {
  if (isNodeOutput(output)) return await writeToNode(output, bytes);
  if (!isWebStream(output)) {
    for (let at = 0; at < bytes.length;) {
      at += await output.write(bytes.subarray(at));
    }
    return;
  }
  if (output.locked) {
    throw new TypeError(
      "Cannot draw: the output stream is locked, release its writer first",
    );
  }
  const writer = output.getWriter();
  try {
    await writer.write(bytes);
  } finally {
    writer.releaseLock();
  }
}

/** Naming the class makes Deno load it, which would delay the first frame. */
export function isWebStream(
  value: unknown,
): value is WritableStream<Uint8Array> {
  return "getWriter" in Object(value) && value instanceof WritableStream;
}

/** Writes every byte once, and sleeps while a non-blocking terminal is full, as after `su`. */
export function writeAllSync(writer: WriterSync, bytes: Uint8Array): void {
  if (writer === Deno.stdout) return writeStdout(bytes);
  for (let at = 0; at < bytes.length;) {
    at += retry(() => writer.writeSync(bytes.subarray(at)));
  }
}

/**
 * Stdout can buffer part of a write and still throw `WouldBlock`, so a plain
 * retry would repeat bytes. The outcome is certain only for a lone line feed
 * and for text without one: short text is buffered whole, the rest not at all.
 * A pipe or a file is spared the cost of that, and reports the error.
 */
function writeStdout(bytes: Uint8Array): void {
  const { stdout } = Deno;
  let at = 0;
  if (!stdout.isTerminal()) {
    while (at < bytes.length) at += stdout.writeSync(bytes.subarray(at));
    return;
  }
  const drain = () => retry(() => stdout.writeSync(EMPTY));
  drain();
  while (at < bytes.length) {
    const lineFeed = bytes.indexOf(LINE_FEED, at);
    const end = lineFeed < 0 ? bytes.length : Math.max(lineFeed, at + 1);
    const piece = bytes.subarray(at, end);
    if (lineFeed === at || piece.length >= STDOUT_BUFFER_SIZE) {
      at += retry(() => stdout.writeSync(piece));
      continue;
    }
    try {
      at += stdout.writeSync(piece);
    } catch (error) {
      if (!wouldBlock(error)) throw error;
      drain();
      at = end;
    }
  }
}

function writeToNode(
  output: NodeOutput,
  bytes: Uint8Array,
): Promise<void> {
  return new Promise((resolve, reject) => {
    output.write(bytes, (error) => error ? reject(error) : resolve());
  });
}

function retry(write: () => number): number {
  for (let delay = 1;; delay = Math.min(delay * 2, MAX_DELAY)) {
    try {
      return write();
    } catch (error) {
      if (!wouldBlock(error)) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delay);
  }
}

function wouldBlock(error: unknown): boolean {
  return error instanceof Error && error.name === "WouldBlock";
}
