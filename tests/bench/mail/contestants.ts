// Who takes part in a job, and how each is run.

import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { run } from "../../interop/programs.ts";
import { denoRun } from "../report.ts";
import { runOnNode } from "./on_node.ts";
import type { Figures, Workload } from "./workload.ts";

/** The folder of another checkout of Telex, 0.2.0 or later, which joins as "baseline". */
const baseline = Deno.env.get("TELEX_BASELINE");

/** Telex with its default settings. */
export const TELEX = baseline ? ["telex", "baseline"] : ["telex"];
/** Telex with each kind of pipelining. */
export const TELEX_MODES = ["messages", "envelope"].flatMap((mode) =>
  TELEX.map((name) => `${name}, ${mode}`)
);

interface SendOptions {
  env?: Record<string, string>;
  /** The path of the Deno to run it with. */
  deno?: string;
}

/** Runs a contestant, named "program", "program, pipelining" or "program on Node", until its process exits. */
export async function send(
  contestant: string,
  workload: Workload,
  { env = {}, deno = Deno.execPath() }: SendOptions = {},
): Promise<Figures> {
  const [, onNode] = /^(\w+) on Node$/.exec(contestant) ?? [];
  if (onNode) {
    return JSON.parse(await runOnNode(onNode, JSON.stringify(workload)));
  }
  const [name, pipelining] = contestant.split(", ");
  const program = name === "baseline" ? "telex" : name;
  const [, command, ...args] = denoRun(
    `mail/${program}.ts`,
    JSON.stringify({ ...workload, pipelining }),
  );
  if (name === "baseline") args.unshift(importFrom(baseline!));
  return JSON.parse(await run(deno, [command!, ...args], { env }));
}

/** The flag that swaps Telex for another checkout. A dynamic import would slow its start. */
function importFrom(checkout: string): string {
  const imports = {
    [import.meta.resolve("../../../smtp/mod.ts")]:
      pathToFileURL(resolve(checkout, "smtp/mod.ts")).href,
  };
  const map = encodeURIComponent(JSON.stringify({ imports }));
  return `--import-map=data:application/json,${map}`;
}
