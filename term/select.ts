/**
 * Choosing from a list in one call, with a fuzzy filter.
 *
 * @module
 */

import { type Bindings, isObject, show } from "./widget/checks.ts";
import {
  Entries,
  type EntrySearch,
  type EntryStream,
  type MenuEntries,
  type MenuEntry,
  type ValueOf,
} from "./list/entries.ts";
import {
  checkOptions,
  isDumb,
  type OneCallOptions,
} from "./widget/one_call.ts";
import {
  applyOptions,
  bindings,
  callback,
  coreRules,
  flag,
  limit,
  type Rules,
  text,
  type WidgetAction,
} from "./widget/options.ts";
import type {
  Previewer,
  Question,
  SelectHandle,
  SelectSettings,
} from "./list/question.ts";
import { SelectWidget } from "./list/select_widget.ts";
import { keyboard } from "./input/keyboard.ts";

export type { EntrySearch, EntryStream, Previewer, SelectHandle };
export { filterEntries, type FilterOptions } from "./list/filter_entries.ts";

/**
 * What {@linkcode select} and {@linkcode multiSelect} choose from.
 *
 * @typeParam T The type of the values.
 */
export type SelectEntries<T> =
  | MenuEntries<T>
  | EntryStream<MenuEntry<T>>
  | EntrySearch<MenuEntries<T>>;

/**
 * Options of {@linkcode select} and {@linkcode multiSelect}.
 *
 * @typeParam Answer What the call gives: a value, or an array of them.
 * @typeParam Value The type of one value, which `preview` and `keys` get.
 */
