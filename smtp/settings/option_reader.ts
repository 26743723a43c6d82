import { wrongType } from "../shared/check.ts";
import { LONGEST_DELAY } from "../shared/clock.ts";

/** The names in `T` of the options of type `V`. */
type NameOf<T, V> =
  & { [K in keyof T]-?: T[K] extends V | undefined ? K : never }[keyof T]
  & string;

/** Gives options by name, and throws for a wrong one. An absent one is `undefined`. */
export class OptionReader<T> {
  #options: T;

  constructor(options: T) {
    this.#options = options;
  }

  typed<K extends keyof T & string>(
    name: K,
    type: "string" | "boolean" | "function",
  ): T[K] {
    const value = this.#options[name];
    const actual: string = typeof value;
    if (value === undefined || actual === type) return value;
    throw wrongType(`"${name}"`, value, { expected: `a ${type}` });
  }

  choice<K extends keyof T & string>(name: K, choices: readonly T[K][]): T[K] {
    const value = this.#options[name];
    if (value === undefined || choices.includes(value)) return value;
    const spelt = choices.map((choice) => JSON.stringify(choice));
    throw new RangeError(
      `Cannot use ${JSON.stringify(value)} as "${name}": pass ${
        spelt.slice(0, -1).join(", ")
      } or ${spelt.at(-1)}`,
    );
  }

  number(name: NameOf<T, number>, range: Range): number | undefined {
    const value = this.#options[name];
    return value === undefined ? undefined : checkNumber(name, value, range);
  }

  count(name: NameOf<T, number>, least: number): number | undefined {
    return this.number(name, {
      expected: `a whole number of at least ${least}`,
      fits: (n) => n >= least && n === Math.floor(n),
    });
  }

  delay(name: NameOf<T, number>, least: number): number | undefined {
    const delay = this.number(name, {
      expected: `a number of milliseconds of at least ${least}`,
      fits: (n) => n >= least,
    });
    return delay && Math.min(delay, LONGEST_DELAY);
  }

  signal(name: NameOf<T, AbortSignal>): AbortSignal | undefined {
    const value: unknown = this.#options[name];
    if (value === undefined || value instanceof AbortSignal) return value;
    throw wrongType(`"${name}"`, value, { expected: "an AbortSignal" });
  }

  /** Wraps a callback that only watches, so that its errors cannot fail a send. */
  observer(name: keyof T & string): ((value: unknown) => void) | undefined {
    const observer = this.typed(name, "function");
    if (typeof observer !== "function") return undefined;
    const observe = async (value: unknown) => await observer(value);
    return (value) => void observe(value).catch(() => {});
  }
}

interface Range {
  readonly expected: string;
  fits(value: number): boolean;
}

export function checkNumber(
  name: string,
  value: unknown,
  { expected, fits }: Range,
): number {
  if (typeof value !== "number") {
    throw wrongType(`"${name}"`, value, { expected: "a number" });
  }
  if (fits(value)) return value;
  throw new RangeError(`Cannot use ${value} as "${name}": pass ${expected}`);
}
