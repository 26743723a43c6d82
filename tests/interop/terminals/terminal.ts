/** What tests can do with any real terminal. Places count from zero. */

import { poll } from "../tmux.ts";
import type { Key } from "./keys.ts";
import { PROMPT, type Shell, type Size } from "./shell.ts";

export const DEFAULT_SIZE: Size = { columns: 80, rows: 24 };

export interface Cursor {
  line: number;
  column: number;
  visible: boolean;
}

/** A terminal with a shell in it. What it reads has no trailing blanks. */
export abstract class Terminal implements AsyncDisposable {
  readonly shell: Shell;
  readonly #cleanup: AsyncDisposableStack;

  protected constructor(shell: Shell, cleanup: AsyncDisposableStack) {
    this.shell = shell;
    this.#cleanup = cleanup;
  }

  abstract press(...keys: Key[]): Promise<void>;
  abstract type(text: string): Promise<void>;
  /** What a copy of the screen gives: rows that the terminal wrapped are joined. */
  abstract lines(): Promise<string[]>;
  /** The text of the scrollback and the screen. */
  abstract history(): Promise<string[]>;
  protected abstract requestSize(size: Size): Promise<void>;

  /** The screen row by row, where the terminal can tell; else as it is copied. */
  rows(): Promise<string[]> {
    return this.lines();
  }

  /** Resizes, and waits until programs can know. */
  async resize(size: Size): Promise<void> {
    await this.requestSize(size);
    await this.shell.waitForSize(size);
  }

  /** Ends what still runs, and runs a command line on an empty screen. */
  async run(commandLine: string): Promise<void> {
    await this.shell.endJob();
    await this.shell.run(commandLine, async (name) => {
      await this.press("ctrl+u");
      await this.type(name);
      await this.press("enter");
    });
  }

  /**
   * Overwrites a rectangle of cells with `#`. Text does not tell how wide a
   * terminal made it, but what is left beside the rectangle does.
   */
  async cover(area: Size & { line: number; column: number }): Promise<void> {
    const rows = Array.from(
      { length: area.rows },
      (_, row) =>
        `\x1b[${area.line + row + 1};${area.column + 1}H` +
        "#".repeat(area.columns),
    );
    await this.shell.print(`\x1b7${rows.join("")}\x1b8`);
  }

  /** Waits for some text or condition in {@linkcode lines}, and gives them. */
  waitFor(
    wanted: string | ((lines: string[]) => boolean),
    what = `${wanted}`,
  ): Promise<string[]> {
    const holds = typeof wanted === "string"
      ? (lines: string[]) => lines.some((line) => line.includes(wanted))
      : wanted;
    return until(() => this.lines(), holds, what);
  }

  waitForPrompt(): Promise<string[]> {
    return this.waitFor((lines) => lines.at(-1)!.endsWith(PROMPT));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#cleanup.disposeAsync();
  }
}

/** A terminal that can be asked for its state, as a window cannot. */
export interface OpenTerminal extends Terminal {
  cursor(): Promise<Cursor>;
}

/** Reads until a condition holds, and gives that reading. */
export async function until<T>(
  read: () => Promise<T>,
  holds: (reading: T) => boolean,
  what = `${holds}`,
): Promise<T> {
  let last: T;
  await poll(
    async () => holds(last = await read()),
    () => `Cannot find ${what} in ${JSON.stringify(last, null, 1)}`,
  );
  return last!;
}

/** Splits text into lines, without trailing spaces or empty last lines. */
export function toLines(text: string): string[] {
  return text.trimEnd().split("\n").map((line) => line.trimEnd());
}

/** Has a stack kill a child and wait for it. */
export function own(stack: AsyncDisposableStack, child: Deno.ChildProcess) {
  let running = true;
  const ended = child.status.then(() => running = false);
  stack.defer(async () => {
    if (running) child.kill();
    await ended;
  });
}
