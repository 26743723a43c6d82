// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { PgBoss } from "./pg_boss.ts";
import { Postfix } from "./postfix.ts";
import { startPostgres } from "./postgres.ts";
import { until } from "./servers/mail_server.ts";

const JOBS = 600;
const WORKERS = 3;
const KILLS_EACH = 3;
const MAX_CONNECTIONS = 5;

function startWorker(settings) {
  return new Deno.Command(Deno.execPath(), {
    args: [
      "run",
      "-qA",
      `${import.meta.dirname}/programs/queue_worker.ts`,
      JSON.stringify(settings),
    ],
    stdout: "piped",
  }).spawn();
}

/** Sends SIGKILL once the worker has finished `count` mails, and so is amid others. */
async function killAfter(worker, count) {
  for await (const dots of worker.stdout.values({ preventCancel: true })) {
    if ((count -= dots.length / 2) <= 0) break;
  }
  await kill(worker);
}

async function kill(worker) {
  worker.kill("SIGKILL");
  await worker.output();
}

for (const store of ["PostgreSQL", "Deno KV"]) {
  const name =
    `Workers of pg-boss that are killed double no mail, with keys in ${store}`;
  // The driver closes its sockets some time after it says so.
  Deno.test(
    name,
    { sanitizeOps: false, sanitizeResources: false },
    async () => {
      await using stack = new AsyncDisposableStack();
      const postfix = stack.use(await Postfix.start({ hold: true }));
      const { url } = stack.use(await startPostgres());
      const folder = stack.adopt(
        await Deno.makeTempDir(),
        (it) => Deno.remove(it, { recursive: true }),
      );
      const path = store === "Deno KV" ? `${folder}/sent.db` : undefined;
      const options = {
        ...postfix.options("PLAIN"),
        maxConnections: MAX_CONNECTIONS,
      };

      // This one gives the jobs of a dead worker to the others.
      const boss = new PgBoss({
        connectionString: url,
        superviseIntervalSeconds: 1,
        monitorIntervalSeconds: 1,
      });
      stack.adopt(await boss.start(), () => boss.stop());
      await boss.createQueue("mail", { expireInSeconds: 8, retryLimit: 20 });
      await boss.insert(
        "mail",
        Array.from({ length: JOBS }, (_, n) => ({ data: { n } })),
      );

      await Promise.all(Array.from({ length: WORKERS }, async (_, i) => {
        for (let kills = 0; kills < KILLS_EACH; kills++) {
          await killAfter(
            startWorker({ url, path, options }),
            5 + 7 * kills + i,
          );
        }
      }));
      for (let i = 0; i < WORKERS; i++) {
        stack.adopt(startWorker({ url, path, options }), kill);
      }
      let done;
      await until(async () => {
        await new Promise((resolve) => setTimeout(resolve, 200));
        ({ rows: done } = await boss.getDb().executeSql(
          "SELECT output FROM pgboss.job WHERE name = 'mail' AND state = 'completed'",
        ));
        return done.length === JOBS;
      }, { what: "the end of the jobs", log: () => postfix.log() });

      // A Message-ID names the job, and the process that sent it.
      const jobOf = (id) => id.split(/[<.@]/)[1];
      const processOf = (id) => id.split(/[<.@]/)[2];
      const idsOf = (fact) =>
        done.filter(({ output }) => output[fact]).map(({ output }) =>
          output.messageId
        );
      const [held, inDoubt] = [await postfix.held(), idsOf("maybeSent")];
      assert.equal(
        new Set(held.map(jobOf)).size,
        held.length,
        "A mail is doubled",
      );
      assert.deepEqual(
        held.filter((id) => !inDoubt.includes(id)).sort(),
        idsOf("sent").sort(),
      );
      assert.equal(idsOf("sent").length + inDoubt.length, JOBS);
      for (const { length } of Map.groupBy(inDoubt, processOf).values()) {
        assert(length <= MAX_CONNECTIONS, `A kill left ${length} in doubt`);
      }
      assert(
        inDoubt.length > 0 && idsOf("replayed").length > 0,
        "The kills missed",
      );
      console.log(
        `${WORKERS * KILLS_EACH} kills: ${inDoubt.length} in doubt, of which ${
          JOBS - held.length
        } never arrived; ${idsOf("replayed").length} replayed`,
      );
    },
  );
}
