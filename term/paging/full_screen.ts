/** How `page` takes the screen. */

import type { InteractOptions } from "../widget/options.ts";
import type { PagerState } from "./pager_state.ts";
import { interact } from "./pager_widget.ts";
import type { PagerSettings } from "./options.ts";
import { drawNotice, drawRows, drawStatus, drawText } from "./view.ts";
import { keyboard } from "../input/keyboard.ts";
import type { Frame } from "../screen/frame.ts";
import { Screen } from "../screen/screen.ts";
import type { Size } from "../screen/sink.ts";
import { clip, type Text } from "../text/text.ts";

export function drawScreen(
  pager: PagerState<PagerSettings & { title: string; inline: boolean }>,
  { size, isLast }: { size: Size; isLast: boolean },
): Frame {
  const { widget: { settings, look }, index, sourceCount } = pager;
  const title = [
    settings.title || pager.buffer.document.name,
    sourceCount > 1 && look.texts.statusSource(index + 1, sourceCount),
  ].filter(Boolean).join(" ");
  const text = drawText(pager);
  // The shell's prompt follows the last inline frame, in place of the status line.
  const rows = settings.inline && isLast ? text : [
    ...Array.from({ length: size.rows - 1 }, (_, i) => text[i] ?? []),
    !isLast && drawNotice(pager) || drawStatus(pager, title),
  ];
  const fitted = (row: Text) => clip(row, size.columns, look);
  return {
    line: settings.inline ? "cursor" : "screen",
    column: 0,
    width: size.columns,
    rows: rows.map(fitted),
    scrolledOff: pager.scrollback.leaving.flatMap((excerpt) =>
      drawRows(excerpt, look)
    ).map(fitted),
  };
}

/**
 * Takes keys from where the user types. If stdin is data, opening that takes
 * half of Deno's own start-up time, so the first screen is painted before.
 * `painted` is called between that screen and the first key.
 */
export async function interactOnKeyboard(
  pager: PagerState,
  { painted, ...options }: InteractOptions & { painted(): void },
): Promise<void> {
  const { widget } = pager;
  const first = Deno.stdin.isTerminal()
    ? undefined
    : new Screen(widget.settings.output, () => {});
  let closed;
  try {
    first?.open();
    const size = widget.size();
    first?.draw(widget.frame(size), size);
    widget.configure({ input: await keyboard() });
    closed = interact(pager, options);
  } finally {
    first?.close();
  }
  try {
    painted();
  } catch (error) {
    widget.fail(error);
  }
  await closed;
}
