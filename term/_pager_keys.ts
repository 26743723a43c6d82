import type { KeyRow } from "./_key_map.ts";
import { EDIT_KEYS, type Editor } from "./_line_edit.ts";

export type PromptKind = "/" | "?" | "&";

/** What keys can do to a pager. A number typed before a key counts for it. */
export interface PagerControls extends Editor {
  move(rows: number): void;
  /** The rows in a step of one page. */
  page(): number;
  /** Moves sideways by half the width. */
  shift(direction: 1 | -1): void;
  /** Goes to the line whose number was typed, or else to an end. */
  jump(end: "first" | "last"): void;
  toPercent(): void;
  prompt(kind: PromptKind): void;
  submit(): void;
  /** Searches again, in the same direction or the other. */
  repeat(direction: 1 | -1): void;
  toggle(option: "wrap" | "lineNumbers"): void;
  follow(): void;
  help(): void;
  /** Stops whatever is going on: a prompt, a search, following, or highlighting. */
  cancel(): void;
  end(): void;
}

type Row = KeyRow<PagerControls>;

function row(keys: string, help: string, run: Row["run"]): Row {
  return { keys: keys.split(" "), help, run };
}

const half = (pager: PagerControls) => Math.ceil(pager.page() / 2);

const UP = row("up k y ctrl+p", "one row up", (pager) => pager.move(-1));
const DOWN = row("down j e ctrl+n", "one row down", (pager) => pager.move(1));
const PAGE_UP = row(
  "pageup b ctrl+b",
  "one page up",
  (pager) => pager.move(-pager.page()),
);
const PAGE_DOWN = row(
  "pagedown space f ctrl+f",
  "one page down",
  (pager) => pager.move(pager.page()),
);
// On the process's own terminal, Ctrl+C interrupts before it gets here.
const QUIT = row("q Q ctrl+c", "close", (pager) => pager.end());

const FURTHER: readonly Row[] = [
  row("u ctrl+u", "half a page up", (pager) => pager.move(-half(pager))),
  row("d ctrl+d", "half a page down", (pager) => pager.move(half(pager))),
  row("wheelup", "three rows up", (pager) => pager.move(-3)),
  row("wheeldown", "three rows down", (pager) => pager.move(3)),
  row("left", "sideways, if not wrapping", (pager) => pager.shift(-1)),
  row("right", "sideways, if not wrapping", (pager) => pager.shift(1)),
  row("home g <", "first line; 12g is line 12", (pager) => pager.jump("first")),
  row("end G >", "last line", (pager) => pager.jump("last")),
  row("% p", "50% is halfway", (pager) => pager.toPercent()),
  row("/", "search down", (pager) => pager.prompt("/")),
  row("?", "search up", (pager) => pager.prompt("?")),
  row("n", "next match", (pager) => pager.repeat(1)),
  row("N", "previous match", (pager) => pager.repeat(-1)),
  row("&", "show matching lines only", (pager) => pager.prompt("&")),
  row("F", "follow the end as it grows", (pager) => pager.follow()),
  row("w", "wrap long lines, or not", (pager) => pager.toggle("wrap")),
  row("#", "line numbers, or not", (pager) => pager.toggle("lineNumbers")),
  row("h", "this help", (pager) => pager.help()),
];

/** Of each of these rows, the first key outranks the user's actions. */
function hardwire(...rows: Row[]): Row[] {
  return rows.flatMap(({ keys: [first, ...others], ...row }) => [
    { ...row, keys: [first!], hardwired: true },
    { ...row, keys: others },
  ]);
}

export const PAGER_KEYS: readonly Row[] = [
  ...hardwire(UP, DOWN, PAGE_UP, PAGE_DOWN),
  ...FURTHER,
  ...hardwire({ ...QUIT, keys: ["enter", "escape", ...QUIT.keys] }),
];

/** As in less, Enter moves and Esc does not close. */
export const PAGE_KEYS: readonly Row[] = [
  UP,
  { ...DOWN, keys: [...DOWN.keys, "enter"] },
  PAGE_UP,
  PAGE_DOWN,
  ...FURTHER,
  row("escape", "stop, or clear the highlight", (pager) => pager.cancel()),
  QUIT,
];

const CANCEL = row("escape ctrl+c", "stop", (pager) => pager.cancel());

export const PROMPT_KEYS: readonly Row[] = [
  row("enter", "search", (pager) => pager.submit()),
  CANCEL,
  ...EDIT_KEYS,
];

/** While a long command runs. Other keys wait for its end. */
export const BUSY_KEYS: readonly Row[] = [CANCEL];

/** While the start of a stream is awaited, which is brief. */
export const LOADING_KEYS: readonly Row[] = [];

/** The text of the help screen: the keys of each row that does something. */
export function helpText(rows: readonly Row[]): string {
  const keysByHelp = Map.groupBy(rows, ({ help }) => help);
  const lines = [...keysByHelp].map(([help, rows]) => ({
    help,
    keys: rows.flatMap(({ keys }) => keys).filter((key) => key !== "ctrl+c")
      .join(" "),
  })).filter(({ keys }) => keys !== "");
  const width = Math.max(...lines.map(({ keys }) => keys.length));
  return lines.map(({ keys, help }) =>
    `\x1b[1m${keys.padEnd(width)}\x1b[0m  ${help}`
  ).join("\n");
}
