/**
 * Terminals in windows, on a private display with no window manager. Keys are
 * real key events, and text is read by dragging the mouse over it.
 */

import { createFolder } from "../folder.ts";
import { requireProgram, run } from "../programs.ts";
import { writeFiles } from "../servers/daemon.ts";
import { poll } from "../tmux.ts";
import { type Key, spell } from "./keys.ts";
import { Shell, type Size } from "./shell.ts";
import { DEFAULT_SIZE, own, Terminal, toLines } from "./terminal.ts";
import { X11_PROGRAMS, type X11Program } from "./x11_programs.ts";

/** How long a drag has to become the selection before it is made again. */
const DRAG_TIMEOUT = 500;
/** Enough turns of the wheel for the scrollback of any test. */
const WHEEL_TURNS = "100";

/** Commands of xdotool. */
type Words = (string | number)[];

/** An X server. It has one keyboard, so is for one window at a time. */
export interface Display extends AsyncDisposable {
  name: string;
}

export async function startDisplay(): Promise<Display> {
  const xvfb = requireProgram("Xvfb", "xvfb");
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(await createFolder());
  const args = ["-displayfd", "1", "-nolisten", "tcp", "-noreset"];
  const log = launch(stack, [xvfb, ...args, "-screen", "0", "1280x800x24"], {
    cwd: folder.path,
  });
  const [number] = await poll(
    async () => /^\d+(?=\n)/m.exec(await log()) ?? false,
    async () => `Cannot start Xvfb:\n${await log()}`,
  );
  const cleanup = stack.move();
  return {
    name: `:${number}`,
    [Symbol.asyncDispose]: () => cleanup.disposeAsync(),
  };
}

/** A window, with its measures in pixels. */
interface Window {
  program: X11Program;
  display: Display;
  id: string;
  cell: { width: number; height: number };
  /** What the window has beyond its cells, on both sides together. */
  margin: { width: number; height: number };
}

export class X11Terminal extends Terminal {
  readonly #window: Window;
  #size: Size;

  private constructor(
    shell: Shell,
    cleanup: AsyncDisposableStack,
    window: Window,
    size: Size,
  ) {
    super(shell, cleanup);
    this.#window = window;
    this.#size = size;
  }

  /** Starts one of {@linkcode X11_PROGRAMS}. */
  static async start(
    display: Display,
    name: string,
    size = DEFAULT_SIZE,
  ): Promise<Terminal> {
    const program = X11_PROGRAMS[name];
    if (!program) {
      const names = Object.keys(X11_PROGRAMS).join(", ");
      throw new Error(`Cannot start "${name}": use one of ${names}`);
    }
    requireProgram(program.command[0], program.debianPackage);
    for (const tool of ["xdotool", "xsel", "xclip"]) requireProgram(tool, tool);

    await using stack = new AsyncDisposableStack();
    const shell = stack.use(await Shell.prepare());
    const home = shell.folder.path;
    await writeFiles(`${home}/.config`, program.config ?? {});
    const log = launch(stack, [...program.command, shell.program], {
      cwd: home,
      clearEnv: true,
      env: {
        PATH: Deno.env.get("PATH") ?? "",
        DENO_DIR: denoCache(),
        HOME: home,
        DISPLAY: display.name,
        LC_ALL: "C.UTF-8",
        // GTK would start a session bus, and services that outlive the test.
        DBUS_SESSION_BUS_ADDRESS: "disabled:",
        NO_AT_BRIDGE: "1",
        LIBGL_ALWAYS_SOFTWARE: "1",
      },
    });
    const id = await poll(
      () => findWindow(display),
      async () => `Cannot find the window of ${name}:\n${await log()}`,
    );
    await xdotool(display, "windowmove", id, 0, 0, "windowfocus", "--sync", id);
    const window = {
      program,
      display,
      id,
      ...await measure(display, id, shell),
    };
    await setSize(window, size);
    await shell.waitForSize(size);
    return new X11Terminal(shell, stack.move(), window, size);
  }

