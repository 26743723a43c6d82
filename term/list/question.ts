/** What `select` and `multiSelect` ask, in either mode. It holds only types, so it is never loaded. */

import type {
  Entries,
  EntrySearch,
  EntryStream,
  MenuEntries,
  MenuEntry,
} from "./entries.ts";
import type { FilterOptions } from "./filter_entries.ts";
import type { Resolved } from "../widget/rules.ts";
import type { Bindings } from "../widget/checks.ts";
import type { CoreSettings, WidgetAction } from "../widget/options.ts";

/**
 * Gives the text to show for a value. One that reads `query` or `marked`, which a
 * list always passes, is called again when that changes.
 *
 * @typeParam T The type of the values.
 */
export type Previewer<T> = (
  value: T,
  options: { signal: AbortSignal; query?: string; marked?: readonly T[] },
) => string | undefined | PromiseLike<string | undefined>;

/**
 * What an action in the `keys` of `select` or `multiSelect` acts on.
 *
 * An action starts once the typed query has been matched, and further keys wait
 * for an async one. After it sets `query`, its moves and marks apply to the new
 * matches, but `value` may still be the old one.
 *
 * @typeParam T The type of the values.
 */
export interface SelectHandle<T> {
  /** The filter's text. Setting it puts the cursor at its end. */
  query: string;
  /** The value of the current entry, if there is one. */
  readonly value: T | undefined;
  /** The marked values, in the order of the answer. A `select` has none. */
  readonly marked: T[];
  /** Moves down by some rows, or up by a negative number. */
  move(rows: number): void;
  /** Marks the current entry of a `multiSelect`, or unmarks it. */
  toggle(): void;
  /** Does what Enter does by default. */
  done(): void;
  /** Does what Esc does by default. */
  cancel(): void;
}

export interface SelectSettings<T>
  extends CoreSettings, Resolved<FilterOptions> {
  readonly message: string | undefined;
  readonly header: string;
  readonly height: number;
  readonly query: string;
  readonly maxRows: number;
  readonly loop: boolean;
  readonly validate:
    | ((answer: T | T[], options: { signal: AbortSignal }) => unknown)
    | undefined;
  readonly required: boolean;
  readonly preview: Previewer<T> | undefined;
  readonly keys: Bindings<WidgetAction<SelectHandle<T>>>;
  readonly accessible: boolean;
}

export interface Question<T> {
  /** All the entries of a list, those of a stream so far, or none for a search. */
  readonly entries: Entries<T>;
  readonly stream?: EntryStream<MenuEntry<T>>;
  readonly search?: EntrySearch<MenuEntries<T>>;
  readonly many: boolean;
  /** The values that are chosen at first. */
  readonly initial: readonly T[];
  readonly settings: SelectSettings<T>;
}
