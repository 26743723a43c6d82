// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { SmtpClient } from "../../../smtp/mod.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { HANG_UP, replyingServer, SILENCE } from "../replying_server.ts";
import {
  failureOf,
  MESSAGE,
  scriptedServer,
  until,
} from "../scripted_server.ts";

const MODES = [[], ["PIPELINING"]];

const letter = (i) => ({ ...MESSAGE, to: `r${i}@b.test` });
const letters = (count) => Array.from({ length: count }, (_, i) => letter(i));
const addresses = (count) => letters(count).map(({ to }) => to);
const arrivals = (server) => server.messages.flatMap((m) => m.recipients);
const clientOf = (server, options) =>
  new SmtpClient({
    ...server.options,
    maxConnections: 1,
    pipelining: "messages",
    ...options,
  });
const sendEach = (client, messages) =>
  Promise.all(messages.map((m) => client.send(m)));

Deno.test("SmtpClient reuses one connection for sends that follow each other", async () => {
  for (const extensions of MODES) {
    await using server = await replyingServer({
      RCPT: (line) => line.includes("r1@") ? "550 No" : undefined,
      end: (_, peer) =>
        peer.recipients[0] === "r2@b.test" ? "554 Spam" : undefined,
    }, extensions);
    await using client = new SmtpClient(server.options);
    await client.verify();
    await client.verify();
    for (const message of letters(4)) {
      await client.send(message).catch(() => {});
    }
    assert.deepEqual(arrivals(server), ["r0@b.test", "r3@b.test"]);
    assert.equal(server.connections, 1);
  }
});

Deno.test("SmtpClient keeps to maxConnections and maxMessages", async () => {
  await using server = await replyingServer({}, ["PIPELINING"]);
  await using client = clientOf(server, { maxConnections: 3 });
  await sendEach(client, letters(30));
  assert.deepEqual([server.connections, server.messages.length], [3, 30]);

  const counts = [];
  await using other = await replyingServer({
    end: (_, { connection, accepted }) =>
      void (counts[connection] = accepted + 1),
  }, ["PIPELINING"]);
  await using frugal = clientOf(other, { maxMessages: 4 });
  await sendEach(frugal, letters(10));
  assert.deepEqual(counts, [4, 4, 2]);
});

Deno.test("SmtpClient sends the next envelope before the verdict is in", async () => {
  for (
    const extensions of MODES.filter((mode) => mode.includes("PIPELINING"))
  ) {
    await using server = scriptedServer({
      // A client that waited for the verdict would wait for ever.
      verdict: (_, peer) => peer.accepted < 4 ? peer.more() : undefined,
    }, extensions);
    await using client = clientOf(server, { timeout: 5000 });
    const outcomes = await Array.fromAsync(client.sendAll(letters(5)));
    assert(outcomes.every(({ sent }) => sent));
    assert.deepEqual(arrivals(server), addresses(5));
  }
});

Deno.test("SmtpClient goes in lock-step where pipelining is not offered", async () => {
  for (const extensions of [[], ["CHUNKING"]]) {
    await using server = await TestServer.start({ tls: false, extensions });
    await using client = clientOf(server);
    await sendEach(
      client,
      letters(5).map((m) => ({
        ...m,
        cc: "c@b.test",
        attachments: [{ content: new Uint8Array(6e5) }],
      })),
    );
    assert.equal(server.messages.length, 5);
  }
});

