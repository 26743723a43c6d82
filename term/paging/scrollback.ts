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

/** As many as most terminals keep. */
const REMEMBERED_ROWS = 10_000;

export class Scrollback<V extends View> {
  /** What the present frame sends there. */
  leaving: readonly Excerpt<V>[] = [];
  #passed: Excerpt<V>[] = [];
  #last: { shown: Excerpt<V>; source: number } | undefined;
  /** The latest rows of each buffer that have gone, so that none goes twice. */
  readonly #gone = new WeakMap<TextBuffer, Set<string>>();

  /** Takes what is in view now. The rows that were, and are now above it, have been passed. */
  follow(shown: Excerpt<V>, source: number): void {
    const last = this.#last;
    this.#last = { shown, source };
    if (!last) return;
    const { buffer, page } = last.shown;
    const gone = this.#gone.get(buffer) ?? new Set();
    const rows = page.rows.filter((row) =>
      !gone.has(keyOf(row)) &&
      (buffer === shown.buffer
        ? compare(row, buffer.viewport.top) < 0
        : source !== last.source)
    );
    if (rows.length === 0) return;
    for (const row of rows) gone.add(keyOf(row));
    for (const key of gone) {
      if (gone.size <= REMEMBERED_ROWS) break;
      gone.delete(key);
    }
    this.#gone.set(buffer, gone);
    this.#passed.push({ ...last.shown, page: { rows, atEnd: false } });
  }

  /** Hands what has been passed to the next frame. */
  nextFrame(): void {
    this.leaving = this.#passed.splice(0);
  }
}

function keyOf({ chunk, line, row }: Position): string {
  return `${chunk} ${line} ${row}`;
}
