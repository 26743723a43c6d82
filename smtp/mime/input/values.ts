// The values of a message's fields, each read from all its forms into one.

import type { AddressItem } from "../address_list.ts";
import { readLine } from "../../shared/text.ts";
import { checkString, quote, wrongType } from "../../shared/check.ts";
import type { HeaderPair } from "../field.ts";
import { checkHeaderSize } from "../limits.ts";
import type { Address, Addresses, MessageHeaders } from "../message.ts";
import { readDateHeader } from "./date.ts";
import { isPresent, isRecord, listOf } from "../../shared/shape.ts";

const ID_LIST_REGEXP = /^(?:in-reply-to|references)$/i;
const FOLD_REGEXP = /\r?\n(?=[ \t<])/g;
/** Where `""` can only mean that there is none. */
const NEVER_EMPTY_REGEXP = /^(?:(?:resent-)?(?:date|message-id)|content-id)$/i;
const DATE_NAME_REGEXP = /^(?:resent-)?date$/i;
const LIST_FOLD_REGEXP = /,\r?\n[ \t]/g;

/** How many levels of arrays an address list may have. */
const NESTING = 8;

/** Message identifiers, which may be folded as they were received. */
export function readIds(name: string, value: unknown): string[] {
  return listOf(value)
    .map((ids) => unfold(readLine(name, ids), FOLD_REGEXP, " ").trim())
    .filter(Boolean);
}

function unfold(text: string, fold: RegExp, joint: string): string {
  checkHeaderSize(text.length);
  return text.replace(fold, joint);
}

export function readAddressItems(
  name: string,
  value: Addresses | null | undefined,
): AddressItem[] | undefined {
  if (!isPresent(value)) return undefined;
  const flat = Array.isArray(value) && value.some(Array.isArray)
    ? (value as unknown[]).flat(NESTING) as Address[]
    : value as string | Address;
  return listOf<string | Address>(flat).map((item) => {
    if (typeof item === "string") {
      const folded = item.includes("\n");
      return readLine(
        name,
        folded ? unfold(item, LIST_FOLD_REGEXP, ", ") : item,
      );
    }
    if (typeof item.address !== "string") {
      if (Object.hasOwn(item, "address")) {
        throw wrongType(`an "address" in ${name}`, item.address, {
          expected: "a string such as name@domain, or leave that mailbox out",
        });
      }
      throw wrongType(name, item, { expected: addressCure(item) });
    }
    return {
      name: readLine(`a name in ${name}`, item.name ?? ""),
      address: item.address,
    };
  });
}

/** A record is never read as names and addresses: its keys may as well be misspelt fields. */
function addressCure(item: unknown): string {
  const usual = "a string or { name, address }";
  if (Object(item).constructor !== Object) return usual;
  const keys = Object.keys(item as object);
  const other = keys.find((key) => key === "mail" || key === "email");
  if (other) return `${usual}, with "address" in place of "${other}"`;
  if (keys.includes("group")) {
    return 'a group as a string, such as "Team: jo@example.com, al@example.com;"';
  }
  return `${usual}, or an array with one for each mailbox`;
}

/** Reads a record, pairs, or `{ key, value }` objects, keeping their order and repeats. */
export function readHeaders(
  headers: MessageHeaders | null | undefined,
): HeaderPair[] | undefined {
  if (!isPresent(headers)) return undefined;
  const refusal = (value: unknown) =>
    wrongType('"headers"', value, {
      expected: "a record or [name, value] pairs",
    });
  if (!isRecord(headers)) throw refusal(headers);
  if ("key" in headers && "value" in headers) {
    throw new TypeError(
      'Cannot use { key, value } as "headers": it could be one field or two, put it in an array',
    );
  }
  const entries = Symbol.iterator in headers
    ? headers
    : Object.entries(headers);
  const pairs: HeaderPair[] = [];
  for (const entry of listOf<object>([...entries])) {
    const pair = "key" in Object(entry)
      ? [Reflect.get(entry, "key"), Reflect.get(entry, "value")]
      : entry;
    if (!Array.isArray(pair) || pair.length !== 2) throw refusal(entry);
    const name = checkString("a header name", pair[0]);
    for (const value of listOf(pair[1])) {
      if (value === "" && NEVER_EMPTY_REGEXP.test(name)) continue;
      pairs.push([name, readHeaderValue(name, value)]);
    }
  }
  return pairs;
}

function readHeaderValue(name: string, value: unknown): string {
  const label = `the ${quote(name).slice(1, -1)} header`;
  if (Number.isFinite(value) || typeof value === "bigint") return String(value);
  if (typeof value !== "string") {
    throw wrongType(label, value, {
      expected: "value" in Object(value)
        ? 'its "value" alone, as plain text, which is encoded and folded for you'
        : "a string or a number, which is encoded and folded for you",
    });
  }
  if (ID_LIST_REGEXP.test(name)) return readIds(label, value).join(" ");
  const line = readLine(label, value);
  return DATE_NAME_REGEXP.test(name) ? readDateHeader(line) : line;
}

/**
 * An error of a Node stream, such as a missing file, would end the process while
 * the message waits. With a listener, reading the stream reports it instead.
 */
export function readContent<T>(content: T): T {
  const stream = content as { pipe?: unknown; on?(...args: unknown[]): void };
  if (typeof stream?.pipe === "function") stream.on?.("error", () => {});
  return content;
}
