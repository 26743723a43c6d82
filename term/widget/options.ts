/** The options that all widgets share, and how options are checked. */

import {
  type Bindings,
  checkIsOptions,
  checkMapping,
  isObject,
  show,
  toPairs,
} from "./checks.ts";
import { type Input, isInput } from "../input/byte_source.ts";
import { lacksUnicode } from "../process/system.ts";
import { isOutput, type Output, Sink } from "../screen/sink.ts";

/**
 * What a widget calls for a key, with the sequence that was read and itself.
 * Further keys wait for an async action, which may open another widget.
 */
export type WidgetAction<W> = (sequence: string, widget: W) => void;

/** The options of both {@linkcode Menu} and {@linkcode Pager}. */
export interface WidgetOptions<W> {
  /**
   * Where keys come from. A change counts from the next `interact()`.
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
   * The row of the box's top rule, from zero; or `"cursor"` to draw inline.
   *
   * @default {0}
   */
  line?: number | "cursor" | undefined;
  /**
   * The most rows of content, the two rules not counted.
   *
   * @default {25}
   */
  height?: number | undefined;
  /**
   * Further actions, by sequence. Those for hardwired keys are ignored.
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

/** Options with every one filled in. */
export type Resolved<Options> = {
  [Name in keyof Options]-?: Exclude<Options[Name], undefined>;
};

/** An option's default, and a check that gives the value to keep or throws. */
export interface Rule<Value> {
  readonly default: Value;
  check(value: unknown, name: string): Value;
}

export type Rules<S> = { readonly [Name in keyof S]: Rule<S[Name]> };

/** What the widget core needs of every widget. */
export interface CoreSettings {
  readonly input: Input;
  readonly output: Output;
  readonly ascii: boolean;
  readonly mouse: boolean;
}

/** The default of `ascii` depends on the output among the first `options`. */
export function coreRules(
  options: { output?: unknown } | null,
): Rules<CoreSettings> {
  const output = options?.output ?? Deno.stdout;
  const isConsole = isOutput(output) && Sink.of(output).isConsole;
  return {
    input: typed<Input>(Deno.stdin, isInput, "a ReadableStream or a reader"),
    output: typed<Output>(
      Deno.stdout,
      isOutput,
      "a WritableStream or a writer",
    ),
    ascii: flag(isConsole && lacksUnicode()),
    mouse: flag(false),
  };
}

export function widgetRules<W>(
  options: { output?: unknown },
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

export function flag(fallback: boolean): Rule<boolean> {
  return typed(fallback, (value) => typeof value === "boolean", "a boolean");
}

export function text(fallback: string): Rule<string> {
  return typed(fallback, (value) => typeof value === "string", "a string");
}

/** A function, by default none. */
export function callback<Callback>(): Rule<Callback | undefined> {
  const is = (value: unknown): value is Callback => typeof value === "function";
  return typed<Callback | undefined>(undefined, is, "a function");
}

export function count(
  fallback: number,
  min: number,
  { or = "" } = {},
): Rule<number> {
  return {
    default: fallback,
    check(value, name) {
      const isNumber = typeof value === "number";
      if (isNumber && Number.isInteger(value) && value >= min) return value;
      throw new (isNumber ? RangeError : TypeError)(
        invalidValueMessage(name, value, `a whole number from ${min} up${or}`),
      );
    },
  };
}

/** A count that may be `Infinity`. */
export function limit(fallback: number, min: number): Rule<number> {
  return {
    default: fallback,
    check: (value, name) =>
      value === Infinity ? value : count(fallback, min).check(value, name),
  };
}

export function defaults<S>(rules: Rules<S>): S {
  const names = Object.keys(rules) as (keyof S)[];
  return Object.fromEntries(
    names.map((name) => [name, rules[name].default]),
  ) as S;
}

/** A copy of `settings` with the changes made; `undefined` is the default. */
export function applyOptions<S>(
  rules: Rules<S>,
  changes: unknown,
  { settings = defaults(rules) }: { settings?: S } = {},
): S {
  checkIsOptions(changes);
  const changed = { ...settings };
  for (const [name, value] of Object.entries(changes)) {
    checkName(rules, name, { verb: "set" });
    const rule = rules[name];
    changed[name] = value === undefined
      ? rule.default
      : rule.check(value, name);
  }
  return changed;
}

export function checkName<S>(
  rules: Rules<S>,
  name: PropertyKey,
  { verb }: { verb: string },
): asserts name is keyof S {
  if (Object.hasOwn(rules, name)) return;
  throw new TypeError(
    `Cannot ${verb} ${show(name)}: there is no such option, use one of ${
      Object.keys(rules).join(", ")
    }`,
  );
}

function typed<Value>(
  fallback: Value,
  is: (value: unknown) => value is Value,
  wanted: string,
): Rule<Value> {
  return {
    default: fallback,
    check(value, name) {
      if (is(value)) return value;
      throw new TypeError(invalidValueMessage(name, value, wanted));
    },
  };
}

/** Keeps a copy, so that only `configure()` can change what the keys do. */
export function bindings<Action>(): Rule<Bindings<Action>> {
  return {
    default: Object.freeze({}),
    check(value, name) {
      if (!isObject(value)) {
        throw new TypeError(
          invalidValueMessage(name, value, "a record of functions"),
        );
      }
      const pairs = toPairs(value as Bindings<Action>);
      for (const pair of pairs) checkMapping(...pair);
      return Object.freeze(Object.fromEntries(pairs));
    },
  };
}

function invalidValueMessage(
  name: string,
  value: unknown,
  wanted: string,
): string {
  return `Cannot set "${name}" to ${show(value)}: it must be ${wanted}`;
}
