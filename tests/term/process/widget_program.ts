/**
 * Opens a menu on standard streams that pass for a terminal. Keys come through
 * stdin. All output goes to stdout, with a mark at each change of raw mode and
 * wherever no frame is half written.
 */

import process from "node:process";
import { PassThrough } from "node:stream";

const [line] = Deno.args;
const write = Deno.stdout.writeSync.bind(Deno.stdout);
const mark = (name: string) => write(new TextEncoder().encode(`\0${name}\0`));
// A frame is written line by line, but in one turn.
Deno.stdout.writeSync = (bytes) => {
  queueMicrotask(() => mark("whole"));
  return write(bytes);
};

for (const stream of [Deno.stdin, Deno.stdout, Deno.stderr]) {
  stream.isTerminal = () => true;
}
Deno.consoleSize = () => ({ columns: 40, rows: 12 });
Deno.stdin.setRaw = (raw) => void mark(raw ? "raw" : "cooked");

// Node's own stream would take the pipe for a terminal.
const stdin = new PassThrough();
Object.defineProperty(process, "stdin", { value: stdin });
(async () => {
  for await (const keys of Deno.stdin.readable) stdin.write(keys);
})();

const listeners = new Map<() => void, Deno.Signal>();
const { addSignalListener, removeSignalListener } = Deno;
Deno.addSignalListener = (signal, listener) => {
  addSignalListener(signal, listener);
  listeners.set(listener, signal);
};
Deno.removeSignalListener = (signal, listener) => {
  removeSignalListener(signal, listener);
  listeners.delete(listener);
};

/** On Windows a signal cannot be sent, so what the system would do is done here. */
function terminate(): void {
  if (Deno.build.os !== "windows") return Deno.kill(Deno.pid, "SIGTERM");
  const called = [...listeners].filter(([, signal]) => signal === "SIGTERM");
  for (const [listener] of called) listener();
  if (called.length === 0) process.abort();
}

const { Menu } = await import("../../../term/menu.ts");
const { Pager } = await import("../../../term/pager.ts");
const print = () => console.log("printed");
const chosen = await new Menu(["apple", "banana"], {
  line: line === "cursor" ? line : 0,
  framed: false,
  mouse: true,
  keys: {
    p: print,
    v: () => new Pager("text", { line: 0, keys: { p: print } }).interact(),
    s: terminate,
    x: () => Deno.exit(3),
    t: () =>
      void setTimeout(() => {
        throw new Error("thrown");
      }),
    r: () => void Promise.reject(new Error("rejected")),
  },
}).interact();
console.log(`chose ${chosen}`);
Deno.exit();
