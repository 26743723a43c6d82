import type { IdempotencyStore } from "../settings/options.ts";
import { checkString, quote, wrongType } from "../shared/check.ts";
import { readShape, type Shape } from "../shared/shape.ts";
import { readExpireIn } from "./expire_in.ts";

/**
 * Runs one statement with `$1` placeholders, outside any transaction, and gives its rows
 * as objects: in an array, or in the `rows` of a result.
 */
export type PostgresQuery = (
  sql: string,
  values: string[],
) => PromiseLike<readonly unknown[] | { readonly rows: readonly unknown[] }>;

/** The options of {@linkcode postgresStore}. */
export interface PostgresStoreOptions {
  /**
   * How long a key is kept after its last write, in milliseconds. Its mail can
   * then go again, so choose a time longer than your queue's retry period. Each
   * new key deletes a few expired rows.
   *
   * @default {Infinity}
   */
  expireIn?: number | null | undefined;
  /**
   * The table's name, in lower case, with its schema if you like.
   * @default {"telex_idempotency"}
   */
  table?: string | null | undefined;
}

const OPTIONS: Shape<PostgresStoreOptions> = {
  name: "the options of postgresStore()",
  keys: ["expireIn", "table"],
};

interface Row {
  readonly record?: string;
}

const TABLE_REGEXP = /^(?:[a-z_][a-z\d_]{0,62}\.)?[a-z_][a-z\d_]{0,62}$/;

/**
 * Keeps idempotency keys in a table of PostgreSQL, which it creates if that is missing.
 * Any driver fits.
 *
 * @example With a pool of `npm:pg`
 * ```ts
 * import { type PostgresQuery, postgresStore } from "@telex/telex/smtp/idempotency";
 *
 * export const storeIn = (pool: { query: PostgresQuery }) =>
 *   postgresStore((sql, values) => pool.query(sql, values));
 * ```
 *
 * @param query Runs a statement, and gives its rows.
 * @param options The table, and how long keys are kept.
 * @returns A value for `idempotencyStore`.
 */
export function postgresStore(
  query: PostgresQuery,
  options?: PostgresStoreOptions | null,
): IdempotencyStore {
  if (typeof query !== "function") {
    throw wrongType("the query of postgresStore()", query, {
      expected: "a function, such as (sql, values) => pool.query(sql, values)",
    });
  }
  const { table = "telex_idempotency", expireIn } = readShape(
    options ?? {},
    OPTIONS,
  );
  const sql = statements(quoteTable(table), readExpireIn(expireIn));
  let exists = false;

  // Calls do not share one attempt to create the table, as that may hang for good.
  async function run(statement: string, values: string[]): Promise<Row[]> {
    try {
      if (!exists) await query(sql.create, []);
      exists = true;
      return rowsOf(await query(statement, values));
    } catch (error) {
      exists = false;
      throw error;
    }
  }

  return {
    get: async (key) => (await run(sql.select, [key]))[0]?.record,
    async compareAndSet(key, expected, text) {
      const rows =
        await (expected === undefined
          ? run(sql.insert, [key, text])
          : run(sql.update, [key, text, expected]));
      return rows.length > 0;
    },
  };
}

function statements(
  table: string,
  expireIn: number | undefined,
): Record<"create" | "select" | "insert" | "update", string> {
  const expiry = expireIn ? `now() + ${expireIn} * interval '1 ms'` : "NULL";
  const live = "key = $1 AND (expires_at IS NULL OR expires_at > now())";
  // Each new key clears a few old ones away, so the table needs no sweeper.
  const sweep = `WITH swept AS (
    DELETE FROM ${table} WHERE key = ANY (ARRAY(
      SELECT key FROM ${table} WHERE expires_at <= now() AND key <> $1
      ORDER BY expires_at LIMIT 4 FOR UPDATE SKIP LOCKED)))`;
  return {
    // IF NOT EXISTS fails when workers start together, and for a role that may create none.
    create: `DO $$ BEGIN
      IF to_regclass('${table}') IS NULL THEN
        CREATE TABLE ${table} (
          key text PRIMARY KEY, record text NOT NULL, expires_at timestamptz);
        CREATE INDEX ON ${table} (expires_at) WHERE expires_at IS NOT NULL;
      END IF;
    EXCEPTION WHEN duplicate_table OR duplicate_object OR unique_violation THEN NULL;
    END $$`,
    select: `SELECT record FROM ${table} WHERE ${live}`,
    insert: `${expireIn ? sweep : ""}
      INSERT INTO ${table} AS old (key, record, expires_at) VALUES ($1, $2, ${expiry})
      ON CONFLICT (key) DO UPDATE SET record = $2, expires_at = ${expiry}
      WHERE old.expires_at <= now() RETURNING key`,
    update: `UPDATE ${table} SET record = $2, expires_at = ${expiry}
      WHERE ${live} AND record = $3 RETURNING key`,
  };
}

function quoteTable(table: string): string {
  if (TABLE_REGEXP.test(checkString('"table"', table))) {
    return table.replace(/\w+/g, '"$&"');
  }
  throw new SyntaxError(
    `Cannot use ${
      quote(table)
    } as "table": pass a name of lower-case letters, digits and "_", such as "mail.sent"`,
  );
}

function rowsOf(
  result: Awaited<ReturnType<PostgresQuery>>,
): Row[] {
  const rows = Array.isArray(result)
    ? result
    : (result as { rows?: unknown })?.rows;
  if (Array.isArray(rows) && !Array.isArray(rows[0])) return rows;
  throw wrongType("the result of the query of postgresStore()", result, {
    expected: "the rows, each as an object",
  });
}
