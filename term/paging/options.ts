import { isObject, show } from "../widget/checks.ts";
import type { CoreSettings } from "../widget/options.ts";
import {
  caseRule,
  count,
  flag,
  type Resolved,
  type Rules,
  text,
} from "../widget/rules.ts";
import { TAB_WIDTH } from "../text/text.ts";
import { AUTO, Encoding } from "../document/encoding.ts";

/** How {@linkcode Pager} and {@linkcode page} show a text. */
export interface TextOptions {
  /**
   * Whether long lines wrap, rather than scroll sideways. `w` switches it.
   *
   * @default {false for a `Pager`, true for `page`}
   */
  wrap?: boolean | undefined;
  /**
   * Whether lines are numbered. `#` switches it.
   *
   * @default {false}
   */
  lineNumbers?: boolean | undefined;
  /**
   * The encoding of a file or stream, by any label that `TextDecoder` knows.
   *
   * `"auto"` recognises UTF-16 by its byte-order mark or its zeros. Otherwise
   * each line is UTF-8 if it can be, a stray byte aside, and Windows-1252 if
   * not.
   *
   * @default {"auto"}
   */
  encoding?: string | undefined;
  /**
   * Where to start. In `page` that is in the first source, and `follow` takes precedence.
   *
   * @default {1}
   */
  start?: PageStart | undefined;
  /**
   * Whether searches ignore case. `"smart"` does unless the pattern has a capital.
   *
   * @default {"smart"}
   */
  ignoreCase?: boolean | "smart" | undefined;
  /**
   * The columns from one tab stop to the next.
   *
   * @default {8}
   */
  tabWidth?: number | undefined;
}

/** A place in a text: a line's number from one, the end, or the first match of a pattern. */
export type PageStart = number | "end" | { readonly search: string };

export interface PagerSettings extends CoreSettings, Resolved<TextOptions> {
  /** Only `page` has these. */
  readonly header?: number;
  readonly inline?: boolean;
  readonly quitOnInterrupt?: boolean;
}

export function textRules(wrap: boolean): Rules<Resolved<TextOptions>> {
  return {
    wrap: flag(wrap),
    lineNumbers: flag(false),
    encoding: { default: AUTO, check: checkEncoding },
    start: { default: 1, check: checkStart },
    ignoreCase: caseRule(),
    tabWidth: count(TAB_WIDTH, 1),
  };
}

export function checkStart(value: unknown, name: string): PageStart {
  if (value === "end") return value;
  if (isObject(value) && typeof value.search === "string") {
    return { search: value.search };
  }
  return count(1, 1, { or: ', "end" or { search }' }).check(value, name);
}

function checkEncoding(value: unknown, name: string): string {
  const label = text(AUTO).check(value, name);
  try {
    return new Encoding(label).label;
  } catch {
    throw new RangeError(
      `Cannot set "${name}" to ${
        show(label)
      }: give a label that TextDecoder knows, such as "shift_jis"`,
    );
  }
}
