// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { SmtpClient, SmtpError } from "../../../smtp/mod.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { crawlingClock } from "../patient_time.ts";
import { replyingServer } from "../replying_server.ts";
import {
  failureOf,
  MESSAGE,
  refusingPort,
  scriptedServer,
  until,
} from "../scripted_server.ts";
import { slow } from "../../slow.ts";

const ACCOUNT = { username: "jo", password: "hunter2" };
const MODES = [[], ["PIPELINING"]];

const letters = (count) =>
  Array.from({ length: count }, (_, i) => ({ ...MESSAGE, to: `r${i}@b.test` }));
const sendAll = (client, count) =>
  Array.fromAsync(client.sendAll(letters(count)));

async function assertAllArrive(server, options, count) {
  await using client = new SmtpClient({ ...server.options, ...options });
  const outcomes = await sendAll(client, count);
  assert.deepEqual(outcomes.filter(({ sent }) => !sent), []);
  assert.deepEqual(
    server.messages.flatMap((m) => m.recipients).sort(),
    letters(count).map(({ to }) => to).sort(),
  );
}

Deno.test("pipelining decides what is sent before a reply is in", async () => {
  for (
    const [pipelining, greeting, behindMail, behindData] of [
      [undefined, "s.test ESMTP", true, false],
      [undefined, "s.test ESMTP Haraka/3.3.4 ready", true, false],
      [undefined, "s.test Dovecot (Debian) ready.", true, false],
      [undefined, "s.test ESMTP Postfix", true, true],
      ["auto", "s.test ESMTP Exim 4.96", true, true],
      ["auto", "s.test ESMTP OpenSMTPD", true, false],
      ["messages", "s.test", true, true],
      ["envelope", "s.test ESMTP Postfix", true, false],
      [false, "s.test ESMTP Postfix", false, false],
    ]
  ) {
    const seen = [false, false];
    await using server = scriptedServer({
      greeting: `220 ${greeting}`,
      MAIL: (_, peer) => void (seen[0] ||= peer.hasUnread),
      verdict: (_, peer) => void (seen[1] ||= peer.hasUnread),
    }, ["PIPELINING"]);
    await assertAllArrive(server, { pipelining, maxConnections: 1 }, 4);
    assert.deepEqual(seen, [behindMail, behindData], greeting);
  }
});

Deno.test("SmtpClient resends what a server refused for coming behind the data", async () => {
  for (const [pipelining, objections] of [["auto", 1], ["messages", 5]]) {
    let refusals = 0;
    await using server = scriptedServer({
      greeting: "220 s.test ESMTP Postfix",
      verdict: (_, peer) => void (peer.early = peer.hasUnread),
      MAIL: (_, peer) => peer.early ? (refusals++, "503 No") : undefined,
    }, ["PIPELINING"]);
    await assertAllArrive(server, { pipelining, maxConnections: 1 }, 10);
    assert.equal(refusals, objections);
  }
});

Deno.test("SmtpClient replaces a connection whose session takes no more", async () => {
  for (const extensions of MODES) {
    for (const step of ["MAIL", "RCPT", "DATA", "end"]) {
      let refusals = 0;
      const cap = (_, peer) =>
        peer.accepted === 10 ? (refusals++, "452 4.4.5 Enough") : undefined;
      await using server = await replyingServer({ [step]: cap }, extensions);
      const options = { maxConnections: 1, pipelining: "messages" };
      await assertAllArrive(server, options, 50);
      assert(refusals <= 1, "The limit is learnt");
    }
  }
});

Deno.test("SmtpClient keeps to the MAILMAX of LIMITS", async () => {
  const counts = [];
  await using server = await replyingServer({
    end: (_, { connection, accepted }) =>
      void (counts[connection] = accepted + 1),
  }, [
    "PIPELINING",
    "LIMITS X=1 MAILMAX=3 RCPTMAX=0",
  ]);
  await assertAllArrive(
    server,
    { maxConnections: 1, pipelining: "messages" },
    8,
  );
  assert.deepEqual(counts, [3, 3, 2]);
});

