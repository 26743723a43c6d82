/** A pager's keys, and the help that is made from them. */

import { type KeyRow, REPAINT } from "../widget/key_map.ts";
import { EDIT_KEYS } from "../widget/line_editor.ts";
import type { Prefix, PromptKind } from "./command_line.ts";
import {
  cancel,
  close,
  type Direction,
  follow,
  goTo,
  goToPercent,
  interrupt,
  isInterruptible,
  move,
  refuse,
  repeat,
  runKey,
  shift,
  showPlace,
  stride,
  submit,
  switchSource,
  toggle,
  toggleHelp,
} from "./commands.ts";
import type { PagerState } from "./pager_state.ts";

export type PagerKey = KeyRow<PagerState>;

function row(keys: string, help: string, run: PagerKey["run"]): PagerKey {
  return { keys: keys.split(" "), help, run };
}

function byRows(direction: Direction): PagerKey["run"] {
  return (pager) => move(pager, direction * (pager.typed.count ?? 1));
}

function byPage(direction: Direction): PagerKey["run"] {
  return (pager) =>
    move(pager, direction * (pager.typed.count ?? stride(pager, "page")));
}

/** Takes a step whose length a count sets, also for the keys to come. */
function byStride(
  kind: "page" | "half" | "sideways",
  direction: Direction,
): PagerKey["run"] {
  return (pager) => {
    const { count } = pager.typed;
    if (count) pager.strides.set(kind, count);
    const step = kind === "sideways" ? shift : move;
    step(pager, direction * stride(pager, kind));
  };
}

/** Goes to the line whose number was typed, or else to `place`. */
function toLineOr(place: 1 | "end"): PagerKey["run"] {
  return (pager) => goTo(pager, pager.typed.count ?? place);
}

function opens(kind: PromptKind, help: string): PagerKey {
  return row(kind, help, (pager) => pager.typed.prompt = kind);
}

/** A command of less that is left out. Its line is still read, or it would run as keys. */
function leftOut(kind: PromptKind): PagerKey {
  return row(kind.at(-1)!, "", (pager) => pager.typed.prompt = kind);
}

function begins(prefix: Prefix, help: string): PagerKey {
  return row(prefix, help, (pager) => pager.typed.prefix = prefix);
}

/** The table of the keys that complete a command. */
function completing(...rows: PagerKey[]): PagerKey[] {
  const run = (row: PagerKey): PagerKey["run"] => (pager, sequence) =>
    runKey(pager, () => row.run(pager, sequence));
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
const QUIT = row("q Q", "close", close);
const PLACE = row(
  "= ctrl+g",
  "say where this is",
  showPlace,
);
const WRAP = row(
  "w",
  "wrap long lines, or not",
  (pager) => toggle(pager, "wrap"),
);
const NUMBERS = row(
  "#",
  "line numbers, or not",
  (pager) => toggle(pager, "lineNumbers"),
);

/** On the process's own terminal, a Ctrl+C that is not claimed raises SIGINT instead. */
const INTERRUPT: PagerKey = {
  ...row("ctrl+c", "stop, or else close", interrupt),
  claims: isInterruptible,
};

const COMMON_KEYS: readonly PagerKey[] = [
  row("z", "one page down; 9z sets its size", byStride("page", 1)),
  row("u ctrl+u", "half a page up", byStride("half", -1)),
  row("d ctrl+d", "half a page down", byStride("half", 1)),
  row("wheelup", "three rows up", (pager) => move(pager, -3)),
  row("wheeldown", "three rows down", (pager) => move(pager, 3)),
  row("left", "sideways, if not wrapping", byStride("sideways", -1)),
  row("right", "sideways, if not wrapping", byStride("sideways", 1)),
  row("home g <", "first line; 12g is line 12", toLineOr(1)),
  row("end G >", "last line", toLineOr("end")),
  row("% p", "50% is halfway", goToPercent),
  begins("m", "ma marks this place as a"),
  begins("'", "'a goes to mark a; '' goes back"),
  opens("/", "search down; /! for other lines"),
  opens("?", "search up"),
  row("n", "next match", (pager) => repeat(pager, 1)),
  row("N", "previous match", (pager) => repeat(pager, -1)),
  opens("&", "show matching lines only; &! the others"),
  row("F", "follow the end as it grows", follow),
  WRAP,
  NUMBERS,
  begins("-", "an option"),
  begins(":", "a command"),
  PLACE,
  { ...REPAINT, keys: ["r", "ctrl+r"] },
  row(
    "h H",
    "this help",
    (pager) => toggleHelp(pager, helpText(pager.widget.activeKeys())),
  ),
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
    cancel,
  ),
  QUIT,
  INTERRUPT,
  leftOut("!"),
  leftOut("|"),
  leftOut("s"),
];

