/** Collects the bytes that draw a frame, and keeps track of the cursor. */

import type { Frame } from "./frame.ts";

/** A control sequence with a count, which is 1 if it is left out. */
export function csi(count: number, final: string): string {
  return `\x1b[${count === 1 ? "" : count}${final}`;
}

/** It starts on the first row of an inline frame, and with autowrap on. */
export class Pen {
  bytes = "";
  readonly #line: Frame["line"];
  readonly #isGlued: boolean;
  #row: number | undefined;
  /** Unknown after text whose width the terminal decides. */
  #column: number | undefined;
  #autowrap = true;

  /** Rows that are glued into one line are parted by a line feed, or by erasing one from its start. */
  constructor(line: Frame["line"], { isGlued = false } = {}) {
    this.#isGlued = isGlued;
    this.#line = line;
    if (line === "cursor") this.#row = 0;
  }

  /** Writes controls that leave the cursor where it is. */
  control(bytes: string): void {
    this.bytes += bytes;
  }

  /** Writes text, which takes the cursor to `row` and `column`. Only with `wraps` can it leave its row. */
  write(
    bytes: string,
    { wraps = false, row = this.#row, column }: {
      wraps?: boolean;
      row?: number | undefined;
      column?: number | undefined;
    } = {},
  ): void {
    if (bytes === "") return;
    this.setAutowrap(wraps);
    this.bytes += bytes;
    this.#row = row;
    this.#column = column;
  }

  /** Erases the rest of the row. */
  erase(): void {
    if (this.#isGlued && this.#column === 0) this.write(" ");
    this.bytes += "\x1b[K";
  }

  setAutowrap(on: boolean): void {
    if (on !== this.#autowrap) this.bytes += on ? "\x1b[?7h" : "\x1b[?7l";
    this.#autowrap = on;
  }

  isAt(row: number, column: number): boolean {
    return row === this.#row && column === this.#column;
  }

  move(row: number, column: number): void {
    if (this.isAt(row, column)) return;
    const line = this.#line;
    const down = row - (this.#row ?? NaN);
    if (
      down === 1 && column === 0 && typeof line !== "number" && !this.#isGlued
    ) {
      this.bytes += "\r\n";
    } else if (line === "cursor") {
      if (down !== 0) this.bytes += csi(Math.abs(down), down > 0 ? "B" : "A");
      if (column !== this.#column) {
        this.bytes += column > 0 ? csi(column + 1, "G") : "\r";
      }
    } else {
      const top = line === "screen" ? 0 : line;
      this.bytes += `\x1b[${top + row + 1}${
        column > 0 ? `;${column + 1}` : ""
      }H`;
    }
    this.#row = row;
    this.#column = column;
  }

  /** Feeds lines, which alone makes a terminal scroll. The cursor's row is `row` from then on. */
  feed(count: number, row: number): void {
    if (count === 0) return;
    this.bytes += this.#isGlued
      ? "\x1b[9999G  ".repeat(count)
      : `\r${"\n".repeat(count)}`;
    this.#row = row;
    this.#column = this.#isGlued ? 1 : 0;
  }
}
