/**
 * A menu in a box, for programs that lay out their own screen.
 *
 * @module
 */

import { drawBox, roomInBox } from "./widget/box.ts";
import { glyphsFor } from "./widget/glyphs.ts";
import { Entries, type MenuEntries } from "./list/entries.ts";
import { MENU_KEYS, type MenuControls } from "./list/keys.ts";
import { type MenuState, move, pointAt, start } from "./list/menu_state.ts";
import { drawMenu } from "./list/menu_view.ts";
import {
  count,
  flag,
  type InteractOptions,
  limit,
  type Resolved,
  type WidgetOptions,
  widgetRules,
} from "./widget/options.ts";
import { Widget } from "./widget/widget.ts";
import type { Frame } from "./screen/frame.ts";
import type { Size } from "./screen/sink.ts";

/** Options of {@linkcode Menu}. */
export interface MenuOptions<T = string> extends WidgetOptions<Menu<T>> {
  /**
   * The first character of the selected entry in reverse video, from zero.
   *
   * @default {0}
   */
  highlightLeft?: number | undefined;
  /**
   * The last character of the selected entry in reverse video, from zero.
   *
   * @default {Infinity}
   */
  highlightRight?: number | undefined;
  /**
   * The value of the entry to select, at first or when this is changed.
   *
   * @default {the first entry that can be chosen}
   */
  initial?: T | undefined;
  /**
   * Whether arrows in the rules show that more entries lie above or below.
   *
   * @default {false}
   */
  scrollMarks?: boolean | undefined;
}

/**
 * A list in a box, from which the user chooses one entry.
 *
 * Up and Down move and Enter chooses; these are hardwired. Page Up, Page Down,
 * Home, End and Esc give way to `actions` and `keys`.
 *
 * @example Usage
 * ```ts
 * import { Menu } from "@telex/telex/term";
 * import { FakeTerminal } from "@telex/telex/term/testing";
 * import assert from "node:assert/strict";
 *
 * const terminal = new FakeTerminal();
 * const { input, output } = terminal;
 * const menu = new Menu({ Open: "open", Quit: "quit" }, { input, output });
 * const choice = menu.interact();
 * await terminal.press("down", "enter");
 * assert.equal(await choice, "quit");
 * ```
 *
 * @typeParam T The type of the entries' values.
 */
export class Menu<T = string> {
  #entries: Entries<T>;
  readonly #widget: Widget<Menu<T>, Resolved<MenuOptions<T>>, MenuControls>;
  #state: MenuState;

