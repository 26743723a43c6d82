/**
 * Chooses among the lines of standard input. It needs no permission.
 *
 * @module
 */

import { multiSelect, select } from "../term/mod.ts";
import { parseFlags, readStdin, run, UsageError } from "./_cli.ts";

const USAGE = `Usage: COMMAND | pick [options]

Shows the lines of standard input, and prints the chosen one. Type to filter.

  -m, --multi          choose any number of lines
      --message TEXT   the question
      --encoding NAME  that of the input, if not UTF-8
      --accessible     ask by a numbered list

Permissions: none; --allow-env=TERM to notice a dumb terminal.
Exit status: 0 chosen, 1 nothing chosen or an error, 2 bad usage.`;

async function main(): Promise<number> {
  const { values: { multi, encoding, ...options } } = parseFlags(USAGE, {
    options: {
      multi: { type: "boolean", short: "m" },
      message: { type: "string" },
      encoding: { type: "string" },
      accessible: { type: "boolean" },
    },
  });
  if (Deno.stdin.isTerminal()) {
    throw new UsageError("Pipe in the lines to choose from");
  }
  const lines = (await readStdin(encoding)).split(/\r\n?|\n/).filter(Boolean);
  if (lines.length === 0) throw new Error("There are no lines to choose from");

  const chosen = [
    await (multi ? multiSelect(lines, options) : select(lines, options)) ?? [],
  ].flat();
  for (const line of chosen) console.log(line);
  return chosen.length > 0 ? 0 : 1;
}

if (import.meta.main) await run("pick", main);
