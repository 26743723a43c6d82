/**
 * A pager in a box, for programs that lay out their own screen.
 *
 * @module
 */

import { drawBox, roomInBox } from "./widget/box.ts";
import {
  type InteractOptions,
  type WidgetOptions,
  widgetRules,
} from "./widget/options.ts";
import type { Nullable, Resolved } from "./widget/rules.ts";
import type { PagerState } from "./paging/pager_state.ts";
import { createPager, interact } from "./paging/pager_widget.ts";
import { headFor, topLine } from "./paging/handle.ts";
import { PAGER_KEYS } from "./paging/keys.ts";
import {
  type PageStart,
  type TextOptions,
  textRules,
} from "./paging/options.ts";
import { drawNotice, drawText, widestLine } from "./paging/view.ts";
import type { TextSource } from "./document/text_source.ts";
import type { Frame } from "./screen/frame.ts";
import type { Size } from "./screen/sink.ts";
import { widthOf } from "./text/text.ts";

/** Options of {@linkcode Pager}. */
export interface PagerOptions extends WidgetOptions<Pager>, TextOptions {}

/**
 * A text in a box, through which the user scrolls.
 *
 * Up, Down, Page Up and Page Down move and Enter closes; these cannot be
 * remapped. Esc closes it too. The other keys are those of {@linkcode page},
 * and `actions` and `keys` can remap them.
 *
 * The box is as wide as the widest line for a text of up to 1 MiB, and as wide
 * as the terminal for a longer one. Closing it does not cancel a stream.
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
  readonly #state: PagerState<Resolved<PagerOptions>>;

  /**
   * Makes a pager. Nothing is drawn until {@linkcode Pager.interact}.
   *
   * @param text A string, a stream, or `{ path }`, which is read while the pager is open.
   * @param options Where and how to draw, and further keys.
   */
  constructor(text: TextSource, options?: Nullable<PagerOptions>) {
    this.#state = createPager<Pager, Resolved<PagerOptions>>([text], {
      self: this,
      rules: {
        ...widgetRules<Pager>(options, { framed: true }),
        ...textRules(false),
      },
      keys: PAGER_KEYS,
      room: roomInBox,
      draw,
      options,
    });
  }

  /**
   * The number of the top line, from one. Reading it counts the lines above. The
   * option `line` is another thing: the box's row on the screen.
   *
   * @example Usage
   * ```ts
   * import { Pager } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * assert.equal(new Pager("a\nb\nc", { height: 1, start: "end" }).line, 3);
   * ```
   *
   * @returns That number.
   */
  get line(): number {
    return topLine(this.#state);
  }

  /**
   * Goes to a line, the end, or the first match from the top line on. A closed
   * pager opens there.
   *
   * @example Usage
   * ```ts
   * import { Pager } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * const pager = new Pager("a\nb\nc", { height: 1 });
   * pager.goTo({ search: "b" });
   * assert.equal(pager.line, 2);
   * ```
   *
   * @param place A line's number from one, `"end"`, or `{ search }`.
   */
  goTo(place: PageStart): void {
    headFor(this.#state, place);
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
  async interact(options?: Nullable<InteractOptions>): Promise<void> {
    await interact(this.#state, options);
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
    this.#state.widget.end("done");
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
  text(text: TextSource): void {
    this.#state.replace(text);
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
    return this.#state.widget.clear();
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
  configure(options: Nullable<PagerOptions>): void;
  configure(argument?: unknown): unknown {
    const { widget } = this.#state;
    const before = JSON.stringify(widget.settings.start);
    const result = widget.configure(argument);
    const { start } = widget.settings;
    if (JSON.stringify(start) !== before) this.goTo(start);
    return result;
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
    return this.#state.widget.cget(name) as Required<PagerOptions>[Name];
  }
}

/** The box is as wide as its text, or as a notice needs, which stands in the lower rule. */
function draw(
  pager: PagerState<Resolved<PagerOptions>>,
  { size, isLast }: { size: Size; isLast: boolean },
): Frame {
  const { buffer, shown, widget: { settings } } = pager;
  const rows = drawText(pager);
  const notice = !isLast && drawNotice(pager) || [];
  const wanted = Math.max(
    widestLine(buffer, settings.tabWidth) + shown!.view.gutter,
    widthOf(notice),
  );
  const width = Math.min(wanted, roomInBox(settings, size).columns);
  return drawBox(
    { width, rows: rows.length > 0 ? rows : [[]], below: notice },
    { settings, size },
  );
}
