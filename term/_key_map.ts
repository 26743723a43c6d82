/** Joins a widget's table of keys and the user's own into one automaton. */

import { toPairs } from "./_checks.ts";
import type { WidgetAction, WidgetOptions } from "./_options.ts";
import { Automaton, clashError } from "./input/automaton.ts";
import { isCutOff } from "./input/grammar.ts";
import { spellings } from "./input/key_names.ts";

/** A row of a widget's key table. */
export interface KeyRow<Controls> {
  readonly keys: readonly string[];
  readonly help: string;
  /** Whether it outranks the user's actions. Other rows give way to them. */
  readonly hardwired?: boolean;
  run(controls: Controls, sequence: string): unknown;
}

/** What a sequence leads to. */
export type Command<Controls, W> =
  | { readonly row: KeyRow<Controls> }
  | { readonly action: WidgetAction<W> };

export type UserKeys<W> = Pick<WidgetOptions<W>, "actions" | "keys">;

export function keyMap<Controls, W>(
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
    for (const row of table) {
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
    if (clash) throw clashError(sequence, clash, "choose another key");
    automaton.set(sequence, { action });
  }
  addRows(false);
  return automaton;
}