Deno.test("SmtpClient keeps each pipelined message's fate apart", async () => {
  for (const extensions of MODES) {
    await using server = await replyingServer({
      MAIL: (line) => line.includes("banned") ? "550 No" : undefined,
      RCPT: (line) => line.includes("bad") ? "550 No" : undefined,
      end: (_, { message }) =>
        message.text.includes("spam") ? "554 Spam" : undefined,
    }, extensions);
    await using client = clientOf(server);
    const faults = [
      { cc: "bad@b.test" },
      { from: "banned@a.test" },
      { text: "spam\n" },
      { cc: "jö@b.test" },
      { to: "nonsense" },
    ];
    const messages = letters(11).map((m, i) =>
      i % 2 ? { ...m, ...faults[i >> 1] } : m
    );
    const outcomes = await Array.fromAsync(client.sendAll(messages));
    assert.deepEqual(outcomes.map((o) => o.message), messages);
    assert.deepEqual(
      outcomes.map((o) => o.error?.code ?? o.error?.name ?? o.sent),
      [
        true,
        false,
        true,
        550,
        true,
        554,
        true,
        "SmtpError",
        true,
        "SyntaxError",
        true,
      ],
    );
    assert.deepEqual(
      arrivals(server),
      addresses(11).filter((_, i) => i % 2 === 0),
    );
  }
});

Deno.test("SmtpClient replaces a connection that the server closed or tired of", async () => {
  for (const extensions of MODES) {
    await using server = scriptedServer({
      MAIL: (_, peer) => peer.accepted === 20 ? "421 Enough" : undefined,
    }, extensions);
    await using client = clientOf(server);
    await client.send(letter("first"));
    server.hangUp();
    await sendEach(client, letters(50));
    assert.deepEqual(arrivals(server).slice(1), addresses(50));
    server.hangUp();
    await client.verify();
    assert.equal(server.connections, 5);
  }
});

Deno.test("SmtpClient makes do with as many connections as the server allows", async () => {
  await using server = await replyingServer({
    greeting: (_, peer) =>
      peer.connection > 0 ? "421 Too many connections" : undefined,
  });
  await using client = clientOf(server, { maxConnections: 4 });
  await sendEach(client, letters(30));
  assert.deepEqual([server.messages.length, server.connections], [30, 4]);
});

Deno.test("SmtpClient does not try a wrong password once for each waiting message", async () => {
  await using server = await replyingServer({ AUTH: "535 No" }, ["AUTH PLAIN"]);
  await using client = clientOf(server, {
    maxConnections: 2,
    username: "jo",
    password: "hunter2",
  });
  const errors = await Promise.all(
    letters(50).map((m) => failureOf(client.send(m))),
  );
  assert(errors.every(({ code }) => code === 535));
  assert.equal(server.connections, 2);
  assert.doesNotMatch(
    Deno.inspect([client, errors[0]], { depth: 9, showHidden: true }),
    /hunter2/,
  );
});

Deno.test("SmtpClient closes a connection that has been idle", async () => {
  await using server = scriptedServer();
  await using client = clientOf(server, { idleTimeout: 10 });
  await client.send(MESSAGE);
  await until(() => server.open === 0);
  assert.equal(server.verbs.at(-1), "QUIT");
  assert((await client.send(MESSAGE)).sent);
});

Deno.test("SmtpClient lets the process end without close()", async () => {
  await using server = await replyingServer();
  const script = `
    import { SmtpClient } from "${import.meta.resolve("../../../smtp/mod.ts")}";
    await new SmtpClient(${
    JSON.stringify({ ...server.options, idleTimeout: 1e9 })
  }).send(${JSON.stringify(MESSAGE)});`;
  const signal = AbortSignal.timeout(20_000);
  const { success } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", script],
    signal,
  }).output();
  assert(success);
  assert.equal(server.messages.length, 1);
});

Deno.test("SmtpClient holds messages back to its rateLimit", async () => {
  await using server = await replyingServer();
  const controller = new AbortController();
  await using slow = clientOf(server, {
    rateLimit: 0.001,
    signal: controller.signal,
  });
  const [first, second] = letters(2).map((message) => slow.send(message));
  await first;
  await using brisk = clientOf(server, { rateLimit: 200 });
  await sendEach(brisk, letters(5));
  controller.abort();
  await assert.rejects(second, { name: "AbortError" });
  assert.deepEqual(arrivals(server), ["r0@b.test", ...addresses(5)]);
});

