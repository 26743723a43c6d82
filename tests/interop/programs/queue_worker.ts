// @ts-nocheck Tests need no type annotations.

// Sends the jobs of pg-boss, and prints a dot for each. Its keys are in Deno KV if it is
// given a `path`, and else in PostgreSQL.

import { PgBoss } from "../pg_boss.ts";
import { kvStore, postgresStore } from "../../../smtp/idempotency.ts";
import { SmtpClient } from "../../../smtp/mod.ts";

const { url, path, options } = JSON.parse(Deno.args[0]);
const boss = new PgBoss({
  connectionString: url,
  supervise: false,
  schedule: false,
});
await boss.start();
const client = new SmtpClient({
  ...options,
  idempotencyStore: path
    ? kvStore(await Deno.openKv(path))
    : postgresStore((sql, values) => boss.getDb().executeSql(sql, values)),
});

async function send({ id, data: { n } }) {
  const output = await client.send({
    from: "jo@a.test",
    to: `r${n}@b.test`,
    messageId: `${n}.${Deno.pid}@a.test`,
    text: "Hello",
  }, { idempotencyKey: `job/${n}` }).catch((error) => {
    if (!error.maybeSent) throw error;
    return { maybeSent: true, messageId: error.messageId };
  });
  console.log(".");
  return { id, status: "completed", output };
}

await boss.work("mail", {
  batchSize: 20,
  localConcurrency: 3,
  pollingIntervalSeconds: 0.5,
  perJobResults: true,
}, (jobs) => Promise.all(jobs.map(send)));
