// Cutting a program off from every network, the machine's loopback included.

import { requireProgram } from "./programs.ts";

/** The command that runs a program in a new network namespace, with a loopback of its own. */
export function withoutNetwork(
  program: string,
  args: readonly string[],
): [program: string, args: string[]] {
  if (Deno.uid() !== 0) {
    throw new Error(`Cannot isolate ${program}: it needs root, run under sudo`);
  }
  const ip = requireProgram("ip", "iproute2");
  return [requireProgram("unshare", "util-linux"), [
    "--net",
    "sh",
    "-c",
    '"$0" link set lo up && exec "$@"',
    ip,
    program,
    ...args,
  ]];
}