Deno.test("SmtpClient.close() finishes what it accepted, and takes no more", async () => {
  let deferrals = 1;
  await using server = scriptedServer({
    verdict: () => deferrals-- > 0 ? "451 Later" : undefined,
  });
  const client = clientOf(server, {
    maxConnections: 2,
    retries: 1,
    retryDelay: 20,
  });
  const sending = sendEach(client, letters(9));
  await client.close();
  assert.deepEqual(arrivals(server).sort(), addresses(9));
  assert((await sending).every(({ sent }) => sent));
  await assert.rejects(client.send(MESSAGE), /closed/);
  await until(() => server.open === 0);
});

Deno.test("SmtpClient.send() takes overrides for one message", async () => {
  await using server = await TestServer.start({ tls: false });
  await using client = clientOf(server, {
    originator: "o@a.test",
    headers: { "X-A": "1", "X-B": "1" },
  });
  await client.send(MESSAGE, {
    recipients: "x@b.test",
    headers: { "x-b": "2" },
  });
  await client.send(MESSAGE);
  assert.deepEqual(
    server.messages.map((
      m,
    ) => [m.originator, ...m.recipients, m.header("X-A"), m.header("X-B")]),
    [
      ["o@a.test", "x@b.test", "1", "2"],
      ["o@a.test", "kim@b.test", "1", "1"],
    ],
  );
  await assert.rejects(
    client.send(MESSAGE, { servers: "m.test" }),
    /"servers" in the options of one send/,
  );
  assert.throws(() => clientOf(server, { maxConnections: 0 }), RangeError);
});

Deno.test("SmtpClient.send() aborts one message and spares its neighbours", async () => {
  // While the first awaits its verdict, the second's envelope is out and the third is queued.
  for (const victim of [0, 1, 2]) {
    for (
      const extensions of MODES.filter((mode) => mode.includes("PIPELINING"))
    ) {
      const controller = new AbortController();
      await using server = scriptedServer({
        async verdict(_, peer) {
          if (controller.signal.aborted) return;
          await peer.more();
          controller.abort();
          if (victim === 0) return SILENCE;
        },
      }, extensions);
      await using client = clientOf(server);
      const outcomes = await Promise.allSettled(
        letters(4).map((m, i) =>
          client.send(m, i === victim ? { signal: controller.signal } : {})
        ),
      );
      const { reason } = outcomes[victim];
      assert(
        victim === 0 ? reason.maybeSent : reason === controller.signal.reason,
      );
      assert.equal(outcomes.filter(({ value }) => value?.sent).length, 3);
      assert.deepEqual(arrivals(server), addresses(4).toSpliced(victim, 1));
    }
  }
});

Deno.test("SmtpClient.send() can be aborted during a back-off", async () => {
  await using server = await replyingServer({ MAIL: "451 Later" });
  await using client = clientOf(server, { retries: 1, retryDelay: 1e9 });
  const controller = new AbortController();
  const sending = client.send(MESSAGE, { signal: controller.signal });
  await assert.rejects(client.send(MESSAGE, { retries: 0 }), { code: 451 });
  controller.abort();
  await assert.rejects(sending, { name: "AbortError" });
});

Deno.test("SmtpClient retries a message whole, also a stream whose start it has read", async () => {
  const raw = "From: jo@a.test\r\n\r\nHello\r\n";
  for (const content of [raw, ReadableStream.from([raw])]) {
    let deferrals = 1;
    await using server = await replyingServer({
      MAIL: () => deferrals-- > 0 ? "451 Later" : undefined,
    }, ["8BITMIME"]);
    await using client = clientOf(server, { retries: 1, retryDelay: 1 });
    const { attempts, messageId } = await client.send({ raw: content }, {
      recipients: "kim@b.test",
    });
    const [mail] = server.messages;
    assert.deepEqual([attempts, mail.text], [2, "Hello\n"]);
    assert.equal(mail.header("Message-ID"), messageId);
  }
});

