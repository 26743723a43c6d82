// What messages that go out together have in common, so that it is encoded once.

/**
 * Stretches of content with their encodings, by their place in it. A message takes an entry
 * only if that equals its own stretch, so what it sends is never stale or another's.
 */
export interface Memo<Entry> {
  /** They are kept once a second message has come. */
  entries?: Entry[];
}

const MOST_MEMOS = 32;

/** The latest come last. One that no message holds goes with the next full garbage collection. */
const memos = new Map<string, WeakRef<Memo<unknown>>>();

/** `key` is a guess at which contents are alike, such as their kind and size. */
export function memoFor<Entry>(key: string): Memo<Entry> {
  const found = memos.get(key)?.deref();
  if (found) found.entries ??= [];
  const memo = found ?? {};
  memos.delete(key);
  memos.set(key, new WeakRef(memo));
  if (memos.size > MOST_MEMOS) memos.delete(memos.keys().next().value!);
  return memo as Memo<Entry>;
}
