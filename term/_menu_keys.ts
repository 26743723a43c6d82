import type { KeyRow } from "./_key_map.ts";
import type { Outcome } from "./_widget.ts";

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
