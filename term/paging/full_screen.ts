/** How `page` takes the screen. */

import { glyphsFor } from "../widget/glyphs.ts";
import type { InteractOptions } from "../widget/options.ts";
import type { PagerCore, Scene } from "./core.ts";
import type { PagerSettings } from "./options.ts";
import { drawStatus } from "./view.ts";
import { keyboard } from "../input/keyboard.ts";
import type { Frame } from "../screen/diff.ts";
import { Screen } from "../screen/screen.ts";
import type { Size } from "../screen/sink.ts";
import { clip, render } from "../text/text.ts";

export function drawScreen(
  scene: Scene,
  { settings, size }: {
    settings: PagerSettings & { title: string; inline: boolean };
    size: Size;
  },
): Frame {
  const glyphs = glyphsFor(settings);
  const { index, count } = scene.source;
  const title = [
    settings.title || scene.buffer.document.name,
    count > 1 && `(${index + 1} of ${count})`,
  ].filter(Boolean).join(" ");
  // The shell's prompt follows the last inline frame, in place of the status line.
  const rows = settings.inline && scene.isLast ? scene.rows : [
    ...Array.from({ length: size.rows - 1 }, (_, i) => scene.rows[i] ?? []),
    scene.notice ?? drawStatus(scene, { title, glyphs }),
  ];
  return {
    line: settings.inline ? "cursor" : "screen",
    column: 0,
    width: size.columns,
    rows: rows.map((row) => render(clip(row, size.columns, glyphs))),
  };
}

/**
 * Takes keys from where the user types. If stdin is data, opening that takes
 * half of Deno's own start-up time, so the first screen is painted before.
 * `painted` is called between that screen and the first key.
 */
export async function interactOnKeyboard<W, S extends PagerSettings>(
  core: PagerCore<W, S>,
  { painted, ...options }: InteractOptions & { painted(): void },
): Promise<void> {
  const first = Deno.stdin.isTerminal()
    ? undefined
    : new Screen(core.widget.settings.output, () => {});
  let closed;
  try {
    first?.open();
    const size = core.widget.size();
    first?.draw(core.widget.frame(size), size);
    core.widget.configure({ input: await keyboard() });
    closed = core.interact(options);
  } finally {
    first?.close();
  }
  try {
    painted();
  } catch (error) {
    core.widget.fail(error);
  }
  await closed;
}