  async press(...keys: Key[]): Promise<void> {
    await xdotool(this.#window.display, "key", ...spell(keys, "x11"));
  }

  async type(text: string): Promise<void> {
    await xdotool(this.#window.display, "type", "--", text);
  }

  lines(): Promise<string[]> {
    return this.#copy([...this.#startDrag(), ...this.#toTop(), "mouseup", 1]);
  }

  history(): Promise<string[]> {
    const turn = ["click", "--repeat", WHEEL_TURNS, "--delay", 1];
    const select = this.#window.program.extendsByRightClick
      ? ["mouseup", 1, ...turn, 4, ...this.#toTop(), "click", 3]
      : [...turn, 4, ...this.#toTop(), "mouseup", 1];
    return this.#copy([...this.#startDrag(), ...select, ...turn, 5]);
  }

  protected async requestSize(size: Size): Promise<void> {
    await setSize(this.#window, size);
    this.#size = size;
  }

  /** Presses the button behind the last cell, and drags to the middle. */
  #startDrag(): Words {
    const { cell, margin } = this.#window;
    const x = this.#size.columns * cell.width + margin.width - 2;
    const y = this.#size.rows * cell.height - 2;
    return ["mousemove", x, y, "mousedown", 1, "mousemove", x >> 1, y >> 1];
  }

  #toTop(): Words {
    return ["mousemove", 1, this.#window.cell.height >> 1];
  }

  /** Gives what a gesture selects. Output can cancel a selection, so it retries. */
  #copy(gesture: Words): Promise<string[]> {
    const { display } = this.#window;
    const options = { env: { DISPLAY: display.name } };
    return poll(async () => {
      // xclip cannot clear the selection, and xsel gets Latin-1 from xterm.
      await run("xsel", ["--clear"], options);
      await xdotool(display, ...gesture);
      const deadline = Date.now() + DRAG_TIMEOUT;
      do {
        const text = await run("xclip", ["-out"], options).catch(() => "");
        if (text !== "") return toLines(text);
      } while (Date.now() < deadline);
    }, () => "Cannot select any text with the mouse");
  }
}

function xdotool(display: Display, ...args: Words) {
  return run("xdotool", args.map(String), { env: { DISPLAY: display.name } });
}

/** Starts a program for as long as the stack lasts, and gives a reader of its output. */
function launch(
  stack: AsyncDisposableStack,
  command: string[],
  options: Deno.CommandOptions & { cwd: string },
): () => Promise<string> {
  const args = ["-c", 'exec "$@" >log 2>&1', "sh", ...command];
  own(
    stack,
    new Deno.Command("sh", { ...options, args, stdin: "null" }).spawn(),
  );
  return () => Deno.readTextFile(`${options.cwd}/log`).catch(() => "");
}

/** Deno's cache, which would otherwise move with `HOME`. */
function denoCache(): string {
  const { DENO_DIR, XDG_CACHE_HOME, HOME } = Deno.env.toObject();
  return DENO_DIR || `${XDG_CACHE_HOME || `${HOME}/.cache`}/deno`;
}

async function findWindow(display: Display): Promise<string | undefined> {
  const search = ["search", "--onlyvisible", "--maxdepth", 1, "--class", "."];
  // It fails while there is none.
  const found = await xdotool(display, ...search).catch(() => "");
  return /\d+/.exec(found)?.[0];
}

/** Finds the size of a cell from that of a new window, which has 80 by 24. */
async function measure(
  display: Display,
  id: string,
  shell: Shell,
): Promise<Pick<Window, "cell" | "margin">> {
  const { columns, rows } = DEFAULT_SIZE;
  await shell.waitForSize(DEFAULT_SIZE);
  const geometry = await xdotool(display, "getwindowgeometry", id);
  const [width, height] = /(\d+)x(\d+)/.exec(geometry)!.slice(1).map(Number);
  return {
    cell: {
      width: Math.floor(width! / columns),
      height: Math.floor(height! / rows),
    },
    margin: { width: width! % columns, height: height! % rows },
  };
}

async function setSize(window: Window, size: Size): Promise<void> {
  const { display, id, cell, margin } = window;
  const width = size.columns * cell.width + margin.width;
  const height = size.rows * cell.height + margin.height;
  await xdotool(display, "windowsize", id, width, height);
}
