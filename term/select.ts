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
import { coreRules, type WidgetAction } from "./widget/options.ts";
import {
  applyOptions,
  bindings,
  callback,
  flag,
  limit,
  type Nullable,
  type Rules,
  text,
} from "./widget/rules.ts";
import type {
  Previewer,
  Question,
  SelectHandle,
  SelectSettings,
} from "./list/question.ts";
import {
  FILTER_RULES,
  filterEntries,
  type FilterOptions,
} from "./list/filter_entries.ts";
import { SelectWidget } from "./list/select_widget.ts";
import type { Input } from "./input/byte_source.ts";
import { keyboard } from "./input/keyboard.ts";
import type { Output } from "./screen/sink.ts";

export type { EntrySearch, EntryStream, Previewer, SelectHandle };
export { filterEntries, type FilterOptions };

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
  extends OneCallOptions, FilterOptions {
  /**
   * The question. A long one is wrapped, and its line breaks are kept.
   *
   * @default {"Choose"}
   */
  message?: string | undefined;
  /**
   * The value that is selected, or the values that are marked, at first. An
   * object also finds an entry whose value has equal content.
   *
   * With a list, a value that no entry has is a `RangeError`. With a stream,
   * each value takes effect when its entry arrives, and one that never does is
   * no error. Here and in `fallback`, `null` counts as absent unless an entry
   * has that value.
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
   * The most rows for all of it, with the question, the hints and a preview. The
   * question, one entry and the hints are shown even so.
   *
   * @default {Infinity}
   */
  maxRows?: number | undefined;
  /**
   * Whether Up on the first entry goes to the last, and Down on the last to the first.
   *
   * @default {false}
   */
  loop?: boolean | undefined;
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
   * Whether `multiSelect` stays open on Enter while nothing is marked.
   *
   * @default {false}
   */
  required?: boolean | undefined;
  /**
   * Checks the answer at Enter. A message, or `false`, refuses it, and the list stays
   * open. Nothing, `true` or `""` accepts. While it runs, Esc cancels and aborts its
   * signal, and other keys wait. If it throws, the call rejects.
   *
   * @default {undefined}
   */
  validate?(
    answer: Answer,
    options: { signal: AbortSignal },
  ):
    | string
    | boolean
    | null
    | void
    | PromiseLike<string | boolean | null | void>;
  /**
   * The answer where there is no terminal, as in CI, in place of a rejection. It need
   * not be among the entries, and is not validated. An `input` counts as a terminal.
   *
   * @default {undefined}
   */
  fallback?: Answer | undefined;
  /**
   * Gives text about the current entry. It is shown beside the list from 72
   * columns on, and otherwise below it. Shift or Ctrl with Up, Down, Page Up or
   * Page Down scrolls it; many terminals keep some of these keys for
   * themselves.
   *
   * Keys do not wait for a preview, and its signal aborts when the selection
   * moves on. An error is shown in its place. Colours and links are kept, long
   * lines are cut, and the first 10,000 lines are shown.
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
   * A stream is then read to its end first. With a search function or a
   * `query`, a line such as `/text` lists the matches of that text, and numbers
   * from earlier lists stay valid. With `preview`, `?3` prints the preview of
   * entry 3. `keys` have no effect, as the terminal sends only whole lines.
   *
   * @default {whether `TERM` is `dumb`, if that may be read}
   */
  accessible?: boolean | undefined;
}

