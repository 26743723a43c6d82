/** What has been paged through on the main screen, on its way to the terminal's scrollback. */

import type { TextBuffer } from "./text_buffer.ts";
import {
  compare,
  type Page,
  type Position,
  type View,
} from "../document/viewport.ts";

/** Some rows of a buffer, and how they are laid out. */
export interface Excerpt<V extends View> {
  readonly buffer: TextBuffer;
  readonly view: V;
  readonly page: Page;
}

export class Scrollback<V extends View> {
  /** What the present frame sends there. */
  leaving: readonly Excerpt<V>[] = [];
  #passed: Excerpt<V>[] = [];
  #last: { shown: Excerpt<V>; source: number } | undefined;
  /** The last row of each buffer that has gone, so that none goes twice. */
  readonly #reached = new WeakMap<TextBuffer, Position>();

  /** Takes what is in view now. The rows that were, and are now above it, have been passed. */
  follow(shown: Excerpt<V>, source: number): void {
    const last = this.#last;
    this.#last = { shown, source };
    if (!last) return;
    const { buffer, page } = last.shown;
    const reached = this.#reached.get(buffer);
    const rows = page.rows.filter((row) =>
      (!reached || compare(row, reached) > 0) &&
      (buffer === shown.buffer
        ? compare(row, buffer.viewport.top) < 0
        : source !== last.source)
    );
    if (rows.length === 0) return;
    this.#reached.set(buffer, rows.at(-1)!);
    this.#passed.push({ ...last.shown, page: { rows, atEnd: false } });
  }

  /** Hands what has been passed to the next frame. */
  nextFrame(): void {
    this.leaving = this.#passed.splice(0);
  }
}
