/**
 * A fake terminal for testing code that uses widgets: press keys, read the
 * screen. It needs no permission and no real terminal.
 *
 * ```ts
 * import { Menu } from "@telex/telex/term";
 * import { FakeTerminal } from "@telex/telex/term/testing";
 * import assert from "node:assert/strict";
 *
 * const terminal = new FakeTerminal({ columns: 40, rows: 10 });
 * const { input, output } = terminal;
 * const choice = new Menu(["tea", "milk"], { input, output }).interact();
 *
 * await terminal.press("down");
 * assert.deepEqual(terminal.screen(), ["┌────┐", " tea", " milk", "└────┘"]);
 * assert.deepEqual(terminal.highlighted(), ["milk"]);
 *
 * await terminal.press("enter");
 * assert.equal(await choice, "milk");
 * ```
 *
 * @module
 */

import { applyOptions, count, type Nullable } from "./widget/rules.ts";
import { SLICE_MILLISECONDS } from "./widget/task.ts";
import { ESC, PASTE_END, PASTE_START } from "./input/grammar.ts";
import { spellings } from "./input/key_names.ts";
import { ESCAPE_TIMEOUT } from "./input/key_queue.ts";
import { ASK_CURSOR } from "./input/mouse.ts";
import { Emulator, MODES } from "./fake/emulator.ts";
import { realTimers } from "./process/timers.ts";
import type { Output, Size } from "./screen/sink.ts";

/** The size of a {@linkcode FakeTerminal}. */
export interface FakeTerminalOptions {
  /**
   * Its width in cells.
   *
   * @default {80}
   */
  columns?: number | undefined;
  /**
   * Its height in cells.
   *
   * @default {24}
   */
  rows?: number | undefined;
}

/** The modes of a {@linkcode FakeTerminal}. All are false on one at rest. */
export interface FakeTerminalModes {
  /** Whether keys are read as they are pressed, without echo. */
  raw: boolean;
  /** Whether the cursor is hidden. */
  hiddenCursor: boolean;
  /** Whether the alternate screen is shown. */
  alternateScreen: boolean;
  /** Whether pastes are marked as such. */
  bracketedPaste: boolean;
  /** Whether the mouse is reported. */
  mouse: boolean;
}

/** Milliseconds after which {@linkcode FakeTerminal.waitFor} gives up. */
const WAIT_TIMEOUT = 5000;

/**
 * A terminal in memory. Await what sends keys: by then a widget has drawn its
 * answer, unless an action of yours takes time.
 *
 * @example Usage
 * ```ts
 * import { Menu } from "@telex/telex/term";
 * import { FakeTerminal } from "@telex/telex/term/testing";
 * import assert from "node:assert/strict";
 *
 * const terminal = new FakeTerminal();
 * const { input, output } = terminal;
 * const choice = new Menu(["tea", "milk"], { input, output }).interact();
 * await terminal.press("enter");
 * assert.equal(await choice, "tea");
 * ```
 */