const CANCEL: PagerKey = {
  ...row("escape ctrl+c", "stop", cancel),
  claims: isInterruptible,
};

/** The options that can be typed: after `-` by their key, or after `--` by their name. */
const OPTION_KEYS: readonly (PagerKey & { readonly name: string })[] = [
  { ...WRAP, keys: ["S"], name: "chop-long-lines" },
  { ...NUMBERS, keys: ["N"], name: "LINE-NUMBERS" },
  {
    ...row(
      "i",
      "ignore case without a capital, or not",
      (pager) => pager.message = pager.search.toggleCase("smart"),
    ),
    name: "ignore-case",
  },
  {
    ...row(
      "I",
      "always ignore case, or not",
      (pager) => pager.message = pager.search.toggleCase(true),
    ),
    name: "IGNORE-CASE",
  },
];

/** Ends a prompt. As in less, the start of an option's name will do, and only its first letter has a case. */
function enter(pager: PagerState): void {
  const { prompt, line: { text } } = pager.typed;
  if (prompt !== "--") return submit(pager);
  pager.typed.clear();
  const option = OPTION_KEYS.find(({ name }) =>
    name[0] === text[0] && name.toLowerCase().startsWith(text.toLowerCase())
  );
  if (option) option.run(pager, "");
  else if (text) refuse(pager, `--${text}`);
}

/** The keys after a prefix. The letter of a mark is any other key. */
const PREFIXED_KEYS: Readonly<Record<Prefix, readonly PagerKey[]>> = {
  "m": completing(),
  "'": completing(),
  "-": completing(
    ...OPTION_KEYS,
    row(
      "-",
      "an option by its long name",
      (pager) => pager.typed.prompt = "--",
    ),
  ),
  ":": completing(
    row("n", "next file", (pager) => switchSource(pager, 1)),
    row("p", "previous file", (pager) => switchSource(pager, -1)),
    { ...PLACE, keys: ["f"] },
    leftOut(":e"),
    QUIT,
  ),
};

const PROMPT_KEYS: readonly PagerKey[] = [
  row("enter", "go ahead", enter),
  CANCEL,
  row("up", "an earlier pattern", (pager) => pager.typed.recall(-1)),
  row("down", "a later pattern", (pager) => pager.typed.recall(1)),
  ...EDIT_KEYS.map(({ keys, help, run }): PagerKey => ({
    keys,
    help,
    run: (pager, sequence) => run(pager.typed, sequence),
  })),
];

/** The keys while a long command runs. Others are queued. */
const BUSY_KEYS: readonly PagerKey[] = [CANCEL];

/** The keys during the short wait for the first bytes of a stream: all are queued. */
const LOADING_KEYS: readonly PagerKey[] = [];

/** The table that for now takes the place of the pager's own, if one does. */
export function modalKeys(
  { running, typed }: PagerState,
): readonly PagerKey[] | undefined {
  if (running) return running.label ? BUSY_KEYS : LOADING_KEYS;
  return typed.prompt
    ? PROMPT_KEYS
    : typed.prefix && PREFIXED_KEYS[typed.prefix];
}

/** The text of the help screen: the keys of each row that does something. */
function helpText(rows: readonly KeyRow<never>[]): string {
  const spelledOut = rows.flatMap((row) => {
    const [prefix] = row.keys;
    if (prefix !== "-" && prefix !== ":") return row;
    return PREFIXED_KEYS[prefix].filter((next) => next !== CANCEL)
      .map((next) => ({ ...next, keys: next.keys.map((key) => prefix + key) }));
  });
  return `${helpTable(spelledOut)}\n\nAt a prompt\n${helpTable(PROMPT_KEYS)}`;
}

function helpTable(rows: readonly KeyRow<never>[]): string {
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
