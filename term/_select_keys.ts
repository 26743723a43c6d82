import type { KeyRow } from "./_key_map.ts";
import { EDIT_KEYS, type Editor } from "./_line_edit.ts";
import { MENU_KEYS, type MenuControls } from "./_menu_keys.ts";

/** What keys can do to `select` and `multiSelect`. */
export interface SelectControls extends MenuControls, Editor {
  toggle(): unknown;
  toggleAll(): unknown;
  /** Toggles, unless a filter is being typed, whose terms it then separates. */
  space(): unknown;
}

export const SELECT_KEYS: readonly KeyRow<SelectControls>[] = [
  ...MENU_KEYS,
  ...EDIT_KEYS,
  { keys: ["ctrl+p"], help: "previous entry", run: (list) => list.move(-1) },
  { keys: ["ctrl+n"], help: "next entry", run: (list) => list.move(1) },
];

export const MULTI_SELECT_KEYS: readonly KeyRow<SelectControls>[] = [
  ...SELECT_KEYS,
  { keys: ["tab"], help: "mark", run: (list) => list.toggle() },
  { keys: ["space"], help: "mark", run: (list) => list.space() },
  { keys: ["ctrl+a"], help: "all", run: (list) => list.toggleAll() },
];
