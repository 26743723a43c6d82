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
 * while `fn` runs. Open widgets and listeners then carry on, also if `fn`
 * throws. With none open, it only calls `fn`.
 *
 * Meanwhile Ctrl+C is left to the program that `fn` runs, and does not end this
 * one. Widgets on another input and output, such as a `FakeTerminal`, stay as
 * they are.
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
