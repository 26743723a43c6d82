import type { KeyRow } from "./_key_map.ts";

/** What keys can do to a pager. */
export interface PagerControls {
  move(rows: number): void;
  /** Goes to the line that holds an offset of the document. */
  jump(offset: number): void;
  /** The rows in a step of one page. */
  page(): number;
  end(): void;
}

export const PAGER_KEYS: readonly KeyRow<PagerControls>[] = [
  {
    keys: ["up"],
    help: "one row up",
    hardwired: true,
    run: (pager) => pager.move(-1),
  },
  {
    keys: ["down"],
    help: "one row down",
    hardwired: true,
    run: (pager) => pager.move(1),
  },
  {
    keys: ["pageup"],
    help: "one page up",
    hardwired: true,
    run: (pager) => pager.move(-pager.page()),
  },
  {
    keys: ["pagedown"],
    help: "one page down",
    hardwired: true,
    run: (pager) => pager.move(pager.page()),
  },
  {
    keys: ["enter"],
    help: "close",
    hardwired: true,
    run: (pager) => pager.end(),
  },
  { keys: ["home"], help: "first line", run: (pager) => pager.jump(0) },
  { keys: ["end"], help: "last line", run: (pager) => pager.jump(Infinity) },
  {
    // On the process's own terminal, Ctrl+C interrupts before it gets here.
    keys: ["q", "escape", "ctrl+c"],
    help: "close",
    run: (pager) => pager.end(),
  },
];
