/** The shell that runs in each terminal, and what can be asked of its tty. */

import { createFolder, type Folder } from "../folder.ts";
import { requireProgram, run } from "../programs.ts";
import { poll, quote } from "../tmux.ts";

export const PROMPT = "ready>";

export interface Size {
  columns: number;
  rows: number;
}

/**
 * `go` runs the file `command` on a terminal that has been reset. The answer to
 * its cursor request proves that the old screen is gone.
 */
const RC = String.raw`
PS1='${PROMPT} ' HISTFILE=
unset NO_COLOR LESS COLUMNS LINES
export LC_ALL=C.UTF-8 DENO_NO_UPDATE_CHECK=1
go() {
  read -rs -d R -p $'\e[?1049l\ec\e[?25h\e[H\e[2J\e[3J\e[6n'
  echo >started
  eval "$(<command)"
}
echo "$$ $(tty)" >identity
`;

export class Shell implements AsyncDisposable {
  /** The working folder, which is removed afterwards. */
  readonly folder: Folder;
  /** The program for a terminal to run. It takes no arguments. */
  readonly program: string;

  private constructor(folder: Folder, program: string) {
    this.folder = folder;
    this.program = program;
  }

  static async prepare(): Promise<Shell> {
    const bash = quote(requireProgram("bash", "bash"));
    const folder = await createFolder();
    await folder.write("rc", RC);
    // Without line editing, the shell leaves the terminal's modes alone.
    const program = await folder.write(
      "shell",
      `#!/bin/sh\ncd ${quote(folder.path)}\n` +
        `exec ${bash} --rcfile rc --noediting -i\n`,
    );
    await Deno.chmod(program, 0o700);
    return new Shell(folder, program);
  }

  /** Waits for a file in the folder to end in a newline, and gives its text. */
  read(name: string): Promise<string> {
    const path = `${this.folder.path}/${name}`;
    return poll(async () => {
      const text = await Deno.readTextFile(path).catch(() => "");
      return text.endsWith("\n") && text.trimEnd();
    }, () => `Cannot read "${name}": the shell has not written it`);
  }

  /** Readies a command line, has `enter` type its name, and waits for its start. */
  async run(
    commandLine: string,
    enter: (name: string) => Promise<void>,
  ): Promise<void> {
    await this.folder.write("command", commandLine);
    await this.folder.write("started", "");
    await enter("go");
    await this.read("started");
  }

  /** Kills the job that has the terminal, if any, and waits for the shell to have it. */
  async endJob(): Promise<void> {
    const { pid } = await this.#identity();
    await poll(async () => {
      const stat = await Deno.readTextFile(`/proc/${pid}/stat`);
      const foreground = Number(stat.split(") ")[1]!.split(" ")[5]);
      // After a kill, the shell takes the terminal first and mends its modes next.
      if (foreground === pid) return / icanon /.test(await this.stty("-a"));
      try {
        if (foreground > 1) Deno.kill(-foreground, "SIGKILL");
      } catch (error) {
        if (!(error instanceof Deno.errors.NotFound)) throw error;
      }
    }, () => "Cannot end the shell's job");
  }

  async stty(...args: string[]): Promise<string> {
    return await run("stty", ["-F", (await this.#identity()).tty, ...args]);
  }

  /** Waits for the shell to have started, on a tty of this size. */
  async waitForSize({ columns, rows }: Size): Promise<void> {
    const size = async () => (await this.stty("size")).trim();
    await poll(
      async () => await size() === `${rows} ${columns}`,
      async () =>
        `Cannot get the size ${rows} ${columns}: it is ${await size()}`,
    );
  }

  /** Sends text to the terminal, as a program's output. */
  async print(text: string): Promise<void> {
    const { tty } = await this.#identity();
    await run("dd", [`of=${tty}`, "oflag=noctty", "bs=64K"], { stdin: text });
  }

  async #identity(): Promise<{ pid: number; tty: string }> {
    const [pid, tty] = (await this.read("identity")).split(" ");
    return { pid: Number(pid), tty: tty! };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.folder[Symbol.asyncDispose]();
  }
}
