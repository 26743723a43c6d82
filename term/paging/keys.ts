/** A pager's keys. */

import { type KeyRow, REPAINT } from "../widget/key_map.ts";
import { EDIT_KEYS } from "../widget/line_editor.ts";
import type { TextName } from "../widget/texts.ts";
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
  toggleCase,
  toggleHelp,
} from "./commands.ts";
import { helpText } from "./help.ts";
import type { PagerState } from "./pager_state.ts";

export type PagerKey = KeyRow<PagerState>;

function row(
  keys: string,
  help: TextName | undefined,
  run: PagerKey["run"],
): PagerKey {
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

function opens(kind: PromptKind, help?: TextName): PagerKey {
  return row(kind.at(-1)!, help, (pager) => pager.typed.prompt = kind);
}

function begins(prefix: Prefix, help?: TextName): PagerKey {
  return row(prefix, help, (pager) => pager.typed.prefix = prefix);
}

/** The table of the keys that complete a command. */
function completing(...rows: PagerKey[]): PagerKey[] {
  const run = (row: PagerKey): PagerKey["run"] => (pager, sequence) =>
    runKey(pager, () => row.run(pager, sequence));
  return [...rows.map((row) => ({ ...row, run: run(row) })), CANCEL];
}

const UP = row("up k y ctrl+p ctrl+y ctrl+k", "helpRowUp", byRows(-1));
const DOWN = row("down j e ctrl+n ctrl+e", "helpRowDown", byRows(1));
const PAGE_UP = row("pageup b ctrl+b alt+v", "helpPageUp", byPage(-1));
const PAGE_DOWN = row(
  "pagedown space f ctrl+f ctrl+v",
  "helpPageDown",
  byPage(1),
);
const QUIT = row("q Q", "helpClose", close);
const PLACE = row(
  "= ctrl+g",
  "helpPlace",
  showPlace,
);
const WRAP = row(
  "w",
  "helpWrap",
  (pager) => toggle(pager, "wrap"),
);
const NUMBERS = row(
  "#",
  "helpLineNumbers",
  (pager) => toggle(pager, "lineNumbers"),
);

/** On the process's own terminal, a Ctrl+C that is not claimed raises SIGINT instead. */
const INTERRUPT: PagerKey = {
  ...row("ctrl+c", "helpInterrupt", interrupt),
  claims: isInterruptible,
};

const COMMON_KEYS: readonly PagerKey[] = [
  row("z", "helpWindow", byStride("page", 1)),
  row("u ctrl+u", "helpHalfPageUp", byStride("half", -1)),
  row("d ctrl+d", "helpHalfPageDown", byStride("half", 1)),
  row("wheelup", "helpWheelUp", (pager) => move(pager, -3)),
  row("wheeldown", "helpWheelDown", (pager) => move(pager, 3)),
  row("left", "helpSideways", byStride("sideways", -1)),
  row("right", "helpSideways", byStride("sideways", 1)),
  row("home g <", "helpFirstLine", toLineOr(1)),
  row("end G >", "helpLastLine", toLineOr("end")),
  row("% p", "helpPercent", goToPercent),
  begins("m", "helpSetMark"),
  begins("'", "helpGoToMark"),
  opens("/", "helpSearchDown"),
  opens("?", "helpSearchUp"),
  row("n", "helpNextMatch", (pager) => repeat(pager, 1)),
  row("N", "helpPreviousMatch", (pager) => repeat(pager, -1)),
  opens("&", "helpFilter"),
  row("F", "helpFollow", follow),
  WRAP,
  NUMBERS,
  begins("-"),
  begins(":"),
  PLACE,
  { ...REPAINT, keys: ["r", "ctrl+r"] },
  row(
    "h H",
    "helpHelp",
    showHelp,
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
    "helpClear",
    cancel,
  ),
  QUIT,
  INTERRUPT,
  // These commands of less are left out. Their line is still read, or it would run as keys.
  opens("!"),
  opens("|"),
  opens("s"),
];

const CANCEL: PagerKey = {
  ...row("escape ctrl+c", "helpStop", cancel),
  claims: isInterruptible,
};

/** The options that can be typed: after `-` by their key, or after `--` by their name. */
const OPTION_KEYS: readonly (PagerKey & { readonly name: string })[] = [
  { ...WRAP, keys: ["S"], name: "chop-long-lines" },
  { ...NUMBERS, keys: ["N"], name: "LINE-NUMBERS" },
  {
    ...row(
      "i",
      "helpSmartCase",
      (pager) => toggleCase(pager, "smart"),
    ),
    name: "ignore-case",
  },
  {
    ...row(
      "I",
      "helpIgnoreCase",
      (pager) => toggleCase(pager, true),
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
      "helpLongOption",
      (pager) => pager.typed.prompt = "--",
    ),
  ),
  ":": completing(
    row("n", "helpNextFile", (pager) => switchSource(pager, 1)),
    row("p", "helpPreviousFile", (pager) => switchSource(pager, -1)),
    { ...PLACE, keys: ["f"] },
    opens(":e"),
    QUIT,
  ),
};

const PROMPT_KEYS: readonly PagerKey[] = [
  row("enter", "helpSubmit", enter),
  CANCEL,
  row("up", "helpEarlierPattern", (pager) => pager.typed.recall(-1)),
  row("down", "helpLaterPattern", (pager) => pager.typed.recall(1)),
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

/** A prefix is listed as each of the commands that it begins. */
function showHelp(pager: PagerState): void {
  const keys = pager.widget.activeKeys().flatMap((row) => {
    const [prefix] = row.keys;
    if (prefix !== "-" && prefix !== ":") return row;
    return PREFIXED_KEYS[prefix].filter((next) => next !== CANCEL)
      .map((next) => ({ ...next, keys: next.keys.map((key) => prefix + key) }));
  });
  const { look } = pager.widget;
  toggleHelp(pager, helpText(look, { keys, promptKeys: PROMPT_KEYS }));
}
