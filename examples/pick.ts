/**
 * Chooses among the lines of standard input, with the everyday flags of fzf. It
 * needs no permission, except `--allow-run=sh` for `--preview`.
 *
 * `--help` lists its flags, most of which are those of fzf. It leaves the
 * terminal alone until the first line comes, so the command before it can ask
 * for a password.
 *
 * It differs from fzf in these ways:
 *
 * - Flags for the look do nothing: `--reverse`, `--layout`, `--border`,
 *   `--color`, `--info`, `--margin`, `--preview-window` and the like. Nor does
 *   a `--tiebreak` other than `index`.
 * - `--bind`, `--expect`, `--print-query`, `--disabled` and other flags are
 *   errors. `$FZF_DEFAULT_OPTS` is not read, and with no pipe it lists no
 *   files.
 * - A preview has no `{n}`, `{f}` or `$FZF_PREVIEW_*`, and does not run while
 *   nothing matches.
 * - Esc gives status 1, and empty lines are not offered.
 * - With `-m`, Space marks too, except right after typing. Enter with no marks
 *   takes the current line. Marked lines are printed in the input's order.
 * - Without `--height`, 10 lines are in view. With it, at least one is, and a
 *   percentage gives at least 10 rows.
 * - Colours are shown with or without `--ansi`.
 *
 * A line is printed byte for byte, but as UTF-8 with `--encoding` or for UTF-16
 * with a byte-order mark. One that is not UTF-8 is shown and matched as
 * Windows-1252. A CR belongs to its line, except in a text with CRLF line ends
 * or with no LF at all. A text has CRLF line ends if its first line does, and
 * so do at least half of the lines that arrive with it.
 *
 * In a preview command, `{}` is the line, and `{2}`, `{-1}` and `{2..}` are its
 * fields. `{+}` and `{+2}` are those of the marked lines, and `{q}` is the
 * filter. Each is passed as an argument and stays one word, inside quotes or
 * not. Only a command that evaluates its argument, such as `eval` or a second
 * `sh -c`, would run it. The output is shown when the command ends or has
 * written 65,536 characters. The command has no input and no terminal, and is
 * killed with its children when the selection moves.
 *
 * @module
 */

import {
  filterEntries,
  type FilterOptions,
  multiSelect,
  select,
  type SelectHandle,
  type SelectOptions,
} from "../term/select.ts";
import { run, UsageError } from "./_lib/cli.ts";
import { Fields } from "./_lib/fields.ts";
import {
  type Line,
  oneByOne,
  readLines,
  withoutColors,
  writeLines,
} from "./_lib/lines.ts";
import { parsePickFlags, type PickFlags, rowsOf } from "./_lib/pick_flags.ts";

type Keys = Record<string, (key: string, list: SelectHandle<string>) => void>;

const KEYS: Keys = {
  "ctrl+j": (_, list) => list.move(1),
  "ctrl+k": (_, list) => list.move(-1),
};

const MULTI_KEYS: Keys = {
  tab: (_, list) => (list.toggle(), list.move(1)),
  "shift+tab": (_, list) => (list.toggle(), list.move(-1)),
  enter(_, list): void {
    if (list.marked.length === 0) list.toggle();
    list.done();
  },
  // Last, as Ctrl+J is one of the two ways in which Enter is sent.
  ...KEYS,
};

async function main(): Promise<number> {
  const flags = parsePickFlags();
  if (Deno.stdin.isTerminal()) {
    throw new UsageError("Pipe in the lines to choose from");
  }
  const { query = "", exact, sort = true, tac: reverse, height } = flags;
  const search: FilterOptions = {
    operators: true,
    exact,
    ignoreCase: flags["ignore-case"],
    sort,
    reverse,
    tiebreak: flags.tiebreak?.startsWith("index") ? "index" : "length",
  };
  const plain = (text: string) => flags.ansi ? withoutColors(text) : text;
  const print = (lines: string[]) => {
    writeLines(lines.map(plain), flags.print0 ? "\0" : "\n");
    return lines.length > 0 ? 0 : 1;
  };
  const fields = new Fields(flags.delimiter);
  const headerLines: string[] = [];
  const batches = readEntries(flags, { fields, headerLines });

  if (flags.filter !== undefined) {
    const found: Line[] = [];
    let status = 1;
    for await (const batch of batches) {
      const lines = matchingLines(batch, flags.filter, search);
      if (sort || reverse) {
        for (const line of lines) found.push(line);
      } else status &= print(lines.map(valueOf));
    }
    return status & print(filterEntries(found, flags.filter, search));
  }

  const preview = flags.preview
    ? (await import("./_lib/preview.ts")).previewBy(flags.preview, {
      fields,
      plain,
    })
    : undefined;
  const options: SelectOptions<never, string> = {
    ...search,
    query,
    message: flags.prompt?.trimEnd() ?? flags.message,
    ...height !== undefined && { height: Infinity, maxRows: rowsOf(height) },
    loop: flags.cycle,
    theme: { pointer: flags.pointer, marked: flags.marker },
    accessible: flags.accessible,
    preview,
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

  // They head the columns of the lines, which with -m stand behind a mark.
  const indent = flags.multi ? " ".repeat((flags.marker?.length || 1) + 1) : "";
  options.header = [
    ...flags.header ? [flags.header] : [],
    ...headerLines.map((line) => indent + line),
  ].join("\n");
  const lines = oneByOne(head, batches);
  const chosen =
    await (flags.multi
      ? multiSelect(lines, { ...options, keys: MULTI_KEYS })
      : select(lines, { ...options, keys: KEYS }));
  return print([chosen ?? []].flat());
}

/** The lines of the input in batches, as their fields are to be shown and searched. Those of the header go to `headerLines`. */
async function* readEntries(
  flags: PickFlags,
  { fields, headerLines }: { fields: Fields; headerLines: string[] },
): AsyncGenerator<Line[], void> {
  const { "with-nth": shown, nth: searched, encoding } = flags;
  const separator = flags.read0 ? "\0" : "\n";
  for await (let batch of readLines(Deno.stdin, { separator, encoding })) {
    if (shown || searched) {
      batch = batch.map((line) => fields.entry(line, { shown, searched }));
    }
    const missing = Number(flags["header-lines"] ?? 0) - headerLines.length;
    for (const line of batch.splice(0, missing)) {
      headerLines.push(typeof line === "string" ? line : line.label);
    }
    yield batch;
  }
}

/** Only these are kept for ranking, so memory does not grow with the input. */
function matchingLines(
  lines: Line[],
  query: string,
  search: FilterOptions,
): Line[] {
  const entries = lines.map((line) =>
    typeof line === "string" ? line : { ...line, value: line }
  );
  return filterEntries(entries, query, {
    ...search,
    sort: false,
    reverse: false,
  });
}

function valueOf(line: Line): string {
  return typeof line === "string" ? line : line.value;
}

if (import.meta.main) {
  await run("pick", main);
  // A pending read of the pipe would keep the process alive.
  Deno.exit();
}
