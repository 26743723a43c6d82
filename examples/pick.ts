/**
 * Chooses among the lines of standard input, with the everyday flags of fzf. It
 * needs no permission, except `--allow-run=sh` for `--preview`.
 *
 * @module
 */

import {
  filterEntries,
  multiSelect,
  select,
  type SelectHandle,
  type SelectOptions,
} from "../term/select.ts";
import { parseFlags, run, UsageError } from "./_cli.ts";
import { entriesInView } from "./_height.ts";
import {
  type Line,
  oneByOne,
  readLines,
  withoutColors,
  writeLines,
} from "./_lines.ts";
import { previewBy } from "./_preview.ts";

const USAGE = `Usage: COMMAND | pick [options]

Shows the lines of standard input, and prints the chosen one. Type to filter:
fuzzy 'exact ^start end$ !not this | that

  -m, --multi          choose any number of lines, marked with Tab
  -q, --query TEXT     start with this filter
  -f, --filter TEXT    print all matches, without asking
  -1, --select-1       do not ask if there is one match
  -0, --exit-0         do not ask if there is none
  -e, --exact          match whole terms; 'term is then fuzzy
  +s, --no-sort        keep the matches in the input's order
      --tac            reverse the input's order
      --height N[%]    the rows to take, or the share of the screen
      --prompt TEXT    the question; also --message
      --header TEXT    a text above the list
      --preview CMD    show CMD's output; {} is the line, {2} its second field
      --ansi           print the lines without their colours
      --read0          lines of the input end with NUL
      --print0         lines of the output end with NUL
      --encoding NAME  that of the input, if not UTF-8
      --accessible     ask by a numbered list

Permissions: none; --allow-run=sh for --preview; --allow-env to notice a dumb
terminal or one without Unicode.
Exit status: 0 chosen, 1 nothing chosen or an error, 2 bad usage.`;

const OPTIONS = {
  multi: { type: "boolean", short: "m" },
  query: { type: "string", short: "q" },
  filter: { type: "string", short: "f" },
  "select-1": { type: "boolean", short: "1" },
  "exit-0": { type: "boolean", short: "0" },
  exact: { type: "boolean", short: "e" },
  "no-sort": { type: "boolean" },
  tac: { type: "boolean" },
  height: { type: "string" },
  prompt: { type: "string" },
  message: { type: "string" },
  header: { type: "string" },
  preview: { type: "string" },
  ansi: { type: "boolean" },
  read0: { type: "boolean" },
  print0: { type: "boolean" },
  encoding: { type: "string" },
  accessible: { type: "boolean" },
} as const;

const MULTI_KEYS = {
  tab: (_: string, list: SelectHandle<string>) => (list.toggle(), list.move(1)),
  "shift+tab": (
    _: string,
    list: SelectHandle<string>,
  ) => (list.toggle(), list.move(-1)),
  enter(_: string, list: SelectHandle<string>): void {
    if (list.marked.length === 0) list.toggle();
    list.done();
  },
};

async function main(): Promise<number> {
  const args = Deno.args.map((arg) => arg === "+s" ? "--no-sort" : arg);
  const flags = parseFlags(USAGE, { options: OPTIONS, args }).values;
  if (Deno.stdin.isTerminal()) {
    throw new UsageError("Pipe in the lines to choose from");
  }
  const { query = "", exact, tac: reverse, header } = flags;
  const search = { operators: true, exact, sort: !flags["no-sort"], reverse };
  const plain = (text: string) => flags.ansi ? withoutColors(text) : text;
  const print = (lines: string[]) => {
    writeLines(lines.map(plain), flags.print0 ? "\0" : "\n");
    return lines.length > 0 ? 0 : 1;
  };
  const batches = readLines(Deno.stdin, {
    separator: flags.read0 ? "\0" : "\n",
    encoding: flags.encoding,
  });

  if (flags.filter !== undefined) {
    const found: Line[] = [];
    let status = 1;
    for await (const batch of batches) {
      const lines = matchingLines(batch, flags.filter, exact);
      if (search.sort || reverse) {
        for (const line of lines) found.push(line);
      } else status &= print(lines.map(valueOf));
    }
    return status & print(filterEntries(found, flags.filter, search));
  }

  const preview = flags.preview ? previewBy(flags.preview) : undefined;
  const options: SelectOptions<never, string> = {
    ...search,
    query,
    header,
    message: flags.prompt?.trimEnd() ?? flags.message,
    height: entriesInView(flags),
    accessible: flags.accessible,
    preview: preview && ((line, context) => preview(plain(line), context)),
  };

  // The terminal is left alone until a line comes: its source may ask for a password.
  const head: Line[] = [];
  const found: string[] = [];
  const needed = flags["select-1"] ? 2 : flags["exit-0"] ? 1 : 0;
  while (head.length === 0 || found.length < needed) {
    const { value: batch } = await batches.next();
    if (!batch) {
      if (flags[found.length > 0 ? "select-1" : "exit-0"]) return print(found);
      if (head.length > 0) break;
      throw new Error("There are no lines to choose from");
    }
    const lines = batch.filter(Boolean);
    for (const line of lines) head.push(line);
    if (needed) found.push(...filterEntries(lines, query, search).slice(0, 2));
  }

  const lines = oneByOne(head, batches);
  const chosen =
    await (flags.multi
      ? multiSelect(lines, { ...options, keys: MULTI_KEYS })
      : select(lines, options));
  return print([chosen ?? []].flat());
}

/** Only these are kept for ranking, so memory does not grow with the input. */
function matchingLines(lines: Line[], query: string, exact = false): Line[] {
  const entries = lines.map((line) =>
    typeof line === "string" ? line : { label: line.label, value: line }
  );
  return filterEntries(entries, query, { operators: true, exact, sort: false });
}

function valueOf(line: Line): string {
  return typeof line === "string" ? line : line.value;
}

if (import.meta.main) {
  await run("pick", main);
  // A pending read of the pipe would keep the process alive.
  Deno.exit();
}
