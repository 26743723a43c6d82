/**
 * When two values are the same: if they are identical, or else objects of equal
 * content. A program may make its values anew for each list or search.
 */

import { isObject } from "../widget/checks.ts";

/** How far into an object, and into the end of a string, a digest looks. */
const DIGEST_DEPTH = 2;
const DIGEST_CHARACTERS = 16;

/** Values to be found among entries. Each is found once. */
export class WantedValues<T> {
  readonly missing: Set<T>;
  #byDigest: Map<number, T[]> | undefined;
  /** Those of a digest by their content, once an entry has had that digest. */
  readonly #byContent = new Map<number, Map<string | undefined, T[]>>();

  constructor(values: Iterable<T>) {
    this.missing = new Set(values);
  }

  /** Whether any that is missing could be found by its content. */
  get hasObjects(): boolean {
    return this.missing.values().some(isObject);
  }

  /** Whether a missing value has this content. It is then no longer missing. */
  takeEqual(value: T): boolean {
    if (!isObject(value)) return false;
    this.#byDigest ??= Map.groupBy(this.missing, (it) => digestOf(it));
    const digest = digestOf(value);
    const candidates = this.#byDigest.get(digest);
    const content = candidates && contentOf(value);
    if (content === undefined) return false;
    if (!this.#byContent.has(digest)) {
      this.#byContent.set(digest, Map.groupBy(candidates!, contentOf));
    }
    const equal = this.#byContent.get(digest)!.get(content) ?? [];
    return equal.some((candidate) => this.missing.delete(candidate));
  }
}

/** None for what may have content that cannot be seen, such as a function or private fields. */
export function contentOf(value: unknown): string | undefined {
  if (!isObject(value)) return undefined;
  const content = Deno.inspect(value, {
    depth: 8,
    sorted: true,
    iterableLimit: Infinity,
    strAbbreviateSize: Infinity,
  });
  return content.endsWith(" {}") ? undefined : content;
}

/** A number that equal values share. It spares most of a million entries the cost of `contentOf`. */
function digestOf(value: unknown, depth = DIGEST_DEPTH): number {
  let digest = 0;
  if (typeof value === "number") return value | 0;
  if (typeof value === "string") {
    const start = Math.max(value.length - DIGEST_CHARACTERS, 0);
    for (let at = start; at < value.length; at++) {
      digest = digest * 31 + value.charCodeAt(at) | 0;
    }
  }
  if (!isObject(value) || depth === 0) return digest;
  if (value.constructor !== Object) {
    if (value instanceof Date) return +value | 0;
    if (value instanceof URL) return digestOf(value.href);
    if (ArrayBuffer.isView(value)) return value.byteLength;
  }
  // A sum, as the order of the properties does not count.
  for (const key in value) {
    digest = digest + digestOf(value[key], depth - 1) | 0;
  }
  return digest;
}
