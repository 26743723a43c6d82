import assert from "node:assert/strict";
import { FakeTerminal } from "@telex/telex/term/testing";
import { encode } from "../helpers.ts";

const PROGRAM = import.meta.resolve("./widget_program.ts");

/** What terminals answer when asked for their device attributes. */
export const ATTRIBUTES = {
  "xterm": "\x1b[>41;379;0c\x1b[?64;1;2c",
  "xterm.js": "\x1b[>0;276;0c\x1b[?1;2c",
  "kitty": "\x1b[>1;4000;26c\x1b[?62;c",
};

/** The status as a shell reports it, with what the program wrote to stderr. */
interface Ending {
  readonly code: number;
  readonly errors: string;
}

/** A child process with an open menu, whose output is replayed on a FakeTerminal. */
export class Program implements AsyncDisposable {
  readonly terminal = new FakeTerminal({ columns: 40, rows: 12 });
  /** All that it has written. */
  written = "";
  readonly ending: Promise<Ending>;
  readonly #child: Deno.ChildProcess;
  readonly #keys: WritableStreamDefaultWriter<Uint8Array>;
  #hasEnded = false;

  constructor(line: 0 | "cursor", env = {}) {
    const child = this.#child = new Deno.Command(Deno.execPath(), {
      args: [
        "run",
        "--quiet",
        "--no-prompt",
        `--allow-env=${["NO_COLOR", ...Object.keys(env)]}`,
        PROGRAM,
        `${line}`,
      ],
      env: { NO_COLOR: "1", ...env },
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    this.#keys = child.stdin.getWriter();
    const timer = setTimeout(() => child.kill("SIGKILL"), 20_000);
    this.ending = Promise.all([
      child.status.finally(() => (this.#hasEnded = true, clearTimeout(timer))),
      new Response(child.stderr).text(),
      this.#replay(),
    ]).then(([{ code }, errors]) => ({ code, errors }));
  }

  async type(keys: string): Promise<void> {
    await this.#keys.write(encode(keys));
  }

  /** A pipe may give a frame in pieces, so only whole ones reach the screen. */
  async #replay(): Promise<void> {
    const texts = this.#child.stdout.pipeThrough(new TextDecoderStream());
    let unfinished = "";
    for await (const text of texts) {
      const frames = (unfinished + text).split("\0whole\0");
      unfinished = frames.pop()!;
      this.#show(frames.join(""));
    }
    this.#show(unfinished);
  }

  #show(text: string): void {
    const { input, output } = this.terminal;
    this.written += text;
    for (const [i, part] of text.split(/\0(raw|cooked)\0/).entries()) {
      if (i % 2 === 1) input.setRaw(part === "raw");
      // A terminal's driver adds the CR.
      else output.writeSync(encode(part.replaceAll("\n", "\r\n")));
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.#hasEnded) this.#child.kill("SIGKILL");
    await this.ending;
    await this.#keys.close().catch(() => {});
  }
}

export async function until(holds: () => boolean): Promise<void> {
  const deadline = Date.now() + 10_000;
  while (!holds()) {
    assert(Date.now() < deadline, `Never true: ${holds}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
