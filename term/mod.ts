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
