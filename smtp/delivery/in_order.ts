import { Alarm, now } from "../shared/clock.ts";
import { onAbort } from "./on_abort.ts";

/** The most items held, whether under way, delayed, or finished and out of turn. */
const MOST_HELD = 1000;

export interface InOrderOptions<T, R> {
  /** It must not reject. It calls `onDelay` if it is going to take long. */
  work(item: T, onDelay: () => void): Promise<R>;
  readonly window: number;
  readonly signals: readonly AbortSignal[];
  /** Aborts when there is no point in waiting for the source any longer. */
  readonly closed: AbortSignal;
  /** Throws if no further item is to be read. */
  check(): void;
}

/**
 * Starts work for each item, and yields the results in order. At most `window` items
 * are read ahead, except that others go on while one is delayed.
 *
 * If the source fails or a signal aborts, the results under way are yielded before
 * the error is thrown. If the caller leaves, that work is still awaited.
 */
export async function* inOrder<T, R>(
  items: Iterable<T> | AsyncIterable<T>,
  options: InOrderOptions<T, R>,
): AsyncGenerator<R, void, undefined> {
  const held: Promise<R>[] = [];
  let running = 0;
  let delayed = 0;
  let ended: { error?: unknown } | undefined;
  let left = false;
  // At most one side waits at a time: the feeder for room, or the reader for work.
  let wake = () => {};
  const change = () => new Promise<void>((resolve) => wake = resolve);

  function end(how: { error?: unknown }): void {
    ended ??= how;
    wake();
  }

  function hasRoom(): boolean {
    return held.length < options.window ||
      (delayed > 0 && running < options.window && held.length < MOST_HELD);
  }

  async function run(item: T): Promise<R> {
    let late = false;
    running++;
    const result = await options.work(item, () => {
      if (late) return;
      late = true;
      running--;
      delayed++;
      wake();
    });
    if (late) delayed--;
    else running--;
    if (delayed > 0) wake();
    return result;
  }

  async function feed(): Promise<void> {
    for await (const item of items) {
      // The source was slow, and no one is left to hear of this item.
      if (left) return;
      held.push(run(item));
      wake();
      while (!hasRoom() && !ended) await change();
      if (ended) return;
      options.check();
    }
  }

  for (const signal of options.signals) signal.throwIfAborted();
  const unwatch = options.signals.map((signal) =>
    onAbort(signal, (error) => end({ error }))
  );
  // A source that was ended in the same breath has a turn in which to say so.
  const cutShort = new Alarm(() => end({ error: options.closed.reason }));
  unwatch.push(onAbort(options.closed, () => cutShort.set(now())));
  if (options.closed.aborted) cutShort.set(now());
  feed().then(() => end({}), (error) => end({ error }));
  try {
    while (held.length > 0 || !ended) {
      if (held.length === 0) {
        await change();
        continue;
      }
      yield await held[0]!;
      held.shift();
      wake();
    }
    if ("error" in ended) throw ended.error;
  } finally {
    left = true;
    end({});
    for (const stop of unwatch) stop();
    cutShort.clear();
    await Promise.all(held);
  }
}
