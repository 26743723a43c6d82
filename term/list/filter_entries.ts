/** Matching with no terminal. */

import {
  Entries,
  type MenuEntries,
  type MenuEntry,
  type ValueOf,
} from "./entries.ts";
import { Matches } from "./matches.ts";
import { show } from "../widget/checks.ts";
import {
  applyOptions,
  caseRule,
  flag,
  type Nullable,
  oneOf,
  type Resolved,
  type Rules,
} from "../widget/rules.ts";

/**
 * How `select` and {@linkcode filterEntries} match a query.
 *
 * Each word's letters must occur in the label in order. Accents are ignored on
 * both sides, so `café` finds `cafe`. Likewise `oe`, `ae`, `ss`, `'` and `σ`
 * match `œ`, `æ`, `ß`, `’` and `ς`. Letters rank higher next to each other, at
 * the start of a word, and in the file's name if the label is a path.
 */
export interface FilterOptions {
  /**
   * Whether the query has fzf's operators. Otherwise it is literal text.
   *
   * | Word | Matches a label that |
   * | --- | --- |
   * | `'menu` | has these letters next to each other |
   * | `^src`, `.ts$` | starts or ends so, white space aside |
   * | `^README$` | is just that |
   * | `!test` | lacks it; likewise `!^src` and `!.ts$` |
   * | `!'tst` | lacks these letters in order |
   * | `.ts$ \| .js$` | matches either; `\|` binds closer than a space |
   * | `'my\ documents` | has the space too |
   *
   * @default {false}
   */
  operators?: boolean | undefined;
  /**
   * Whether a word's letters must be next to each other in the label. The
   * operator `'` then makes a word fuzzy.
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
   * Whether the last entry comes first, and first among equal matches.
   *
   * @default {false}
   */
  reverse?: boolean | undefined;
  /**
   * Whether case is ignored. `"smart"` ignores it in a word with no capital.
   *
   * @default {"smart"}
   */
  ignoreCase?: boolean | "smart" | undefined;
  /**
   * Which of two equal matches comes first: the shorter, or the earlier.
   *
   * @default {"length"}
   */
  tiebreak?: "length" | "index" | undefined;
}

export const FILTER_RULES: Rules<Resolved<FilterOptions>> = {
  operators: flag(false),
  exact: flag(false),
  sort: flag(true),
  reverse: flag(false),
  ignoreCase: caseRule(),
  tiebreak: oneOf("length", "index"),
};

/**
 * Finds the entries that `select` would offer for a query, with no terminal.
 *
 * @example Usage
 * ```ts
 * import { filterEntries } from "@telex/telex/term";
 * import assert from "node:assert/strict";
 *
 * const paths = ["docs/menu.md", "term/menu.ts", "term/pager.ts"];
 * assert.deepEqual(filterEntries(paths, "pgr"), ["term/pager.ts"]);
 * assert.deepEqual(filterEntries(paths, "menu !.md$", { operators: true }), ["term/menu.ts"]);
 * ```
 *
 * @typeParam Entry The type of the entries, from which that of the values follows.
 * @param entries What to search: a list, or a `Map`.
 * @param query What a user would type. An empty one matches all.
 * @param options How to match, and in which order.
 * @returns The values of the matches that can be chosen, best first.
 */
export function filterEntries<Entry extends MenuEntry<unknown>>(
  entries: Iterable<Entry>,
  query: string,
  options?: Nullable<FilterOptions>,
): ValueOf<Entry>[];
/**
 * The same for a record of values by label, or for values of a type that you name.
 *
 * @typeParam T The type of the values.
 * @param entries What to search, in any form that a `Menu` takes.
 * @param query What a user would type. An empty one matches all.
 * @param options How to match, and in which order.
 * @returns The values of the matches that can be chosen, best first.
 */
export function filterEntries<T = string>(
  entries: MenuEntries<T>,
  query: string,
  options?: Nullable<FilterOptions>,
): T[];
export function filterEntries<T>(
  entries: MenuEntries<T>,
  query: string,
  options?: Nullable<FilterOptions>,
): T[] {
  if (typeof query !== "string") {
    throw new TypeError(`Cannot filter by ${show(query)}: give a string`);
  }
  const settings = applyOptions(FILTER_RULES, options);
  const list = new Entries(entries, { mayBeEmpty: true });
  const matches = new Matches(list, { query, ...settings, grouped: false });
  for (const _ of matches.find());
  const values = [];
  for (let row = 0; row < matches.length; row++) {
    const index = matches.indexAt(row);
    if (list.isSelectable(index)) values.push(list.valueAt(index));
  }
  return values;
}
