/** The key tables of `Menu`, `select` and `multiSelect`. */

import type { KeyRow } from "../widget/key_map.ts";
import { EDIT_KEYS, type Editor } from "../widget/line_editor.ts";
import type { Outcome } from "../widget/widget.ts";

/** What keys can do to a menu. */
export interface MenuControls {
  /** Stops at the ends of the list. */
  move(rows: number): unknown;
  /** The same, but with `loop` a single row goes round. */
  step(rows: number): unknown;
  /** The rows in a step of one page. */
  page(): number;
  end(outcome: Outcome): unknown;
  /** Selects the entry under the mouse, or chooses it if it is selected. */
  click(report: string): void;
}

/** On the process's own terminal, Ctrl+C interrupts before it gets here. */
const CANCEL: KeyRow<MenuControls> = {
  keys: ["escape", "ctrl+c"],
  run: (menu) => menu.end("cancelled"),
};

export const MENU_KEYS: readonly KeyRow<MenuControls>[] = [
  { keys: ["up"], hardwired: true, run: (menu) => menu.step(-1) },
  { keys: ["down"], hardwired: true, run: (menu) => menu.step(1) },
  { keys: ["enter"], hardwired: true, run: (menu) => menu.end("done") },
  { keys: ["pageup"], run: (menu) => menu.move(-menu.page()) },
  { keys: ["pagedown"], run: (menu) => menu.move(menu.page()) },
  { keys: ["home"], run: (menu) => menu.move(-Infinity) },
  { keys: ["end"], run: (menu) => menu.move(Infinity) },
  { keys: ["wheelup"], run: (menu) => menu.move(-1) },
  { keys: ["wheeldown"], run: (menu) => menu.move(1) },
  { keys: ["click"], run: (menu, report) => menu.click(report) },
  CANCEL,
];

/** What keys can do to `select` and `multiSelect`. */
export interface SelectControls extends MenuControls, Editor {
  toggle(): unknown;
  toggleAll(): unknown;
  /** Toggles, unless a filter is being typed, whose terms it then separates. */
  space(): unknown;
  scrollPreview(steps: number, unit: "line" | "page"): void;
}

/** The first row with a key gets it, so Home and End move in the list. */
export const SELECT_KEYS: readonly KeyRow<SelectControls>[] = [
  ...MENU_KEYS.map((row) => ({ ...row, hardwired: false })),
  ...EDIT_KEYS,
  { keys: ["ctrl+p"], run: (list) => list.step(-1) },
  { keys: ["ctrl+n"], run: (list) => list.step(1) },
  // Many terminals keep some of those with Shift for their own scrollback.
  scrollPreview("up", -1, "line"),
  scrollPreview("down", 1, "line"),
  scrollPreview("pageup", -1, "page"),
  scrollPreview("pagedown", 1, "page"),
];

export const MULTI_SELECT_KEYS: readonly KeyRow<SelectControls>[] = [
  { keys: ["tab"], run: (list) => list.toggle() },
  { keys: ["space"], run: (list) => list.space() },
  { keys: ["ctrl+a"], run: (list) => list.toggleAll() },
  ...SELECT_KEYS,
];

/** The keys while `validate` runs. Others wait for it. */
export const CHECKING_KEYS: readonly KeyRow<SelectControls>[] = [CANCEL];

function scrollPreview(
  key: string,
  steps: number,
  unit: "line" | "page",
): KeyRow<SelectControls> {
  return {
    keys: [`shift+${key}`, `ctrl+${key}`],
    run: (list) => list.scrollPreview(steps, unit),
  };
}