Deno.test("SmtpClient narrows to the messages that a server takes at once", async () => {
  let underWay = 0;
  let refusals = 0;
  await using server = await replyingServer({
    async end() {
      if (underWay === 3) return (refusals++, "432 4.3.2 Limit exceeded");
      underWay++;
      // The first three are held until the others have been refused.
      await until(() => refusals >= 2);
      underWay--;
    },
  }, ["PIPELINING"]);
  await assertAllArrive(server, {}, 80);
  assert.deepEqual([refusals, server.connections], [2, 5]);
});

Deno.test("SmtpClient remembers a failed set-up, and verify() asks afresh", async () => {
  using _ = crawlingClock();
  for (
    const [step, reply] of [["AUTH", "535 No"], ["AUTH", "454 Later"], [
      "greeting",
      "421 Busy",
    ]]
  ) {
    const script = { AUTH: "235 OK", [step]: reply };
    await using server = await replyingServer(script, ["AUTH PLAIN"]);
    await using client = new SmtpClient({ ...server.options, ...ACCOUNT });
    const errors = [
      ...(await sendAll(client, 300)).map(({ error }) => error),
      ...await Promise.all(letters(300).map((m) => failureOf(client.send(m)))),
    ];
    assert(errors.every(({ code }) => code === parseInt(reply)));
    assert(errors.every(({ retryable }) => retryable === reply < "5"));
    assert.equal(server.connections, 5);
    Object.assign(script, { AUTH: "235 OK", greeting: undefined });
    await client.verify();
    assert((await client.send(MESSAGE)).sent);
  }
});

Deno.test("SmtpClient fails one message, not the run, for one deferred login", async () => {
  await using server = await replyingServer({
    AUTH: (_, peer) => peer.connection === 0 ? "454 Later" : "235 OK",
  }, ["AUTH PLAIN"]);
  await using client = new SmtpClient({
    ...server.options,
    ...ACCOUNT,
    maxConnections: 1,
  });
  const outcomes = await sendAll(client, 4);
  assert.deepEqual(outcomes.map(({ sent }) => sent), [false, true, true, true]);
});

slow.test("SmtpClient retries while accessToken throws, unless that is permanent", async () => {
  await using server = await TestServer.start({ tls: false, accessToken: "t" });
  let failures = 7;
  const accessToken = () => failures-- > 0 ? assert.fail("Down") : "t";
  await assertAllArrive(server, { accessToken, retries: 3, retryDelay: 5 }, 30);

  let calls = 0;
  const revoked = new SmtpError("Revoked");
  await using client = new SmtpClient({
    ...server.options,
    accessToken: () => (calls++, Promise.reject(revoked)),
    retries: 3,
  });
  for (const { error } of await sendAll(client, 30)) {
    assert.deepEqual([error.retryable, error.cause], [false, revoked]);
  }
  assert(calls <= 5);
});

Deno.test("SmtpClient does no worse for having a backup that is down", async () => {
  using refusing = await refusingPort();
  await using server = await replyingServer({
    AUTH: (_, peer) => peer.connection === 0 ? "454 Later" : "235 OK",
  }, ["AUTH PLAIN"]);
  await assertAllArrive(server, {
    ...ACCOUNT,
    servers: ["127.0.0.1", "127.0.0.1"],
    ports: [server.options.ports, refusing.port],
    maxMessages: 1,
  }, 8);
});

