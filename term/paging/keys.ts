/** A pager's keys, and the help that is made from them. */

import { type KeyRow, REPAINT } from "../widget/key_map.ts";
import { EDIT_KEYS, type Editor } from "../widget/line_editor.ts";
import type { Prefix, PromptKind } from "./command_line.ts";

/** What keys can do to a pager. Digits typed before a key are its count. */
export interface PagerControls extends Editor {
  readonly count: number | undefined;
  /** Whether there is something for Ctrl+C to leave. */
  readonly interruptible: boolean;
  move(rows: number): void;
  /** The length of a step, in rows or cells. With `keep`, a count becomes that length. */
  stride(kind: "page" | "half" | "sideways", keep?: boolean): number;
  shift(cells: number): void;
  /** Goes to the line whose number was typed, or else to an end. */
  jump(end: "first" | "last"): void;
  toPercent(): void;
  prompt(kind: PromptKind): void;
  /** Waits for the key that completes a command. */
  expect(prefix: Prefix): void;
  /** Runs a key, and then drops what was typed before it. */
  runKey(run: () => unknown): void;
  recall(step: 1 | -1): void;
  submit(): void;
  /** Searches again, in the same direction or the other. */
  repeat(direction: 1 | -1): void;
  toggle(option: "wrap" | "lineNumbers"): void;
  /** Switches between this way of ignoring case and none. */
  toggleCase(ignoreCase: true | "smart"): void;
  switchSource(direction: 1 | -1): void;
  showPlace(): void;
  follow(): void;
  help(): void;
  /** Stops whatever is going on: a prompt, a search, following, or highlighting. */
  cancel(): void;
  /** Ends, unless there was something to leave. */
  interrupt(): void;
  end(): void;
}

type PagerKey = KeyRow<PagerControls>;

function row(keys: string, help: string, run: PagerKey["run"]): PagerKey {
  return { keys: keys.split(" "), help, run };
}

function byRows(direction: 1 | -1): PagerKey["run"] {
  return (pager) => pager.move(direction * (pager.count ?? 1));
}

function byPage(direction: 1 | -1): PagerKey["run"] {
  return (pager) =>
    pager.move(direction * (pager.count ?? pager.stride("page")));
}

function byKept(kind: "page" | "half", direction: 1 | -1): PagerKey["run"] {
  return (pager) => pager.move(direction * pager.stride(kind, true));
}

function sideways(direction: 1 | -1): PagerKey["run"] {
  return (pager) => pager.shift(direction * pager.stride("sideways", true));
}

function opens(kind: PromptKind, help: string): PagerKey {
  return row(kind, help, (pager) => pager.prompt(kind));
}

/** A command of less that is left out. Its line is still read, or it would run as keys. */
function leftOut(kind: PromptKind): PagerKey {
  return row(kind.at(-1)!, "", (pager) => pager.prompt(kind));
}

function begins(prefix: Prefix, help: string): PagerKey {
  return row(prefix, help, (pager) => pager.expect(prefix));
}

/** The table of the keys that complete a command. */
function completing(...rows: PagerKey[]): PagerKey[] {
  const run = (row: PagerKey): PagerKey["run"] => (pager, sequence) =>
    pager.runKey(() => row.run(pager, sequence));
  return [...rows.map((row) => ({ ...row, run: run(row) })), CANCEL];
}

const UP = row("up k y ctrl+p ctrl+y ctrl+k", "one row up", byRows(-1));
const DOWN = row("down j e ctrl+n ctrl+e", "one row down", byRows(1));
const PAGE_UP = row("pageup b ctrl+b alt+v", "one page up", byPage(-1));
const PAGE_DOWN = row(
  "pagedown space f ctrl+f ctrl+v",
  "one page down",
  byPage(1),
);
const QUIT = row("q Q", "close", (pager) => pager.end());
const PLACE = row(
  "= ctrl+g",
  "say where this is",
  (pager) => pager.showPlace(),
);
const WRAP = row(
  "w",
  "wrap long lines, or not",
  (pager) => pager.toggle("wrap"),
);
const NUMBERS = row(
  "#",
  "line numbers, or not",
  (pager) => pager.toggle("lineNumbers"),
);

/** On the process's own terminal, a Ctrl+C that is not claimed raises SIGINT instead. */
const INTERRUPT: PagerKey = {
  ...row("ctrl+c", "stop, or else close", (pager) => pager.interrupt()),
  claims: (pager) => pager.interruptible,
};

const COMMON_KEYS: readonly PagerKey[] = [
  row("z", "one page down; 9z sets its size", byKept("page", 1)),
  row("u ctrl+u", "half a page up", byKept("half", -1)),
  row("d ctrl+d", "half a page down", byKept("half", 1)),
  row("wheelup", "three rows up", (pager) => pager.move(-3)),
  row("wheeldown", "three rows down", (pager) => pager.move(3)),
  row("left", "sideways, if not wrapping", sideways(-1)),
  row("right", "sideways, if not wrapping", sideways(1)),
  row("home g <", "first line; 12g is line 12", (pager) => pager.jump("first")),
  row("end G >", "last line", (pager) => pager.jump("last")),
  row("% p", "50% is halfway", (pager) => pager.toPercent()),
  begins("m", "ma marks this place as a"),
  begins("'", "'a goes to mark a; '' goes back"),
  opens("/", "search down; /! for other lines"),
  opens("?", "search up"),
  row("n", "next match", (pager) => pager.repeat(1)),
  row("N", "previous match", (pager) => pager.repeat(-1)),
  opens("&", "show matching lines only; &! the others"),
  row("F", "follow the end as it grows", (pager) => pager.follow()),
  WRAP,
  NUMBERS,
  begins("-", "an option"),
  begins(":", "a command"),
  PLACE,
  { ...REPAINT, keys: ["r", "ctrl+r"] },
  row("h H", "this help", (pager) => pager.help()),
];

