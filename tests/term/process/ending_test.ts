import assert from "node:assert/strict";
import { FakeTerminal } from "@telex/telex/term/testing";
import { AT_REST, encode } from "../helpers.ts";

const PROGRAM = import.meta.resolve("./widget_program.ts");

/** The status as a shell reports it, with what the program wrote to stderr. */
interface Ending {
  readonly code: number;
  readonly errors: string;
}

/** A child process with an open menu, whose output is replayed on a FakeTerminal. */
class Program implements AsyncDisposable {
  readonly terminal = new FakeTerminal({ columns: 40, rows: 12 });
  readonly ending: Promise<Ending>;
  readonly #child: Deno.ChildProcess;
  readonly #keys: WritableStreamDefaultWriter<Uint8Array>;
  #hasEnded = false;

  constructor(line: 0 | "cursor") {
    const child = this.#child = new Deno.Command(Deno.execPath(), {
      args: ["run", "--quiet", "--no-prompt", PROGRAM, `${line}`],
      env: { NO_COLOR: "1" },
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

  async #replay(): Promise<void> {
    const { input, output } = this.terminal;
    const texts = this.#child.stdout.pipeThrough(new TextDecoderStream());
    for await (const text of texts) {
      for (const [i, part] of text.split(/\0(raw|cooked)\0/).entries()) {
        if (i % 2 === 1) input.setRaw(part === "raw");
        // A terminal's driver adds the CR.
        else output.writeSync(encode(part.replaceAll("\n", "\r\n")));
      }
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.#hasEnded) this.#child.kill("SIGKILL");
    await this.ending;
    await this.#keys.close().catch(() => {});
  }
}

const ENDINGS = {
  "Ctrl+C": { key: "\x03", code: 130, errors: /^$/ },
  "SIGTERM": { key: "s", code: 143, errors: /^$/ },
  "Deno.exit()": { key: "x", code: 3, errors: /^$/ },
  "an uncaught error": { key: "t", code: 1, errors: /Error: thrown/ },
  "an unhandled rejection": { key: "r", code: 1, errors: /Error: rejected/ },
};

for (const [name, { key, code, errors }] of Object.entries(ENDINGS)) {
  Deno.test(`Menu restores the terminal and prints held text at ${name}`, async () => {
    await using program = new Program(0);
    const { terminal } = program;
    await until(() => terminal.screen().join().includes("banana"));
    const { raw, hiddenCursor, mouse } = terminal.modes();
    assert(raw && hiddenCursor && mouse);
    await program.type("p\x1b[B");
    await until(() => terminal.highlighted().join().includes("banana"));
    assert(!terminal.screen().join().includes("printed"));

    await program.type(key);
    const ending = await program.ending;
    assert.deepEqual(terminal.modes(), AT_REST);
    assert(terminal.screen().includes("printed"));
    assert.equal(ending.code, code);
    assert.match(ending.errors, errors);
  });
}

Deno.test("console.log() prints above an inline Menu, which stays whole", async () => {
  await using program = new Program("cursor");
  const { terminal } = program;
  await until(() => terminal.screen().join().includes("banana"));
  const menu = terminal.screen();
  await program.type("pp\x1b[B");
  await until(() => terminal.highlighted().join().includes("banana"));
  assert.deepEqual(terminal.screen(), ["printed", "printed", ...menu]);
  await program.type("\r");
  assert.deepEqual(await program.ending, { code: 0, errors: "" });
  assert.equal(terminal.screen().at(-1), "chose banana");
  assert.deepEqual(terminal.modes(), AT_REST);
});

async function until(holds: () => boolean): Promise<void> {
  const deadline = Date.now() + 10_000;
  while (!holds()) {
    assert(Date.now() < deadline, `Never true: ${holds}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
