// The flags of less that `page` takes, from the command line and from $LESS.

import { parseFlags, UsageError } from "./flags.ts";
import type { PageOptions } from "../../term/page.ts";

interface Flag {
  readonly type: "boolean" | "string";
  readonly short?: string;
  readonly takesAnyWord?: boolean;
  /** What it sets. It throws a `UsageError` for a bad value. */
  set(value: string): PageOptions;
  /** What `-+` and its letter set: the default of less. */
  readonly reset?: PageOptions;
}

function toggle(short: string, on: PageOptions, reset: PageOptions): Flag {
  return { type: "boolean", short, set: () => on, reset };
}

const LESS_FLAGS: Readonly<Record<string, Flag>> = {
  "LINE-NUMBERS": toggle("N", { lineNumbers: true }, { lineNumbers: false }),
  "no-line-numbers": toggle("n", { lineNumbers: false }, {}),
  "chop-long-lines": toggle("S", { wrap: false }, { wrap: true }),
  "ignore-case": toggle("i", { ignoreCase: "smart" }, { ignoreCase: false }),
  "IGNORE-CASE": toggle("I", { ignoreCase: true }, { ignoreCase: false }),
  "quit-if-one-screen": toggle("F", { printShort: true }, {
    printShort: false,
  }),
  "no-init": toggle("X", { inline: true }, { inline: false }),
  "quit-on-intr": toggle("K", { quitOnInterrupt: true }, {
    quitOnInterrupt: false,
  }),
  mouse: { type: "boolean", set: () => ({ mouse: true }) },
  pattern: {
    type: "string",
    short: "p",
    takesAnyWord: true,
    set: (search) => startBy(`/${search}`),
  },
  tabs: {
    type: "string",
    short: "x",
    set: (value) => ({ tabWidth: toCount(value, "--tabs", 1) }),
  },
  header: {
    type: "string",
    set: (value) => ({ header: toCount(value, "--header", 0) }),
  },
  // Other programs pass these. Colours are always shown, the prompt is fixed, no
  // bell rings, and the end of the text does not close it.
  "quit-at-eof": toggle("e", {}, {}),
  "QUIT-AT-EOF": toggle("E", {}, {}),
  quiet: toggle("q", {}, {}),
  QUIET: toggle("Q", {}, {}),
  "RAW-CONTROL-CHARS": toggle("R", {}, {}),
  "raw-control-chars": toggle("r", {}, {}),
  "long-prompt": toggle("m", {}, {}),
  "LONG-PROMPT": toggle("M", {}, {}),
  "squeeze-blank-lines": toggle("s", {}, {}),
  prompt: { type: "string", short: "P", set: () => ({}) },
};

/** These count only on the command line, as less has other meanings for some. */
const OWN_FLAGS: Readonly<Record<string, Flag>> = {
  "line-numbers": { type: "boolean", set: () => ({ lineNumbers: true }) },
  chop: { type: "boolean", set: () => ({ wrap: false }) },
  follow: { type: "boolean", short: "f", set: () => startBy("F") },
  encoding: { type: "string", set: (encoding) => ({ encoding }) },
};

/**
 * One option in $LESS, where dashes are optional and nothing is quoted. Each kind
 * of value that less takes is matched, or its letters would be read as flags.
 */
const VARIABLE_REGEXP = new RegExp(
  [
    // A command, prompt or pattern goes on until a dollar sign.
    /\+(?<command>[^$]*)/,
    /(?<text>[pP]|--(?:pattern|prompt)\b=?) *(?<value>[^$]*)/,
    /(?<word>[DkoOtT"]|--(?:color|log-file|LOG-FILE|lesskey-\w+|tag-file|tag|quotes|rscroll)\b)[= ]*[^\s$]*/,
    /(?<number>x|--tabs\b|--header\b)[= ]*(?<digits>[\d,]*)/,
    /(?<reset>--\+[\w-]+|-\+[a-zA-Z])/,
    /(?<plain>--[\w-]+|[a-zA-Z])(?:=[^\s$]*)?/,
  ].map(({ source }) => source).join("|"),
  "g",
);

/** The options that the text of $LESS sets. What is unknown or wrong there is ignored. */
export function parseVariable(variable: string): PageOptions {
  const options: PageOptions = {};
  for (const { groups = {} } of variable.matchAll(VARIABLE_REGEXP)) {
    const { command, text, value, number, digits, reset, plain } = groups;
    const flag = lessFlag(text ?? number ?? plain ?? "");
    try {
      Object.assign(
        options,
        command !== undefined
          ? startBy(command.trimEnd())
          : reset
          ? resetBy(reset)
          : flag?.set(value ?? digits ?? ""),
      );
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
    }
  }
  return options;
}

/** The files and options on a command line. For `--help` it prints `usage` and exits. */
export function parseCommandLine(
  usage: string,
  args: readonly string[],
): { paths: string[]; options: PageOptions } {
  const flags = { ...LESS_FLAGS, ...OWN_FLAGS };
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const paths = [];
  const options: PageOptions = {};
  // Each reset undoes the flags before it, and none after it.
  for (let start = 0, at = 0; at <= end; at++) {
    if (at < end && !/^--?\+/.test(args[at]!)) continue;
    const { values, positionals } = parseFlags(usage, {
      options: flags,
      allowPositionals: true,
      args: args.slice(start, at),
    });
    for (const [name, value] of Object.entries(values)) {
      Object.assign(options, flags[name]!.set(String(value)));
    }
    for (const word of positionals) {
      if (word.startsWith("+")) Object.assign(options, startBy(word.slice(1)));
      else paths.push(word);
    }
    if (at < end) Object.assign(options, resetBy(args[at]!));
    start = at + 1;
  }
  return { paths: [...paths, ...args.slice(end + 1)], options };
}

/** The flag of a letter, or of a long name with its dashes. */
function lessFlag(spelling: string): Flag | undefined {
  return Object.entries(LESS_FLAGS).find(([name, { short }]) =>
    spelling === short || spelling.replace(/=$/, "") === `--${name}`
  )?.[1];
}

/** What `-+SX` or `--+no-init` sets. */
function resetBy(word: string): PageOptions {
  const spellings = word.startsWith("--")
    ? [word.replace("+", "")]
    : [...word.slice(2)];
  const resets = spellings.map((spelling) => lessFlag(spelling)?.reset);
  if (resets.includes(undefined)) {
    throw new UsageError(`Unknown option '${word}'`);
  }
  return Object.assign({}, ...resets);
}

/** What the command after a `+` sets. */
function startBy(command: string): PageOptions {
  if (command === "F") return { follow: true, start: undefined };
  const line = /^(\d{1,15})[gG]?$/.exec(command)?.[1];
  const start = line !== undefined || command === "g"
    ? Math.max(Number(line ?? 1), 1)
    : command === "G"
    ? "end"
    : /^\/./s.test(command)
    ? { search: command.slice(1) }
    : undefined;
  if (start !== undefined) return { follow: false, start };
  throw new UsageError(
    `Cannot start with '+${command}': give +G, +F, +NUMBER or +/PATTERN`,
  );
}

function toCount(value: string, flag: string, least: number): number {
  if (/^\d{1,3}$/.test(value) && Number(value) >= least) return Number(value);
  throw new UsageError(
    `Option '${flag}' needs one number from ${least} to 999, not '${value}'`,
  );
}