/** Makes the first key of each row one that users cannot remap. */
function hardwire(...rows: PagerKey[]): PagerKey[] {
  return rows.flatMap(({ keys: [first, ...others], ...row }) => [
    { ...row, keys: [first!], hardwired: true },
    { ...row, keys: others },
  ]);
}

export const PAGER_KEYS: readonly PagerKey[] = [
  ...hardwire(UP, DOWN, PAGE_UP, PAGE_DOWN),
  ...COMMON_KEYS,
  ...hardwire({ ...QUIT, keys: ["enter", "escape", ...QUIT.keys] }),
  INTERRUPT,
];

/** As in less, Enter moves and Esc does not close. */
export const PAGE_KEYS: readonly PagerKey[] = [
  UP,
  { ...DOWN, keys: [...DOWN.keys, "enter"] },
  PAGE_UP,
  PAGE_DOWN,
  ...COMMON_KEYS,
  row(
    "escape alt+u",
    "stop, or clear the highlight",
    (pager) => pager.cancel(),
  ),
  QUIT,
  INTERRUPT,
  leftOut("!"),
  leftOut("|"),
  leftOut("s"),
];

const CANCEL: PagerKey = {
  ...row("escape ctrl+c", "stop", (pager) => pager.cancel()),
  claims: (pager) => pager.interruptible,
};

/** The options that can be typed: after `-` by their key, or after `--` by their name. */
const OPTION_KEYS: readonly (PagerKey & { readonly name: string })[] = [
  { ...WRAP, keys: ["S"], name: "chop-long-lines" },
  { ...NUMBERS, keys: ["N"], name: "LINE-NUMBERS" },
  {
    ...row(
      "i",
      "ignore case without a capital, or not",
      (pager) => pager.toggleCase("smart"),
    ),
    name: "ignore-case",
  },
  {
    ...row(
      "I",
      "always ignore case, or not",
      (pager) => pager.toggleCase(true),
    ),
    name: "IGNORE-CASE",
  },
];

/** As in less, the start of a name will do, and only its first letter has a case. */
export function optionNamed(typed: string): PagerKey | undefined {
  return OPTION_KEYS.find(({ name }) =>
    name[0] === typed[0] && name.toLowerCase().startsWith(typed.toLowerCase())
  );
}

/** The keys after a prefix. The letter of a mark is any other key. */
export const PREFIXED_KEYS: Readonly<Record<Prefix, readonly PagerKey[]>> = {
  "m": completing(),
  "'": completing(),
  "-": completing(
    ...OPTION_KEYS,
    row("-", "an option by its long name", (pager) => pager.prompt("--")),
  ),
  ":": completing(
    row("n", "next file", (pager) => pager.switchSource(1)),
    row("p", "previous file", (pager) => pager.switchSource(-1)),
    { ...PLACE, keys: ["f"] },
    leftOut(":e"),
    QUIT,
  ),
};

export const PROMPT_KEYS: readonly PagerKey[] = [
  row("enter", "go ahead", (pager) => pager.submit()),
  CANCEL,
  row("up", "an earlier pattern", (pager) => pager.recall(-1)),
  row("down", "a later pattern", (pager) => pager.recall(1)),
  ...EDIT_KEYS,
];

/** The keys while a long command runs. Others are queued. */
export const BUSY_KEYS: readonly PagerKey[] = [CANCEL];

/** The keys during the short wait for the first bytes of a stream: all are queued. */
export const LOADING_KEYS: readonly PagerKey[] = [];

/** The text of the help screen: the keys of each row that does something. */
export function helpText(rows: readonly PagerKey[]): string {
  const spelledOut = rows.flatMap((row) => {
    const [prefix] = row.keys;
    if (prefix !== "-" && prefix !== ":") return row;
    return PREFIXED_KEYS[prefix].filter((next) => next !== CANCEL)
      .map((next) => ({ ...next, keys: next.keys.map((key) => prefix + key) }));
  });
  return `${helpTable(spelledOut)}\n\nAt a prompt\n${helpTable(PROMPT_KEYS)}`;
}

function helpTable(rows: readonly PagerKey[]): string {
  const keysByHelp = Map.groupBy(rows, ({ help }) => help);
  const lines = [...keysByHelp].map(([help, rows]) => ({
    help,
    keys: rows.flatMap(({ keys }) => keys).join(" "),
  })).filter(({ keys, help }) => keys !== "" && help !== "");
  const width = Math.max(...lines.map(({ keys }) => keys.length));
  return lines.map(({ keys, help }) =>
    `\x1b[1m${keys.padEnd(width)}\x1b[0m  ${help}`
  ).join("\n");
}
