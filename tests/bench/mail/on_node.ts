// Running a contestant's program on Node.

import { requireProgram, run } from "../../interop/programs.ts";

/** All of Deno that the workload uses. */
const SHIM = `
import { readFileSync } from "node:fs";
globalThis.Deno = {
  args: process.argv.slice(2),
  readFileSync,
  readTextFileSync: (path) => readFileSync(path, "utf8"),
};`;

const bundles = new Map<string, Promise<string>>();

/** Gives what the program printed. It is bundled first, as Node 20 reads no TypeScript. */
export async function runOnNode(
  program: string,
  argument: string,
): Promise<string> {
  if (!bundles.has(program)) bundles.set(program, bundle(program));
  return await run(requireProgram("node", "nodejs"), [
    `--import=data:text/javascript,${encodeURIComponent(SHIM)}`,
    await bundles.get(program)!,
    argument,
  ]);
}

async function bundle(program: string): Promise<string> {
  const here = import.meta.dirname;
  const path = await Deno.makeTempFile({ suffix: ".mjs" });
  addEventListener("unload", () => Deno.removeSync(path));
  await run(Deno.execPath(), [
    "bundle",
    "--quiet",
    `--config=${here}/../deno.json`,
    `--output=${path}`,
    `${here}/${program}.ts`,
  ]);
  return path;
}