Deno.test("SmtpClient resends the message behind one that is in doubt", async () => {
  await using server = scriptedServer({
    verdict: (_, peer) =>
      peer.index === 0 ? peer.more().then(() => HANG_UP) : undefined,
  }, ["PIPELINING"]);
  await using client = clientOf(server);
  const [first, second] = await Array.fromAsync(client.sendAll(letters(2)));
  assert(first.error.maybeSent && second.sent);
  assert.deepEqual(arrivals(server), ["r1@b.test"]);
});

Deno.test("SmtpClient reports a message at once, whatever holds up the one behind it", async () => {
  const stalled = { attachments: [{ content: new ReadableStream() }] };
  for (
    const [rest, RCPT] of [[{}, SILENCE], [{}, HANG_UP], [stalled, undefined]]
  ) {
    await using server = await replyingServer({
      RCPT: (line) => line.includes("r1@") ? RCPT : undefined,
    }, ["PIPELINING"]);
    await using client = clientOf(server);
    const abort = new AbortController();
    const first = client.send(letter(0));
    const second = client.send({ ...letter(1), ...rest }, {
      signal: abort.signal,
    });
    assert((await first).sent);
    abort.abort();
    await assert.rejects(second);
    assert.deepEqual(arrivals(server), ["r0@b.test"]);
  }
});

function endless() {
  const source = { read: 0, closed: false };
  source.messages = (function* () {
    try {
      for (;;) yield letter(source.read++);
    } finally {
      source.closed = true;
    }
  })();
  return source;
}

Deno.test("SmtpClient.sendAll() reads an endless source only a little ahead", async () => {
  await using server = await replyingServer({}, ["PIPELINING"]);
  await using client = clientOf(server);
  const source = endless();
  let seen = 0;
  for await (const _ of client.sendAll(source.messages)) {
    assert(source.read - seen <= 4);
    if (++seen === 30) break;
  }
  assert(source.closed);
  assert.deepEqual(arrivals(server), addresses(source.read));
});

Deno.test("SmtpClient.sendAll() yields outcomes while its source is waiting", async () => {
  await using server = await replyingServer();
  await using client = clientOf(server);
  const { promise, resolve } = Promise.withResolvers();
  async function* slow() {
    yield letter(0);
    await promise;
    yield letter(1);
  }
  for await (const _ of client.sendAll(slow())) resolve();
  assert.deepEqual(arrivals(server), addresses(2));
});

Deno.test("SmtpClient.sendAll() accounts for every message it read when it is cut short", async () => {
  for (
    const [cut, expected] of [
      [({ controller }) => controller.abort(), { name: "AbortError" }],
      [({ client }) => void client.close(), /closed/],
      [
        ({ source }) =>
          source.messages.next = () => assert.fail("Database gone"),
        /Database gone/,
      ],
    ]
  ) {
    await using server = await replyingServer({}, ["PIPELINING"]);
    await using client = clientOf(server);
    const controller = new AbortController();
    const source = endless();
    const messages = {
      [Symbol.iterator]: () => ({ next: () => source.messages.next() }),
    };
    const outcomes = [];
    await assert.rejects(async () => {
      for await (
        const outcome of client.sendAll(messages, { signal: controller.signal })
      ) {
        if (outcomes.push(outcome) === 3) cut({ controller, client, source });
      }
    }, expected);
    assert.equal(outcomes.length, source.read);
    const arrived = arrivals(server);
    for (const { sent, error, message } of outcomes) {
      if (!error?.maybeSent) assert.equal(arrived.includes(message.to), sent);
    }
  }
});

Deno.test("SmtpClient does not take an idle connection's last words for a refusal", async () => {
  for (const extensions of MODES) {
    for (const farewell of ["421 Bye", "451 4.4.2 Timeout", "554 Idle"]) {
      await using server = scriptedServer({}, extensions);
      await using client = clientOf(server);
      await client.send(letter(0));
      await server.peers[0].send(`${farewell}\r\n`);
      server.hangUp();
      await client.send(letter(1));
      assert.deepEqual(arrivals(server), addresses(2));
    }
  }
});
