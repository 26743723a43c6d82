/**
 * Pages a file or standard input, and can be `PAGER` for `git` and `man`. It needs
 * `--allow-read` for a file, and nothing for a pipe.
 *
 * @module
 */

import { page } from "../term/mod.ts";
import { parseFlags, run, UsageError } from "./_cli.ts";

const USAGE = `Usage: page [options] [FILE]

Shows FILE, or standard input, with the keys of less. Press h to list them.

  -N, --line-numbers   number the lines
  -S, --chop           scroll long lines sideways instead of wrapping them
  -f, --follow         start at the end and follow it as it grows
      --mouse          scroll with the wheel
      --encoding NAME  that of the text, if not UTF-8, UTF-16 or Windows-1252

Permissions: --allow-read for FILE; --allow-env=TERM to notice a dumb terminal.
Exit status: 0 done, 1 an error, 2 bad usage.`;

async function main(): Promise<number> {
  const { values, positionals: [path = "-", ...others] } = parseFlags(USAGE, {
    allowPositionals: true,
    options: {
      "line-numbers": { type: "boolean", short: "N" },
      chop: { type: "boolean", short: "S" },
      follow: { type: "boolean", short: "f" },
      mouse: { type: "boolean" },
      encoding: { type: "string" },
    },
  });
  if (others.length > 0 || (path === "-" && Deno.stdin.isTerminal())) {
    throw new UsageError("Name one file, or pipe in the text");
  }
  const { "line-numbers": lineNumbers, chop, ...options } = values;
  await page(path === "-" ? Deno.stdin : { path }, {
    ...options,
    lineNumbers,
    wrap: !chop,
  });
  return 0;
}

if (import.meta.main) await run("page", main);
