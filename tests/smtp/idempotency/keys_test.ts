// @ts-nocheck Tests need no type annotations.

// What a key promises. tests/simulation has the crashes, and all that takes time.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createReadStream } from "node:fs";
import { sendMessage, SmtpClient } from "../../../smtp/mod.ts";
import { replyingServer, sourceOf } from "../replying_server.ts";
import { memoryStore } from "./memory_store.ts";

const MAIL = { from: "jo@a.test", to: "kim@b.test", text: "Hello" };

/** A server, a store, and a `send` that always has the same key. */
async function setUp(script, extensions) {
  const server = await replyingServer(script, extensions);
  const store = memoryStore();
  const options = { ...server.options, idempotencyStore: store };
  return {
    server,
    store,
    options,
    send: (message, more) =>
      sendMessage({ ...MAIL, ...message }, {
        ...options,
        idempotencyKey: "k",
        ...more,
      }),
    [Symbol.asyncDispose]: () => server[Symbol.asyncDispose](),
  };
}

/** Has the store's `nth` write go through `action`, which is given the real one. */
function onWrite(store, nth, action) {
  const { compareAndSet } = store;
  store.compareAndSet = (...args) => {
    const write = () => compareAndSet(...args);
    return --nth === 0 ? action(write) : write();
  };
}

/** Makes the claim too old to wait for. */
function age({ texts }) {
  texts.set("k", JSON.stringify({ ...JSON.parse(texts.get("k")), at: 0 }));
}

function streamOf(text, onCancel) {
  return new ReadableStream({
    start: (controller) => controller.enqueue(new TextEncoder().encode(text)),
    pull: (controller) => onCancel || controller.close(),
    cancel: onCancel,
  });
}

Deno.test("idempotencyKey gives the first result again, without connecting", async () => {
  await using it = await setUp({
    RCPT: (line) =>
      line.includes("old") ? "550 5.1.1 <old@b.test>: Unknown" : undefined,
  });
  const to = ["kim@b.test", "old@b.test", "ann@b.test"];
  const first = await it.send({ to }, { atLeastOne: true });
  assert.deepEqual([first.sent, first.replayed], [true, false]);
  const again = await it.send({ to, text: "Other content" });
  assert.deepEqual(again, { ...first, replayed: true });
  const reordered = await it.send({ to: ["ann@B.test", to[1]], bcc: to[0] });
  assert.deepEqual(reordered.accepted, ["ann@B.test", "kim@b.test"]);
  assert.equal(it.server.connections, 1);
  assert.doesNotMatch(it.store.texts.get("k"), /b\.test|Hello/);
});

Deno.test("idempotencyKey replays a mail whose file is gone, and closes its stream", async () => {
  await using it = await setUp();
  await it.send();
  let cancelled = false;
  const file = createReadStream(import.meta.filename);
  const attachments = [
    { content: streamOf("x", () => cancelled = true) },
    { content: file },
    { path: "no such file" },
  ];
  assert((await it.send({ attachments })).replayed);
  assert(cancelled);
  if (!file.closed) await once(file, "close");
});

Deno.test("idempotencyKey is refused for other recipients", async () => {
  await using it = await setUp();
  await it.send();
  for (const to of ["ann@b.test", "Kim@b.test", [MAIL.to, "ann@b.test"]]) {
    await assert.rejects(it.send({ to }), {
      name: "RangeError",
      message:
        'Cannot use the idempotency key "k": it names a mail to other recipients, give each mail a key of its own',
    });
  }
  assert.equal(it.server.connections, 1);
});

Deno.test("idempotencyKey is free, for anyone, after a mail that reached no one", async () => {
  const script = { end: "554 5.6.0 Spam" };
  await using it = await setUp(script);
  await assert.rejects(it.send({ to: "typo@b.test" }), { code: 554 });
  script.end = undefined;
  script.RCPT = "550 Unknown";
  assert.equal((await it.send()).sent, false);
  script.RCPT = undefined;
  assert.equal((await it.send()).replayed, false);
});

