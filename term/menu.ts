/**
 * A menu in a box, for programs that lay out their own screen.
 *
 * @module
 */

import { drawBox, roomInBox } from "./widget/box.ts";
import { checkRows } from "./widget/checks.ts";
import { Entries, type MenuEntries } from "./list/entries.ts";
import { MENU_KEYS, type MenuControls } from "./list/keys.ts";
import {
  type MenuState,
  move,
  pageOf,
  pointAt,
  start,
} from "./list/menu_state.ts";
import { drawMenu, layOutMenu, type MenuView } from "./list/menu_view.ts";
import {
  type InteractOptions,
  type WidgetOptions,
  widgetRules,
} from "./widget/options.ts";
import {
  count,
  flag,
  limit,
  type Nullable,
  type Resolved,
} from "./widget/rules.ts";
import { Widget } from "./widget/widget.ts";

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
   * Whether arrows in the borders show that more entries lie above or below.
   *
   * @default {false}
   */
  scrollMarks?: boolean | undefined;
  /**
   * Whether Up on the first entry goes to the last, and Down on the last to the first.
   *
   * @default {false}
   */
  loop?: boolean | undefined;
}

/**
 * A list in a box, from which the user chooses one entry.
 *
 * Up and Down move and Enter chooses; these cannot be remapped. `actions` and
 * `keys` can remap Page Up, Page Down, Home, End, Esc and Ctrl+L.
 *
 * If the values have several types, name them, as in `new Menu<string |
 * number>(…)`.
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
  constructor(
    entries: MenuEntries<T>,
    options?: Nullable<MenuOptions<NoInfer<T>>>,
  ) {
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
          takesNull: true,
          check: (value) => this.#checkInitial(value as never),
        },
        scrollMarks: flag(false),
        loop: flag(false),
      },
      check: checkHighlight,
      keys: MENU_KEYS,
      controls: {
        move: (rows) => this.#move(rows, false),
        step: (rows) => this.#move(rows, this.#widget.settings.loop),
        page: () =>
          pageOf(this.#entries, this.#state, {
            room: layOutMenu(this.#view()),
          }),
        end: (outcome) => this.#widget.end(outcome),
        click: (report) =>
          this.#widget.locate(report, ({ line }) => this.#click(line - 1)),
      },
      draw: (size) =>
        drawBox(drawMenu(this.#view(size)), {
          settings: this.#widget.settings,
          size,
        }),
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
  async interact(options?: Nullable<InteractOptions>): Promise<T | undefined> {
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
   * Ends the interaction with no value, as Esc does.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const keys = { q: (_: string, menu: Menu) => menu.cancel() };
   * const menu = new Menu<string>(["Open"], { input, output, keys });
   * await terminal.press("q");
   * assert.equal(await menu.interact(), undefined);
   * ```
   */
  cancel(): void {
    this.#widget.end("cancelled");
  }

  /**
   * Moves the selection, on to an entry that can be chosen; an open menu redraws.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * const menu = new Menu(["Open", "Quit"]);
   * menu.move(1);
   * assert.equal(menu.value, "Quit");
   * ```
   *
   * @param rows How far down, or up if negative. With `loop`, 1 and -1 go round.
   */
  move(rows: number): void {
    checkRows(rows);
    this.#move(rows, this.#widget.settings.loop);
    this.#widget.refresh();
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
  configure(options: Nullable<MenuOptions<T>>): void;
  configure(argument?: unknown): unknown {
    const result = this.#widget.configure(argument);
    this.#selectInitial(argument as Nullable<MenuOptions<T>> | undefined);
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

  /** `null` is absent unless an entry has that value. */
  #checkInitial<Value extends T>(value: Value): Value {
    if (value === null && this.#entries.indexOf(value) < 0) {
      return undefined as never;
    }
    this.#entries.checkInitial([value]);
    return value;
  }

  #selectInitial(options: Nullable<MenuOptions<T>> | undefined): void {
    const { initial } = this.#widget.settings;
    if (options?.initial === undefined || initial === undefined) return;
    this.#state = { ...this.#state, selected: this.#entries.indexOf(initial) };
    this.#widget.refresh();
  }

  #click(line: number): void {
    const room = layOutMenu(this.#view());
    const clicked = pointAt(this.#entries, this.#state, { line, room });
    if (clicked?.selected === this.#state.selected) this.done();
    this.#state = clicked ?? this.#state;
  }

  #move(rows: number, loop: boolean): void {
    const room = layOutMenu(this.#view());
    this.#state = move(this.#entries, this.#state, { rows, room, loop });
  }

  #view(size = this.#widget.size()): MenuView<T> {
    const { settings, look } = this.#widget;
    const room = roomInBox({ ...settings, height: Infinity }, size);
    return {
      ...settings,
      entries: this.#entries,
      state: this.#state,
      look,
      room,
    };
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
