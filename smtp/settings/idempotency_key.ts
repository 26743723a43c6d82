import type { Message } from "../mime/input/message.ts";
import { quote, wrongType } from "../shared/check.ts";
import type { IdempotencyStore } from "./options.ts";

export type KeyOption = string | ((message: Message) => string) | undefined;

const LONGEST_KEY = 256;

export function readKeyOption(option: KeyOption): KeyOption {
  if (option === undefined || typeof option === "function") return option;
  return checkKey('"idempotencyKey"', option);
}

export function keyFor(
  message: Message,
  option: KeyOption,
): string | undefined {
  if (typeof option !== "function") return option;
  return checkKey('the result of "idempotencyKey"', option(message));
}

/** For an option that holds for many messages. */
export function checkKeyVaries(option: KeyOption): void {
  if (typeof option !== "string") return;
  throw new TypeError(
    'Cannot use one "idempotencyKey" for many messages: pass a function that gives each message a key of its own',
  );
}

export function checkKeyHasStore(option: KeyOption, store: unknown): void {
  if (option === undefined || store !== undefined) return;
  throw new TypeError(
    'Cannot use "idempotencyKey" without "idempotencyStore": give the client or sendMessage() one, such as kvStore(await Deno.openKv("sent.db"))',
  );
}

export function checkStore(
  store: IdempotencyStore | undefined,
): IdempotencyStore | undefined {
  if (store === undefined) return undefined;
  const { get, compareAndSet } = store;
  if (typeof get === "function" && typeof compareAndSet === "function") {
    return store;
  }
  throw wrongType('"idempotencyStore"', store, {
    expected:
      "kvStore(kv), postgresStore(query), or an object with get() and compareAndSet()",
  });
}

function checkKey(name: string, key: unknown): string {
  if (typeof key !== "string") {
    throw wrongType(name, key, {
      expected: 'a string, such as "invoice/1042"',
    });
  }
  const refused = (cure: string) =>
    new RangeError(`Cannot use ${quote(key)} as ${name}: ${cure}`);
  const long = key.length > LONGEST_KEY && [...key].length > LONGEST_KEY;
  if (key === "" || long) throw refused(`pass 1 to ${LONGEST_KEY} characters`);
  // PostgreSQL cannot hold the first, and UTF-8 would make two keys one by the second.
  if (key.includes("\0") || !key.isWellFormed()) {
    throw refused("remove its NUL or lone surrogate");
  }
  return key;
}