export interface SelectOptions<Answer = never, Value = unknown>
  extends OneCallOptions {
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
   * Lines that stay under the question.
   *
   * @default {""}
   */
  header?: string | undefined;
  /**
   * The filter's text at the start.
   *
   * @default {""}
   */
  query?: string | undefined;
  /**
   * Whether the filter knows `'exact`, `^start`, `end$`, `!not` and `a | b`.
   *
   * @default {false}
   */
  operators?: boolean | undefined;
  /**
   * Whether a word's letters must be next to each other.
   *
   * @default {false}
   */
  exact?: boolean | undefined;
  /**
   * Whether the best match comes first. If not, matches keep their order.
   *
   * @default {true}
   */
  sort?: boolean | undefined;
  /**
   * Whether the last entry comes first.
   *
   * @default {false}
   */
  reverse?: boolean | undefined;
  /**
   * Whether `multiSelect` stays open on Enter while nothing is marked.
   *
   * @default {false}
   */
  required?: boolean | undefined;
  /**
   * Gives text about the current entry, to show beside the list or below it.
   * Its signal aborts when the selection moves on.
   *
   * @default {undefined}
   */
  preview?: Previewer<Value> | undefined;
  /**
   * Further actions, by the key names of {@linkcode Bind.key}. They take
   * precedence over all built-in keys.
   *
   * @default {{}}
   */
  keys?: Bindings<WidgetAction<SelectHandle<Value>>> | undefined;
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
 * @param entries What to choose from: a list, a `Map`, a stream, or a search function.
 * @param options The question, and how to ask it.
 * @returns The chosen value; `undefined` on Esc or at the end of the input.
 */
export function select<Entry extends MenuEntry<unknown>>(
  entries: Iterable<Entry> | EntryStream<Entry> | EntrySearch<Iterable<Entry>>,
  options?: SelectOptions<NoInfer<ValueOf<Entry>>, NoInfer<ValueOf<Entry>>>,
): Promise<ValueOf<Entry> | undefined>;
/**
 * The same for a record of values by label, or for values of a type that you name.
 *
 * @typeParam T The type of the values.
 * @param entries What to choose from, in any form that a `Menu` takes, a stream, or a search function.
 * @param options The question, and how to ask it.
 * @returns The chosen value; `undefined` on Esc or at the end of the input.
 */
export function select<T = string>(
  entries: SelectEntries<T>,
  options?: SelectOptions<NoInfer<T>, NoInfer<T>>,
): Promise<T | undefined>;
export async function select<T>(
  entries: SelectEntries<T>,
  options: SelectOptions<NoInfer<T>, NoInfer<T>> = {},
): Promise<T | undefined> {
  const initial = options?.initial === undefined ? [] : [options.initial];
  return (await ask({ ...read(entries), many: false, initial }, options))?.[0];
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
 * @param entries What to choose from: a list, a `Map`, a stream, or a search function.
 * @param options The question, and how to ask it.
 * @returns The marked values in the entries' order; `undefined` on Esc or at the end of the input.
 */
export function multiSelect<Entry extends MenuEntry<unknown>>(
  entries: Iterable<Entry> | EntryStream<Entry> | EntrySearch<Iterable<Entry>>,
  options?: SelectOptions<
    readonly NoInfer<ValueOf<Entry>>[],
    NoInfer<ValueOf<Entry>>
  >,
): Promise<ValueOf<Entry>[] | undefined>;
/**
 * The same for a record of values by label, or for values of a type that you name.
 *
 * @typeParam T The type of the values.
 * @param entries What to choose from, in any form that a `Menu` takes, a stream, or a search function.
 * @param options The question, and how to ask it.
 * @returns The marked values in the entries' order; `undefined` on Esc or at the end of the input.
 */
export function multiSelect<T = string>(
  entries: SelectEntries<T>,
  options?: SelectOptions<readonly NoInfer<T>[], NoInfer<T>>,
): Promise<T[] | undefined>;
export async function multiSelect<T>(
  entries: SelectEntries<T>,
  options: SelectOptions<readonly NoInfer<T>[], NoInfer<T>> = {},
): Promise<T[] | undefined> {
  const initial = options?.initial ?? [];
  if (!Array.isArray(initial)) {
    throw new TypeError(
      `Cannot set "initial" to ${show(initial)}: it must be an array of values`,
    );
  }
  return await ask({ ...read(entries), many: true, initial }, options);
}

/** Tells the forms of entries apart. */
function read<T>(
  given: SelectEntries<T>,
): Pick<Question<T>, "entries" | "stream" | "search"> {
  if (typeof given === "function") {
    return { entries: Entries.open(), search: given };
  }
  return isStream<T>(given)
    ? { entries: Entries.open(), stream: given }
    : { entries: new Entries(given) };
}

function isStream<T>(given: unknown): given is EntryStream<MenuEntry<T>> {
  return isObject(given) && Symbol.asyncIterator in given &&
    !(Symbol.iterator in given);
}

async function ask<T>(
  asked: Omit<Question<T>, "settings">,
  options: SelectOptions<unknown, T>,
): Promise<T[] | undefined> {
  const { entries, stream, search, initial } = asked;
  // Only a list can tell now whether it has the initial values.
  if (!stream && !search) entries.indexesOf(initial);
  const { initial: _, signal, ...given } = checkOptions(options);
  const input = given.input ?? await keyboard();
  given.output ??= [Deno.stdout, Deno.stderr].find((std) => std.isTerminal());
  if (!given.input && !given.output) {
    // On stderr, the question would wait unseen for the user's keys.
    const { withTerminalOutput } = await import("./input/terminal_output.ts");
    return await withTerminalOutput((output) =>
      ask(asked, { ...options, input, output })
    );
  }
  given.input = input;
  given.output ??= Deno.stderr;
  const rules = selectRules<T>(given);
  const question = { ...asked, settings: applyOptions(rules, given) };
  let chosen;
  if (given.accessible ?? isDumb(question.settings.output)) {
    const { NumberedList } = await import("./list/numbered_list.ts");
    chosen = await new NumberedList(question, signal).ask();
  } else chosen = await new SelectWidget(question, rules).ask(signal);
  return chosen?.map((item) => item.value);
}

function selectRules<T>(options: OneCallOptions): Rules<SelectSettings<T>> {
  return {
    ...coreRules(options),
    message: text("Choose"),
    header: text(""),
    height: limit(10, 1),
    query: text(""),
    operators: flag(false),
    exact: flag(false),
    sort: flag(true),
    reverse: flag(false),
    required: flag(false),
    preview: callback(),
    keys: bindings(),
    accessible: flag(false),
  };
}
