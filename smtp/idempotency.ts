/**
 * Stores for `idempotencyKey`, with which a mail goes at most once across crashes and
 * machines: Deno KV for one machine, and PostgreSQL for many.
 *
 * ```ts
 * import { SmtpClient } from "@telex/telex/smtp";
 * import { type Kv, kvStore } from "@telex/telex/smtp/idempotency";
 *
 * // With await Deno.openKv("sent.db"), this is safe to run again.
 * export async function sendInvoice(kv: Kv, url: string, id: number) {
 *   await using client = new SmtpClient({ url, idempotencyStore: kvStore(kv) });
 *   return await client.send(
 *     { from: "shop@example.com", to: "kim@example.com", text: `Invoice ${id}` },
 *     { idempotencyKey: `invoice/${id}` },
 *   );
 * }
 * ```
 *
 * @module
 */

export {
  type Kv,
  kvStore,
  type KvStoreOptions,
} from "./idempotency/kv_store.ts";
export {
  type PostgresQuery,
  postgresStore,
  type PostgresStoreOptions,
} from "./idempotency/postgres_store.ts";
export type { IdempotencyStore } from "./settings/options.ts";
