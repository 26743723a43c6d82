// The flags of fzf that `pick` takes.

import { checkRanges } from "./fields.ts";
import { parseFlags, UsageError } from "./flags.ts";

const USAGE = `Usage: COMMAND | pick [options]

Shows the lines of standard input, and prints the chosen one. Type to filter:
fuzzy 'exact ^start end$ !not this | that

  -m, --multi           choose any number of lines, marked with Tab; +m for one
  -q, --query TEXT      start with this filter
  -f, --filter TEXT     print all matches, without asking
  -1, --select-1        do not ask if there is one match
  -0, --exit-0          do not ask if there is none
  -e, --exact           match whole terms; 'term is then fuzzy
  -i, +i                ignore case always, or never
  +s, --no-sort         keep the matches in the input's order
      --tiebreak index  keep equal matches in that order, not the shortest first
      --tac             reverse the input's order
  -d, --delimiter RE    what ends a field, if not blanks
  -n, --nth FIELDS      search only these, such as 2 or 1,-1 or 3..
      --with-nth FIELDS show only these
      --cycle           go from the last line to the first, and back
      --height N[%]     the rows to take, or the share of the screen
      --prompt TEXT     the question; also --message
      --header TEXT     a text above the list
      --header-lines N  the first N lines are a header too
      --pointer TEXT    the sign of the current line; --marker for marked ones
      --preview CMD     show CMD's output; {} is the line, {2} its second field,
                        {+} the marked lines and {q} the filter
      --ansi            print the lines without their colours
      --read0           lines of the input end with NUL
      --print0          lines of the output end with NUL
      --encoding NAME   that of the input, if not UTF-8
      --accessible      ask by a numbered list

Flags of fzf's looks, such as --reverse and --border, are taken and do nothing.

Permissions: none; --allow-run=sh for --preview; --allow-env to notice a dumb
terminal or one without Unicode.
Exit status: 0 chosen, 1 nothing chosen or an error, 2 bad usage.`;

const SWITCH = { type: "boolean" } as const;
const TEXT = { type: "string" } as const;

const OPTIONS = {
  multi: { ...SWITCH, short: "m", off: ["+m", "--no-multi"] },
  query: { ...TEXT, short: "q", takesAnyWord: true },
  filter: { ...TEXT, short: "f", takesAnyWord: true },
  "select-1": { ...SWITCH, short: "1" },
  "exit-0": { ...SWITCH, short: "0" },
  exact: { ...SWITCH, short: "e" },
  "ignore-case": { ...SWITCH, short: "i", off: ["+i", "--no-ignore-case"] },
  sort: { ...SWITCH, off: ["+s", "--no-sort"] },
  tiebreak: TEXT,
  tac: SWITCH,
  delimiter: { ...TEXT, short: "d" },
  nth: { ...TEXT, short: "n", takesAnyWord: true },
  "with-nth": { ...TEXT, takesAnyWord: true },
  cycle: { ...SWITCH, off: ["--no-cycle"] },
  height: TEXT,
  prompt: TEXT,
  message: TEXT,
  header: TEXT,
  "header-lines": TEXT,
  pointer: TEXT,
  marker: TEXT,
  preview: TEXT,
  ansi: SWITCH,
  read0: SWITCH,
  print0: SWITCH,
  encoding: TEXT,
  accessible: SWITCH,

  // These have no effect: they are fzf's looks, or what pick does anyway.
  extended: { ...SWITCH, short: "x" },
  reverse: SWITCH,
  layout: TEXT,
  border: { ...TEXT, isOptional: true },
  "border-label": TEXT,
  "preview-window": TEXT,
  "preview-label": TEXT,
  color: { ...TEXT, isOptional: true },
  info: TEXT,
  "inline-info": SWITCH,
  "no-info": SWITCH,
  margin: TEXT,
  padding: TEXT,
  "min-height": TEXT,
  "header-first": SWITCH,
  "no-hscroll": SWITCH,
  "no-mouse": SWITCH,
} as const;

const HEIGHT_REGEXP = /^~?(\d+(?:\.\d+)?)(%?)$/;
const TIEBREAK_REGEXP =
  /^(?:(?:length|index|begin|end|chunk|pathname)(?:,|$))+$/;
/** The fewest rows that a percentage gives, as in fzf. */
const LEAST_ROWS = 10;

export type PickFlags = ReturnType<
  typeof parseFlags<{ options: typeof OPTIONS }>
>["values"];

/** For `--help` it prints the usage and exits. */
export function parsePickFlags(): PickFlags {
  const flags = parseFlags(USAGE, { options: OPTIONS }).values;
  checkRanges(flags.nth, "--nth");
  checkRanges(flags["with-nth"], "--with-nth");
  if (!/^\d+$/.test(flags["header-lines"] ?? "0")) {
    throw new UsageError("--header-lines takes a number of lines");
  }
  if (!TIEBREAK_REGEXP.test(flags.tiebreak ?? "length")) {
    throw new UsageError("--tiebreak takes length, index, begin, end or chunk");
  }
  return flags;
}

/** The rows that `--height` stands for. */
export function rowsOf(height: string): number {
  const [, number, percent] = HEIGHT_REGEXP.exec(height) ?? [];
  const rows = Number(number);
  if (percent ? rows > 100 : !Number.isInteger(rows)) {
    throw new UsageError("--height takes a number of rows, or up to 100%");
  }
  // To fzf, 0 means the whole screen.
  if (rows === 0) return Infinity;
  return percent
    ? Math.max(Math.floor(screenRows() * rows / 100), LEAST_ROWS)
    : rows;
}

function screenRows(): number {
  try {
    return Deno.consoleSize().rows;
  } catch {
    return 24;
  }
}
