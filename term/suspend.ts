/**
 * Hands the terminal to an editor or a prompt while a widget is open.
 *
 * ```ts
 * import { suspend } from "@telex/telex/term/suspend";
 * import assert from "node:assert/strict";
 *
 * assert.equal(await suspend(() => "edited"), "edited");
 * ```
 *
 * @module
 */

import { whileSuspended } from "./process/owner.ts";

/**
 * Gives the process's terminal back as it was found, and stops reading it,
 * while `fn` runs. Open widgets and listeners then continue, also if `fn`
 * throws. With none open, it only calls `fn`.
 *
 * A widget is erased meanwhile, and an inline one returns below what `fn`
 * printed. A widget on a `FakeTerminal` or a socket stays as it is, so an
 * action that suspends can be tested like any other.
 *
 * | While `fn` runs | What happens |
 * | --- | --- |
 * | Ctrl+C or Ctrl+Backslash | They go to the child, and do not end your program. To cancel your own work, listen for SIGINT. |
 * | Another `suspend` | Calls may nest or overlap. The widget returns when the last one ends. |
 * | A widget opens | It has the terminal until it closes. The outer one stays suspended. |
 * | The suspended widget is closed or aborted | Its call settles at once, and it is not drawn again. |
 * | The terminal is resized | The widget returns at the new size. |
 *
 * @example Open an editor from a menu
 * ```ts
 * import { Menu, suspend } from "@telex/telex/term";
 *
 * const editor = new Deno.Command("vi", { args: ["notes.txt"] });
 * const menu = new Menu(["Send", "Discard"], {
 *   keys: { e: () => suspend(() => editor.spawn().status) },
 * });
 * ```
 *
 * @typeParam T What `fn` returns.
 * @param fn The work that needs the terminal. It is awaited.
 * @returns The result of `fn`.
 */
export async function suspend<T>(fn: () => T): Promise<Awaited<T>> {
  if (typeof fn !== "function") {
    throw new TypeError(
      "Cannot suspend: give a function that starts the work, as in suspend(() => edit())",
    );
  }
  return await whileSuspended(fn);
}
