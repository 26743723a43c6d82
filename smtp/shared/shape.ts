// Objects and lists as users give them. Past these functions, nothing is null.

import { quote, wrongType } from "./check.ts";

/** The keys that an object may have. */
export interface Shape<T> {
  /** What errors call the object, such as "a message". */
  readonly name: string;
  readonly keys: readonly (keyof T & string)[];
  /** What to do in place of the keys that other mailers have. */
  readonly replacements?: Readonly<Record<string, string>>;
}

/** `T` with no property that is null. */
export type Present<T> = { [K in keyof T]: Exclude<T[K], null> };

/** A promise has no keys, and so would pass for an empty record. */
export function isRecord(value: unknown): value is object {
  return typeof value === "object" && value !== null &&
    !(value instanceof Promise);
}

/** Refuses unknown keys: a misspelt one would silently lose what it holds. */
export function checkShape<T>(value: T, shape: Shape<T>): void {
  if (!isRecord(value) || Array.isArray(value)) {
    throw wrongType(shape.name, value, { expected: "an object" });
  }
  for (const key of Object.keys(value)) {
    if ((shape.keys as readonly string[]).includes(key)) continue;
    throw new TypeError(
      `Cannot use ${quote(key)} in ${shape.name}: ${cureFor(key, shape)}`,
    );
  }
}

/** Checks an object's keys, and copies those whose value is neither null nor undefined. */
export function readShape<T>(value: T, shape: Shape<T>): Present<T> {
  checkShape(value, shape);
  const copy: Partial<T> = {};
  for (const key of shape.keys) {
    if (isPresent(value[key])) copy[key] = value[key];
  }
  return copy as Present<T>;
}

/** Copies one value or a list of them into a list, less the absent ones. */
export function listOf<T>(
  value: T | readonly (T | null | undefined)[] | null | undefined,
): NonNullable<T>[] {
  if (Array.isArray(value)) return value.filter(isPresent);
  return isPresent(value) ? [value as NonNullable<T>] : [];
}

export function isPresent<T>(value: T): value is NonNullable<T> {
  return value !== undefined && value !== null;
}

/** Takes the empty string, which a database or a form gives for none, as absent. */
export function unlessEmpty<T>(
  value: T | "" | null | undefined,
): T | undefined {
  return value === "" ? undefined : value ?? undefined;
}

function cureFor<T>(key: string, { keys, replacements }: Shape<T>): string {
  if (replacements && Object.hasOwn(replacements, key)) {
    return replacements[key]!;
  }
  const meant = keys.find((known) => simplified(known) === simplified(key));
  return meant ? `use "${meant}"` : `use one of ${keys.join(", ")}`;
}

function simplified(key: string): string {
  return key.toLowerCase().replace(/[_-]|s$/g, "");
}
