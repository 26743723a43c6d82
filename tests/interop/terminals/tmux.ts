/** tmux as a {@linkcode Terminal}. */

import { quote, Tmux } from "../tmux.ts";
import { type Key, spell } from "./keys.ts";
import { Shell, type Size } from "./shell.ts";
import {
  type Cursor,
  DEFAULT_SIZE,
  type OpenTerminal,
  Terminal,
  toLines,
} from "./terminal.ts";

export class TmuxTerminal extends Terminal implements OpenTerminal {
  readonly #tmux: Tmux;

  protected constructor(
    shell: Shell,
    cleanup: AsyncDisposableStack,
    tmux: Tmux,
  ) {
    super(shell, cleanup);
    this.#tmux = tmux;
  }

  static async start(size = DEFAULT_SIZE): Promise<OpenTerminal> {
    await using stack = new AsyncDisposableStack();
    const shell = stack.use(await Shell.prepare());
    const tmux = stack.use(await Tmux.start(size));
    await tmux.run(`exec ${quote(shell.program)}`);
    await shell.waitForSize(size);
    return new TmuxTerminal(shell, stack.move(), tmux);
  }

  press(...keys: Key[]): Promise<void> {
    return this.#tmux.press(...spell(keys, "tmux"));
  }

  type(text: string): Promise<void> {
    return this.#tmux.type(text);
  }

  override rows(): Promise<string[]> {
    return this.#tmux.screen();
  }

  async lines(): Promise<string[]> {
    return toLines(await this.#tmux.command("capture-pane", "-pJ"));
  }

  async history(): Promise<string[]> {
    return toLines(await this.#tmux.command("capture-pane", "-pJ", "-S", "-"));
  }

  async cursor(): Promise<Cursor> {
    const format = "#{cursor_y} #{cursor_x} #{cursor_flag}";
    const [line, column, flag] = (await this.#tmux.format(format)).split(" ");
    return { line: +line!, column: +column!, visible: flag === "1" };
  }

  protected requestSize(size: Size): Promise<void> {
    return this.#tmux.resize(size);
  }
}
