/** A small VT terminal: text and escape sequences in, a grid of cells out. */

import type { Size } from "../screen/sink.ts";
import { applySequence, PLAIN, type Style } from "../text/style.ts";
import { graphemes, plainWidth } from "../text/width.ts";

export interface Cell {
  /** A grapheme, or nothing in the second cell of a wide one. */
  readonly text: string;
  readonly style: Style;
}

/** The private modes that mean something here. */
export const MODES = {
  autowrap: 7,
  cursor: 25,
  mouse: 1000,
  alternateScreen: 1049,
  bracketedPaste: 2004,
};

const BLANK: Cell = { text: " ", style: PLAIN };
const TAB_STOP = 8;

/** A whole escape sequence, another control, or a run of text. */
const TOKEN_REGEXP = new RegExp(
  [
    String.raw`\x1b\[(?<parameters>[0-?]*)[ -/]*(?<final>[@-~])`,
    String.raw`\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)`,
    String.raw`\x1b[ -/]*[^ -/\[\]]`,
    String.raw`(?!\x1b)\p{Cc}`,
    String.raw`(?<text>\P{Cc}+)`,
  ].join("|"),
  "uy",
);

export class Emulator {
  size: Size;
  cells: Cell[][];
  readonly modes = new Set([MODES.autowrap, MODES.cursor]);
  /** Whether the cursor was last shown at the end of a frame, as for a caret. */
  showsCaret = false;
  #line = 0;
  /** One past the last column while a wrap is pending. */
  #column = 0;
  #style = PLAIN;
  #saved = { line: 0, column: 0 };
  /** The main screen, while the alternate one is shown. */
  #main: Cell[][] = [];
  #unfinished = "";

  constructor(size: Size) {
    this.size = size;
    this.cells = this.#blankRows(size.rows);
  }

