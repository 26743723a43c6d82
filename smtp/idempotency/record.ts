// What a store holds under a key. docs/idempotency.md gives the format, which every
// later release must go on reading.

import type { Rejection } from "../protocol/transaction.ts";
import { utf8 } from "../shared/bytes.ts";
import { quote } from "../shared/check.ts";
import { type AddrSpec, canonical } from "../shared/mailbox.ts";

const VERSION = 1;

/** The most characters that are kept of a text that a server sent. */
const LONGEST_REPLY = 300;

/** RFC 5322, section 2.1.1. Only a raw message can have a longer Message-ID. */
const LONGEST_LINE = 998;

/** What a send that has ended gave, besides its accepted recipients. */
export interface Receipt {
  readonly server: string;
  readonly port: number;
  readonly secure: boolean;
  readonly mechanism: string | undefined;
  readonly response: string | undefined;
  readonly attempts: number;
  readonly rejected: Rejection[];
}

/** How far a mail has come. */
export interface Standing {
  readonly messageId: string;
  /** Those who have it. */
  readonly accepted: string[];
  /** Those for whom the end of the data may have left, with no reply on record. */
  readonly claimed?: readonly string[] | undefined;
  /** Present once the mail is sent, and nothing is left to do. */
  readonly receipt?: Receipt | undefined;
}

export interface KeyRecord extends Standing {
  readonly accepted: AddrSpec[];
  readonly claimed: readonly string[];
  /** When it was written, in milliseconds since 1970. */
  readonly at: number;
}

/** The mail that a record is about. */
export interface KeyedMail {
  readonly key: string;
  readonly recipients: readonly AddrSpec[];
}

/** A rejection less its address, at which the text is cut into parts. */
interface Refusal {
  readonly code: number;
  readonly enhancedCode?: string | undefined;
  readonly text: readonly string[];
}

interface Stored {
  readonly version: number;
  readonly id: string;
  readonly at: number;
  readonly messageId: string;
  readonly recipients: string;
  readonly states: string;
  readonly result?: Omit<Receipt, "rejected"> & {
    readonly refusals: readonly Refusal[];
  };
}

/**
 * Each call gives another text, so that a compare-and-set sees any write in between.
 * It has under 32,768 characters, as Deno KV may count two bytes for each.
 */
export function writeRecord(
  { messageId, accepted, claimed = [], receipt }: Standing,
  { recipients }: KeyedMail,
): string {
  const states = new Map<string, string>();
  const refusals: string[] = [];
  for (const address of accepted) states.set(address, "+");
  for (const address of claimed) states.set(address, "?");
  for (const rejection of receipt?.rejected ?? []) {
    states.set(rejection.address, enter(rejection, refusals).toString(36));
  }
  const ordered = sorted(recipients);
  const stored: Stored = {
    version: VERSION,
    id: crypto.randomUUID(),
    at: Date.now(),
    messageId: messageId.slice(0, LONGEST_LINE),
    recipients: digest(ordered),
    states: ordered.map((address) => states.get(address) ?? "-").join(""),
    result: receipt && {
      server: receipt.server,
      port: receipt.port,
      secure: receipt.secure,
      mechanism: receipt.mechanism,
      response: receipt.response && shorten(receipt.response),
      attempts: receipt.attempts,
      refusals: refusals.map((refusal) => JSON.parse(refusal)),
    },
  };
  return JSON.stringify(stored);
}

/** Gives nothing if the mail certainly reached no one. */
export function readRecord(
  text: string,
  { key, recipients }: KeyedMail,
): KeyRecord | undefined {
  const { at, messageId, states, result, ...stored } = parse(text, key);
  if (/^-+$/.test(states)) return undefined;
  const ordered = sorted(recipients);
  if (stored.recipients !== digest(ordered)) {
    throw new RangeError(
      `Cannot use the idempotency key ${
        quote(key)
      }: it names a mail to other recipients, give each mail a key of its own`,
    );
  }
  if (states.length !== ordered.length) throw unreadable(key);
  const stateOf = new Map(ordered.map((address, i) => [address, states[i]!]));
  const those = (state: string) =>
    recipients.filter((address) => stateOf.get(address) === state);
  const record = { at, messageId, accepted: those("+"), claimed: those("?") };
  if (!result) return record;
  const { server, port, secure, mechanism, response, attempts } = result;
  const rejected = recipients.flatMap((address) => {
    const refusal = result.refusals[parseInt(stateOf.get(address)!, 36)];
    if (!refusal) return [];
    const { text, ...codes } = refusal;
    return { address, ...codes, diagnostic: text.join(address) } as Rejection;
  });
  return {
    ...record,
    receipt: { server, port, secure, mechanism, response, attempts, rejected },
  };
}

function parse(text: string, key: string): Stored {
  let stored: Partial<Stored> | null = null;
  try {
    stored = JSON.parse(text);
  } catch {
    // It is refused below.
  }
  const { version, at, messageId, recipients, states, result } = stored ?? {};
  if (typeof version === "number" && version !== VERSION) {
    throw unreadable(
      key,
      `it has version ${version} and this release of Telex knows only ${VERSION}, upgrade Telex`,
    );
  }
  const whole = version === VERSION && typeof at === "number" &&
    [messageId, recipients, states].every((it) => typeof it === "string") &&
    /^[-+?\da-z]+$/.test(states!) &&
    (result === undefined || Array.isArray(result?.refusals) &&
        result.refusals.every((refusal) => Array.isArray(refusal?.text)));
  if (whole) return stored as Stored;
  throw unreadable(key);
}

function unreadable(
  key: string,
  reason =
    "it is damaged or not Telex's, check whether the mail was sent and delete the record",
): SyntaxError {
  return new SyntaxError(
    `Cannot read the record of the idempotency key ${quote(key)}: ${reason}`,
  );
}

/**
 * Gives the place of a rejection among `refusals`, of which there are at most 36.
 * As they fill up, a new one loses its text, and then all of its codes but the class.
 */
function enter(rejection: Rejection, refusals: string[]): number {
  const { address, code, enhancedCode, diagnostic } = rejection;
  const text = shorten(diagnostic).split(address);
  const placeOf = (refusal: Refusal, room: number) => {
    const json = JSON.stringify(refusal);
    if (refusals.includes(json)) return refusals.indexOf(json);
    return refusals.length < room ? refusals.push(json) - 1 : undefined;
  };
  return placeOf({ code, enhancedCode, text }, 20) ??
    placeOf({ code, enhancedCode, text: [] }, 34) ??
    placeOf({ code: code < 500 ? 450 : 550, text: [] }, 36)!;
}

function shorten(text: string): string {
  return text.slice(0, LONGEST_REPLY).toWellFormed();
}

/** A later call may list the same recipients in another order. */
function sorted(recipients: readonly AddrSpec[]): readonly AddrSpec[] {
  if (recipients.length === 1) return recipients;
  const byCanonical = new Map(recipients.map((it) => [canonical(it), it]));
  return [...byCanonical.keys()].sort().map((it) => byCanonical.get(it)!);
}

/** 64-bit FNV-1a. It shows a mistake, and Web Crypto would cost each message a thread's turn. */
function digest(ordered: readonly AddrSpec[]): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of utf8(ordered.map(canonical).join("\n"))) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  }
  return hash.toString(16).padStart(16, "0");
}
