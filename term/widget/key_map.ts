/** Joins a widget's table of keys and the user's own into one automaton. */

import { toPairs } from "./checks.ts";
import type { WidgetAction, WidgetOptions } from "./options.ts";
import type { TextName } from "./texts.ts";
import { Automaton, clashError } from "../input/automaton.ts";
import { isCutOff } from "../input/grammar.ts";
import { spellings } from "../input/key_names.ts";
import { BUTTONS } from "../input/mouse.ts";

/** A row of a widget's key table. */
export interface KeyRow<Controls> {
  readonly keys: readonly string[];
  /** What the pager's help says of it. Without this, the help leaves it out. */
  readonly help?: TextName | undefined;
  /** Whether it takes precedence over the user's actions. Other rows do not. */
  readonly hardwired?: boolean;
  /** Whether the screen is painted anew after it. */
  readonly repaints?: boolean;
  /** Whether for now it gets a key that would else raise a signal, such as Ctrl+C. */
  claims?(controls: Controls): boolean;
  run(controls: Controls, sequence: string): unknown;
}

/** What a sequence leads to. */
export type Command<Controls, W> =
  | { readonly row: KeyRow<Controls> }
  | { readonly action: WidgetAction<W> };

export type UserKeys<W> = Pick<WidgetOptions<W>, "actions" | "keys">;

/** The last row of every key table. */
export const REPAINT: KeyRow<unknown> = {
  keys: ["ctrl+l"],
  help: "helpRepaint",
  repaints: true,
  run() {},
};

export class KeyMap<Controls, W> {
  readonly #table: readonly KeyRow<Controls>[];
  readonly #user: UserKeys<W>;
  /** Each is built when first needed, which is after the first frame. */
  readonly #automata = new Map<unknown, Automaton<Command<Controls, W>>>();

  /** Throws if the user's keys clash. */
  constructor(table: readonly KeyRow<Controls>[], user: UserKeys<W>) {
    this.#table = table;
    this.#user = user;
    const given = [user.actions ?? {}, user.keys ?? {}].flatMap(toPairs);
    if (given.length > 0) this.automaton();
  }

  /** A `modal` table takes the place of the widget's, and of the user's keys. */
  automaton(
    modal?: readonly KeyRow<Controls>[],
  ): Automaton<Command<Controls, W>> {
    if (!this.#automata.has(modal)) {
      this.#automata.set(
        modal,
        build(modal ?? this.#table, modal ? {} : this.#user),
      );
    }
    return this.#automata.get(modal)!;
  }

  /** Forgets a chord that has been begun. */
  reset(): void {
    this.#automata.get(undefined)?.reset();
  }

  /** The table, without keys that the user has mapped or that need a mouse that is off. */
  activeRows({ mouse }: { mouse: boolean }): KeyRow<Controls>[] {
    const isOurs = (name: string) =>
      (mouse || !BUTTONS.has(name)) &&
      "row" in (this.automaton().get(spellings(name)[0]!) ?? {});
    return [...this.#table, REPAINT].map((row) => ({
      ...row,
      keys: row.keys.filter(isOurs),
    }));
  }
}

function build<Controls, W>(
  table: readonly KeyRow<Controls>[],
  { actions = {}, keys = {} }: UserKeys<W>,
): Automaton<Command<Controls, W>> {
  const automaton = new Automaton<Command<Controls, W>>(true);
  // Widgets read whole keys, so Esc is no prefix of an arrow.
  const clashOf = (sequence: string) =>
    automaton.clashes(sequence).find((mapped) =>
      !isCutOff(sequence.startsWith(mapped) ? mapped : sequence)
    );
  const addRows = (hardwired: boolean) => {
    for (const row of [...table, REPAINT]) {
      if ((row.hardwired ?? false) !== hardwired) continue;
      for (const sequence of row.keys.flatMap(spellings)) {
        if (automaton.get(sequence) || clashOf(sequence)) continue;
        automaton.set(sequence, { row });
      }
    }
  };

  addRows(true);
  const named = toPairs(keys).flatMap(([name, action]) =>
    spellings(name).map((sequence) => [sequence, action] as const)
  );
  for (const [sequence, action] of [...toPairs(actions), ...named]) {
    if ("row" in (automaton.get(sequence) ?? {})) continue;
    const clash = clashOf(sequence);
    if (clash) {
      throw clashError(sequence, { mapped: clash, cure: "choose another key" });
    }
    automaton.set(sequence, { action });
  }
  addRows(false);
  return automaton;
}
