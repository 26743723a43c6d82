/** The widget behind `select` and `multiSelect`. */

import type { MenuItem } from "./entries.ts";
import {
  CHECKING_KEYS,
  MULTI_SELECT_KEYS,
  SELECT_KEYS,
  type SelectControls,
} from "./keys.ts";
import { SelectState } from "./select_state.ts";
import type { Preview } from "./preview.ts";
import type { Question, SelectHandle, SelectSettings } from "./question.ts";
import { type ListRoom, pageOf } from "./menu_state.ts";
import { refusalOf } from "./validation.ts";
import { layOut, type SelectView } from "./select_layout.ts";
import { drawSelect, listRoom } from "./select_view.ts";
import { drawSummary } from "./question_view.ts";
import { checkRows, show, toPairs } from "../widget/checks.ts";
import { type InputLine, inputLine, typeInto } from "../widget/line_editor.ts";
import type { Rules } from "../widget/rules.ts";
import { type Outcome, Widget } from "../widget/widget.ts";
import type { Point } from "../input/mouse.ts";
import type { Frame } from "../screen/frame.ts";
import type { Size } from "../screen/sink.ts";
import { clip, withoutSequences } from "../text/text.ts";
import { graphemes } from "../text/width.ts";
import { setTimer, type Timer } from "../process/timers.ts";

/** Milliseconds between two frames of the spinner. */
const SPINNER_INTERVAL = 80;

/** An async `validate` that is running. */
interface Check {
  readonly ended: Promise<void>;
  /** The keys that wait for it. */
  readonly keys: string[];
  /** The spinner's step at its start. It is shown from the next on, so that a quick one does not flicker. */
  readonly since: number;
}

export class SelectWidget<T> {
  readonly #question: Question<T>;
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
  /** Why Enter has just been refused. */
  #refusal: string | undefined;
  #check: Check | undefined;
  /** Aborts at the end, for a `validate` that is still running. */
  #closing: AbortController | undefined;
  /** The search that Enter waits for. The next key takes the Enter back. */
  #accepting: Promise<void> | undefined;
  #answer: MenuItem<T>[] | undefined;
  #spinner = 0;
  #spinnerTimer: Timer | undefined;

  constructor(question: Question<T>, rules: Rules<SelectSettings<T>>) {
    const { settings, many } = question;
    this.#question = question;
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
      modal: () => this.#check && CHECKING_KEYS,
      unmapped: (sequence) =>
        this.#check?.keys.push(sequence) ?? typeInto(controls, sequence),
      unfinished: () => this.#check?.ended ?? this.#accepting,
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
      this.#closing?.abort();
      this.#state.stop();
      this.#preview?.stop();
      await started;
    }
  }

  async #loadPreview(): Promise<void> {
    const { preview } = this.#question.settings;
    if (!preview) return;
    const { Preview } = await import("./preview.ts");
    this.#preview = new Preview(preview, {
      look: this.#widget.look,
      refresh: () => this.#widget.refresh(),
    });
    this.#widget.refresh();
  }

  #controls(): SelectControls {
    const state = this.#state;
    const move = (rows: number, loop: boolean) =>
      this.#onList(() => {
        this.#moved = true;
        state.selection.move(rows, { room: this.#listRoom(), loop });
      });
    const controls: SelectControls = {
      move: (rows) => move(rows, false),
      step: (rows) => move(rows, this.#question.settings.loop),
      page: () =>
        pageOf(state.results.matches, state.selection.position, {
          room: this.#listRoom(),
        }),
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
        return state.selection.markedValues;
      },
      move(rows) {
        checkRows(rows);
        draw(controls.step(rows));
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
    this.#refusal = this.#accepting = undefined;
  }

  /** Runs what acts on the list, once that is the list for the query. */
  #onList(act: () => Promise<void> | void): Promise<void> | void {
    this.#typing = false;
    this.#refusal = this.#accepting = undefined;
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
    if (this.#check || this.#answer || (chosen.length === 0 && !marked)) return;
    const fail = (error: unknown) => this.#widget.fail(error);
    const conclude = (refusal: string | undefined) => {
      if (!this.#state.isOpen) return;
      // One by one, or Esc and the next key would be read as a sequence.
      for (const key of this.#check?.keys.reverse() ?? []) {
        this.#widget.unread(key);
      }
      this.#check = undefined;
      this.#refusal = refusal;
      if (refusal !== undefined) return this.#widget.refresh();
      this.#answer = chosen;
      this.#widget.end("done");
    };
    try {
      const { signal } = this.#closing ??= new AbortController();
      const refusal = refusalOf(this.#question, { chosen, signal });
      if (!(refusal instanceof Promise)) return conclude(refusal);
      selection.stay();
      const ended = refusal.then(conclude, fail);
      this.#check = { ended, keys: [], since: this.#spinner };
      this.#widget.refresh();
    } catch (error) {
      fail(error);
    }
  }

  #click({ line, column }: Point): void {
    const { selection } = this.#state;
    const { list, head } = layOut(this.#view());
    const before = selection.position.selected;
    if (column >= list.columns) return;
    if (!selection.pointAt(line - head.length, this.#listRoom())) return;
    this.#moved = true;
    this.#refusal = undefined;
    if (selection.marked) selection.toggle();
    else if (selection.position.selected === before) this.#accept();
  }

  #view(size = this.#widget.size()): SelectView<T> {
    const { look } = this.#widget;
    const frames = [...graphemes(withoutSequences(look.spinner))];
    return {
      settings: this.#question.settings,
      look,
      size,
      state: this.#state,
      spinner: frames[this.#spinner % frames.length] ?? "",
      markKey: this.#typing ? "tab" : "space",
      refusal: this.#refusal,
      isChecking: this.#spinner > (this.#check?.since ?? Infinity),
    };
  }

  #listRoom(): ListRoom {
    const view = this.#view();
    return listRoom(view, layOut(view).list);
  }

  /** Starts what the next frame tells of: the search, the preview and the spinner. */
  #update(size: Size): void {
    const state = this.#state;
    state.update();
    this.#preview?.update(state, layOut(this.#view(size)).preview);
    if (!state.isBusy && !this.#check) return;
    this.#spinnerTimer ??= setTimer(() => {
      this.#spinnerTimer = undefined;
      this.#spinner++;
      this.#widget.refresh();
    }, SPINNER_INTERVAL);
  }

  #draw(size: Size, outcome: Outcome | undefined): Frame {
    const { look } = this.#widget;
    const { message = look.texts.question } = this.#question.settings;
    const answer = outcome === "done" ? this.#answer : undefined;
    const rows = outcome
      ? drawSummary(message, { answer, look, size })
      : drawSelect(this.#view(size), this.#preview);
    const width = size.columns;
    return {
      line: "cursor",
      column: 0,
      width,
      rows: rows.slice(0, size.rows).map((row) => clip(row, width, look)),
    };
  }
}
