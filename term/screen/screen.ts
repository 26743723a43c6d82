/** A widget's part of an output. Every frame goes through here. */

import { diff, ERASE_DOWN, type Frame, moveBelow } from "./diff.ts";
import { Mode } from "./modes.ts";
import { type Output, Sink, type Size, UNBOUNDED } from "./sink.ts";

const HOME = "\x1b[H";
const SAVE_CURSOR = "\x1b7";
const RESTORE_CURSOR = "\x1b8";

/** The open screens of each output, the innermost last. */
const stacks = new WeakMap<Sink, Screen[]>();

export class Screen {
  readonly #sink: Sink;
  readonly #stack: Screen[];
  readonly #redraw: () => void;
  readonly #presence: Mode;
  #stopResize: (() => void) | undefined;
  /** False while it is closed or the process is suspended. */
  #active = false;
  /** The last frame, until it is erased. */
  #frame: Frame | undefined;
  /** Whether something else has since drawn over that frame. */
  #damaged = false;
  #size: Size | undefined;
  #holdsAlternate = false;

  /** `redraw` is called when the widget should draw again, as after a resize. */
  constructor(output: Output, redraw: () => void) {
    this.#sink = Sink.of(output);
    if (!stacks.has(this.#sink)) stacks.set(this.#sink, []);
    this.#stack = stacks.get(this.#sink)!;
    this.#redraw = redraw;
    this.#presence = new Mode({
      on: () => this.#enter(),
      off: () => this.#leave(),
      guarded: this.#sink.guarded,
    });
  }

  size(): Size {
    return this.#sink.size();
  }

  get frame(): Frame | undefined {
    return this.#frame;
  }

  /** Waits until all that was drawn has been written. */
  flush(): Promise<void> {
    return this.#sink.flush();
  }

  open(): void {
    this.#stack.push(this);
    this.#sink.hiddenCursor.hold();
    this.#sink.bracketedPaste.hold();
    this.#presence.hold();
    this.#stopResize = this.#sink.onResize(this.#redraw);
  }

  /** The frame stays, the cursor below it, unless it hides another widget. */
  close(): void {
    if (this.#hidden().length > 0) this.erase();
    this.#stopResize?.();
    this.#presence.release();
    this.#stack.splice(this.#stack.indexOf(this), 1);
    this.#setAlternate(false);
    this.#sink.bracketedPaste.release();
    this.#sink.hiddenCursor.release();
    for (const other of this.#stack) other.#redraw();
  }

  /** Writes what differs from the last frame. `frame` was laid out for `size`. */
  draw(frame: Frame, size: Size): void {
    if (!this.#active || this.#isCovered(frame)) return;
    const old = this.#frame;
    const resized = size.columns !== this.#size?.columns ||
      size.rows !== this.#size.rows;
    let text = "";
    if (old && (resized || (this.#damaged && old.line === "cursor"))) {
      // The terminal has moved and rewrapped the old rows as it saw fit.
      text = old.line === "cursor" ? ERASE_DOWN : HOME + ERASE_DOWN;
      this.#frame = undefined;
      if (resized) this.#damage(this.#stack);
    } else if (
      old && (old.line !== frame.line || old.column !== frame.column)
    ) {
      this.erase();
    }
    this.#setAlternate(frame.line === "screen");

    if (!this.#frame) {
      text ||= this.#begin(frame, size);
    } else if (this.#damaged) {
      // No row is rendered as a NUL, so each of these counts as changed.
      this.#frame = { ...this.#frame, rows: this.#frame.rows.map(() => "\0") };
    }
    this.#sink.write(text + diff(this.#frame, frame, size));
    this.#frame = frame;
    this.#size = size;
    this.#damaged = false;
  }

  /** Blanks the last frame, or the place of one that was never drawn. */
  erase(frame: Frame | undefined = this.#frame): void {
    if (!frame || this.#isCovered(frame)) return;
    let text = diff(frame, { ...frame, rows: [] }, this.size());
    if (frame.line === "cursor") {
      if (frame !== this.#frame) return;
      if (!this.#active) text = `\x1b[${frame.rows.length}A${text}`;
    } else if (this.#borrowsCursor(frame)) {
      text += RESTORE_CURSOR;
    } else if (!this.#active) {
      text = SAVE_CURSOR + text + RESTORE_CURSOR;
    }
    this.#sink.write(text);
    this.#damage(this.#stack.filter((other) => overlap(frame, other.#frame)));
    this.#frame = undefined;
  }

  #enter(): void {
    this.#active = true;
    this.#frame = undefined;
    // After a suspension, the modes that follow this one must be back first.
    queueMicrotask(this.#redraw);
  }

  #leave(): void {
    const frame = this.#frame;
    if (frame && !this.#isCovered(frame)) this.#sink.write(moveBelow(frame));
    this.#active = false;
  }

  /** What comes before the first frame. */
  #begin(frame: Frame, size: Size): string {
    if (frame.line === "screen") return HOME + ERASE_DOWN;
    if (frame.line !== "cursor") {
      return this.#borrowsCursor(frame) ? SAVE_CURSOR : "";
    }
    // A line's worth of spaces wraps only if the cursor was midway along one,
    // so text that the program left without a newline is kept.
    const spaces = size === UNBOUNDED ? "" : " ".repeat(size.columns);
    return spaces + ERASE_DOWN;
  }

  /** An inline widget beneath knows its place only by the cursor. */
  #borrowsCursor(frame: Frame): boolean {
    const beneath = this.#stack[this.#stack.indexOf(this) - 1];
    return typeof frame.line === "number" && beneath !== undefined &&
      beneath.#frame?.line === "cursor";
  }

  #setAlternate(wanted: boolean): void {
    if (wanted === this.#holdsAlternate) return;
    this.#holdsAlternate = wanted;
    if (wanted) this.#sink.alternateScreen.hold();
    else this.#sink.alternateScreen.release();
  }

  #isCovered(frame: Frame): boolean {
    const index = this.#stack.indexOf(this);
    for (const over of index < 0 ? [] : this.#stack.slice(index + 1)) {
      // As the process stops, the alternate screen goes, with all that is on it.
      if (over.#holdsAlternate && !over.#active) return false;
      if (overlap(frame, over.#frame)) return true;
    }
    return false;
  }

  /** The screens beneath this one that it hides. */
  #hidden(): Screen[] {
    return this.#stack.slice(0, this.#stack.indexOf(this))
      .filter((under) => overlap(this.#frame, under.#frame));
  }

  #damage(screens: Screen[]): void {
    for (const other of screens) {
      if (other === this) continue;
      other.#damaged = true;
      other.#redraw();
    }
  }
}

/** Frames whose place is not known are taken to overlap. */
function overlap(a: Frame | undefined, b: Frame | undefined): boolean {
  if (!a || !b) return false;
  if (typeof a.line !== "number" || typeof b.line !== "number") return true;
  return a.line < b.line + b.rows.length && b.line < a.line + a.rows.length &&
    a.column < b.column + b.width && b.column < a.column + a.width;
}