Deno.test("idempotencyKey sends nothing after a claim with no outcome", async () => {
  await using it = await setUp({ end: "hang up" });
  const { messageId } = await it.send().catch((error) => error);
  age(it.store);
  await assert.rejects(it.send(), {
    name: "SmtpError",
    maybeSent: true,
    retryable: false,
    messageId,
    attempts: 0,
    message: /key "k".*delete the key's record/,
  });
  assert.equal(it.server.connections, 1);
});

Deno.test("idempotencyKey sends the rest of a split message, under one Message-ID", async () => {
  let ends = 0;
  await using it = await setUp(
    { end: () => [2, 3].includes(++ends) ? "451 4.3.0 Later" : undefined },
    ["LIMITS RCPTMAX=2"],
  );
  const to = ["e", "d", "c", "b", "a"].map((name) => `${name}@b.test`);
  let messageId;
  await assert.rejects(it.send({ to }), (error) => {
    ({ messageId } = error);
    return error.retryable && error.accepted.length === 2;
  });
  const result = await it.send({ to });
  assert.deepEqual([result.accepted, result.replayed], [to, false]);
  const { messages } = it.server;
  assert.deepEqual(messages.flatMap((m) => m.recipients).sort(), to.toSorted());
  assert(messages.every((mail) => sourceOf(mail).includes(messageId)));
  assert.deepEqual(await it.send({ to }), { ...result, replayed: true });
});

Deno.test("idempotencyKey says when a mail in doubt has recipients who were never tried", async () => {
  await using it = await setUp({ end: "hang up" }, ["LIMITS RCPTMAX=2"]);
  const to = ["a", "b", "c", "d", "e"].map((name) => `${name}@b.test`);
  for (const attempts of [1, 0]) {
    const message = /it was split, and 3 more recipients certainly lack it/;
    await assert.rejects(it.send({ to }), { attempts, message });
    age(it.store);
  }
});

Deno.test("idempotencyKey finishes a rival's split message under the rival's Message-ID", async () => {
  let ends = 0;
  await using it = await setUp(
    { end: () => ++ends === 2 ? "554 No" : undefined },
    ["LIMITS RCPTMAX=1"],
  );
  const to = ["a@b.test", "b@b.test"];
  onWrite(it.store, 1, (write) => it.send({ to }).catch(write));
  const attachments = [{ content: streamOf("x") }];
  const { messageId } = await it.send({ to, attachments });
  const { messages } = it.server;
  assert.deepEqual(messages.flatMap(({ recipients }) => recipients).sort(), to);
  assert(messages.every((mail) => sourceOf(mail).includes(messageId)));
});

Deno.test("idempotencyKey records a split message whose last recipients are refused", async () => {
  await using it = await setUp(
    { RCPT: (line) => line.includes("old") ? "550 Unknown" : undefined },
    ["LIMITS RCPTMAX=1"],
  );
  const to = ["kim@b.test", "old@b.test"];
  const first = await it.send({ to }, { atLeastOne: true });
  assert.deepEqual(await it.send({ to }), { ...first, replayed: true });
});

Deno.test("idempotencyKey has the loser of a claim end without delivering", async () => {
  await using it = await setUp();
  let rival;
  onWrite(it.store, 1, async (write) => (rival = await it.send(), write()));
  const attachments = [{ content: streamOf("x".repeat(1e6)) }];
  const result = await it.send({ attachments });
  assert.deepEqual(result, { ...rival, replayed: true });
  assert.equal(it.server.messages.length, 1);
});

Deno.test("idempotencyKey leaves a mail to be sent again if its stream went in a lost claim", async () => {
  const script = { end: "451 Later" };
  await using it = await setUp(script);
  onWrite(it.store, 1, (write) => it.send().catch(write));
  await assert.rejects(it.send({ attachments: [{ content: streamOf("x") }] }), {
    retryable: true,
    message: /another call held the key.*can be read only once/,
  });
  script.end = undefined;
  assert.equal((await it.send()).replayed, false);
});

