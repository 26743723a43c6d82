/** A real terminal for tests: one shell in a private tmux server. */

import { requireProgram, run } from "./programs.ts";

const WAIT_TIMEOUT = 20_000;
const POLL_INTERVAL = 15;
const PROMPT = "ready>";

/** Quotes a word for the shell. */
export function quote(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Asks until the answer is not `undefined` or false, and gives that answer. */
export async function poll<T>(
  ask: () => Promise<T | undefined | false>,
  complain: () => Promise<string> | string,
): Promise<T> {
  const deadline = Date.now() + WAIT_TIMEOUT;
  while (Date.now() < deadline) {
    const answer = await ask();
    if (answer !== undefined && answer !== false) return answer;
    await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL));
  }
  throw new Error(await complain());
}

export class Tmux implements AsyncDisposable {
  /** The shell's working folder, which is removed afterwards. */
  readonly folder: string;
  readonly #program = requireProgram("tmux", "tmux");

  private constructor(folder: string) {
    this.folder = folder;
  }

  /** Starts a shell with job control, and waits for its prompt. */
  static async start({ columns = 80, rows = 24 } = {}): Promise<Tmux> {
    const tmux = new Tmux(await Deno.makeTempDir({ prefix: "telex-tmux-" }));
    const bash = requireProgram("bash", "bash");
    await tmux.command(
      ...["new-session", "-d", "-x", `${columns}`, "-y", `${rows}`],
      ...["-c", tmux.folder, "env", `PS1=${PROMPT} `, "HISTFILE="],
      // Without line editing, the shell leaves the terminal's modes alone.
      ...[bash, "--norc", "--noprofile", "--noediting"],
      ...[";", "set-option", "status", "off"],
    );
    await tmux.resize({ columns, rows });
    await tmux.waitForPrompt();
    return tmux;
  }

  /** Runs a tmux command on this server, and gives what it prints. */
  command(...args: string[]): Promise<string> {
    const socket = `${this.folder}/socket`;
    return run(
      this.#program,
      ["-u", "-S", socket, "-f", "/dev/null", ...args],
      {
        env: { LC_ALL: "C.UTF-8" },
      },
    );
  }

  /** Has the shell clear the screen and run a command line. */
  async run(commandLine: string): Promise<void> {
    await Deno.writeTextFile(`${this.folder}/command`, commandLine);
    await this.type("printf '\\033[H\\033[2J'; eval \"$(<command)\"\r");
  }

  /** Presses keys, by tmux's names: `Down`, `Enter`, `C-c`, `NPage`. */
  async press(...keys: string[]): Promise<void> {
    await this.command("send-keys", ...keys);
  }

  async type(text: string): Promise<void> {
    const bytes = [...new TextEncoder().encode(text)];
    await this.press("-H", ...bytes.map((byte) => byte.toString(16)));
  }

  async paste(text: string): Promise<void> {
    await this.command("set-buffer", text, ";", "paste-buffer", "-p");
  }

  async resize({ columns = 80, rows = 24 }): Promise<void> {
    await this.command("resize-window", "-x", `${columns}`, "-y", `${rows}`);
  }

  /** The rows of the screen, without trailing spaces or empty last rows. */
  async screen({ styled = false } = {}): Promise<string[]> {
    const text = await this.command("capture-pane", styled ? "-pe" : "-p");
    return text.trimEnd().split("\n").map((row) => row.trimEnd());
  }

  /** The value of a tmux format, such as `#{cursor_y}`. */
  async format(format: string): Promise<string> {
    return (await this.command("display-message", "-p", format)).trim();
  }

  /** The terminal's settings, as `stty -g` prints them. */
  async stty(): Promise<string> {
    return await run("stty", ["-g", "-F", await this.format("#{pane_tty}")]);
  }

  /** Waits for some text or condition on the screen, and gives the screen. */
  waitFor(wanted: string | ((rows: string[]) => boolean)): Promise<string[]> {
    const holds = typeof wanted === "string"
      ? (rows: string[]) => rows.some((row) => row.includes(wanted))
      : wanted;
    return poll(
      async () => {
        const rows = await this.screen();
        return holds(rows) && rows;
      },
      async () =>
        `Cannot find ${wanted} on the screen:\n` +
        (await this.screen()).join("\n"),
    );
  }

  waitForPrompt(): Promise<string[]> {
    return this.waitFor((rows) => rows.at(-1)!.endsWith(PROMPT));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.command("kill-server");
    await Deno.remove(this.folder, { recursive: true });
  }
}
