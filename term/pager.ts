import { drawBox, roomInBox } from "./_box.ts";
import { show } from "./_checks.ts";
import {
  type InteractOptions,
  type Settings,
  type WidgetOptions,
  widgetRules,
} from "./_options.ts";
import { PAGER_KEYS, type PagerControls } from "./_pager_keys.ts";
import { drawPager } from "./_pager_view.ts";
import { Widget } from "./_widget.ts";
import { StringDocument } from "./document/string_document.ts";
import { Viewport } from "./document/viewport.ts";
import type { Frame } from "./screen/diff.ts";
import type { Size } from "./screen/sink.ts";

/** Options of {@linkcode Pager}. */
export interface PagerOptions extends WidgetOptions<Pager> {}

/**
 * A text in a box, through which the user scrolls.
 *
 * Up, Down, Page Up and Page Down move and Enter closes; these are hardwired.
 * Home, End, `q` and Esc give way to `actions` and `keys`.
 *
 * @example Usage
 * ```ts
 * import { Pager } from "@telex/telex/term";
 * import { FakeTerminal } from "@telex/telex/term/testing";
 * import assert from "node:assert/strict";
 *
 * const terminal = new FakeTerminal();
 * const { input, output } = terminal;
 * const closed = new Pager("a\nb\nc", { input, output, height: 2 }).interact();
 * await terminal.press("down", "enter");
 * await closed;
 * assert.deepEqual(terminal.screen(), ["┌─┐", "│b│", "│c│", "└─┘"]);
 * ```
 */
export class Pager {
  readonly #widget: Widget<Pager, Settings<PagerOptions>, PagerControls>;
  #viewport: Viewport;

  /**
   * Makes a pager. Nothing is drawn until {@linkcode Pager.interact}.
   *
   * @param text What to show. Colours and links are kept; other controls are not.
   * @param options Where and how to draw, and further keys.
   */
  constructor(text: string, options: PagerOptions = {}) {
    this.#viewport = open(text);
    this.#widget = new Widget<Pager, Settings<PagerOptions>, PagerControls>({
      self: this,
      rules: widgetRules<Pager>(true),
      keys: PAGER_KEYS,
      controls: {
        move: (rows) => this.#viewport.move(rows, this.#height()),
        jump: (offset) => this.#viewport.jump(offset, this.#height()),
        page: () => this.#height() - 1,
        end: () => this.done(),
      },
      draw: (size) => this.#draw(size),
    }, options);
  }

  /**
   * Draws the pager and reads keys until one ends it, or the input does. The
   * pager stays on screen with the cursor below it, and keeps its position.
   *
   * @example Usage
   * ```ts
   * import { Pager } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const closed = new Pager("Hello", { input, output }).interact();
   * await terminal.press("enter");
   * await closed;
   * ```
   *
   * @param options A signal to abort by.
   * @returns A promise that resolves at the end.
   */
  async interact(options?: InteractOptions): Promise<void> {
    await this.#widget.interact(options);
  }

  /**
   * Ends the interaction, as Enter does.
   *
   * @example Usage
   * ```ts
   * import { Pager } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   *
   * const { input, output } = new FakeTerminal();
   * const pager = new Pager("Hello", { input, output });
   * const closed = pager.interact();
   * pager.done();
   * await closed;
   * ```
   */
  done(): void {
    this.#widget.end("done");
  }

  /**
   * Replaces the text and shows its first line.
   *
   * @example Usage
   * ```ts
   * import { Pager } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const pager = new Pager("Loading", { input, output });
   * const closed = pager.interact();
   * pager.text("Ready");
   * await terminal.waitFor("Ready");
   * pager.done();
   * await closed;
   * ```
   *
   * @param text What to show from now on.
   */
  text(text: string): void {
    this.#viewport = open(text);
    this.#widget.refresh();
  }

  /**
   * Blanks exactly the pager's rectangle. An open pager comes back when it next
   * changes.
   *
   * @example Usage
   * ```ts
   * import { Pager } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const pager = new Pager("Hello", { input, output });
   * await Promise.all([pager.interact(), terminal.press("enter")]);
   * await pager.clear();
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
   * import { Pager } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * assert.equal(new Pager("Hello").configure().height, 25);
   * ```
   *
   * @returns A copy of the options, with the defaults filled in.
   */
  configure(): Required<PagerOptions>;
  /**
   * Gives one option.
   *
   * @example Usage
   * ```ts
   * import { Pager } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * assert.equal(new Pager("Hello").configure("height"), 25);
   * ```
   *
   * @param name The option's name.
   * @returns Its value.
   */
  configure<Name extends keyof PagerOptions>(
    name: Name,
  ): Required<PagerOptions>[Name];
  /**
   * Sets some options; an open pager redraws. An unknown name or a bad value
   * throws, and changes nothing.
   *
   * @example Usage
   * ```ts
   * import { Pager } from "@telex/telex/term";
   *
   * new Pager("Hello").configure({ height: 10, line: "cursor" });
   * ```
   *
   * @param options The options to change; `undefined` restores a default.
   */
  configure(options: PagerOptions): void;
  configure(argument?: unknown): unknown {
    return this.#widget.configure(argument);
  }

  /**
   * Gives one option.
   *
   * @example Usage
   * ```ts
   * import { Pager } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * assert.equal(new Pager("Hello", { column: 4 }).cget("column"), 4);
   * ```
   *
   * @param name The option's name.
   * @returns Its value.
   */
  cget<Name extends keyof PagerOptions>(
    name: Name,
  ): Required<PagerOptions>[Name] {
    return this.#widget.cget(name) as Required<PagerOptions>[Name];
  }

  #height(): number {
    return roomInBox(this.#widget.settings, this.#widget.size()).rows;
  }

  #draw(size: Size): Frame {
    const { settings } = this.#widget;
    const content = drawPager(this.#viewport, roomInBox(settings, size));
    return drawBox(content, settings, size);
  }
}

function open(text: string): Viewport {
  if (typeof text !== "string") {
    throw new TypeError(`Cannot page ${show(text)}: the text must be a string`);
  }
  return new Viewport(new StringDocument(text));
}
