import { wrongType } from "./mime/check.ts";

/** Timers take no longer delay. */
const LONGEST_DELAY = 2 ** 31 - 1;

export function checkType<T>(
  name: string,
  value: T | undefined,
  type: "string" | "boolean" | "function",
): T | undefined {
  const actual: string = typeof value;
  if (value === undefined || actual === type) return value;
  throw wrongType(`"${name}"`, value, `a ${type}`);
}

export function checkNumber(
  name: string,
  value: number | undefined,
  expected: string,
  fits: (value: number) => boolean,
): number | undefined {
  if (value === undefined) return undefined;
  if (typeof value !== "number") {
    throw wrongType(`"${name}"`, value, "a number");
  }
  if (fits(value)) return value;
  throw new RangeError(`Cannot use ${value} as "${name}": pass ${expected}`);
}

export function checkCount(
  name: string,
  value: number | undefined,
  least: number,
): number | undefined {
  return checkNumber(
    name,
    value,
    `a whole number of at least ${least}`,
    (n) => n >= least && n === Math.floor(n),
  );
}

export function checkDelay(
  name: string,
  value: number | undefined,
  least: number,
): number | undefined {
  const expected = `a number of milliseconds of at least ${least}`;
  const delay = checkNumber(name, value, expected, (n) => n >= least);
  return delay && Math.min(delay, LONGEST_DELAY);
}

/** Wraps a callback that only watches, so that its faults cannot decide a message's fate. */
export function checkObserver<T>(
  name: string,
  observer: ((value: T) => void) | undefined,
): ((value: T) => void) | undefined {
  if (!checkType(name, observer, "function")) return undefined;
  return (value) => void Promise.try(observer!, value).catch(() => {});
}
