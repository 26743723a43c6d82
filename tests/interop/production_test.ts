// @ts-nocheck Tests need no type annotations.

// The programs of docs/production.md, with the flags that they name.

import assert from "node:assert/strict";
import { readText } from "../files.ts";
import { replyingServer, SILENCE, sourceOf } from "../smtp/replying_server.ts";
import { createProject } from "./folder.ts";
import { PG_BOSS, PgBoss } from "./pg_boss.ts";
import { startPostgres } from "./postgres.ts";
import { run } from "./programs.ts";
import { LOOPBACK, until } from "./servers/mail_server.ts";

const PAGE = readText("docs/production.md");
const [MERGE, WORKER, SIGTERM, SPAN] = [
  ...PAGE.matchAll(/^```ts ignore\n([^]*?)^```/gm),
].map(([, code]) => code.replace(/npm:pg-boss@\d+/, PG_BOSS));

/** A project that links to the clone, with `code` as its program, which must type-check. */
async function project(code, server) {
  const folder = await createProject();
  const cwd = folder.path;
  const flags = /^\/\/ deno run (.*) \w+\.ts/.exec(code)[1].split(" ");
  await folder.write("main.ts", code);
  await run(Deno.execPath(), [
    "check",
    `--config=${cwd}/deno.json`,
    `${cwd}/main.ts`,
  ]);
  const SMTP_URL = `smtp://${LOOPBACK}:${server.options.ports}`;
  return {
    cwd,
    start: (env) =>
      new Deno.Command(Deno.execPath(), {
        args: ["run", "-q", "--no-prompt", ...flags, "main.ts"],
        cwd,
        env: { SMTP_URL, ...env },
        stderr: "piped",
      }).spawn(),
    [Symbol.asyncDispose]: folder[Symbol.asyncDispose],
  };
}

const stderrOf = async (child) =>
  new TextDecoder().decode((await child.output()).stderr);
const reach = (what, isMet) => until(isMet, { what, log: () => "" });

Deno.test("The manual's mail merge resumes after Ctrl+C and SIGKILL", async () => {
  let [ends, child] = [0];
  await using server = await replyingServer({
    end() {
      const signal = { 20: "SIGINT", 200: "SIGKILL" }[++ends];
      if (signal) child.kill(signal);
    },
  }, ["PIPELINING"]);
  await using merge = await project(MERGE, server);
  const list = Array.from({ length: 300 }, (_, i) => `r${i}@b.test`);
  await Deno.writeTextFile(
    `${merge.cwd}/addresses.txt`,
    `${list.join("\r\n")}\r\n`,
  );
  assert.equal(await stderrOf(child = merge.start()), "");
  assert((await child.status).success && ends < 200);
  await stderrOf(child = merge.start());
  const lines = (await stderrOf(merge.start())).trim().split("\n");

  assert(lines.length <= 5, lines.join("\n"));
  for (const line of lines) assert.match(line, /may have been accepted/);
  const arrived = server.messages.flatMap(({ recipients }) => recipients);
  assert.equal(new Set(arrived).size, arrived.length);
  const reported = lines.map((line) => line.split(" ")[0]);
  assert.deepEqual(new Set([...arrived, ...reported]), new Set(list));
});

// The driver closes its sockets some time after it says so.
Deno.test("The manual's worker sends, and gives its jobs back at SIGTERM", {
  sanitizeOps: false,
  sanitizeResources: false,
}, async () => {
  let frozen = 0;
  await using server = await replyingServer({
    end: () => server.messages.length >= 3 ? (frozen++, SILENCE) : undefined,
  });
  await using stack = new AsyncDisposableStack();
  const { url } = stack.use(await startPostgres());
  const worker = stack.use(await project(WORKER + SIGTERM, server));
  const boss = stack.adopt(await new PgBoss(url).start(), (it) => it.stop());
  const jobs = async () =>
    (await boss.getDb().executeSql(
      "SELECT state, output FROM pgboss.job WHERE name = 'mail'",
    )).rows;
  const count = async (state) =>
    (await jobs()).filter((it) => it.state === state).length;
  const add = (length) =>
    boss.insert(
      "mail",
      Array.from({ length }, () => ({ data: { to: "kim@b.test" } })),
    );

  const child = stack.use(worker.start({ DATABASE_URL: url }));
  await reach("the queue", async () => await boss.getQueue("mail") !== null);
  await add(3);
  await reach("three mails", async () => await count("completed") === 3);
  await add(10);
  await reach(
    "a frozen server",
    async () => frozen === 5 && await count("active") === 10,
  );
  child.kill("SIGTERM");
  assert.equal(await stderrOf(child), "");
  assert((await child.status).success);

  const errors = (await jobs()).filter(({ state }) => state === "retry").map((
    it,
  ) => it.output);
  assert.equal(errors.filter((it) => it.retryable).length, 5);
  assert.equal(errors.filter((it) => it.maybeSent && it.messageId).length, 5);
});

Deno.test("The manual's span reaches a collector", async () => {
  await using server = await replyingServer({
    RCPT: (line) => line.includes("old") ? "550 Unknown" : undefined,
  });
  const spans = [];
  await using collector = Deno.serve({
    hostname: LOOPBACK,
    port: 0,
    onListen() {},
  }, async (request) => {
    const { resourceSpans = [] } = await request.json();
    spans.push(
      ...resourceSpans.flatMap((it) => it.scopeSpans).flatMap((it) => it.spans),
    );
    return Response.json({});
  });
  await using program = await project(
    `// deno run --allow-net --allow-env=SMTP_URL main.ts
    ${SPAN}
    const url = Deno.env.get("SMTP_URL") ?? "";
    await using client = new (await import("@telex/telex/smtp")).SmtpClient({ url });
    for (const to of ["kim@b.test", "old@b.test", "no address"]) {
      await send(client, { to }).catch(() => {});
    }`,
    server,
  );
  await stderrOf(program.start({
    OTEL_DENO: "true",
    OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://${LOOPBACK}:${collector.addr.port}`,
  }));
  assert.deepEqual(
    spans.map(({ name, status, events }) => [name, status.code, events.length]),
    [["send mail", 0, 0], ["send mail", 2, 0], ["send mail", 2, 1]],
  );
  const id = spans[0].attributes.find(({ key }) => key === "mail.message_id");
  assert(sourceOf(server.messages[0]).includes(id.value.stringValue));
});
