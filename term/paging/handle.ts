/** What a program can do to a pager: by the handle of `page`, or by a `Pager`. */

import { checkRows } from "../widget/checks.ts";
import { act, goTo, move } from "./commands.ts";
import type { PagerState } from "./pager_state.ts";
import { checkStart, type PageStart } from "./options.ts";

/** What an action in the `keys` of {@linkcode page} acts on. */
export interface PageHandle {
  /** Which of the sources is shown, from zero. */
  readonly index: number;
  /** The number of the top line, from one. Reading it counts the lines above. */
  readonly line: number;
  /** Moves down by some rows, or up by a negative number. */
  move(rows: number): void;
  /** Goes to a line, the end, or the first match from the top line on. */
  goTo(place: PageStart): void;
  /** Reads a file anew and shows its first line. Other sources stay as they are. */
  reload(): void;
  /** Shows a message in place of the status line, until the next key. */
  notify(message: string): void;
  /** Does what `q` does by default. */
  done(): void;
}

/** An action may keep the handle and use it later, so each change is drawn. */
export function pageHandle(pager: () => PagerState): PageHandle {
  return {
    get index() {
      return pager().index;
    },
    get line() {
      return topLine(pager());
    },
    move(rows) {
      checkRows(rows);
      act(pager(), () => move(pager(), rows));
    },
    goTo: (place) => headFor(pager(), place),
    reload: () => pager().reload(),
    notify(message) {
      pager().notification = String(message);
      pager().widget.refresh();
    },
    done: () => pager().widget.end("done"),
  };
}

/** Goes to a place now, or when the pager next opens. */
export function headFor(pager: PagerState, place: PageStart): void {
  const destination = checkStart(place, "place");
  // A search begins at the top line, to which an earlier call may still have to go.
  if (pager.destination && typeof destination === "object") topLine(pager);
  pager.destination = destination;
  if (pager.isOpen) goToDestination(pager);
}

export function goToDestination(pager: PagerState): void {
  const { destination } = pager;
  pager.destination = undefined;
  if (destination !== undefined) act(pager, () => goTo(pager, destination));
}

/** A closed pager gives the line that it would open at, unless that waits on a stream. */
export function topLine(pager: PagerState): number {
  if (!pager.isOpen && pager.main.document.complete) {
    return pager.withSource(() => {
      goToDestination(pager);
      pager.running?.finish();
      return topLine(pager);
    });
  }
  const { main } = pager;
  const [top] = main.page(pager.view()).rows;
  return top ? main.numberOf(top) : 1;
}