Deno.test("idempotencyStore that is down before the claim sends nothing", async () => {
  await using it = await setUp();
  const cause = new AggregateError([new Error("Connection refused")]);
  const expected = {
    name: "SmtpError",
    message:
      'Cannot use the idempotency store for "k": Connection refused; check the store and send again',
    retryable: true,
    maybeSent: false,
    cause,
  };
  const fail = () => Promise.reject(cause);
  const idempotencyStore = { ...it.store, get: fail };
  await assert.rejects(it.send({}, { idempotencyStore }), expected);
  assert.equal(it.server.connections, 0);
  onWrite(it.store, 1, (write) => (write(), fail()));
  await assert.rejects(it.send(), expected);
  assert.equal(it.server.messages.length, 0);
  assert.equal((await it.send()).replayed, false);
});

Deno.test("idempotencyStore that is down after the server's 250 still gives sent", async () => {
  await using it = await setUp();
  onWrite(it.store, 2, () => Promise.reject(new Error("Down")));
  assert((await it.send()).sent);
  assert((await it.send()).replayed, "Closing wrote the outcome");
});

Deno.test("idempotencyStore that breaks its contract is named, and nothing is sent", async () => {
  await using it = await setUp();
  for (
    const [broken, message] of [
      [{ compareAndSet() {} }, /compareAndSet\(\): pass true or false/],
      [{ compareAndSet: () => false }, /refuses the value that get\(\) gives/],
      [{ get: () => ({}) }, /get\(\): pass a string/],
    ]
  ) {
    const idempotencyStore = { ...it.store, ...broken };
    await assert.rejects(it.send({}, { idempotencyStore }), { message });
  }
  assert.equal(it.server.messages.length, 0);
});

Deno.test("idempotencyKey is checked before anything is sent", async () => {
  await using it = await setUp();
  for (
    const [idempotencyKey, message] of [
      ["", /pass 1 to 256 characters/],
      ["x".repeat(257), /pass 1 to 256 characters/],
      ["a\0", /remove its NUL/],
      ["a\ud800", /lone surrogate/],
      [1042, /a number as "idempotencyKey": pass a string/],
      [() => {}, /undefined as the result of "idempotencyKey"/],
      [() => Promise.resolve("k"), /a Promise as the result/],
    ]
  ) await assert.rejects(it.send({}, { idempotencyKey }), { message });
  await assert.rejects(
    it.send({}, { idempotencyStore: new Map() }),
    /a Map as "idempotencyStore": pass kvStore/,
  );
  await assert.rejects(it.send({ idempotencyKey: "k" }), /among the options/);
  assert.equal(it.server.connections, 0);
  assert((await it.send({}, { idempotencyKey: "😀".repeat(256) })).sent);
});

Deno.test("idempotencyKey needs a store, and a function for many messages", async () => {
  await using it = await setUp();
  const idempotencyKey = "k";
  const noStore = /without "idempotencyStore"/;
  await using bare = new SmtpClient(it.server.options);
  await assert.rejects(it.send({}, { idempotencyStore: null }), noStore);
  await assert.rejects(bare.send(MAIL, { idempotencyKey }), noStore);
  assert.throws(() => bare.sendAll([], { idempotencyKey: String }), noStore);

  const many = /one "idempotencyKey" for many messages: pass a function/;
  await using client = new SmtpClient(it.options);
  assert.throws(() => client.sendAll([MAIL], { idempotencyKey }), many);
  assert.throws(() => new SmtpClient({ ...it.options, idempotencyKey }), many);

  const list = ["a", undefined, "a"].map((subject) => ({ ...MAIL, subject }));
  const outcomes = await Array.fromAsync(
    client.sendAll(list, { idempotencyKey: ({ subject }) => subject }),
  );
  assert.deepEqual(outcomes.map(({ sent }) => sent), [true, false, true]);
  assert.equal(it.server.messages.length, 1);
  assert.equal((await client.send(MAIL)).replayed, false);
  assert.deepEqual([...it.store.texts.keys()], ["a"]);
});
