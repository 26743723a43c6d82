/** The widget behind `Pager` and `page`: a state, its keys, and a way to present it. */

import { runKey, takeUnmapped } from "./commands.ts";
import { goToDestination } from "./handle.ts";
import { modalKeys, type PagerKey } from "./keys.ts";
import type { PagerSettings } from "./options.ts";
import { PagerState } from "./pager_state.ts";
import type { TextSource } from "../document/text_source.ts";
import type { Frame } from "../screen/frame.ts";
import type { Size } from "../screen/sink.ts";
import type { InteractOptions } from "../widget/options.ts";
import type { Nullable, Rules } from "../widget/rules.ts";
import { Widget } from "../widget/widget.ts";

/** What differs between `Pager` and `page`. */
export interface Presentation<W, S extends PagerSettings> {
  readonly self: W;
  readonly rules: Rules<S>;
  readonly keys: readonly PagerKey[];
  /** The room for the text. */
  room(settings: S, size: Size): Size;
  draw(pager: PagerState<S>, screen: { size: Size; isLast: boolean }): Frame;
}

export function createPager<W, S extends PagerSettings>(
  sources: readonly TextSource[],
  { self, rules, keys, room, draw, options }: Presentation<W, S> & {
    options: unknown;
  },
): PagerState<S> {
  const widget = (pager: PagerState<S>) =>
    new Widget<W, S, PagerState>({
      self,
      rules,
      keys: keys.map((row) => ({
        ...row,
        run: (_, sequence) => runKey(pager, () => row.run(pager, sequence)),
      })),
      controls: pager,
      modal: () => modalKeys(pager),
      unmapped: (sequence) => takeUnmapped(pager, sequence),
      unfinished: () => pager.running?.ended,
      update(size) {
        pager.update(size);
        pager.scrollback.nextFrame();
      },
      draw: (size, outcome) => draw(pager, { size, isLast: !!outcome }),
    }, options);
  return new PagerState(sources, { room, widget });
}

export async function interact(
  pager: PagerState,
  options?: Nullable<InteractOptions>,
): Promise<void> {
  await pager.withSources(() => {
    const { document } = pager.main;
    goToDestination(pager);
    if (!document.complete && !pager.running) pager.load();
    const closed = pager.widget.interact(options);
    document.watch?.();
    return closed;
  });
}
