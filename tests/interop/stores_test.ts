// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { kvStore, postgresStore } from "../../smtp/idempotency.ts";
import { SmtpClient } from "../../smtp/mod.ts";
import { checkStore } from "../smtp/idempotency/store_suite.ts";
import { replyingServer } from "../smtp/replying_server.ts";
import { startPostgres } from "./postgres.ts";
import { DRIVERS, LAX } from "./postgres_drivers.ts";

const MANUAL = Deno.readTextFileSync(
  `${import.meta.dirname}/../../docs/idempotency.md`,
);

Deno.test("postgresStore()", LAX, async (t) => {
  await using server = await startPostgres();
  await using admin = DRIVERS.pg(server.url);
  const keysIn = async (table) =>
    (await admin.query(`SELECT key FROM ${table}`)).rows.map(({ key }) => key);

  for (const [name, connect] of Object.entries(DRIVERS)) {
    await t.step(`with ${name}`, async (t) => {
      await using driver = connect(server.url);
      const { query } = driver;
      await admin.query("DROP TABLE IF EXISTS telex_idempotency");
      await checkStore(t, {
        open: (options) => postgresStore(query, options),
        remove: (key) => query(/`(DELETE .*?)`/.exec(MANUAL)[1], [key]),
      });

      await t.step(
        "creates its table when workers start together",
        async () => {
          for (let i = 0; i < 10; i++) {
            const table = `public.${name}_${i}`;
            await Promise.all(
              Array.from(
                { length: 10 },
                (_, key) =>
                  postgresStore(query, { table }).compareAndSet(
                    `${key}`,
                    undefined,
                    "a",
                  ),
              ),
            );
            assert.equal((await keysIn(table)).length, 10);
          }
        },
      );

      await t.step("deletes expired rows as new keys come", async () => {
        const table = `${name}_swept`;
        const brief = postgresStore(query, { table, expireIn: 1 });
        for (let i = 0; i < 50; i++) {
          await brief.compareAndSet(`${i}`, undefined, "a");
        }
        await admin.query("SELECT pg_sleep(0.01)");
        const lasting = postgresStore(query, { table, expireIn: 1e7 });
        const keys = Array.from({ length: 20 }, (_, i) => `new ${i}`);
        for (const key of keys) {
          await lasting.compareAndSet(key, undefined, "a");
        }
        assert.deepEqual((await keysIn(table)).sort(), keys.sort());
      });
    });
  }

  await t.step(
    "works in the manual's table, for a role that may create none",
    async () => {
      await admin.query("DROP TABLE telex_idempotency; CREATE ROLE app LOGIN");
      await using app = DRIVERS.pg(server.url.replace("telex@", "app@"));
      const store = postgresStore(app.query, { expireIn: 1e7 });
      await assert.rejects(store.get("k"), /permission denied/);
      await admin.query(/```sql\n([^]*?)```/.exec(MANUAL)[1]);
      await admin.query(
        "GRANT SELECT, INSERT, UPDATE, DELETE ON telex_idempotency TO app",
      );
      assert(await store.compareAndSet("k", undefined, "a"));
    },
  );

  await t.step("takes a reserved word as its table, and no SQL", async () => {
    assert.equal(
      await postgresStore(admin.query, { table: "order" }).get("k"),
      undefined,
    );
    assert.throws(
      () => postgresStore(admin.query, { table: "a; DROP TABLE b" }),
      /as "table"/,
    );
  });

  await t.step(
    "loses and doubles nothing when PostgreSQL crashes amid a list",
    async () => {
      await using smtp = await replyingServer({}, ["PIPELINING"]);
      const options = {
        ...smtp.options,
        idempotencyStore: postgresStore(admin.query),
        idempotencyKey: ({ to }) => to,
        retries: 8,
        retryDelay: 100,
      };
      const list = Array.from(
        { length: 600 },
        (_, i) => ({ to: `r${i}@b.test` }),
      );
      let restarting;
      for (const replayed of [false, true]) {
        await using client = new SmtpClient(options);
        for await (const outcome of client.sendAll(list)) {
          assert.deepEqual([outcome.error, outcome.replayed], [
            undefined,
            replayed,
          ]);
          if (outcome.message === list[50]) restarting ??= server.restart();
        }
        await restarting;
      }
      assert.equal(smtp.messages.length, list.length);
    },
  );
});

Deno.test("kvStore() over a file that is open several times", async (t) => {
  const folder = await Deno.makeTempDir();
  const kvs = [];
  for (let i = 0; i < 3; i++) kvs.push(await Deno.openKv(`${folder}/sent.db`));
  let opened = 0;
  await checkStore(t, {
    open: (options) => kvStore(kvs[opened++ % kvs.length], options),
    remove: (key) => kvs[0].delete(["telex", "idempotency", key]),
  });
  for (const kv of kvs) kv.close();
  await Deno.remove(folder, { recursive: true });
});
