/** The options that all widgets share. */

import type { Bindings } from "./checks.ts";
import { lookRules, type LookSettings } from "./look.ts";
import {
  bindings,
  count,
  flag,
  limit,
  type Resolved,
  type Rules,
  typed,
} from "./rules.ts";
import type { Texts } from "./texts.ts";
import type { Theme } from "./theme.ts";
import { type Input, isInput } from "../input/byte_source.ts";
import { lacksUnicode } from "../process/system.ts";
import { isOutput, type Output, Sink } from "../screen/sink.ts";

/**
 * What a widget calls for a key, with the sequence that was read and itself.
 * Further keys wait for an async action, which may open another widget.
 */
export type WidgetAction<W> = (sequence: string, widget: W) => void;

/**
 * The options of both {@linkcode Menu} and {@linkcode Pager}. `null` counts as
 * absent.
 */
export interface WidgetOptions<W> {
  /**
   * Where keys come from. Piped stdin is read as keys; {@linkcode keyboard}
   * gives the terminal instead. A change counts from the next `interact()`.
   *
   * @default {Deno.stdin}
   */
  input?: Input | undefined;
  /**
   * Where to draw. A change counts from the next `interact()`.
   *
   * @default {Deno.stdout}
   */
  output?: Output | undefined;
  /**
   * The column of the box's left edge, from zero.
   *
   * @default {0}
   */
  column?: number | undefined;
  /**
   * The row of the box's top border, from zero; or `"cursor"` to draw inline.
   * Resizing the terminal clears the whole screen, unless the box is inline.
   *
   * @default {0}
   */
  line?: number | "cursor" | undefined;
  /**
   * The most rows of content. The two borders and an entry's `description` are
   * added to that. A box leaves one row of the terminal free.
   *
   * @default {25}
   */
  height?: number | undefined;
  /**
   * Further actions, by sequence. Those for keys that cannot be remapped are
   * ignored.
   *
   * @default {{}}
   */
  actions?: Bindings<WidgetAction<W>> | undefined;
  /**
   * Further actions, by the key names of {@linkcode Bind.key}.
   *
   * @default {{}}
   */
  keys?: Bindings<WidgetAction<W>> | undefined;
  /**
   * Whether the box has sides.
   *
   * @default {false for a menu, true for a pager}
   */
  framed?: boolean | undefined;
  /**
   * Whether all that the widget itself draws is ASCII.
   *
   * @default {whether the locale or `TERM` calls for it, if they may be read}
   */
  ascii?: boolean | undefined;
  /**
   * Words to show in place of the English ones.
   *
   * @default {{}}
   */
  texts?: Texts | undefined;
  /**
   * Styles and marks to use in place of the default ones.
   *
   * @default {{}}
   */
  theme?: Theme | undefined;
  /**
   * Whether the wheel and clicks count. The terminal then cannot select text.
   * A change counts from the next `interact()`.
   *
   * @default {false}
   */
  mouse?: boolean | undefined;
}

/** Options of a widget's `interact()`. */
export interface InteractOptions {
  /**
   * Ends the interaction, which then rejects with the signal's reason.
   *
   * @default {undefined}
   */
  signal?: AbortSignal | undefined;
}

/** What the widget core needs of every widget. */
export interface CoreSettings extends LookSettings {
  readonly input: Input;
  readonly output: Output;
  readonly mouse: boolean;
}

/** The default of `ascii` depends on the output among the first `options`. */
export function coreRules(
  options: { output?: unknown } | null | undefined,
): Rules<CoreSettings> {
  const output = options?.output ?? Deno.stdout;
  const isConsole = isOutput(output) && Sink.of(output).isConsole;
  return {
    input: typed<Input>(Deno.stdin, {
      is: isInput,
      wanted: "a ReadableStream or a reader",
    }),
    output: typed<Output>(
      Deno.stdout,
      { is: isOutput, wanted: "a WritableStream or a writer" },
    ),
    ascii: flag(isConsole && lacksUnicode()),
    mouse: flag(false),
    ...lookRules(),
  };
}

export function widgetRules<W>(
  options: { output?: unknown } | undefined,
  { framed }: { framed: boolean },
): Rules<Resolved<WidgetOptions<W>>> {
  return {
    ...coreRules(options),
    column: count(0, 0),
    line: {
      default: 0,
      check: (value, name) =>
        value === "cursor"
          ? value
          : count(0, 0, { or: ', or "cursor"' }).check(value, name),
    },
    height: limit(25, 1),
    actions: bindings(),
    keys: bindings(),
    framed: flag(framed),
  };
}
