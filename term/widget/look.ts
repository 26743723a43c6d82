/** A widget's look: the default theme and texts, with the program's own laid over them. */

import { isObject, show } from "./checks.ts";
import { english } from "./english.ts";
import { invalidValueMessage, type Rule, type Rules } from "./rules.ts";
import type { FullTexts, Texts } from "./texts.ts";
import { ASCII, type FullTheme, type Theme, tint, UNICODE } from "./theme.ts";
import { measure, parse, plainOf, type Styler } from "../text/text.ts";

export interface LookSettings {
  readonly theme: Theme;
  readonly texts: Texts;
  readonly ascii: boolean;
}

export interface Look extends FullTheme {
  readonly texts: FullTexts;
  /** The accent for whole words. The default one cannot be read on white, so it is the program's or none. */
  readonly emphasis: Styler;
  /** A match in a pager. */
  readonly found: Styler;
  /** A `Menu` has a pointer only if the program gives one. */
  readonly menuPointer: string;
  readonly rule: string;
  readonly side: string;
  readonly corners: readonly string[];
}

type Table = Readonly<Record<string, unknown>>;

/** The marks that lines are built from, and how many cells each must have. */
const CELLS: Readonly<Record<string, number>> = { border: 6, ellipsis: 1 };

/** A look stays the same object while these do, so that what was laid out with it can be kept. */
const looks = new WeakMap<
  Theme,
  Omit<LookSettings, "theme"> & { look: Look }
>();

export function lookRules(): Rules<Omit<LookSettings, "ascii">> {
  return {
    theme: overrides(() => UNICODE, checkThemePart),
    texts: overrides(() => english(UNICODE), checkText),
  };
}

export function lookOf(
  { theme, texts, ascii, accessible }: LookSettings & { accessible?: boolean },
): Look {
  const known = looks.get(theme);
  if (known?.texts === texts && known.ascii === ascii) return known.look;
  const full = overlay(ascii ? ASCII : UNICODE, { theme });
  const [rule, side, ...corners] = full.border;
  const look = {
    ...full,
    texts: overlay(english(full, accessible), { texts }),
    marked: (theme.accent ? full.accent : tint("green"))(full.marked),
    done: tint("green")(full.done),
    cancelled: tint("yellow")(full.cancelled),
    emphasis: theme.accent ? full.accent : String,
    found: theme.match ? full.match : full.highlight,
    menuPointer: theme.pointer ?? "",
    rule: rule!,
    side: side!,
    corners,
  };
  looks.set(theme, { texts, ascii, look });
  return look;
}

/** A string stands in for a function, and what a function gives is checked. */
function overlay<Full extends Table>(
  defaults: Full,
  option: { theme: Theme } | { texts: Texts },
): Full {
  const [name, given] = Object.entries(option)[0]!;
  const own = Object.entries(given).map(([key, value]) => {
    if (typeof defaults[key] === "string") return [key, value];
    return [key, (...values: unknown[]) => {
      // A style that adds brackets would show them around nothing.
      if (name === "theme" && values[0] === "") return "";
      const text = typeof value === "function" ? value(...values) : value;
      if (typeof text === "string") return text;
      throw new TypeError(
        `Cannot show ${show(text)}: "${name}.${key}" must give a string`,
      );
    }];
  });
  return { ...defaults, ...Object.fromEntries(own) };
}

/** The rule for an option that replaces some of a table. It keeps a copy, without what is absent. */
function overrides<Given>(
  defaults: () => Table,
  check: (
    value: unknown,
    part: { key: string; usual: unknown },
  ) => string | void,
): Rule<Given> {
  return {
    default: Object.freeze({}) as Given,
    check(given, name) {
      if (!isObject(given) || Array.isArray(given)) {
        throw new TypeError(
          invalidValueMessage(name, { value: given, wanted: "an object" }),
        );
      }
      const table = defaults();
      const kept = Object.entries(given).filter(([key, value]) => {
        if (!Object.hasOwn(table, key)) {
          throw new TypeError(
            `Cannot set "${name}.${key}": there is no such key, use one of ${
              Object.keys(table).join(", ")
            }`,
          );
        }
        if (value === undefined || value === null) return false;
        const wanted = check(value, { key, usual: table[key] });
        if (!wanted) return true;
        const isWrongValue = typeof value === typeof table[key];
        throw new (isWrongValue ? RangeError : TypeError)(
          invalidValueMessage(`${name}.${key}`, { value, wanted }),
        );
      });
      return Object.freeze(Object.fromEntries(kept)) as Given;
    },
  };
}

/** Gives what the value must be, if it is not. */
function checkText(
  value: unknown,
  { usual }: { usual: unknown },
): string | void {
  if (typeof value === "string" || typeof value === typeof usual) return;
  return typeof usual === "string" ? "a string" : "a string or a function";
}

/** Gives what the value must be, if it is not. */
function checkThemePart(
  value: unknown,
  { key, usual }: { key: string; usual: unknown },
): string | void {
  if (typeof value !== typeof usual) return `a ${typeof usual}`;
  const cells = CELLS[key];
  if (cells === undefined) return;
  const characters = [...value as string];
  if (characters.length === cells && characters.every(isNarrow)) return;
  return cells === 1 ? "one narrow character" : `${cells} narrow characters`;
}

function isNarrow(character: string): boolean {
  return measure(character) === 1 && plainOf(parse(character)) === character;
}