export class FakeTerminal {
  /** The display, to give as a widget's `output`. */
  readonly output: {
    writeSync(bytes: Uint8Array): number;
    consoleSize(): { columns: number; rows: number };
    onResize(listener: () => void): () => void;
  } = {
    writeSync: (bytes) => this.#write(bytes),
    consoleSize: () => ({ ...this.#emulator.size }),
    onResize: (listener) => {
      this.#resizeListeners.add(listener);
      return () => this.#resizeListeners.delete(listener);
    },
  };

  /** The keyboard, to give as a widget's `input`. */
  readonly input: {
    read(buffer: Uint8Array): Promise<number | null>;
    isTerminal(): boolean;
    setRaw(raw: boolean): void;
    readonly output: Output;
  } = {
    read: (buffer) => this.#read(buffer),
    isTerminal: () => true,
    setRaw: (raw) => void (this.#raw = raw),
    output: this.output,
  };

  readonly #emulator: Emulator;
  readonly #decoder = new TextDecoder();
  readonly #resizeListeners = new Set<() => void>();
  readonly #writeListeners = new Set<() => void>();
  readonly #typed: Uint8Array[] = [];
  #keystroke = Promise.withResolvers<void>();
  #ended = false;
  #raw = false;

  /**
   * Makes a blank terminal.
   *
   * @param options Its size.
   */
  constructor(options: Nullable<FakeTerminalOptions> = {}) {
    this.#emulator = new Emulator(
      checkSize(options, { columns: 80, rows: 24 }),
    );
  }

  /**
   * Presses keys, one after another.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const choice = new Menu(["tea", "milk"], { input, output }).interact();
   * await terminal.press("down", "enter");
   * assert.equal(await choice, "milk");
   * ```
   *
   * @param names Their names, as for `Bind.key()`.
   * @returns A promise that resolves when they have been dealt with.
   */
  async press(...names: string[]): Promise<void> {
    let text = "";
    for (const sequence of names.map((name) => spellings(name)[0]!)) {
      text += sequence;
      if (sequence !== ESC) continue;
      // Without a pause, Esc and the next key would be that key with Alt.
      await this.type(text);
      text = "";
    }
    await this.type(text);
  }

  /**
   * Sends characters as they are, escape sequences included.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const choice = new Menu(["tea", "milk"], { input, output }).interact();
   * await terminal.type("\x1b[B\r");
   * assert.equal(await choice, "milk");
   * ```
   *
   * @param text What to send.
   * @returns A promise that resolves when it has been dealt with.
   */
  async type(text: string): Promise<void> {
    const start = performance.now();
    this.#send(text);
    await pause(0);
    // A stall of the machine makes a widget pause even short work, which needs another turn.
    if (performance.now() - start >= SLICE_MILLISECONDS) await pause(0);
    if (text.endsWith(ESC)) await pause(ESCAPE_TIMEOUT + 1);
  }

  /**
   * Pastes text, marked as a paste if the program has asked for that.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const choice = new Menu(["tea", "milk"], { input, output }).interact();
   * await terminal.paste("no Enter\n");
   * await terminal.press("down", "enter");
   * assert.equal(await choice, "milk");
   * ```
   *
   * @param text What to paste.
   * @returns A promise that resolves when it has been dealt with.
   */
  paste(text: string): Promise<void> {
    const { bracketedPaste } = this.modes();
    return this.type(bracketedPaste ? PASTE_START + text + PASTE_END : text);
  }

  /**
   * Clicks on a cell. As on a real terminal, nothing is sent unless a widget has
   * asked for the mouse. For the wheel, press `"wheelup"` or `"wheeldown"`.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const choice = new Menu(["Open", "Quit"], { input, output, mouse: true }).interact();
   * await terminal.click({ line: 2, column: 1 });
   * await terminal.press("enter");
   * assert.equal(await choice, "Quit");
   * ```
   *
   * @param cell Its place on the screen, from zero.
   * @returns A promise that resolves once a listener has had its turn.
   */
  click(cell: { line: number; column: number }): Promise<void> {
    const report = `\x1b[<0;${cell.column + 1};${cell.line + 1}`;
    return this.type(this.modes().mouse ? `${report}M${report}m` : "");
  }

  /**
   * Ends the input, as when a terminal goes away.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const choice = new Menu(["tea", "milk"], { input, output }).interact();
   * await terminal.end();
   * assert.equal(await choice, undefined);
   * ```
   *
   * @returns A promise that resolves when that has been dealt with.
   */
  end(): Promise<void> {
    this.#ended = true;
    return this.type("");
  }

  /**
   * Changes the size. Rows are cut to fit, and not wrapped anew.
   *
   * @example Usage
   * ```ts
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * await terminal.resize({ columns: 20 });
   * assert.deepEqual(terminal.output.consoleSize(), { columns: 20, rows: 24 });
   * ```
   *
   * @param size The new width, height or both.
   * @returns A promise that resolves when open widgets have redrawn.
   */
  async resize(size: Nullable<FakeTerminalOptions>): Promise<void> {
    this.#emulator.resize(checkSize(size, this.#emulator.size));
    for (const listener of this.#resizeListeners) listener();
    await pause(0);
  }

  /**
   * Waits until a row of the screen has some text, for five seconds at most.
   *
   * @example Usage
   * ```ts
   * import { Pager } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const closed = new Pager("Hello", { input, output }).interact();
   * await terminal.waitFor("Hello");
   * await terminal.press("q");
   * await closed;
   * ```
   *
   * @param text What to wait for.
   * @returns A promise that rejects, quoting the screen, if it does not appear.
   */
  async waitFor(text: string): Promise<void> {
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    const check = () => {
      if (this.screen().some((row) => row.includes(text))) resolve();
    };
    const { setTimeout, clearTimeout } = realTimers;
    const timer = setTimeout(() => {
      const screen = this.screen().join("\n");
      reject(new Error(`Cannot find "${text}" on the screen:\n${screen}`));
    }, WAIT_TIMEOUT);
    this.#writeListeners.add(check);
    check();
    await promise.finally(() => {
      clearTimeout(timer);
      this.#writeListeners.delete(check);
    });
  }

  /**
   * Reads the screen.
   *
   * @example Usage
   * ```ts
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * terminal.output.writeSync(new TextEncoder().encode("a\n  b"));
   * assert.deepEqual(terminal.screen(), ["a", "  b"]);
   * ```
   *
   * @returns Its rows, without trailing spaces or empty rows at the bottom.
   */
  screen(): string[] {
    const rows = this.#emulator.cells.map((cells) =>
      cells.map(({ text }) => text).join("").replace(/ +$/, "")
    );
    return rows.slice(0, rows.findLastIndex((row) => row !== "") + 1);
  }

  /**
   * Reads what is in reverse video, such as a menu's selection. The cell under
   * the caret of a prompt counts, as a block cursor shows it so, but not on a placeholder.
   *
   * @example Usage
   * ```ts
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * terminal.output.writeSync(new TextEncoder().encode("a\x1b[7mb\x1b[0mc"));
   * assert.deepEqual(terminal.highlighted(), ["b"]);
   * ```
   *
   * @returns That text from each row that has some, without trailing spaces.
   */
  highlighted(): string[] {
    const { cells, cursor, showsCaret } = this.#emulator;
    const isCaret = (line: number, column: number) =>
      showsCaret && line === cursor.line && column === cursor.column;
    return cells
      .map((row, line) =>
        row.filter(({ style }, column) =>
          style.reverse || isCaret(line, column) && !style.dim
        )
      )
      .filter((cells) => cells.length > 0)
      .map((cells) => cells.map(({ text }) => text).join("").trimEnd());
  }

  /**
   * Finds the cursor. In a filter or at a prompt it is at the caret, and not hidden.
   *
   * @example Usage
   * ```ts
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * terminal.output.writeSync(new TextEncoder().encode("a\nbc"));
   * assert.deepEqual(terminal.cursor(), { line: 1, column: 2 });
   * ```
   *
   * @returns Its place, from zero.
   */
  cursor(): { line: number; column: number } {
    return this.#emulator.cursor;
  }

  /**
   * Tells which modes are on.
   *
   * @example Usage
   * ```ts
   * import { Menu } from "@telex/telex/term";
   * import { FakeTerminal } from "@telex/telex/term/testing";
   * import assert from "node:assert/strict";
   *
   * const terminal = new FakeTerminal();
   * const { input, output } = terminal;
   * const choice = new Menu(["tea", "milk"], { input, output }).interact();
   * assert.ok(terminal.modes().raw);
   * await terminal.press("enter");
   * await choice;
   * assert.ok(!terminal.modes().raw);
   * ```
   *
   * @returns The modes at this moment.
   */
  modes(): FakeTerminalModes {
    const { modes } = this.#emulator;
    return {
      raw: this.#raw,
      hiddenCursor: !modes.has(MODES.cursor),
      alternateScreen: modes.has(MODES.alternateScreen),
      bracketedPaste: modes.has(MODES.bracketedPaste),
      mouse: modes.has(MODES.mouse),
    };
  }

  #send(text: string): void {
    if (text !== "") this.#typed.push(new TextEncoder().encode(text));
    this.#keystroke.resolve();
  }

  async #read(buffer: Uint8Array): Promise<number | null> {
    while (this.#typed.length === 0) {
      if (this.#ended) return null;
      this.#keystroke = Promise.withResolvers();
      await this.#keystroke.promise;
    }
    const chunk = this.#typed.shift()!;
    const length = Math.min(chunk.length, buffer.length);
    buffer.set(chunk.subarray(0, length));
    if (length < chunk.length) this.#typed.unshift(chunk.subarray(length));
    return length;
  }

  #write(bytes: Uint8Array): number {
    const text = this.#decoder.decode(bytes, { stream: true });
    this.#emulator.write(text);
    if (text.includes(ASK_CURSOR)) {
      const { line, column } = this.cursor();
      this.#send(`\x1b[${line + 1};${column + 1}R`);
    }
    for (const listener of this.#writeListeners) listener();
    return bytes.length;
  }
}

function checkSize(
  size: Nullable<FakeTerminalOptions>,
  fallback: Size,
): Size {
  const rules = {
    columns: count(fallback.columns, 1),
    rows: count(fallback.rows, 1),
  };
  return applyOptions(rules, size);
}

async function pause(ms: number): Promise<void> {
  // At the top of a module, Deno may fire a due timer before the pending microtasks.
  // One that is set from a microtask comes after them all.
  await Promise.resolve();
  const { setTimeout } = realTimers;
  await new Promise((resolve) => setTimeout(resolve, ms));
}
