/** The key tables of `Menu`, `select` and `multiSelect`. */

import type { KeyRow } from "../widget/key_map.ts";
import { EDIT_KEYS, type Editor } from "../widget/line_editor.ts";
import type { Outcome } from "../widget/widget.ts";

/** What keys can do to a menu. */
export interface MenuControls {
  move(rows: number): unknown;
  /** The rows in a step of one page. */
  page(): number;
  end(outcome: Outcome): unknown;
  /** Selects the entry under the mouse, or chooses it if it is selected. */
  click(report: string): void;
}

export const MENU_KEYS: readonly KeyRow<MenuControls>[] = [
  {
    keys: ["up"],
    help: "previous entry",
    hardwired: true,
    run: (menu) => menu.move(-1),
  },
  {
    keys: ["down"],
    help: "next entry",
    hardwired: true,
    run: (menu) => menu.move(1),
  },
  {
    keys: ["enter"],
    help: "choose",
    hardwired: true,
    run: (menu) => menu.end("done"),
  },
  { keys: ["pageup"], help: "page up", run: (menu) => menu.move(-menu.page()) },
  {
    keys: ["pagedown"],
    help: "page down",
    run: (menu) => menu.move(menu.page()),
  },
  { keys: ["home"], help: "first entry", run: (menu) => menu.move(-Infinity) },
  { keys: ["end"], help: "last entry", run: (menu) => menu.move(Infinity) },
  { keys: ["wheelup"], help: "previous entry", run: (menu) => menu.move(-1) },
  { keys: ["wheeldown"], help: "next entry", run: (menu) => menu.move(1) },
  {
    keys: ["click"],
    help: "select",
    run: (menu, report) => menu.click(report),
  },
  {
    // On the process's own terminal, Ctrl+C interrupts before it gets here.
    keys: ["escape", "ctrl+c"],
    help: "cancel",
    run: (menu) => menu.end("cancelled"),
  },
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
  { keys: ["ctrl+p"], help: "previous entry", run: (list) => list.move(-1) },
  { keys: ["ctrl+n"], help: "next entry", run: (list) => list.move(1) },
  // Many terminals keep some of those with Shift for their own scrollback.
  scrollPreview("up", -1, "line"),
  scrollPreview("down", 1, "line"),
  scrollPreview("pageup", -1, "page"),
  scrollPreview("pagedown", 1, "page"),
];

export const MULTI_SELECT_KEYS: readonly KeyRow<SelectControls>[] = [
  { keys: ["tab"], help: "mark", run: (list) => list.toggle() },
  { keys: ["space"], help: "mark", run: (list) => list.space() },
  { keys: ["ctrl+a"], help: "all", run: (list) => list.toggleAll() },
  ...SELECT_KEYS,
];

function scrollPreview(
  key: string,
  steps: number,
  unit: "line" | "page",
): KeyRow<SelectControls> {
  return {
    keys: [`shift+${key}`, `ctrl+${key}`],
    help: `preview one ${unit} ${steps < 0 ? "up" : "down"}`,
    run: (list) => list.scrollPreview(steps, unit),
  };
}
