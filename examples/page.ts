/**
 * Pages files or standard input, and can be `PAGER` for `git` and `man`. It needs
 * `--allow-read` for a file, and nothing for a pipe.
 *
 * `--help` lists its flags, most of which are those of `less`. Letters can be
 * joined, as in `-SRx4`. `$LESS` is read where that is permitted, and the
 * command line overrides it. Unknown flags are ignored there, such as the
 * prompts that `man` sets. So are `-f` and `--line-numbers`, which mean
 * something else to `less`.
 *
 * `v` opens the file at the top line in `$VISUAL`, `$EDITOR` or `vi`, and then
 * reads it again. It needs `--allow-run=sh`. The variable is shell text, so it
 * can hold flags; the file's name is only ever an argument.
 *
 * It differs from `less` in these ways:
 *
 * - `-r`, `-m`, `-M`, `-s`, `-P`, `-q`, `-Q`, `-e` and `-E` are accepted and do
 *   nothing, so the end of the text never closes it. On the command line, any
 *   other unknown flag is an error.
 * - `-F` and `-i` are on by default; `-+F` and `-+i` turn them off.
 * - Long names cannot be shortened. `--tabs` and `--header` take one number,
 *   not a list.
 * - `+` takes only a number, `G`, `F` or `/TEXT`, and there is no `++`.
 * - `-K` ends the program as Ctrl+C does, with status 130 where `less` gives 2.
 * - `LESSOPEN`, `LESSEDIT`, `LESS_TERMCAP_*` and lesskey files are not read.
 *
 * @module
 */

import { page } from "../term/page.ts";
import { run, UsageError } from "./_lib/cli.ts";
import { parseCommandLine, parseVariable } from "./_lib/less_flags.ts";

const USAGE = `Usage: page [options] [FILE...]

Shows each FILE, or standard input, with the keys of less. Press h to list them,
and v to edit the file in $VISUAL or $EDITOR.

  +NUMBER, +G               start at that line, or at the end
  +/TEXT                    start at the first match
  -p, --pattern TEXT        the same
  +F, -f, --follow          start at the end and follow it as it grows
  -N, --line-numbers        number the lines; -n does not
  -S, --chop-long-lines     scroll long lines sideways instead of wrapping them
  -i, --ignore-case         ignore case unless a pattern has a capital (default)
  -I, --IGNORE-CASE         ignore case always
  -F, --quit-if-one-screen  just print a text that fits (default)
  -X, --no-init             leave the text on the screen afterwards
  -K, --quit-on-intr        quit at Ctrl+C, also in F or at a prompt
  -R, --RAW-CONTROL-CHARS   show colours (always on)
  -x, --tabs N              put a tab stop every N columns
      --header N            keep the first N lines on top
      --mouse               scroll with the wheel
      --encoding NAME       that of the text, if not UTF-8, UTF-16 or Windows-1252
  -+LETTER                  turn a flag off, as in -+F

Flags are also read from $LESS, where unknown ones are ignored.

Permissions: --allow-read for FILE; --allow-env for $LESS and to notice a dumb
terminal or one without Unicode; --allow-run for v.
Exit status: 0 done, 1 an error, 2 bad usage.`;

function lessVariable(): string {
  const variable = "LESS";
  const { state } = Deno.permissions.querySync({ name: "env", variable });
  return state === "granted" ? Deno.env.get(variable) ?? "" : "";
}

async function main(): Promise<number> {
  const { paths, options } = parseCommandLine(USAGE, Deno.args);
  if (paths.length === 0) paths.push("-");
  if (paths.includes("-") && Deno.stdin.isTerminal()) {
    throw new UsageError("Name a file, or pipe in the text");
  }
  await page(paths.map((path) => path === "-" ? Deno.stdin : { path }), {
    ...parseVariable(lessVariable()),
    ...options,
    keys: {
      async v(_, pager) {
        const { edit } = await import("./_lib/editor.ts");
        await edit(paths[pager.index]!, pager);
      },
    },
  });
  return 0;
}

if (import.meta.main) await run("page", main);
