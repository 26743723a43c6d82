/** Reads entries from a stream. Loaded only for one. */

import type { Entries, EntryStream, MenuEntry } from "./entries.ts";
import { setTimer, type Timer } from "../process/timers.ts";

/** Reading stops at either of these, well before the heap is full. */
const MAX_ENTRIES = 12_000_000;
const MAX_CHARACTERS = 1_000_000_000;

const SLICE_MILLISECONDS = 8;
/** Results that need no awaiting are so cheap that the clock is read once for this many. */
const CLOCK_INTERVAL = 32;

type EntryIterator<T> = ReturnType<EntryStream<T>[typeof Symbol.asyncIterator]>;

export interface FeedOptions {
  /** Stops the reading, and cancels the stream. */
  readonly signal: AbortSignal;
  /** Called for each entry, once it is appended. */
  readonly appended?: () => void;
  /** Other sliced work, which reading waits for, so that a key waits for only one slice. */
  readonly otherWork?: () => Promise<void> | undefined;
}

/** Appends a stream's entries until it ends. Gives whether it was cut off at the limit. */
export async function feed<T>(
  entries: Entries<T>,
  stream: EntryStream<MenuEntry<T>>,
  { signal, appended, otherWork }: FeedOptions,
): Promise<boolean> {
  let source: EntryIterator<MenuEntry<T>> | undefined = open(stream);
  let timer: Timer | undefined;
  const cancel = () => {
    timer?.cancel();
    if (source) close(source);
    source = undefined;
  };
  signal.addEventListener("abort", cancel);
  try {
    let characters = 0;
    let deadline = performance.now() + SLICE_MILLISECONDS;
    while (source && !signal.aborted) {
      const next = source.next();
      const waits = "then" in next;
      const result = waits ? await next : next;
      if (signal.aborted) break;
      if (result.done) {
        source = undefined;
        entries.checkHasChoice();
        break;
      }
      if (entries.length === MAX_ENTRIES || characters > MAX_CHARACTERS) {
        return true;
      }
      characters += entries.append(result.value);
      appended?.();
      if (!waits && entries.length % CLOCK_INTERVAL !== 0) continue;
      if (performance.now() < deadline) continue;
      await otherWork?.();
      if (signal.aborted) break;
      // A timer lets input be read; a promise that is resolved already would not.
      await new Promise<void>((resolve) => timer = setTimer(resolve));
      deadline = performance.now() + SLICE_MILLISECONDS;
    }
    return false;
  } finally {
    signal.removeEventListener("abort", cancel);
    cancel();
  }
}

/** The iterator of a web or Node stream cannot be ended while it waits, but the stream can. */
function open<T>(stream: EntryStream<T>): EntryIterator<T> {
  if ("getReader" in stream) {
    const reader = (stream as unknown as ReadableStream<T>).getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<T>>,
      return: () => reader.cancel(),
    };
  }
  const iterator = stream[Symbol.asyncIterator]();
  const { destroy } = stream as { destroy?: unknown };
  return "pipe" in stream && typeof destroy === "function"
    ? { next: () => iterator.next(), return: () => destroy.call(stream) }
    : iterator;
}

/** Neither waits nor fails: a generator ends only at its next `yield`, and the answer is in. */
function close<T>(source: EntryIterator<T>): void {
  new Promise((resolve) => resolve(source.return?.())).catch(() => {});
}
