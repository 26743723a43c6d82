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

/** The lines that a list has on the screen. */
export interface ListRoom {
  readonly height: number;
  /** The lines that a row takes, if that is not always one. The first in view may take more. */
  readonly linesOf?: ((row: number, isTop: boolean) => number) | undefined;
}

/** The state at the row nearest to `row` that can be chosen. */
export function start(list: List, row = 0): MenuState {
  row = Math.min(row, list.length - 1);
  return { selected: seek(list, row, 1) ?? seek(list, row, -1) ?? 0, top: 0 };
}

/**
 * Moves by `rows`, and on to a row that can be chosen. Where there is none, it
 * stops at the last one, and scrolls to show what lies beyond. With `loop`, a
 * single step from there goes to the other end.
 */
export function move(
  list: List,
  state: MenuState,
  { rows, room, loop }: { rows: number; room: ListRoom; loop: boolean },
): MenuState {
  if (rows === 0 || list.length === 0) return state;
  const step = Math.sign(rows);
  const isLast = (row: number) => seek(list, row + step, step) === undefined;
  if (loop && rows === step && isLast(state.selected)) {
    return move(list, state, { rows: -step * Infinity, room, loop });
  }
  const target = clamp(state.selected + rows, 0, list.length - 1);
  const ahead = seek(list, target, step);
  const selected = ahead ?? seek(list, target, -step) ?? state.selected;
  const { top } = scrolled(list, state, { room });
  return scrolled(
    list,
    { selected, top: isLast(selected) ? step * Infinity : top },
    { room },
  );
}

/** The row on each line of the view. A row is there with all its lines, or not at all. */
export function rowsInView(
  list: List,
  state: MenuState,
  { room }: { room: ListRoom },
): number[] {
  const { top } = scrolled(list, state, { room });
  const rows: number[] = [];
  for (let row = top; row < list.length; row++) {
    const lines = room.linesOf?.(row, row === top) ?? 1;
    if (rows.length + lines > room.height) break;
    for (let i = 0; i < lines; i++) rows.push(row);
  }
  return rows;
}

/** The rows in a step of one page, which keeps one of them in view. */
export function pageOf(
  list: List,
  state: MenuState,
  { room }: { room: ListRoom },
): number {
  const rows = room.linesOf
    ? new Set(rowsInView(list, state, { room })).size
    : room.height;
  return Math.max(rows - 1, 1);
}

/** Selects the row on a line of the view, if there is one that can be chosen. A title above it is not part of it. */
export function pointAt(
  list: List,
  state: MenuState,
  { line, room }: { line: number; room: ListRoom },
): MenuState | undefined {
  const rows = rowsInView(list, state, { room });
  const selected = rows[line];
  if (selected === undefined || selected === rows[line + 1]) return undefined;
  return list.isSelectable(selected) ? { selected, top: rows[0]! } : undefined;
}

/** Scrolls as little as shows the selection and leaves no row empty. */
function scrolled(
  list: List,
  { selected, top }: MenuState,
  { room }: { room: ListRoom },
): MenuState {
  if (list.length === 0) return { selected, top: 0 };
  const highest = Math.min(topFor(list.length - 1, room), selected);
  return { selected, top: clamp(top, topFor(selected, room), highest) };
}

/** The first row in view, if `last` is to be the last. */
function topFor(last: number, { height, linesOf }: ListRoom): number {
  if (!linesOf) return Math.max(last - height + 1, 0);
  let top = last;
  for (let lines = 0; top > 0; top--) {
    lines += linesOf(top, false);
    if (lines + linesOf(top - 1, true) > height) break;
  }
  return top;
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
