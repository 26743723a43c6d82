/** What the widgets must do in every terminal. */

import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { example } from "../scene.ts";
import { quote } from "../tmux.ts";
import { PROMPT } from "./shell.ts";
import type { Terminal } from "./terminal.ts";

/** Steps by name. Each starts with `run()`, so none depends on another. */
export type Steps<T = Terminal> = Record<
  string,
  (terminal: T) => Promise<void>
>;

const SCENES = import.meta.resolve("../programs/terminal_scenes.ts");
const PAGE = example("page", "--allow-env=LESS");

export async function runSteps<T>(
  context: Deno.TestContext,
  terminal: T,
  steps: Steps<T>,
): Promise<void> {
  for (const [name, step] of Object.entries(steps)) {
    await context.step(name, () => step(terminal));
  }
}

function scene(name: string): string {
  const deno = quote(Deno.execPath());
  return `${deno} run --no-prompt ${quote(fileURLToPath(SCENES))} ${name}`;
}

function waitForLines(terminal: Terminal, ...wanted: string[]) {
  return terminal.waitFor(
    (lines) => wanted.every((line) => lines.includes(line)),
    JSON.stringify(wanted),
  );
}

export const SCREEN_STEPS: Steps = {
  async "select() filters, leaves its answer, and restores the tty"(terminal) {
    await terminal.run(
      `stty -g >before; echo mine; ${scene("fruit")}; stty -g >after`,
    );
    await terminal.waitFor("cherry");
    await terminal.type("b");
    await terminal.waitFor("2/4");
    await terminal.press("down");
    await terminal.waitFor("❯ blueberry");
    await terminal.press("enter");
    await waitForScreen(terminal, ["mine", "✓ Fruit · blueberry", PROMPT]);
    const { shell } = terminal;
    assert.equal(await shell.read("after"), await shell.read("before"));
  },

  async "Esc cancels select()"(terminal) {
    await terminal.run(scene("fruit"));
    await terminal.waitFor("cherry");
    await terminal.press("escape");
    await terminal.waitForPrompt();
    await terminal.waitFor((lines) => !lines.join().includes("cherry"));
  },

  async "page turns, searches and quits"(terminal) {
    await terminal.run(`seq -f 'line %g' 200 | ${PAGE}; echo "status $?"`);
    await waitForLines(terminal, "line 1", "line 23");
    await terminal.press("space");
    await waitForLines(terminal, "line 24", "line 45");
    await terminal.type("/150");
    await terminal.press("enter");
    await waitForLines(terminal, "line 150", "line 151");
    await terminal.press("q");
    await terminal.waitFor("status 0");
  },
};

function waitForScreen(terminal: Terminal, wanted: string[]) {
  const text = wanted.join("\n");
  return terminal.waitFor(
    (lines) => lines.join("\n") === text,
    `only\n${text}\n`,
  );
}
