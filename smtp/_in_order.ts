import { onAbort } from "./_on_abort.ts";

/**
 * Starts `work` for each item, with at most `window` under way, and yields the
 * results in order. `work` must not reject.
 *
 * If the source fails or a signal aborts, the results under way are yielded before
 * the error is thrown. If the caller leaves, that work is still awaited.
 */
export async function* inOrder<T, R>(
  items: Iterable<T> | AsyncIterable<T>,
  work: (item: T) => Promise<R>,
  options: { window: number; signals: readonly AbortSignal[]; check(): void },
): AsyncGenerator<R, void, undefined> {
  const underWay: Promise<R>[] = [];
  let ended: { error?: unknown } | undefined;
  let left = false;
  // At most one side waits at a time: the feeder for room, or the reader for work.
  let wake = () => {};
  const change = () => new Promise<void>((resolve) => wake = resolve);

  function end(how: { error?: unknown }): void {
    ended ??= how;
    wake();
  }

  async function feed(): Promise<void> {
    for await (const item of items) {
      // The source was slow, and no one is left to hear of this item.
      if (left) return;
      underWay.push(work(item));
      wake();
      while (underWay.length >= options.window && !ended) await change();
      await giveWay();
      if (ended) return;
      options.check();
    }
  }

  for (const signal of options.signals) signal.throwIfAborted();
  const unwatch = options.signals.map((signal) =>
    onAbort(signal, (error) => end({ error }))
  );
  feed().then(() => end({}), (error) => end({ error }));
  try {
    while (underWay.length > 0 || !ended) {
      if (underWay.length === 0) {
        await change();
        continue;
      }
      yield await underWay[0]!;
      underWay.shift();
      wake();
    }
    if ("error" in ended) throw ended.error;
  } finally {
    left = true;
    end({});
    for (const stop of unwatch) stop();
    await Promise.all(underWay);
  }
}

/**
 * Lets the promise jobs that are under way run first. The replies that free a place
 * in the window also let the next message be written, and if that write comes
 * first, we compose the following message while the server reads.
 */
async function giveWay(): Promise<void> {
  for (let turn = 0; turn < 12; turn++) await undefined;
}
