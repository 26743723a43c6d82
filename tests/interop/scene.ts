/** Running a program in tmux, and checking how it leaves the terminal. */

import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { quote, Tmux } from "./tmux.ts";

const PROGRAM = fileURLToPath(import.meta.resolve("./programs/widgets.ts"));

export function example(name: string, permissions = ""): string {
  const program = fileURLToPath(
    import.meta.resolve(`../../examples/${name}.ts`),
  );
  return `${quote(Deno.execPath())} run --no-prompt ${permissions} ${
    quote(program)
  }`;
}

export function scene(name: string, permissions = ""): string {
  const deno = quote(Deno.execPath());
  return `${deno} run --no-prompt ${permissions} ${quote(PROGRAM)} ${name}`;
}

/** A terminal whose settings are checked from within the job that changed them. */
export async function open(command: string, size = {}): Promise<Tmux> {
  const tmux = await Tmux.start(size);
  // An interactive shell would itself mend the modes after a fatal signal.
  const job = `ulimit -c 0; stty -g >before; ${command}; code=$?; ` +
    `stty -g >after; echo "status $code"`;
  await tmux.run(`sh -c ${quote(job)}`);
  return tmux;
}

export async function assertEnds(
  tmux: Tmux,
  status: number,
): Promise<string[]> {
  const rows = await tmux.waitFor("status ");
  assert.match(rows.join("\n"), new RegExp(`status ${status}$`, "m"));
  const read = (name: string) => Deno.readTextFile(`${tmux.folder}/${name}`);
  assert.equal(await read("after"), await read("before"));
  await assertModesOff(tmux);
  return rows;
}

export async function assertModesOff(tmux: Tmux): Promise<void> {
  const flags = await tmux.format(
    "#{cursor_flag} #{wrap_flag} #{alternate_on} #{mouse_any_flag}",
  );
  assert.equal(flags, "1 1 0 0");
  await tmux.waitForPrompt();
  await tmux.paste("pasted");
  await tmux.waitFor("> pasted");
  await tmux.press("C-u");
}

export async function pidOf(tmux: Tmux): Promise<number> {
  return Number(/pid (\d+)/.exec((await tmux.waitFor("pid ")).join())![1]);
}

export const count = (rows: string[], text: string) =>
  rows.filter((row) => row.includes(text)).length;
