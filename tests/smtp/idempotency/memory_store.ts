// @ts-nocheck Tests need no type annotations.

/** The least that a store is. */
export function memoryStore(entries = []) {
  const texts = new Map(entries);
  return {
    texts,
    get: (key) => texts.get(key),
    compareAndSet(key, expected, text) {
      if (texts.get(key) !== expected) return false;
      texts.set(key, text);
      return true;
    },
  };
}