Deno.test("SmtpClient stays with a backup only while the first server is down", async () => {
  using _ = crawlingClock();
  for (const [reply, counts] of [["451 Later", [9, 1]], ["554 No", [0, 10]]]) {
    await using first = await replyingServer({
      greeting: (_, peer) => peer.connection === 0 ? reply : undefined,
    });
    await using backup = await replyingServer();
    await using client = new SmtpClient({
      servers: ["127.0.0.1", "127.0.0.1"],
      ports: [first.options.ports, backup.options.ports],
      maxConnections: 1,
    });
    await sendAll(client, 10);
    assert.deepEqual([first.messages.length, backup.messages.length], counts);
  }
});

Deno.test("SmtpClient starts with the mechanism that worked", async () => {
  await using server = await replyingServer({
    AUTH: (line) => line.includes("PLAIN") ? "235 OK" : "535 No",
  }, ["AUTH PLAIN CRAM-MD5"]);
  await assertAllArrive(server, {
    ...ACCOUNT,
    maxConnections: 1,
    maxMessages: 1,
  }, 3);
  assert.equal(server.commands.filter((c) => c === "AUTH CRAM-MD5").length, 1);
});

Deno.test("SmtpClient.sendAll() goes on during a back-off, up to 1,000 messages", async () => {
  await using server = await replyingServer({
    RCPT: (line) =>
      /<r(?:\d*[05]0|0)@/.test(line) ? "452 4.2.2 Full" : undefined,
  }, ["PIPELINING"]);
  const controller = new AbortController();
  await using client = new SmtpClient({
    ...server.options,
    retries: 1,
    retryDelay: 1e9,
    signal: controller.signal,
  });
  const outcomes = [];
  const running = assert.rejects(async () => {
    for await (const outcome of client.sendAll(letters(3000))) {
      outcomes.push(outcome);
    }
  }, { name: "AbortError" });
  await until(() => server.messages.length === 980);
  await client.verify();
  controller.abort();
  await running;
  assert.deepEqual(outcomes.map((o) => o.message), letters(1000));
});

Deno.test("SmtpClient.send() sends a message as it was when it was handed over", async () => {
  await using server = await TestServer.start({ tls: false });
  await using client = new SmtpClient({ ...server.options, maxConnections: 1 });
  const message = { ...MESSAGE, to: [{ address: "" }], headers: {} };
  await Promise.all(
    letters(40).map(({ to }) => {
      message.to[0].address = message.subject = message.headers["X-To"] = to;
      return client.send(message, { recipients: message.to });
    }),
  );
  assert.deepEqual(
    server.messages.map((m) => [m.recipients[0], m.subject, m.header("X-To")]),
    letters(40).map(({ to }) => [to, to, to]),
  );
});

Deno.test("SmtpClient.verify() says what it found", async () => {
  await using server = await TestServer.start({
    ...ACCOUNT,
    mechanisms: ["LOGIN"],
    extensions: ["pipelining", "SIZE 1000", "LIMITS RCPTMAX=5"],
  });
  await using client = new SmtpClient(server.options);
  assert.deepEqual(await client.verify(), {
    server: "127.0.0.1",
    port: server.port,
    secure: true,
    mechanism: "LOGIN",
    extensions: ["PIPELINING", "SIZE 1000", "LIMITS RCPTMAX=5", "AUTH LOGIN"],
  });
});

Deno.test("SmtpClient sends alone what was refused for the envelope behind it", async () => {
  await using server = scriptedServer({
    verdict: (_, peer) =>
      peer.hasUnread ? "554 Synchronization error" : undefined,
  }, ["PIPELINING"]);
  await assertAllArrive(
    server,
    { pipelining: "messages", maxConnections: 1 },
    3,
  );
});

Deno.test("SmtpClient goes on after an abort of what its rateLimit held back", async () => {
  await using server = await replyingServer();
  await using client = new SmtpClient({ ...server.options, rateLimit: 5 });
  const controller = new AbortController();
  const first = client.send(MESSAGE);
  const second = client.send(MESSAGE, { signal: controller.signal });
  await first;
  controller.abort();
  await Promise.allSettled([second]);
  assert((await client.send(MESSAGE)).sent);
});
