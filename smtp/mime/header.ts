// The header as a whole: which fields stand when several sources give them.

import { type Field, listField } from "./field.ts";

/** RFC 5322 allows each of these once. */
const SINGLE = new Set([
  "from",
  "sender",
  "reply-to",
  "to",
  "cc",
  "bcc",
  "subject",
  "date",
  "message-id",
  "in-reply-to",
  "references",
  "mime-version",
]);

const MERGED = /^(?:resent-)?(?:to|cc|bcc)$|^reply-to$/;

/**
 * Leaves one of each field that may stand only once: recipient lists are joined,
 * and of the others the first counts. Empty address fields are dropped.
 */
export function settle(fields: readonly Field[]): Field[] {
  const settled: Field[] = [];
  const seen = new Set<string>();
  const repeated = new Set<string>();
  for (const field of fields) {
    const { key } = field;
    if (field.addresses?.length === 0) continue;
    if (!seen.has(key)) settled.push(field);
    else if (MERGED.test(key)) repeated.add(key);
    else if (!SINGLE.has(key)) settled.push(field);
    seen.add(key);
  }
  if (repeated.size === 0) return settled;
  return settled.map((field) => {
    if (!repeated.has(field.key)) return field;
    const all = fields.flatMap((f) => f.key === field.key ? f.addresses! : []);
    return listField(field.text.slice(0, field.key.length), all);
  });
}

/** The `stored` fields of a finished message or part that no `given` one replaces. */
export function notReplaced(
  stored: readonly Field[],
  given: readonly Field[],
): Field[] {
  if (stored.length === 0) return [];
  const keys = new Set(given.map(({ key }) => key));
  return stored.filter(({ key }) => !(SINGLE.has(key) && keys.has(key)));
}

export function find(fields: readonly Field[], key: string): Field | undefined {
  return fields.find((field) => field.key === key);
}

export function isResent({ key }: Field): boolean {
  return key.startsWith("resent-");
}

/** Each resending puts a block of Resent-* fields on top. This gives the newest. */
export function newestResent(fields: readonly Field[]): Field[] {
  const block = new Map<string, Field>();
  for (const field of fields) {
    const older = isResent(field)
      ? block.has(field.key)
      : field.key === "received" && block.size > 0;
    if (older) break;
    if (isResent(field)) block.set(field.key, field);
  }
  return [...block.values()];
}
