// Telex with a key for each message, in a store that counts its calls.

import { kvStore, postgresStore } from "../../../smtp/idempotency.ts";
import { SmtpClient } from "../../../smtp/mod.ts";
import { letters, measure, workload } from "./workload.ts";

const { store: place, connections, replay } = workload.keys!;

async function openStore() {
  if (!place) return undefined;
  if (!place.startsWith("postgres:")) return kvStore(await Deno.openKv(place));
  const { default: pg } = await import("pg");
  const pool = new pg.Pool({ connectionString: place, allowExitOnIdle: true });
  return postgresStore((sql, values) => pool.query(sql, values));
}

const store = await openStore();
const calls = { reads: 0, writes: 0 };
await using client = new SmtpClient({
  servers: "127.0.0.1",
  ports: workload.port,
  useTls: false,
  pipelining: "messages",
  maxConnections: connections,
  idempotencyStore: store && {
    get: (key) => (calls.reads++, store.get(key)),
    compareAndSet: (...args) => (calls.writes++, store.compareAndSet(...args)),
  },
});
await measure(async () => {
  let sent = 0;
  const outcomes = client.sendAll(letters(), {
    idempotencyKey: store && (({ to }) => `order/${to}`),
  });
  for await (const outcome of outcomes) {
    sent += +(outcome.sent && outcome.replayed === replay);
  }
  return sent;
}, calls);
