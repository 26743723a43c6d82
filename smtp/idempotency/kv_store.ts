import type { IdempotencyStore } from "../settings/options.ts";
import { reasonOf, wrongType } from "../shared/check.ts";
import { readShape, type Shape } from "../shared/shape.ts";
import { readExpireIn } from "./expire_in.ts";

/** What {@linkcode kvStore} uses of a `Deno.Kv`. */
export interface Kv {
  /** Reads an entry. */
  get(key: string[]): Promise<{ value: unknown; versionstamp: string | null }>;
  /** Begins an atomic operation. */
  atomic(): KvAtomic;
}

/**
 * What {@linkcode kvStore} uses of a `Deno.AtomicOperation`.
 *
 * @internal
 */
export interface KvAtomic {
  /** Makes it depend on an entry's version. */
  check(check: { key: string[]; versionstamp: string | null }): KvAtomic;
  /** Adds a write. */
  set(key: string[], value: unknown, options?: { expireIn?: number }): KvAtomic;
  /** Carries it out. */
  commit(): Promise<{ ok: true; versionstamp: string } | { ok: false }>;
}

/** The options of {@linkcode kvStore}. */
export interface KvStoreOptions {
  /**
   * How long a key is kept after its last write, in milliseconds. Its mail can
   * then go again, so choose a time longer than your queue's retry period.
   *
   * @default {Infinity}
   */
  expireIn?: number | null | undefined;
}

const OPTIONS: Shape<KvStoreOptions> = {
  name: "the options of kvStore()",
  keys: ["expireIn"],
};

/** So many entries' versions are remembered, which saves reading them again before a write. */
const MOST_REMEMBERED = 256;

/** How often a call is made while another process has the file locked. */
const MOST_TRIES = 200;

interface Versioned {
  readonly text: string | undefined;
  readonly versionstamp: string | null;
}

/** Deno KV deletes an entry some time after it has expired, so the value says when that is. */
interface Value {
  readonly record: string;
  readonly expiresAt: number;
}

/**
 * Keeps idempotency keys in Deno KV, under `["telex", "idempotency", key]`. Several
 * processes may share one local file.
 *
 * @example Keep each key for 30 days
 * ```ts
 * import { type Kv, kvStore } from "@telex/telex/smtp/idempotency";
 *
 * export const storeIn = (kv: Kv) => kvStore(kv, { expireIn: 30 * 86_400_000 });
 * ```
 *
 * @param kv What `await Deno.openKv(path)` gives. It stays yours to close.
 * @param options How long keys are kept.
 * @returns A value for `idempotencyStore`.
 */
export function kvStore(
  kv: Kv,
  options?: KvStoreOptions | null,
): IdempotencyStore {
  if (typeof kv?.atomic !== "function") {
    throw wrongType("the database of kvStore()", kv, {
      expected: "what Deno.openKv(path) gives",
    });
  }
  const expireIn = readExpireIn(readShape(options ?? {}, OPTIONS).expireIn);
  const known = new Map<string, Versioned>();

  function remember(key: string, entry: Versioned): Versioned {
    known.delete(key);
    known.set(key, entry);
    if (known.size > MOST_REMEMBERED) known.delete(known.keys().next().value!);
    return entry;
  }

  async function read(key: string): Promise<Versioned> {
    const { value, versionstamp } = await unlocked(() => kv.get(pathOf(key)));
    return remember(key, { text: textOf(value), versionstamp });
  }

  async function write(
    key: string,
    text: string,
    over: Versioned,
  ): Promise<boolean> {
    const path = pathOf(key);
    const value: string | Value = expireIn
      ? { record: text, expiresAt: Date.now() + expireIn }
      : text;
    const result = await unlocked(() =>
      kv.atomic()
        .check({ key: path, versionstamp: over.versionstamp })
        .set(path, value, expireIn ? { expireIn } : {})
        .commit()
    );
    if (result.ok) remember(key, { text, versionstamp: result.versionstamp });
    return result.ok;
  }

  return {
    get: async (key) => (await read(key)).text,
    async compareAndSet(key, expected, text) {
      let entry = known.get(key);
      if (!entry || entry.text !== expected) entry = await read(key);
      for (; entry.text === expected; entry = await read(key)) {
        if (await write(key, text, entry)) return true;
      }
      return false;
    },
  };
}

function pathOf(key: string): string[] {
  return ["telex", "idempotency", key];
}

function textOf(value: unknown): string | undefined {
  if (value === null || typeof value === "string") return value ?? undefined;
  const { record, expiresAt } = value as Value;
  return Date.now() >= expiresAt ? undefined : String(record);
}

/** While another process writes to the file, a call fails at once and changes nothing. */
async function unlocked<T>(call: () => Promise<T>): Promise<T> {
  for (let tries = 1;; tries++) {
    try {
      return await call();
    } catch (error) {
      const locked = reasonOf(error).includes("database is locked");
      if (!locked || tries === MOST_TRIES) throw error;
    }
    const pause = Math.random() * Math.min(tries, 50);
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}
