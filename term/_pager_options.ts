import { show } from "./_checks.ts";
import { type CoreSettings, flag, type Rules, text } from "./_options.ts";
import { AUTO, Encoding } from "./document/encoding.ts";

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
   * `"auto"` recognises UTF-8, UTF-16 and Windows-1252.
   *
   * @default {"auto"}
   */
  encoding?: string | undefined;
}

export interface TextSettings {
  readonly wrap: boolean;
  readonly lineNumbers: boolean;
  readonly encoding: string;
}

export type PagerSettings = CoreSettings & TextSettings;

export function textRules(wrap: boolean): Rules<TextSettings> {
  return {
    wrap: flag(wrap),
    lineNumbers: flag(false),
    encoding: { default: AUTO, check: checkEncoding },
  };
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
