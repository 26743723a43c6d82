/** The widget behind `select` and `multiSelect`. */

import type { MenuItem } from "./entries.ts";
import { MULTI_SELECT_KEYS, SELECT_KEYS, type SelectControls } from "./keys.ts";
import { Listing } from "./listing.ts";
import type { Preview } from "./preview.ts";
import type { Question, SelectHandle, SelectorSettings } from "./question.ts";
import { type Layout, layOut } from "./select_layout.ts";
import { drawSelect } from "./select_view.ts";
import { drawSummary } from "./question_view.ts";
import { checkRows, show, toPairs } from "../widget/checks.ts";
import { glyphsFor } from "../widget/glyphs.ts";
import { type InputLine, inputLine, typeInto } from "../widget/line_editor.ts";
import type { Rules } from "../widget/options.ts";
import { type Outcome, Widget } from "../widget/widget.ts";
import type { Point } from "../input/mouse.ts";
import type { Frame } from "../screen/diff.ts";
import type { Size } from "../screen/sink.ts";
import { clip, render, type Text } from "../text/text.ts";

/** Milliseconds between two frames of the spinner. */
const SPINNER_INTERVAL = 80;

export class Selector<T> {
  readonly #settings: SelectorSettings<T>;
  readonly #widget: Widget<
    SelectHandle<T>,
    SelectorSettings<T>,
    SelectControls
  >;
  readonly #listing: Listing<T>;
  #preview: Preview<T> | undefined;
  #typing = false;
  /** Whether the user has moved since the query last changed. */
  #moved = false;
  /** Whether Enter has just been refused, as nothing is marked. */
  #refused = false;
  /** The search that Enter waits for. The next key takes the Enter back. */
  #accepting: Promise<void> | undefined;
  #answer: MenuItem<T>[] | undefined;
  #spinner = 0;
  #spinnerTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(question: Question<T>, rules: Rules<SelectorSettings<T>>) {
    const { settings, many } = question;
    this.#settings = settings;
    this.#listing = new Listing(question, {
      refresh: () => this.#widget.refresh(),
      fail: (error) => this.#widget.fail(error),
    });
    const controls = this.#controls();
    const keys = toPairs(settings.keys).map(([name, action]) => [
      name,
      (sequence: string, handle: SelectHandle<T>) =>
        this.#onList(async () => {
          await action(sequence, handle);
          // What the action did after setting the query may still be waiting.
          await this.#listing.finder.delay;
        }),
    ]);
    this.#widget = new Widget({
      self: this.#handle(controls),
      rules,
      keys: many ? MULTI_SELECT_KEYS : SELECT_KEYS,
      controls,
      unmapped: (sequence) => typeInto(controls, sequence),
      unfinished: () => this.#accepting,
      draw: (size, outcome) => this.#draw(size, outcome),
    }, { ...settings, keys });
  }

  /** Gives the chosen entries, or `undefined` if cancelled. */
  async ask(
    signal: AbortSignal | undefined,
  ): Promise<MenuItem<T>[] | undefined> {
    await this.#listing.prepare();
    const outcome = this.#widget.interact({ signal });
    // The first frame is drawn by now, and has not waited for their modules.
    const started = Promise.all([this.#listing.read(), this.#loadPreview()])
      .catch((error) => this.#widget.fail(error));
    try {
      return await outcome === "done" ? this.#answer : undefined;
    } finally {
      clearTimeout(this.#spinnerTimer);
      this.#listing.stop();
      this.#preview?.stop();
      await started;
    }
  }

  async #loadPreview(): Promise<void> {
    const { preview } = this.#settings;
    if (!preview) return;
    const { Preview } = await import("./preview.ts");
    this.#preview = new Preview(preview, () => this.#widget.refresh());
    this.#widget.refresh();
  }

  #controls(): SelectControls {
    const listing = this.#listing;
    const controls: SelectControls = {
      move: (rows) =>
        this.#onList(() => {
          this.#moved = true;
          listing.selection.move(rows, this.#layout().list.rows);
        }),
      page: () => Math.max(this.#layout().list.rows - 1, 1),
      end: (outcome) =>
        outcome === "done"
          ? this.#onList(() => this.#accept())
          : this.#widget.end(outcome),
      click: (report) =>
        this.#widget.locate(report, (point) => this.#click(point)),
      edit: (change) => this.#edit(change(listing.query)),
      toggle: () => this.#onList(() => listing.selection.toggle()),
      toggleAll: () => this.#onList(() => listing.selection.toggleAll()),
      space: () => this.#typing ? typeInto(controls, " ") : controls.toggle(),
      scrollPreview: (steps, unit) => this.#preview?.scroll(steps, unit),
    };
    return controls;
  }

  /** An action may keep the handle and use it later, so each change is drawn. */
  #handle(controls: SelectControls): SelectHandle<T> {
    const listing = this.#listing;
    const draw = (change: unknown) =>
      void Promise.resolve(change).then(() => this.#widget.refresh());
    return {
      get query() {
        return listing.query.text;
      },
      set query(text) {
        if (typeof text !== "string") {
          throw new TypeError(
            `Cannot set "query" to ${show(text)}: it must be a string`,
          );
        }
        controls.edit(() => inputLine(text));
        draw(listing.update());
      },
      get value() {
        return listing.selection.current?.value;
      },
      get marked() {
        const { selection } = listing;
        return selection.marked
          ? selection.chosen.map((item) => item.value)
          : [];
      },
      move(rows) {
        checkRows(rows);
        draw(controls.move(rows));
      },
      toggle: () => draw(controls.toggle()),
      done: () => draw(controls.end("done")),
      cancel: () => void controls.end("cancelled"),
    };
  }

  #edit(query: InputLine): void {
    const { text, cursor } = this.#listing.query;
    if (query.text === text && query.cursor === cursor) return;
    this.#listing.query = query;
    this.#typing = query.text !== "";
    this.#moved &&= query.text === text;
    this.#refused = false;
    this.#accepting = undefined;
  }

  /** Runs what acts on the list, once that is the list for the query. */
  #onList(act: () => Promise<void> | void): Promise<void> | void {
    this.#typing = this.#refused = false;
    this.#accepting = undefined;
    this.#listing.update();
    const { delay } = this.#listing.finder;
    if (!delay) return act();
    return delay.then(() =>
      this.#listing.isOpen ? this.#onList(act) : undefined
    );
  }

  #accept(): void {
    const { finder: { pending }, selection } = this.#listing;
    if (pending && !selection.marked && !this.#moved) {
      const accepting = this.#accepting = pending.then(() => {
        if (this.#accepting !== accepting) return;
        this.#accepting = undefined;
        if (this.#listing.isOpen) this.#accept();
      });
      return;
    }
    const { chosen, marked } = selection;
    if (chosen.length > 0 || (marked && !this.#settings.required)) {
      this.#answer ??= chosen;
      this.#widget.end("done");
    } else this.#refused = marked !== undefined;
  }

  #click({ line, column }: Point): void {
    const { selection } = this.#listing;
    const { list, head } = this.#layout();
    const before = selection.state.selected;
    if (column >= list.columns) return;
    if (!selection.pointAt(line - head, list.rows)) return;
    this.#moved = true;
    this.#refused = false;
    if (selection.marked) selection.toggle();
    else if (selection.state.selected === before) this.#accept();
  }

  #layout(): Layout {
    return layOut(this.#settings, this.#widget.size());
  }

  #draw(size: Size, outcome: Outcome | undefined): Frame {
    const glyphs = glyphsFor(this.#settings);
    const answer = outcome === "done" ? this.#answer : undefined;
    const rows = outcome
      ? drawSummary(this.#settings.message, { answer, glyphs, size })
      : this.#drawOpen(size);
    const width = size.columns;
    return {
      line: "cursor",
      column: 0,
      width,
      rows: rows.slice(0, size.rows).map((row) =>
        render(clip(row, width, glyphs))
      ),
    };
  }

  #drawOpen(size: Size): Text[] {
    const listing = this.#listing;
    listing.update();
    this.#preview?.follow(listing.selection);
    if (listing.isBusy) {
      this.#spinnerTimer ??= setTimeout(() => {
        this.#spinnerTimer = undefined;
        this.#spinner++;
        this.#widget.refresh();
      }, SPINNER_INTERVAL);
    }
    return drawSelect({
      settings: this.#settings,
      glyphs: glyphsFor(this.#settings),
      size,
      listing,
      preview: this.#preview,
      spinner: this.#spinner,
      markKey: this.#typing ? "tab" : "space",
      refused: this.#refused,
    });
  }
}