  /**
   * Makes a menu. Nothing is drawn until {@linkcode Menu.interact}.
   *
   * @param entries What to choose from; at least one that can be chosen.
   * @param options Where and how to draw, and further keys.
   */
  constructor(entries: MenuEntries<T>, options: MenuOptions<NoInfer<T>> = {}) {
    this.#entries = new Entries(entries);
    this.#state = start(this.#entries);
    this.#widget = new Widget<Menu<T>, Resolved<MenuOptions<T>>, MenuControls>({
      self: this,
      rules: {
        ...widgetRules<Menu<T>>(options, { framed: false }),
        highlightLeft: count(0, 0),
        highlightRight: limit(Infinity, 0),
        initial: {
          default: undefined as never,
          check: (value) => this.#checkInitial(value as never),
        },
        scrollMarks: flag(false),
      },
      check: checkHighlight,
      keys: MENU_KEYS,
      controls: {
        move: (rows) => this.#move(rows),
        page: () => Math.max(this.#height() - 1, 1),
        end: (outcome) => this.#widget.end(outcome),
        click: (report) =>
          this.#widget.locate(report, ({ line }) => this.#click(line - 1)),
      },
      draw: (size) => this.#draw(size),
    }, options);
    this.#selectInitial(options);
  }

  /**
   * The value of the selected entry, as an action may need it.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * assert.equal(new Menu(["Open", "Quit"], { initial: "Quit" }).value, "Quit");
   * ```
   *
   * @returns That value.
   */
  get value(): T {
    return this.#entries.valueAt(this.#state.selected);
  }

  /**
   * Replaces the entries; an open menu redraws. The selection stays with its
   * value, or else at its place.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * const menu = new Menu(["Open", "Quit"]);
   * menu.entries(["New", "Open", "Quit"]);
   * assert.equal(menu.value, "Open");
   * ```
   *
   * @param entries What to choose from; at least one that can be chosen.
   */
  entries(entries: MenuEntries<T>): void {
    const { value } = this;
    const { selected, top } = this.#state;
    this.#entries = new Entries(entries);
    const index = this.#entries.indexOf(value);
    this.#state = {
      ...start(this.#entries, index < 0 ? selected : index),
      top,
    };
    this.#widget.refresh();
  }

  /**
   * Draws the menu and reads keys until one ends it. The menu stays on screen
   * with the cursor below it, and keeps its selection for the next call.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const choice = new Menu(["Open", "Quit"], { input, output }).interact();
   * await terminal.press("escape");
   * assert.equal(await choice, undefined);
   * ```
   *
   * @param options A signal to abort by.
   * @returns The chosen value; `undefined` on Esc or at the end of the input.
   */
  async interact(options?: InteractOptions): Promise<T | undefined> {
    if (await this.#widget.interact(options) === "cancelled") return undefined;
    return this.value;
  }

  /**
   * Ends the interaction with the selected value, as Enter does.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const menu = new Menu(["Open", "Quit"], { input, output });
   * const choice = menu.interact();
   * menu.done();
   * assert.equal(await choice, "Open");
   * ```
   */
  done(): void {
    this.#widget.end("done");
  }

  /**
   * Blanks exactly the menu's rectangle. An open menu comes back when it next
   * changes.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const menu = new Menu(["Open", "Quit"], { input, output });
   * await Promise.all([menu.interact(), terminal.press("enter")]);
   * await menu.clear();
   * assert.deepEqual(terminal.screen(), []);
   * ```
   *
   * @returns A promise that resolves once that has been written.
   */
  clear(): Promise<void> {
    return this.#widget.clear();
  }

  /**
   * Gives all options.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * assert.equal(new Menu(["Open", "Quit"]).configure().height, 25);
   * ```
   *
   * @returns A copy of the options, with the defaults filled in.
   */
  configure(): Required<MenuOptions<T>>;
  /**
   * Gives one option.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * assert.equal(new Menu(["Open", "Quit"]).configure("height"), 25);
   * ```
   *
   * @param name The option's name.
   * @returns Its value.
   */
  configure<Name extends keyof MenuOptions<T>>(
    name: Name,
  ): Required<MenuOptions<T>>[Name];
  /**
   * Sets some options; an open menu redraws. An unknown name or a bad value
   * throws, and changes nothing.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   *
   * new Menu(["Open", "Quit"]).configure({ height: 10, line: "cursor" });
   * ```
   *
   * @param options The options to change; `undefined` restores a default.
   */
  configure(options: MenuOptions<T>): void;
  configure(argument?: unknown): unknown {
    const result = this.#widget.configure(argument);
    this.#selectInitial(argument as MenuOptions<T> | undefined);
    return result;
  }

  /**
   * Gives one option.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * assert.equal(new Menu(["Open", "Quit"], { column: 4 }).cget("column"), 4);
   * ```
   *
   * @param name The option's name.
   * @returns Its value.
   */
  cget<Name extends keyof MenuOptions<T>>(
    name: Name,
  ): Required<MenuOptions<T>>[Name] {
    return this.#widget.cget(name) as Required<MenuOptions<T>>[Name];
  }

  #checkInitial<Value extends T>(value: Value): Value {
    this.#entries.indexesOf([value]);
    return value;
  }

  #selectInitial(options: MenuOptions<T> | undefined): void {
    if (options?.initial === undefined) return;
    const [selected] = this.#entries.indexesOf([options.initial]);
    this.#state = { ...this.#state, selected: selected! };
    this.#widget.refresh();
  }

  #click(line: number): void {
    const view = { line, height: this.#height() };
    const clicked = pointAt(this.#entries, this.#state, view);
    if (clicked?.selected === this.#state.selected) this.done();
    this.#state = clicked ?? this.#state;
  }

  #height(): number {
    return roomInBox(this.#widget.settings, this.#widget.size()).rows;
  }

  #move(rows: number): void {
    const height = this.#height();
    this.#state = move(this.#entries, this.#state, { rows, height });
  }

  #draw(size: Size): Frame {
    const { settings } = this.#widget;
    const view = {
      ...settings,
      glyphs: glyphsFor(settings),
      room: roomInBox(settings, size),
    };
    return drawBox(drawMenu(this.#entries, this.#state, view), {
      settings,
      size,
    });
  }
}

function checkHighlight(
  { highlightLeft, highlightRight }: {
    highlightLeft: number;
    highlightRight: number;
  },
): void {
  if (highlightLeft <= highlightRight) return;
  throw new RangeError(
    `Cannot highlight from ${highlightLeft} to ${highlightRight}: "highlightLeft" must not be past "highlightRight"`,
  );
}
