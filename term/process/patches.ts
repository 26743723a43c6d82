/**
 * Every change that Telex makes to an object of the runtime:
 *
 * - The methods of `console`, while a widget is open on the process's terminal:
 *   {@linkcode interceptConsole}.
 * - `Deno.stdin.setRaw`, from import on: {@linkcode recordRawMode}.
 * - `readStart` and `readStop` of the handle behind a terminal's Node stream,
 *   from its first read on: {@linkcode blockWhileIdle}.
 */

export type Method = (...args: unknown[]) => unknown;

/** A call of a method of `console`. */
export interface Call {
  readonly method: Method;
  readonly self: unknown;
  readonly args: readonly unknown[];
}

/** Gets each call, and the function that its caller called. */
export type Interceptor = (call: Call, wrapper: Method) => unknown;

export type RawArguments = Parameters<typeof Deno.stdin.setRaw>;

export interface Stdin {
  setRaw(...args: RawArguments): void;
}

/**
 * What Deno offers only on the private handle behind a Node stream. Any part of
 * it may be missing from another release, and is then done without.
 */
interface Handle {
  reading?: boolean;
  readStart?(): number;
  readStop?(): number;
  setBlocking?(blocking: boolean): void;
  setRawMode?(raw: boolean): void;
  /** Puts the columns and the rows into `size`. */
  getWindowSize?(size: number[]): number;
  ref?(): void;
  unref?(): void;
}

const originals = new WeakMap<Method, Method>();
/** Wrappers that the program has kept call straight through while there is none. */
let interceptor: Interceptor | undefined;

const adjusted = new WeakSet<Handle>();
/** The handles that are non-blocking now, because keys are read through them. */
const nonBlockingHandles = new Set<Handle>();

/** Sends every call of these methods to `handler`, until the function it returns is called. */
export function interceptConsole(
  names: readonly string[],
  handler: Interceptor,
): () => void {
  interceptor = handler;
  const restores = names.map(intercept);
  return () => {
    interceptor = undefined;
    for (const restore of restores) restore?.();
  };
}

export function invoke({ method, self, args }: Call): unknown {
  return Reflect.apply(method, self, args);
}

/** The method behind a wrapper; any other function is given back. */
export function unwrap(method: Method): Method {
  return originals.get(method) ?? method;
}

/** An accessor, so that a method assigned meanwhile is intercepted too, and kept. */
function intercept(name: string): (() => void) | undefined {
  const target = console;
  const found = Object.getOwnPropertyDescriptor(target, name);
  if (!found?.configurable || !found.writable) return;
  let value: unknown = found.value;
  let wrapper = wrap(value);
  const get = () => wrapper;
  const set = (assigned: unknown) => {
    value = unwrap(assigned as Method);
    wrapper = wrap(value);
  };
  Object.defineProperty(target, name, { get, set });
  return () => {
    if (Object.getOwnPropertyDescriptor(target, name)?.get !== get) return;
    Reflect.defineProperty(target, name, { ...found, value });
  };
}

function wrap(value: unknown): unknown {
  if (typeof value !== "function") return value;
  const method = unwrap(value as Method);
  // A proxy keeps the function's properties, such as a spy's record of calls.
  const wrapper = new Proxy(method, { apply });
  function apply(_: Method, self: unknown, args: unknown[]): unknown {
    const call = { method, self, args };
    return interceptor ? interceptor(call, apply as Method) : invoke(call);
  }
  originals.set(wrapper, method);
  return wrapper;
}

/**
 * Deno cannot be asked whether stdin is raw, and its `setRaw(false)` undoes the
 * program's own call along with ours. So calls are noted as they pass.
 */
export function recordRawMode(stdin: Stdin): () => RawArguments {
  let last: RawArguments = [false];
  const original = stdin.setRaw;
  Reflect.defineProperty(stdin, "setRaw", {
    configurable: true,
    writable: true,
    value(...args: RawArguments): void {
      original.apply(stdin, args);
      last = args;
    },
  });
  return () => last;
}

export function handleOf(stream: object): Handle | undefined {
  return (stream as { _handle?: Handle | null })._handle ?? undefined;
}

/**
 * Keeps a terminal blocking whenever its stream is not reading. A stream that
 * may not reopen the terminal, as after `su`, makes it non-blocking for stdout
 * and the shell too. The change to the handle stays, since the program's own
 * later reads of a blocking terminal would stall the event loop.
 */
export function blockWhileIdle(stream: object): void {
  const handle = handleOf(stream);
  if (!handle || adjusted.has(handle)) return;
  adjusted.add(handle);
  const { readStart, readStop, setBlocking } = handle;
  if (!readStart || !readStop || !setBlocking) return;
  handle.readStart = () => {
    setBlocking.call(handle, false);
    nonBlockingHandles.add(handle);
    return readStart.call(handle);
  };
  handle.readStop = () => {
    const status = readStop.call(handle);
    setBlocking.call(handle, true);
    nonBlockingHandles.delete(handle);
    return status;
  };
  if (handle.reading) nonBlockingHandles.add(handle);
  else setBlocking.call(handle, true);
}

/** Calls `write` with the terminal blocking. Else `console` throws midway through a long text. */
export function whileBlocking<T>(write: () => T): T {
  for (const handle of nonBlockingHandles) handle.setBlocking?.(true);
  try {
    return write();
  } finally {
    for (const handle of nonBlockingHandles) handle.setBlocking?.(false);
  }
}
