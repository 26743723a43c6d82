/** The widget behind `select` and `multiSelect`. */

import type { MenuItem } from "./entries.ts";
import { MULTI_SELECT_KEYS, SELECT_KEYS, type SelectControls } from "./keys.ts";
import { SelectState } from "./select_state.ts";
import type { Preview } from "./preview.ts";
import type { Question, SelectHandle, SelectSettings } from "./question.ts";
import { layOut, type SelectLayout } from "./select_layout.ts";
import { drawSelect } from "./select_view.ts";
import { drawSummary } from "./question_view.ts";
import { checkRows, show, toPairs } from "../widget/checks.ts";
import { glyphsFor } from "../widget/glyphs.ts";
import { type InputLine, inputLine, typeInto } from "../widget/line_editor.ts";
import type { Rules } from "../widget/options.ts";
import { type Outcome, Widget } from "../widget/widget.ts";
import type { Point } from "../input/mouse.ts";
import type { Frame } from "../screen/frame.ts";
import type { Size } from "../screen/sink.ts";
import { clip } from "../text/text.ts";
import { setTimer, type Timer } from "../process/timers.ts";

/** Milliseconds between two frames of the spinner. */
const SPINNER_INTERVAL = 80;

export class SelectWidget<T> {
  readonly #settings: SelectSettings<T>;
  readonly #widget: Widget<
    SelectHandle<T>,
    SelectSettings<T>,
    SelectControls
  >;
  readonly #state: SelectState<T>;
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
  #spinnerTimer: Timer | undefined;

  constructor(question: Question<T>, rules: Rules<SelectSettings<T>>) {
    const { settings, many } = question;
    this.#settings = settings;
    this.#state = new SelectState(question, {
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
          await this.#state.results.delay;
        }),
    ]);
    this.#widget = new Widget({
      self: this.#handle(controls),
      rules,
      keys: many ? MULTI_SELECT_KEYS : SELECT_KEYS,
      controls,
      unmapped: (sequence) => typeInto(controls, sequence),
      unfinished: () => this.#accepting,
      update: (size, outcome) => outcome ? undefined : this.#update(size),
      draw: (size, outcome) => this.#draw(size, outcome),
    }, { ...settings, keys });
  }

  /** Gives the chosen entries, or `undefined` if cancelled. */
  async ask(
    signal: AbortSignal | undefined,
  ): Promise<MenuItem<T>[] | undefined> {
    await this.#state.prepare();
    const outcome = this.#widget.interact({ signal });
    // The first frame is drawn by now, and has not waited for their modules.
    const reading = this.#state.read(() => this.#widget.renewRawMode());
    const started = Promise.all([reading, this.#loadPreview()])
      .catch((error) => this.#widget.fail(error));
    try {
      return await outcome === "done" ? this.#answer : undefined;
    } finally {
      this.#spinnerTimer?.cancel();
      this.#state.stop();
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
    const state = this.#state;
    const controls: SelectControls = {
      move: (rows) =>
        this.#onList(() => {
          this.#moved = true;
          state.selection.move(rows, this.#layout().list.rows);
        }),
      page: () => Math.max(this.#layout().list.rows - 1, 1),
      end: (outcome) =>
        outcome === "done"
          ? this.#onList(() => this.#accept())
          : this.#widget.end(outcome),
      click: (report) =>
        this.#widget.locate(report, (point) => this.#click(point)),
      edit: (change) => this.#edit(change(state.query)),
      toggle: () => this.#onList(() => state.selection.toggle()),
      toggleAll: () => this.#onList(() => state.selection.toggleAll()),
      space: () => this.#typing ? typeInto(controls, " ") : controls.toggle(),
      scrollPreview: (steps, unit) => this.#preview?.scroll(steps, unit),
    };
    return controls;
  }

  /** An action may keep the handle and use it later, so each change is drawn. */
  #handle(controls: SelectControls): SelectHandle<T> {
    const state = this.#state;
    const draw = (change: unknown) =>
      void Promise.resolve(change).then(() => this.#widget.refresh());
    return {
      get query() {
        return state.query.text;
      },
      set query(text) {
        if (typeof text !== "string") {
          throw new TypeError(
            `Cannot set "query" to ${show(text)}: it must be a string`,
          );
        }
        controls.edit(() => inputLine(text));
        draw(state.update());
      },
      get value() {
        return state.selection.current?.value;
      },
      get marked() {
        const { selection } = state;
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
    const { text, cursor } = this.#state.query;
    if (query.text === text && query.cursor === cursor) return;
    this.#state.query = query;
    this.#typing = query.text !== "";
    this.#moved &&= query.text === text;
    this.#refused = false;
    this.#accepting = undefined;
  }

  /** Runs what acts on the list, once that is the list for the query. */
  #onList(act: () => Promise<void> | void): Promise<void> | void {
    this.#typing = this.#refused = false;
    this.#accepting = undefined;
    this.#state.update();
    const { delay } = this.#state.results;
    if (!delay) return act();
    return delay.then(() => this.#state.isOpen ? this.#onList(act) : undefined);
  }

  #accept(): void {
    const { results: { pending }, selection } = this.#state;
    if (pending && !selection.marked && !this.#moved) {
      const accepting = this.#accepting = pending.then(() => {
        if (this.#accepting !== accepting) return;
        this.#accepting = undefined;
        if (this.#state.isOpen) this.#accept();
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
    const { selection } = this.#state;
    const { list, head } = this.#layout();
    const before = selection.position.selected;
    if (column >= list.columns) return;
    if (!selection.pointAt(line - head, list.rows)) return;
    this.#moved = true;
    this.#refused = false;
    if (selection.marked) selection.toggle();
    else if (selection.position.selected === before) this.#accept();
  }

  #layout(): SelectLayout {
    return layOut(this.#settings, this.#widget.size());
  }

  /** Starts what the next frame tells of: the search, the preview and the spinner. */
  #update(size: Size): void {
    const state = this.#state;
    state.update();
    this.#preview?.update(
      state.selection,
      layOut(this.#settings, size).preview,
    );
    if (!state.isBusy) return;
    this.#spinnerTimer ??= setTimer(() => {
      this.#spinnerTimer = undefined;
      this.#spinner++;
      this.#widget.refresh();
    }, SPINNER_INTERVAL);
  }

  #draw(size: Size, outcome: Outcome | undefined): Frame {
    const settings = this.#settings;
    const glyphs = glyphsFor(settings);
    const answer = outcome === "done" ? this.#answer : undefined;
    const rows = outcome
      ? drawSummary(settings.message, { answer, glyphs, size })
      : drawSelect({
        settings,
        glyphs,
        size,
        state: this.#state,
        preview: this.#preview,
        spinner: this.#spinner,
        markKey: this.#typing ? "tab" : "space",
        refused: this.#refused,
      });
    const width = size.columns;
    return {
      line: "cursor",
      column: 0,
      width,
      rows: rows.slice(0, size.rows).map((row) => clip(row, width, glyphs)),
    };
  }
}