  get cursor(): { line: number; column: number } {
    const column = Math.min(this.#column, this.size.columns - 1);
    return { line: this.#line, column };
  }

  write(text: string): void {
    text = this.#unfinished + text;
    let at = TOKEN_REGEXP.lastIndex = 0;
    for (
      let token;
      (token = TOKEN_REGEXP.exec(text));
      at = TOKEN_REGEXP.lastIndex
    ) {
      const { parameters, final, text } = token.groups!;
      if (text) { for (const char of graphemes(text)) this.#print(char); }
      else if (final && final !== "m") this.#command(final, parameters!);
      else this.#control(token[0]);
    }
    this.#unfinished = text.slice(at);
  }

  /** Rows go off the top only where that keeps the cursor's row on screen. */
  resize(size: Size): void {
    const lost = Math.max(this.#line + 1 - size.rows, 0);
    this.size = size;
    this.cells = this.#cropped(this.cells.slice(lost));
    this.#moveTo(this.#line - lost, this.#column);
  }

  #print(text: string): void {
    const width = plainWidth(text);
    const { columns } = this.size;
    if (width === 0 || width > columns) return;
    if (this.#column + width > columns) {
      if (this.modes.has(MODES.autowrap)) this.#newLine();
      else this.#column = columns - width;
    }
    this.#erase(this.#column, this.#column + width);
    for (let i = 0; i < width; i++) {
      const cell = { text: i === 0 ? text : "", style: this.#style };
      this.cells[this.#line]![this.#column++] = cell;
    }
  }

  #control(control: string): void {
    const { line, column } = this.cursor;
    switch (control) {
      case "\n": // A terminal driver adds the carriage return.
        return this.#newLine();
      case "\r":
        return this.#moveTo(line, 0);
      case "\b":
        return this.#moveTo(line, column - 1);
      case "\t":
        return this.#moveTo(line, column + TAB_STOP - column % TAB_STOP);
      case "\x1b7":
        this.#saved = this.cursor;
        return;
      case "\x1b8":
        return this.#moveTo(this.#saved.line, this.#saved.column);
      default:
        this.#style = applySequence(this.#style, control);
    }
  }

  #command(final: string, parameters: string): void {
    const numbers = parameters.replace("?", "").split(";").map(Number);
    const [first = 0, second = 0] = numbers;
    const count = first || 1;
    const { line, column } = this.cursor;
    const { columns, rows } = this.size;
    switch (final) {
      case "A":
        return this.#moveTo(line - count, column);
      case "B":
        return this.#moveTo(line + count, column);
      case "C":
        return this.#moveTo(line, column + count);
      case "D":
        return this.#moveTo(line, column - count);
      case "G":
        return this.#moveTo(line, count - 1);
      case "H":
      case "f":
        return this.#moveTo(count - 1, second - 1);
      case "s":
      case "u":
        return this.#control(final === "s" ? "\x1b7" : "\x1b8");
      case "X":
        return this.#erase(column, column + count);
      case "@":
      case "P":
        return this.#shiftCells(final === "@" ? count : -count);
      case "J":
        this.cells = this.cells.map((row, i) =>
          (i < line && first > 0) || (i > line && first !== 1)
            ? this.#blankRows(1)[0]!
            : row
        );
        return this.#command("K", parameters);
      case "K":
        return this.#erase(
          first ? 0 : column,
          first === 1 ? column + 1 : columns,
        );
      case "L":
        this.cells.splice(line, 0, ...this.#blankRows(Math.min(count, rows)));
        this.cells.length = rows;
        return this.#moveTo(line, 0);
      case "M":
        this.cells.splice(line, count);
        this.cells = this.#cropped(this.cells);
        return this.#moveTo(line, 0);
      case "h":
      case "l":
        if (!parameters.startsWith("?")) return;
        for (const mode of numbers) this.#setMode(mode, final === "h");
        if (numbers.includes(MODES.cursor)) {
          this.showsCaret = final === "h" && numbers.includes(MODES.autowrap);
        }
    }
  }

  #setMode(mode: number, on: boolean): void {
    if (on === this.modes.has(mode)) return;
    if (on) this.modes.add(mode);
    else this.modes.delete(mode);
    if (mode !== MODES.alternateScreen) return;
    this.#control(on ? "\x1b7" : "\x1b8");
    [this.cells, this.#main] = [
      this.#cropped(this.#main),
      on ? this.cells : [],
    ];
  }

  #moveTo(line: number, column: number): void {
    this.#line = Math.max(Math.min(line, this.size.rows - 1), 0);
    this.#column = Math.max(Math.min(column, this.size.columns - 1), 0);
  }

  #newLine(): void {
    if (this.#line === this.size.rows - 1) {
      this.cells = [...this.cells.slice(1), ...this.#blankRows(1)];
    }
    this.#moveTo(this.#line + 1, 0);
  }

  /** Blanks cells of the cursor's row, and all of a wide character it cuts. */
  #erase(start: number, end: number): void {
    const row = this.cells[this.#line]!;
    while (row[start]?.text === "") start--;
    while (row[end]?.text === "") end++;
    row.fill(BLANK, start, end);
  }

  /** Inserts blanks at the cursor, or deletes cells there for a negative count. */
  #shiftCells(count: number): void {
    const { line, column } = this.cursor;
    const row = this.cells[line]!;
    this.#erase(column, column - Math.min(count, 0));
    row.splice(column, -count, ...Array(Math.max(count, 0)).fill(BLANK));
    this.cells = this.#cropped(this.cells);
  }

  #blankRows(count: number): Cell[][] {
    const { columns } = this.size;
    return Array.from({ length: count }, () => Array(columns).fill(BLANK));
  }

  /** Cuts or fills a grid to the present size. */
  #cropped(cells: Cell[][]): Cell[][] {
    return this.#blankRows(this.size.rows).map((row, line) =>
      row.map((blank, column) => cells[line]?.[column] ?? blank)
    );
  }
}
