/** Keeps `console` output clear of the widgets on the process's terminal. */

import {
  type Call,
  interceptConsole,
  invoke,
  type Method,
  unwrap,
  whileBlocking,
} from "./patches.ts";
import { Mode } from "./modes.ts";

/** The widgets on the terminal, taken together. */
export interface Widgets {
  /** Whether text that is printed above them can be seen. */
  haveRoomAbove(): boolean;
  /** Takes them off the screen until the running code has finished. */
  hide(): void;
}

/** The most that is held back, in characters. Beyond it, all is printed. */
const HOLD_LIMIT = 1 << 20;
/** What a call, or an argument, counts for apart from its text. */
const OVERHEAD = 16;

const STDOUT_METHODS = [
  ...["log", "info", "debug", "dir", "dirxml", "table", "clear", "count"],
  ...["group", "groupCollapsed", "groupEnd", "timeLog", "timeEnd"],
];
const STDERR_METHODS = [
  "warn",
  "error",
  "assert",
  "trace",
  "time",
  "countReset",
];

/** The source of Deno's own methods: native, or in Deno 2.9.0 a call of its wrapper. */
const BUILT_IN_REGEXP = /\[native code\] \}$|\bthis\.#getWrap\(\)\./;

/** The methods that print the same later as now, once objects are made text. */
const DEFERRABLE = new Set([
  ...["log", "info", "debug", "dirxml", "warn", "error", "assert", "count"],
  ...["group", "groupCollapsed", "groupEnd"],
]);

/** All text is printed by the original methods, so it looks as it always does. */
export class SharedConsole {
  /** Held by each open widget, before its other modes so that it ends last. */
  readonly mode: Mode;
  readonly #widgets: Widgets;
  readonly #held: Call[] = [];
  #heldSize = 0;
  #printing = false;

  constructor(widgets: Widgets) {
    this.#widgets = widgets;
    let restore: () => void;
    this.mode = new Mode({
      on: () => {
        restore = interceptConsole(
          [...STDOUT_METHODS, ...STDERR_METHODS],
          (call, by) => this.#intercept(call, by),
        );
      },
      off: () => {
        restore();
        if (this.#held.length > 0) whileBlocking(() => this.#printHeld());
      },
      guarded: true,
    });
  }

  /** Prints what is held, if there is now room for it. */
  flush(): void {
    if (this.#held.length > 0 && this.#widgets.haveRoomAbove()) this.#print();
  }

  #intercept(call: Call, wrapper: Method): unknown {
    if (this.#printing) return invoke(call);
    const stream = streamOf(call.method);
    // The program's own function may print anywhere, and must not be delayed.
    if (!stream) return this.#print(call);
    const { name } = call.method;
    if (name === "assert" && call.args[0]) return;
    if (!stream.isTerminal()) {
      const indentsHeld = name.startsWith("group") && this.#held.length > 0;
      return indentsHeld ? this.#print(call) : invoke(call);
    }
    const calls = name === "trace" ? traceCalls(call, wrapper) : [call];
    for (const call of calls) {
      const copy = !this.#widgets.haveRoomAbove() && snapshot(call);
      if (copy) this.#hold(copy);
      else this.#print(call);
    }
  }

  #hold(call: Call): void {
    this.#held.push(call);
    this.#heldSize += OVERHEAD;
    for (const arg of call.args) {
      this.#heldSize += OVERHEAD + String(arg).length;
    }
    if (this.#heldSize > HOLD_LIMIT) this.#print();
  }

  /** Prints what is held and then `call`, with the widgets out of the way. */
  #print(call?: Call): unknown {
    if (this.#printing) return;
    this.#widgets.hide();
    this.#printing = true;
    try {
      return whileBlocking(() => {
        this.#printHeld();
        return call && invoke(call);
      });
    } finally {
      this.#printing = false;
    }
  }

  #printHeld(): void {
    this.#heldSize = 0;
    for (const call of this.#held.splice(0)) invoke(call);
  }
}

/** Where a built-in method prints; `undefined` for a function of the program's. */
function streamOf(
  method: Method,
): { isTerminal(): boolean } | undefined {
  if (!BUILT_IN_REGEXP.test(Function.prototype.toString.call(method))) {
    return undefined;
  }
  if (STDOUT_METHODS.includes(method.name)) return Deno.stdout;
  return STDERR_METHODS.includes(method.name) ? Deno.stderr : undefined;
}

/** The call with its objects as they look now, if that prints the same. */
function snapshot(call: Call): Call | undefined {
  const { name } = call.method;
  if (!DEFERRABLE.has(name)) return undefined;
  const condition = name === "assert" ? [false] : [];
  let args = call.args.slice(condition.length);
  if (args.some(isObject)) {
    const [first] = args;
    const isFormat = typeof first === "string" && first.includes("%");
    if (isFormat || name === "count") return undefined;
    args = args.map((arg) =>
      isObject(arg) ? Deno.inspect(arg, { colors: !Deno.noColor }) : arg
    );
    if (isObject(first)) args.unshift("%s");
  }
  return { ...call, args: [...condition, ...args] };
}

/** `console.trace` as calls of `console.error`, without this module's frames. */
function traceCalls(call: Call, wrapper: Method): Call[] {
  const method = unwrap(console.error);
  if (streamOf(method) !== Deno.stderr) return [call];
  const trace = { stack: "" };
  Error.captureStackTrace(trace, wrapper);
  const [first, ...rest] = call.args;
  const heading = typeof first === "string"
    ? [`Trace: ${first}`, ...rest]
    : [call.args.length > 0 ? "Trace:" : "Trace", ...call.args];
  const frames = String(trace.stack).split("\n").slice(1).join("\n");
  return [heading, [frames]].map((args) => ({ method, self: console, args }));
}

function isObject(value: unknown): boolean {
  return Object(value) === value;
}
