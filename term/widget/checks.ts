/** Checks of what callers pass in, shared by `Bind` and the widgets. */

/** Pairs of a sequence or key name and what it does: a record, or a `Map`. */
export type Bindings<Action> =
  | Iterable<readonly [string, Action]>
  | { readonly [sequence: string]: Action };

/** A value as an error message quotes it. */
export function show(value: unknown): string {
  return Deno.inspect(value, {
    depth: 1,
    iterableLimit: 5,
    strAbbreviateSize: 60,
    breakLength: Infinity,
  });
}

/** What was thrown, cut to what a screen can show. */
export function messageOf(error: unknown): string {
  const message = error instanceof Error ? error.message || error.name : error;
  return typeof message === "string" ? message.slice(0, 2000) : show(message);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

export function checkIsOptions(
  value: unknown,
): asserts value is Record<string, unknown> {
  if (isObject(value) && !Array.isArray(value)) return;
  throw new TypeError(
    `Cannot configure with ${show(value)}: give an object of options`,
  );
}

export function toPairs<Action>(
  bindings: Bindings<Action>,
): (readonly [string, Action])[] {
  if (isObject(bindings as unknown)) {
    if (!(Symbol.iterator in bindings)) return Object.entries(bindings);
    const pairs = [...bindings];
    if (pairs.every(Array.isArray)) return pairs;
  }
  throw new TypeError(
    `Cannot map ${show(bindings)}: give a record of actions, or pairs`,
  );
}

export function checkMapping(sequence: unknown, action: unknown): void {
  if (typeof sequence !== "string") {
    throw new TypeError(`Cannot map ${show(sequence)}: it must be a string`);
  }
  if (sequence === "") {
    throw new RangeError('Cannot map "": give at least one character');
  }
  if (typeof action !== "function") {
    throw new TypeError(
      `Cannot map ${show(sequence)} to ${
        show(action)
      }: the action must be a function`,
    );
  }
}

/** Checks the argument of a handle's `move`. */
export function checkRows(rows: number): void {
  if (Math.trunc(rows) === rows) return;
  throw new TypeError(
    `Cannot move by ${show(rows)}: give a whole number of rows`,
  );
}

/** Gives the signal in some options, and throws if it is none or has aborted. */
export function checkSignal(options: unknown): AbortSignal | undefined {
  options ??= {};
  if (isObject(options) && !(options instanceof AbortSignal)) {
    const signal = options.signal ?? undefined;
    if (signal instanceof AbortSignal) signal.throwIfAborted();
    if (signal === undefined || signal instanceof AbortSignal) return signal;
  }
  throw new TypeError(
    `Cannot interact with ${
      show(options)
    }: give { signal } with an AbortSignal`,
  );
}
