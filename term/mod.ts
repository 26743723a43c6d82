/**
 * Key dispatch, a menu and a pager for terminals. They need no permission, and
 * leave the terminal as they found it however the program ends.
 *
 * ```ts
 * import { Menu } from "@telex/telex/term";
 * import { FakeTerminal } from "@telex/telex/term/testing";
 * import assert from "node:assert/strict";
 *
 * // Leave out `input` and `output` to use the real terminal.
 * const terminal = new FakeTerminal();
 * const { input, output } = terminal;
 * const menu = new Menu({ Open: "open", Quit: "quit" }, { input, output });
 *
 * await terminal.press("down", "enter");
 * assert.equal(await menu.interact(), "quit");
 * ```
 *
 * ## Printing while a widget is open
 *
 * While a widget is open on the process's terminal, what you print with
 * `console` stays clear of it, and goes to the stream that it was meant for, in
 * order.
 *
 * | Widget | Where the text appears |
 * | --- | --- |
 * | `select`, `multiSelect`, a box with `line: "cursor"` | Above it, at once |
 * | A box at any other `line` | In the rows above it, which scroll |
 * | `page`, and a box at line 0 | It is held, and printed when the widget closes |
 *
 * Held text is also printed at Ctrl+Z, at `suspend`, and when the process ends
 * by `Deno.exit`, a signal or an uncaught error. Output to a pipe or a file is
 * never held. After the widget, and inside `suspend`, `console` is as it was. A
 * widget on another output, such as a `FakeTerminal`, leaves `console` alone.
 *
 * Some text cannot wait. The widget is then erased, the text goes to the main
 * screen or its scrollback, and the widget is drawn again, which may flicker:
 *
 * - All held text, once it passes about a million characters.
 * - `table`, `dir`, `clear`, `countReset`, the timers, and a format string with
 *   an object.
 * - A method of `console` that your program has replaced.
 *
 * Telex does not see what is written by another process, by `Deno.stdout.write`
 * or `process.stdout.write`, or by a method that was taken from `console`
 * before the widget opened. Ctrl+L then repaints the screen.
 *
 * ## What stays changed after a widget
 *
 * A terminal that was raw stays raw, and `process.stdin` is left flowing,
 * paused or unstarted, as it was. After `su`, Deno makes the terminal
 * non-blocking in order to read it, and Telex makes it blocking again whenever
 * it is not being read. Two things stay changed:
 *
 * - Importing Telex wraps `Deno.stdin.setRaw` to note your calls, as Deno
 *   cannot be asked whether stdin is raw.
 * - Once Telex has read `process.stdin`, that stream keeps the terminal
 *   blocking between your own reads too.
 *
 * ## When another program resets the terminal
 *
 * Node resets the terminal when it exits, also as the first program of a
 * pipeline. So Telex sets raw mode again for about a second after the stream of
 * a list or a pager has ended. A pager sees that end only once it has read that
 * far.
 *
 * If keys are still echoed, Ctrl+L and then Enter set raw mode again, in
 * `listen` too, and the Enter is dropped. The mode that is restored at the end
 * is still the one first found. None of this is done on Windows.
 *
 * @module
 */

export {
  type Action,
  Bind,
  type BindOptions,
  keyboard,
  keyName,
} from "./bind.ts";
export { Menu, type MenuOptions } from "./menu.ts";
export {
  page,
  type PageHandle,
  type PageOptions,
  type PageStart,
} from "./page.ts";
export { Pager, type PagerOptions } from "./pager.ts";
export {
  type EntrySearch,
  type EntryStream,
  filterEntries,
  type FilterOptions,
  multiSelect,
  type Previewer,
  select,
  type SelectEntries,
  type SelectHandle,
  type SelectOptions,
} from "./select.ts";
export { suspend } from "./suspend.ts";

export type { Bindings } from "./widget/checks.ts";
export type {
  MenuEntries,
  MenuEntry,
  MenuItem,
  MenuSeparator,
  ValueOf,
} from "./list/entries.ts";
export type { OneCallOptions } from "./widget/one_call.ts";
export type {
  InteractOptions,
  WidgetAction,
  WidgetOptions,
} from "./widget/options.ts";
export type { Texts } from "./widget/texts.ts";
export type { Theme } from "./widget/theme.ts";
export type { TextOptions } from "./paging/options.ts";
export type { TextSource } from "./document/text_source.ts";
export type { Input } from "./input/byte_source.ts";
export type { Output } from "./screen/sink.ts";
