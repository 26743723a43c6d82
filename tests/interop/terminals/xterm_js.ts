/** xterm.js, the emulator of VS Code, with its default widths of Unicode 6. */

import headless from "npm:@xterm/headless@6.0.0";
import { requireProgram } from "../programs.ts";
import { type Key, spell } from "./keys.ts";
import { Shell, type Size } from "./shell.ts";
import {
  type Cursor,
  DEFAULT_SIZE,
  type OpenTerminal,
  own,
  Terminal,
  toLines,
} from "./terminal.ts";

/** Deno cannot open a pty. Python ignores SIGPIPE, which the shell would inherit. */
const RELAY = `
import pty, signal, sys
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
pty.spawn(sys.argv[1])
`;

export const Emulator = headless.Terminal;
type Emulator = InstanceType<typeof Emulator>;

export class XtermJs extends Terminal implements OpenTerminal {
  readonly #emulator: Emulator;
  #cursorVisible = true;

  private constructor(
    shell: Shell,
    cleanup: AsyncDisposableStack,
    emulator: Emulator,
  ) {
    super(shell, cleanup);
    this.#emulator = emulator;
    // The public API does not tell this mode.
    for (const final of ["h", "l"]) {
      emulator.parser.registerCsiHandler({ prefix: "?", final }, (modes) => {
        if (modes.includes(25)) this.#cursorVisible = final === "h";
        return false;
      });
    }
  }

  static async start(size = DEFAULT_SIZE, options = {}): Promise<OpenTerminal> {
    await using stack = new AsyncDisposableStack();
    const shell = stack.use(await Shell.prepare());
    const emulator = new Emulator({
      ...options,
      allowProposedApi: true,
    });
    stack.defer(() => emulator.dispose());
    const relay = new Deno.Command(requireProgram("python3", "python3"), {
      args: ["-c", RELAY, shell.program],
      env: { TERM: "xterm-256color" },
      stdin: "piped",
      stdout: "piped",
    }).spawn();
    const shown = relay.stdout.pipeTo(
      new WritableStream({
        write: (bytes) => new Promise((done) => emulator.write(bytes, done)),
      }),
    );
    stack.defer(() => shown);
    own(stack, relay);
    const input = relay.stdin.getWriter();
    stack.defer(() => input.close());
    const typing = emulator.onData((text) =>
      input.write(new TextEncoder().encode(text))
    );
    stack.defer(() => typing.dispose());
    await shell.stty("cols", `${size.columns}`, "rows", `${size.rows}`);
    emulator.resize(size.columns, size.rows);
    return new XtermJs(shell, stack.move(), emulator);
  }

  press(...keys: Key[]): Promise<void> {
    const { applicationCursorKeysMode } = this.#emulator.modes;
    const sequences = spell(keys, "bytes").map((bytes) =>
      applicationCursorKeysMode ? bytes.replace(/\[(?=[A-D])/, "O") : bytes
    );
    return this.type(sequences.join(""));
  }

  type(text: string): Promise<void> {
    return Promise.resolve(this.#emulator.input(text));
  }

  override rows(): Promise<string[]> {
    return this.#read(this.#emulator.buffer.active.baseY, { join: false });
  }

  lines(): Promise<string[]> {
    return this.#read(this.#emulator.buffer.active.baseY, { join: true });
  }

  history(): Promise<string[]> {
    return this.#read(0, { join: true });
  }

  cursor(): Promise<Cursor> {
    const { cursorY: line, cursorX: column } = this.#emulator.buffer.active;
    return Promise.resolve({ line, column, visible: this.#cursorVisible });
  }

  protected async requestSize({ columns, rows }: Size): Promise<void> {
    this.#emulator.resize(columns, rows);
    await this.shell.stty("cols", `${columns}`, "rows", `${rows}`);
  }

  #read(top: number, { join }: { join: boolean }): Promise<string[]> {
    const buffer = this.#emulator.buffer.active;
    let text = "";
    for (let index = top; index < buffer.length; index++) {
      const row = buffer.getLine(index)!;
      if (index > top && !(join && row.isWrapped)) text += "\n";
      text += row.translateToString(true, 0, this.#emulator.cols);
    }
    return Promise.resolve(toLines(text));
  }
}
