/** A widget's part of an output. Every frame goes through here. */

import { SharedConsole } from "../process/console.ts";
import { diff, ERASE_DOWN, moveBelow } from "./diff.ts";
import { type Frame, overlap } from "./frame.ts";
import {
  ASK_ATTRIBUTES,
  ERASE_REWRAPPED,
  type Remedy,
  remedyFor,
  takesRemedy,
  toGluedStart,
} from "./rewrapping.ts";
import { type Rest, restAfter } from "./rest.ts";
import { type Hold, Mode } from "../process/modes.ts";
import type { Cause } from "../process/owner.ts";
import {
  type Output,
  scrollCursorTo,
  Sink,
  type Size,
  UNBOUNDED,
} from "./sink.ts";

const HOME = "\x1b[H";
const SAVE_CURSOR = "\x1b7";
const RESTORE_CURSOR = "\x1b8";
const RESET_STYLE = "\x1b[m";

/** The open screens of each output, the innermost last. */
const stacks = new WeakMap<Sink, Screen[]>();
/** Those of the process's terminal, whether they draw on stdout or stderr. */
const terminalStack: Screen[] = [];

export class Screen {
  static readonly #console = new SharedConsole({
    haveRoomAbove: () =>
      !terminalStack.some((screen) =>
        screen.#active && (screen.#holdsAlternate || screen.#frame?.line === 0)
      ),
    hide: () => Screen.#hideAll(),
  });
  /** Set while the terminal's screens are hidden for `console` output. */
  static #showAll: (() => void) | undefined;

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
  /** The remedy that the frame was drawn with. */
  #remedy: Remedy | undefined;
  /** Only the innermost screen has one. */
  #rest: Rest | undefined;
  #alternateHold: Hold | undefined;
  /** The other modes that it holds while it is open, the newest first. */
  #holds: (readonly [Mode, Hold])[] = [];

  /** `redraw` is called when the widget should draw again, as after a resize. */
  constructor(output: Output, redraw: () => void) {
    this.#sink = Sink.of(output);
    this.#stack = stackOf(this.#sink);
    this.#redraw = redraw;
    this.#presence = new Mode({
      on: () => this.#enter(),
      off: (cause) => this.#leave(cause),
      guarded: this.#sink.guarded,
    });
  }

  /** Whether a widget is drawing on a sink, so that plain text would damage it. */
  static isAnyActive(sink: Sink): boolean {
    return stackOf(sink).some((screen) => screen.#active);
  }

  size(): Size {
    return this.#sink.size();
  }

  get frame(): Frame | undefined {
    return this.#frame;
  }

  /** The row of an inline frame that the cursor is on. */
  get cursorRow(): number {
    return this.#rest?.row ?? 0;
  }

  /** Waits until all that was drawn has been written. */
  flush(): Promise<void> {
    return this.#sink.flush();
  }

  open(): void {
    this.#sink.write(this.#leaveRest());
    this.#stack.push(this);
    const { isConsole, hiddenCursor, bracketedPaste } = this.#sink;
    const modes = [hiddenCursor, bracketedPaste];
    if (isConsole) modes.unshift(Screen.#console.mode);
    this.#holds = modes.map((mode) => [mode, mode.hold()] as const).reverse();
    this.#presence.hold();
    this.#stopResize = this.#sink.onResize(this.#redraw);
  }

  /** Asks the terminal what it is, once, if an inline frame's remedy depends on that. */
  async identify(
    read: (take: (replies: string) => void) => Promise<void>,
  ): Promise<void> {
    const sink = this.#sink;
    if (
      !sink.isConsole || sink.remedy || !this.#frame ||
      !takesRemedy(this.#frame)
    ) return;
    sink.remedy = "none";
    sink.write(ASK_ATTRIBUTES);
    await read((replies) => {
      sink.remedy = remedyFor(replies);
      if (sink.remedy !== "none") this.#redraw();
    });
  }

  /** The frame stays, the cursor below it, unless it hides another widget. */
  close(): void {
    if (this.#hidden().length > 0) this.erase();
    this.#stopResize?.();
    this.#presence.release();
    this.#stack.splice(this.#stack.indexOf(this), 1);
    this.#setAlternate(false);
    for (const [mode, hold] of this.#holds) mode.release(hold);
    for (const other of this.#stack) other.#redraw();
    Screen.#console.flush();
  }

  /** Writes what differs from the last frame. `frame` was laid out for `size`. */
  draw(frame: Frame, size: Size): void {
    Screen.#showAll?.();
    if (!this.#active || this.#isCovered(frame)) return;
    const old = this.#frame;
    const resized = size.columns !== this.#size?.columns ||
      size.rows !== this.#size.rows;
    const remedy = takesRemedy(frame) ? this.#sink.remedy : undefined;
    const isGlued = remedy === "glue";
    const wasGlued = this.#remedy === "glue" && !this.#damaged;
    const needsGlue = isGlued &&
      (!wasGlued || old?.rows.length !== frame.rows.length);
    let text = "";
    if (
      old &&
      (resized || (old.line === "cursor" && (this.#damaged || needsGlue)))
    ) {
      // A resize moves and rewraps the old rows, so their places are unknown.
      if (resized && wasGlued) text = toGluedStart(old.rows.length);
      text += old.line === "cursor" ? ERASE_REWRAPPED : HOME + ERASE_DOWN;
      this.#frame = undefined;
      if (resized) this.#damage(this.#stack);
    } else if (
      old && (old.line !== frame.line || old.column !== frame.column)
    ) {
      this.erase();
    }
    this.#setAlternate(frame.line === "screen");

    if (!this.#frame) text ||= this.#begin(frame, size);
    text += diff(this.#frame, frame, {
      ...size,
      isDamaged: this.#damaged,
      isGlued,
    });
    this.#frame = { ...frame, scrolledOff: frame.scrolledOff && [] };
    this.#remedy = remedy;
    this.#size = size;
    this.#damaged = false;

    // The innermost widget has the keys, and so the cursor.
    const focus = this.#stack.at(-1)!;
    const rest = focus.#frame && restAfter(focus.#frame, focus.#remedy);
    if (text === "" && rest?.bytes === focus.#rest?.bytes) return;
    this.#sink.write(this.#leaveRest() + text + (rest?.bytes ?? ""));
    focus.#rest = rest;
  }

  /** Blanks the last frame, or the place of one that was never drawn. */
  erase(frame?: Frame): void {
    Screen.#showAll?.();
    frame ??= this.#frame;
    const isSuspended = !this.#active && this.#stack.includes(this);
    if (!frame || isSuspended || this.#isCovered(frame)) return;
    let text = diff(frame, { ...frame, rows: [] }, this.size());
    if (frame.line === "cursor") {
      if (frame !== this.#frame) return;
      if (!this.#active) text = `\x1b[${frame.rows.length}A${text}`;
    } else if (this.#borrowsCursor(frame)) {
      text += RESTORE_CURSOR;
    } else if (!this.#active) {
      text = SAVE_CURSOR + text + RESTORE_CURSOR;
    }
    this.#sink.write(this.#leaveRest() + text);
    this.#damage(this.#stack.filter((other) => overlap(frame, other.#frame)));
    this.#frame = undefined;
  }

  /**
   * Clears the terminal and draws its screens again. Another process may have
   * scrolled it, so no row is known to be intact.
   */
  repaint(): void {
    Screen.#showAll?.();
    if (!this.#active) return;
    const active = this.#stack.filter((screen) => screen.#active);
    const alternate = active.findLastIndex((screen) => screen.#holdsAlternate);
    const screens = active.slice(Math.max(alternate, 0));
    // What is above an inline frame is the user's, and goes to the scrollback.
    const save = screens[0]!.#frame?.line === "cursor"
      ? ERASE_DOWN + scrollCursorTo(0, this.size())
      : "";
    this.#sink.write(
      this.#leaveRest() + RESET_STYLE + save + HOME + ERASE_DOWN,
    );
    for (const draw of screens.map((screen) => screen.#forget())) draw();
  }

  /** Leaves the cursor where text can be printed. One redraw serves a burst of it. */
  static #hideAll(): void {
    const screens = terminalStack.filter((screen) => screen.#active);
    const [outermost] = screens;
    if (Screen.#showAll || !outermost) return;
    outermost.#sink.write(outermost.#leaveRest());
    // The first row of the boxes at fixed lines, unless an inline frame leads.
    const top = outermost.#frame?.line === "cursor" ? Infinity : Math.min(
      ...screens.map((screen) => screen.#fixedLine() ?? Infinity),
    );
    const draws = screens.toReversed().map((screen) => screen.#hide());
    if (top < Infinity) outermost.#sink.write(`\x1b[${top + 1}H${ERASE_DOWN}`);
    Screen.#showAll = () => {
      Screen.#showAll = undefined;
      if (top < Infinity && outermost.#active) {
        outermost.#sink.write(scrollCursorTo(top, outermost.size()));
      }
      for (const draw of draws.toReversed()) draw();
    };
    queueMicrotask(() => Screen.#showAll?.());
  }

  /** The frame's line, if it has a fixed one on the main screen. */
  #fixedLine(): number | undefined {
    const line = this.#frame?.line;
    const isOnMain = !this.#beneath().some((screen) => screen.#holdsAlternate);
    return typeof line === "number" && isOnMain ? line : undefined;
  }

  /** Takes the frame off the terminal; gives the way to draw it again. */
  #hide(): () => void {
    const frame = this.#frame;
    if (frame?.line === "cursor") this.#sink.write(ERASE_DOWN);
    else if (frame && frame.line !== "screen") {
      const blank = diff(frame, { ...frame, rows: [] }, this.size());
      this.#sink.write(
        blank + (this.#borrowsCursor(frame) ? RESTORE_CURSOR : ""),
      );
    }
    this.#setAlternate(false);
    return this.#forget();
  }

  /** Takes the frame to be gone; gives the way to draw it again. */
  #forget(): () => void {
    const [frame, size] = [this.#frame, this.#size];
    this.#frame = undefined;
    return () => frame && size && this.draw(frame, size);
  }

  #enter(): void {
    this.#active = true;
    this.#frame = undefined;
    // After a suspension, the modes that follow this one must be back first.
    queueMicrotask(this.#redraw);
  }

  /** Gives the bytes that must precede any write. */
  #leaveRest(): string {
    const focus = this.#stack.at(-1);
    if (!focus) return "";
    const undo = focus.#rest?.undo ?? "";
    focus.#rest = undefined;
    return undo;
  }

  #leave(cause: Cause | undefined): void {
    this.#sink.write(this.#leaveRest());
    const frame = this.#frame;
    if (frame && !this.#isCovered(frame)) {
      // A frame that is drawn again elsewhere, or after scrolling, would show twice.
      const isInline = frame.line === "cursor";
      const erases = frame.line !== "screen" &&
        (cause === "suspend" || cause === "signal" && isInline);
      if (erases) this.erase();
      if (!erases || !isInline) this.#sink.write(moveBelow(frame));
    }
    this.#active = false;
  }

  /** What comes before the first frame. */
  #begin(frame: Frame, size: Size): string {
    if (frame.line === "screen") return HOME + ERASE_DOWN;
    if (frame.line !== "cursor") {
      return this.#borrowsCursor(frame) ? SAVE_CURSOR : "";
    }
    // What is midway along the row of a frame beneath is only a key's echo.
    if (this.#isOverInline() || size === UNBOUNDED) return ERASE_DOWN;
    // A line's worth of spaces wraps only if the cursor was midway along one,
    // so text that the program left without a newline is kept.
    return " ".repeat(size.columns) + ERASE_DOWN;
  }

  /** Whether the cursor must be saved, as it marks the place of an inline frame beneath. */
  #borrowsCursor(frame: Frame): boolean {
    return typeof frame.line === "number" && this.#isOverInline();
  }

  #isOverInline(): boolean {
    return this.#beneath().at(-1)?.frame?.line === "cursor";
  }

  #setAlternate(wanted: boolean): void {
    if (wanted === this.#holdsAlternate) return;
    const { alternateScreen } = this.#sink;
    if (!wanted) alternateScreen.release(this.#alternateHold);
    this.#alternateHold = wanted ? alternateScreen.hold() : undefined;
  }

  get #holdsAlternate(): boolean {
    return this.#alternateHold !== undefined;
  }

  /** The screens that were opened before this one and are not suspended. */
  #beneath(): Screen[] {
    return this.#stack.slice(0, Math.max(this.#stack.indexOf(this), 0))
      .filter((screen) => screen.#active);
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
    return this.#beneath().filter((under) =>
      overlap(this.#frame, under.#frame)
    );
  }

  #damage(screens: Screen[]): void {
    for (const other of screens) {
      if (other === this) continue;
      other.#damaged = true;
      // This screen has yet to write its erasure, or to give up its frame.
      queueMicrotask(other.#redraw);
    }
  }
}

function stackOf(sink: Sink): Screen[] {
  if (sink.isConsole) return terminalStack;
  if (!stacks.has(sink)) stacks.set(sink, []);
  return stacks.get(sink)!;
}
