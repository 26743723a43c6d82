import { show } from "./_checks.ts";
import {
  Entries,
  type MenuEntries,
  type MenuEntry,
  type ValueOf,
} from "./_menu_entries.ts";
import { askByNumber } from "./_numbered_list.ts";
import { checkOptions, isDumb, type OneCallOptions } from "./_one_call.ts";
import { applyOptions, defaults } from "./_options.ts";
import { Selector, selectorRules } from "./_selector.ts";
import { keyboard } from "./input/node_reader.ts";

/**
 * Options of {@linkcode select} and {@linkcode multiSelect}.
 *
 * @typeParam Answer What the call gives: a value, or an array of them.
 */
export interface SelectOptions<Answer = never> extends OneCallOptions {
  /**
   * The question.
   *
   * @default {"Choose"}
   */
  message?: string | undefined;
  /**
   * The value that is selected, or the values that are marked, at first.
   *
   * @default {the first entry; none marked}
   */
  initial?: Answer | undefined;
  /**
   * The most entries in view.
   *
   * @default {10}
   */
  height?: number | undefined;
  /**
   * Whether to ask by a plain numbered list, which suits screen readers.
   *
   * @default {whether `TERM` is `dumb`, if that may be read}
   */
  accessible?: boolean | undefined;
}

/**
 * Asks for one of some entries, below the cursor. Typing filters them. A line
 * with the answer is left behind.
 *
 * @example Usage
 * ```ts
 * import { select } from "@telex/telex/term";
 * import { FakeTerminal } from "@telex/telex/term/testing";
 * import assert from "node:assert/strict";
 *
 * const terminal = new FakeTerminal();
 * const { input, output } = terminal;
 * const port = select({ SMTP: 25, Submission: 587 }, { message: "Port", input, output });
 * await terminal.type("sub\r");
 * assert.equal(await port, 587);
 * assert.deepEqual(terminal.screen(), ["✓ Port · Submission"]);
 * ```
 *
 * @typeParam Entry The type of the entries, from which that of the values follows.
 * @param entries What to choose from: a list, or a `Map`.
 * @param options The question, and how to ask it.
 * @returns The chosen value; `undefined` on Esc or at the end of the input.
 */
export function select<Entry extends MenuEntry<unknown>>(
  entries: Iterable<Entry>,
  options?: SelectOptions<NoInfer<ValueOf<Entry>>>,
): Promise<ValueOf<Entry> | undefined>;
/**
 * The same for a record of values by label, or for values of a type that you name.
 *
 * @typeParam T The type of the values.
 * @param entries What to choose from, in any form that a `Menu` takes.
 * @param options The question, and how to ask it.
 * @returns The chosen value; `undefined` on Esc or at the end of the input.
 */
export function select<T = string>(
  entries: MenuEntries<T>,
  options?: SelectOptions<NoInfer<T>>,
): Promise<T | undefined>;
export async function select<T>(
  entries: MenuEntries<T>,
  options: SelectOptions<NoInfer<T>> = {},
): Promise<T | undefined> {
  const initial = options?.initial === undefined ? [] : [options.initial];
  return (await ask(new Entries(entries), false, initial, options))?.[0];
}

/**
 * Asks for any number of some entries, as {@linkcode select} does for one. Tab
 * marks an entry; so does Space, except while a filter is being typed.
 *
 * @example Usage
 * ```ts
 * import { multiSelect } from "@telex/telex/term";
 * import { FakeTerminal } from "@telex/telex/term/testing";
 * import assert from "node:assert/strict";
 *
 * const terminal = new FakeTerminal();
 * const { input, output } = terminal;
 * const steps = multiSelect(["lint", "test", "pack"], { input, output });
 * await terminal.press("space", "end", "space", "enter");
 * assert.deepEqual(await steps, ["lint", "pack"]);
 * ```
 *
 * @typeParam Entry The type of the entries, from which that of the values follows.
 * @param entries What to choose from: a list, or a `Map`.
 * @param options The question, and how to ask it.
 * @returns The marked values in the entries' order; `undefined` on Esc or at the end of the input.
 */
export function multiSelect<Entry extends MenuEntry<unknown>>(
  entries: Iterable<Entry>,
  options?: SelectOptions<readonly NoInfer<ValueOf<Entry>>[]>,
): Promise<ValueOf<Entry>[] | undefined>;
/**
 * The same for a record of values by label, or for values of a type that you name.
 *
 * @typeParam T The type of the values.
 * @param entries What to choose from, in any form that a `Menu` takes.
 * @param options The question, and how to ask it.
 * @returns The marked values in the entries' order; `undefined` on Esc or at the end of the input.
 */
export function multiSelect<T = string>(
  entries: MenuEntries<T>,
  options?: SelectOptions<readonly NoInfer<T>[]>,
): Promise<T[] | undefined>;
export async function multiSelect<T>(
  entries: MenuEntries<T>,
  options: SelectOptions<readonly NoInfer<T>[]> = {},
): Promise<T[] | undefined> {
  const initial = options?.initial ?? [];
  if (!Array.isArray(initial)) {
    throw new TypeError(
      `Cannot set "initial" to ${show(initial)}: it must be an array of values`,
    );
  }
  return await ask(new Entries(entries), true, initial, options);
}

async function ask<T>(
  entries: Entries<T>,
  many: boolean,
  initial: readonly T[],
  options: SelectOptions<unknown>,
): Promise<T[] | undefined> {
  const question = { entries, many, initial: entries.indexesOf(initial) };
  const { initial: _, signal, ...given } = checkOptions(options);
  given.input ??= await keyboard();
  given.output ??= Deno.stdout.isTerminal() ? Deno.stdout : Deno.stderr;
  const rules = selectorRules();
  const settings = applyOptions(rules, defaults(rules), given);
  const chosen = given.accessible ?? isDumb(settings.output)
    ? await askByNumber(question, settings, signal)
    : await new Selector(question, settings).ask(signal);
  return chosen?.map((index) => entries.valueAt(index));
}
