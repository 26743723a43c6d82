/** How options are checked: a rule for each, with its default. */

import {
  type Bindings,
  checkIsOptions,
  checkMapping,
  isObject,
  show,
  toPairs,
} from "./checks.ts";

/**
 * Options as a call takes them: `null` counts as absent.
 *
 * @internal
 * @typeParam Options The options.
 */
export type Nullable<Options> = {
  [Name in keyof Options]: Options[Name] | null;
};

/** Options with every one filled in. */
export type Resolved<Options> = {
  [Name in keyof Options]-?: Exclude<Options[Name], undefined>;
};

/** An option's default, and a check that gives the value to keep or throws. */
export interface Rule<Value> {
  readonly default: Value;
  /** Whether `check` gets `null`, as it may be the value of an entry. */
  readonly takesNull?: boolean;
  check(value: unknown, name: string): Value;
}

export type Rules<S> = { readonly [Name in keyof S]: Rule<S[Name]> };

export function flag(fallback: boolean): Rule<boolean> {
  return typed(fallback, {
    is: (value) => typeof value === "boolean",
    wanted: "a boolean",
  });
}

export function text(fallback: string): Rule<string> {
  return typed(fallback, {
    is: (value) => typeof value === "string",
    wanted: "a string",
  });
}

/** A function, by default none. */
export function callback<Callback>(): Rule<Callback | undefined> {
  return typed<Callback | undefined>(undefined, {
    is: (value) => typeof value === "function",
    wanted: "a function",
  });
}

/** One of some words, by default the first. */
export function oneOf<const Value extends string>(
  ...values: Value[]
): Rule<Value> {
  const is = (value: unknown) => values.includes(value as Value);
  return typed(values[0]!, { is, wanted: `"${values.join('" or "')}"` });
}

/** Whether to ignore case. `"smart"` does unless there is a capital. */
export function caseRule(): Rule<boolean | "smart"> {
  const is = (value: unknown) =>
    typeof value === "boolean" || value === "smart";
  return typed<boolean | "smart">("smart", {
    is,
    wanted: 'a boolean or "smart"',
  });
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
        invalidValueMessage(name, {
          value,
          wanted: `a whole number from ${min} up${or}`,
        }),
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

/** A copy of `settings` with the changes made; `undefined` and `null` are the default. */
export function applyOptions<S>(
  rules: Rules<S>,
  changes: unknown,
  { settings = defaults(rules) }: { settings?: S } = {},
): S {
  changes ??= {};
  checkIsOptions(changes);
  const changed = { ...settings };
  for (const [name, value] of Object.entries(changes)) {
    checkName(rules, name, { verb: "set" });
    const rule = rules[name];
    changed[name] = value === undefined || (value === null && !rule.takesNull)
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

export function typed<Value>(
  fallback: Value,
  { is, wanted }: { is(value: unknown): boolean; wanted: string },
): Rule<Value> {
  return {
    default: fallback,
    check(value, name) {
      if (is(value)) return value as Value;
      throw new TypeError(invalidValueMessage(name, { value, wanted }));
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
          invalidValueMessage(name, { value, wanted: "a record of functions" }),
        );
      }
      const pairs = toPairs(value as Bindings<Action>);
      for (const pair of pairs) checkMapping(...pair);
      return Object.freeze(Object.fromEntries(pairs));
    },
  };
}

export function invalidValueMessage(
  name: string,
  { value, wanted }: { value: unknown; wanted: string },
): string {
  return `Cannot set "${name}" to ${show(value)}: it must be ${wanted}`;
}