/**
 * Asks for one of some entries, below the cursor. Typing filters them. A line
 * with the answer is left behind. A list with no entry that can be chosen is a
 * `RangeError`.
 *
 * It draws on stderr if stdout is not a terminal. If neither is and `input` is
 * not set, it draws on the user's terminal. It takes keys from that terminal if
 * stdin is data. With no terminal that it may use, it gives `fallback`, or else
 * rejects.
 *
 * These keys edit the filter:
 *
 * | Keys | Action |
 * | --- | --- |
 * | Left, Ctrl+B; Right, Ctrl+F | Move by a character |
 * | Alt+B, Alt+F; Ctrl or Alt with Left, Right | Move by a word of letters and digits |
 * | Ctrl+A; Ctrl+E | Move to the start, except in `multiSelect`; to the end |
 * | Backspace; Delete, Ctrl+D | Delete the character before the cursor; the one under it |
 * | Ctrl+W, Alt+Backspace | Delete back to a space |
 * | Alt+D, Ctrl+Delete | Delete the next word |
 * | Ctrl+U; Ctrl+K | Delete to the start; to the end |
 *
 * A character is a grapheme, such as a letter with its accents or a flag. A
 * paste goes in at the cursor, as one line. The filter holds 1,000 UTF-16
 * units, and scrolls sideways.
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
  options?: Nullable<
    SelectOptions<NoInfer<ValueOf<Entry>>, NoInfer<ValueOf<Entry>>>
  >,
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
  options?: Nullable<SelectOptions<NoInfer<T>, NoInfer<T>>>,
): Promise<T | undefined>;
export async function select<T>(
  entries: SelectEntries<T>,
  options?: Nullable<SelectOptions<NoInfer<T>, NoInfer<T>>>,
): Promise<T | undefined> {
  const given = read(entries);
  // `null` is absent unless an entry has that value, which only a list can tell now.
  const listOf = (value: T | null | undefined, mayCome: boolean) =>
    value === undefined ||
      (value === null && !mayCome && given.entries.indexOf(value as T) < 0)
      ? undefined
      : [value as T];
  const initial = listOf(options?.initial, !!(given.stream ?? given.search)) ??
    [];
  const fallback = listOf(options?.fallback, false);
  return (await ask({ ...given, many: false, initial }, { options, fallback }))
    ?.[0];
}

/**
 * Asks for any number of some entries, as {@linkcode select} does for one. Tab
 * marks an entry, and Ctrl+A all that match. Space marks too, except right
 * after typing, where it separates words.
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
  options?: Nullable<
    SelectOptions<
      readonly NoInfer<ValueOf<Entry>>[],
      NoInfer<ValueOf<Entry>>
    >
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
  options?: Nullable<SelectOptions<readonly NoInfer<T>[], NoInfer<T>>>,
): Promise<T[] | undefined>;
export async function multiSelect<T>(
  entries: SelectEntries<T>,
  options?: Nullable<SelectOptions<readonly NoInfer<T>[], NoInfer<T>>>,
): Promise<T[] | undefined> {
  const listOf = (name: "initial" | "fallback") => {
    const values = options?.[name] ?? undefined;
    if (values === undefined || Array.isArray(values)) return values?.slice();
    throw new TypeError(
      `Cannot set "${name}" to ${show(values)}: it must be an array of values`,
    );
  };
  const [initial = [], fallback] = [listOf("initial"), listOf("fallback")];
  return await ask({ ...read(entries), many: true, initial }, {
    options,
    fallback,
  });
}

const CHECKED = { default: undefined, check: () => undefined };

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
  { options, fallback }: { options: unknown; fallback: T[] | undefined },
): Promise<T[] | undefined> {
  const { entries, stream, search, initial, many } = asked;
  // Only a list can tell now whether it has the initial values.
  if (!stream && !search) entries.checkInitial(initial, { locked: many });
  const given = checkOptions<SelectOptions>(options);
  let hasTerminal = false;
  try {
    return await withTerminal(given, async (input, output) => {
      hasTerminal = true;
      const accessible = given.accessible ?? isDumb(output);
      const rules = selectRules<T>({ output });
      const settings = applyOptions(rules, {
        ...given,
        input,
        output,
        accessible,
      });
      const question = { ...asked, settings };
      let chosen;
      if (accessible) {
        const { NumberedList } = await import("./list/numbered_list.ts");
        chosen = await new NumberedList(question, given.signal).ask();
      } else chosen = await new SelectWidget(question, rules).ask(given.signal);
      return chosen?.map((item) => item.value);
    });
  } catch (error) {
    if (hasTerminal || !fallback) throw error;
  }
  // A bad option is an error also where nothing is asked, and a stream is cancelled.
  applyOptions(selectRules(given), given);
  if (stream) {
    const { feed } = await import("./list/feed.ts");
    await feed(entries, stream, { signal: AbortSignal.abort() });
  }
  return fallback;
}

/** Finds where to read keys and where to draw. It rejects if that takes a terminal and there is none. */
async function withTerminal<Result>(
  given: OneCallOptions,
  use: (input: Input, output: Output) => Promise<Result>,
): Promise<Result> {
  const input = given.input ?? await keyboard();
  const output = given.output ??
    [Deno.stdout, Deno.stderr].find((std) => std.isTerminal());
  if (output || given.input) return await use(input, output ?? Deno.stderr);
  // On stderr, the question would wait unseen for the user's keys.
  const { withTerminalOutput } = await import("./input/terminal_output.ts");
  return await withTerminalOutput((output) => use(input, output));
}

function selectRules<T>(options: OneCallOptions): Rules<SelectSettings<T>> {
  return {
    ...coreRules(options),
    message: { ...text(""), default: undefined },
    header: text(""),
    height: limit(10, 1),
    maxRows: limit(Infinity, 1),
    query: text(""),
    ...FILTER_RULES,
    loop: flag(false),
    required: flag(false),
    validate: callback(),
    preview: callback(),
    keys: bindings(),
    accessible: flag(false),
    // These have been checked, and are here to be named among the known options.
    ...{ initial: CHECKED, fallback: CHECKED, signal: CHECKED },
  };
}
