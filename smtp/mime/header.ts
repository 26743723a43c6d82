// The header as a whole: which fields stand when several sources give them.

import { addressesIn, checkCount } from "./address_list.ts";
import { isAscii } from "../shared/bytes.ts";
import { quote } from "../shared/check.ts";
import { type Field, isBlind, listField, makeField, valueOf } from "./field.ts";

/** RFC 5322, MIME and the RFCs on mailing lists allow each of these once. */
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
  "content-id",
  "content-description",
  "content-disposition",
  "list-id",
  "list-unsubscribe-post",
]);

const MERGED_REGEXP =
  /^(?:(?:resent-)?(?:to|cc|bcc)|reply-to|list-(?:help|(?:un)?subscribe|post|owner|archive))$/;

/**
 * Leaves one of each field that may stand only once: lists of addresses or URLs are
 * joined, and of the others the first counts. Empty address fields are dropped.
 */
export function settle(fields: readonly Field[]): Field[] {
  const settled: Field[] = [];
  const seen = new Set<string>();
  let repeated: Set<string> | undefined;
  for (const field of fields) {
    const { key } = field;
    if (field.addresses?.length === 0) continue;
    if (!seen.has(key)) settled.push(field);
    else if (MERGED_REGEXP.test(key)) (repeated ??= new Set()).add(key);
    else if (!SINGLE.has(key)) settled.push(field);
    seen.add(key);
  }
  if (!repeated) return settled;
  return settled.map((field) =>
    repeated.has(field.key)
      ? merge(fields.filter(({ key }) => key === field.key))
      : field
  );
}

function merge(fields: readonly Field[]): Field {
  const { key, text, addresses } = fields[0]!;
  const name = text.slice(0, key.length);
  if (!addresses) {
    const urls = new Set(fields.map(valueOf).filter(Boolean));
    return makeField(name, [...urls].join(", "));
  }
  const all = fields.flatMap((field) => field.addresses!);
  checkCount(Math.max(all.length, addressesIn(all).length));
  return listField(name, all);
}

/** The fields that go on the wire, written out. */
export function join(fields: readonly Field[]): string {
  let text = "";
  for (const field of fields) if (!isBlind(field)) text += field.text;
  return text;
}

/** Writes the fields of a part inside a multipart. */
export function partHeader(fields: readonly Field[]): string {
  const text = join(settle(fields));
  if (isAscii(text)) return text;
  throw new SyntaxError(
    `Cannot use ${
      quote(text)
    } inside a multipart: only the message's own header can hold an address that is not ASCII`,
  );
}

/**
 * The Sender that RFC 5322 asks for where there are several authors, if it is missing.
 * `prefix` is "Resent-" or empty.
 */
export function missingSender(
  fields: readonly Field[],
  prefix: string,
): Field[] {
  const family = prefix.toLowerCase();
  const sender = find(fields, `${family}sender`);
  const senders = sender?.addresses;
  if (senders && (senders.length > 1 || addressesIn(senders).length > 1)) {
    throw new RangeError(
      `Cannot use several addresses as the ${prefix}Sender header: give one`,
    );
  }
  const from = find(fields, `${family}from`)?.addresses;
  if (sender || !from || addressesIn(from).length < 2) return [];
  const authors = from.flatMap((entry) =>
    "members" in entry ? entry.members : [entry]
  );
  return [listField(`${prefix}Sender`, authors.slice(0, 1))];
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
