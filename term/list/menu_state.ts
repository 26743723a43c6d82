/** A menu's selection and scroll: plain data that knows no terminal. */

/** The rows that a menu moves through. */
export interface List {
  readonly length: number;
  isSelectable(index: number): boolean;
}

export interface MenuState {
  readonly selected: number;
  /** The first row in view. */
  readonly top: number;
}

/** The state at the row nearest to `row` that can be chosen. */
export function start(list: List, row = 0): MenuState {
  row = Math.min(row, list.length - 1);
  return { selected: seek(list, row, 1) ?? seek(list, row, -1) ?? 0, top: 0 };
}

/**
 * Moves by `rows`, and on to a row that can be chosen. Where there is none, it
 * stops at the last one, and scrolls to show what lies beyond.
 */
export function move(
  list: List,
  state: MenuState,
  { rows, height }: { rows: number; height: number },
): MenuState {
  const step = Math.sign(rows);
  const target = clamp(state.selected + rows, 0, list.length - 1);
  const ahead = seek(list, target, step);
  const selected = ahead ?? seek(list, target, -step) ?? state.selected;
  const isLast = seek(list, selected + step, step) === undefined;
  const { top } = scrolled(list, state, { height });
  return scrolled(
    list,
    { selected, top: isLast ? step * Infinity : top },
    { height },
  );
}

/** Scrolls as little as shows the selection and leaves no row empty. */
export function scrolled(
  list: List,
  { selected, top }: MenuState,
  { height }: { height: number },
): MenuState {
  const lowest = Math.max(selected - height + 1, 0);
  const highest = clamp(list.length - height, 0, selected);
  return { selected, top: clamp(top, lowest, highest) };
}

/** Selects the row on a line of the view, if there is one that can be chosen. */
export function pointAt(
  list: List,
  state: MenuState,
  { line, height }: { line: number; height: number },
): MenuState | undefined {
  const { top } = scrolled(list, state, { height });
  const inView = line >= 0 && line < Math.min(height, list.length);
  return inView && list.isSelectable(top + line)
    ? { selected: top + line, top }
    : undefined;
}

function seek(list: List, from: number, step: number): number | undefined {
  for (let index = from; index >= 0 && index < list.length; index += step) {
    if (list.isSelectable(index)) return index;
  }
  return undefined;
}

function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(value, high));
}
