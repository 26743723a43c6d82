// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { sendMessage } from "../../../smtp/mod.ts";
import { HANG_UP, replyingServer, sourceOf } from "../replying_server.ts";
import { failureOf, MESSAGE } from "../scripted_server.ts";

const MODES = [[], ["PIPELINING"]];

const named = (name, count) =>
  Array.from({ length: count }, (_, i) => `${name}${i}@b.test`);
const arrivals = (server) =>
  server.messages.flatMap((m) => m.recipients).sort();
const addressesOf = (rejected) => rejected.map(({ address }) => address);

const limitTo = (most, reply = "452 4.5.3 Too many") => (line, peer) =>
  peer.recipients.length === most
    ? reply
    : line.includes("unknown")
    ? "550 5.1.1 No such user"
    : undefined;

Deno.test("sendMessage() splits recipients where the server's limit is", async () => {
  for (const extensions of MODES) {
    for (
      const [atLeastOne, count, reply] of [
        [false, 250],
        [true, 250],
        [false, 150, "452 Too many"],
        [true, 150, "552 Too many recipients"],
      ]
    ) {
      await using server = await replyingServer(
        { RCPT: limitTo(100, reply) },
        extensions,
      );
      const recipients = named("r", count);
      const result = await sendMessage(MESSAGE, {
        ...server.options,
        recipients,
        atLeastOne,
      });
      assert.deepEqual([result.sent, result.accepted, result.rejected], [
        true,
        recipients,
        [],
      ]);
      assert.deepEqual(arrivals(server), recipients.toSorted());
      assert.equal(server.messages.length, Math.ceil(count / 100));
      assert.equal(new Set(server.messages.map(sourceOf)).size, 1);
    }
  }
});

Deno.test("sendMessage() checks every address before any data goes", async () => {
  for (const extensions of MODES) {
    await using server = await replyingServer(
      { RCPT: limitTo(100) },
      extensions,
    );
    const unknown = named("unknown", 2);
    const recipients = named("r", 248).toSpliced(120, 0, unknown[0]).concat(
      unknown[1],
    );
    const result = await sendMessage(MESSAGE, {
      ...server.options,
      recipients,
    });
    assert.deepEqual([
      result.sent,
      result.accepted,
      addressesOf(result.rejected),
    ], [false, [], unknown]);
    assert.deepEqual(server.messages, []);
  }
});

Deno.test("sendMessage() takes a full mailbox, or a limit of none, for a refusal", async () => {
  for (
    const RCPT of [
      limitTo(1, "452 4.2.2 Over"),
      limitTo(1, "452 Mailbox full"),
      limitTo(0),
    ]
  ) {
    await using server = await replyingServer({ RCPT });
    const { rejected } = await sendMessage(MESSAGE, {
      ...server.options,
      recipients: named("r", 3),
    });
    assert.deepEqual(addressesOf(rejected).slice(-2), [
      "r1@b.test",
      "r2@b.test",
    ]);
    assert.equal(server.verbs.filter((verb) => verb === "MAIL").length, 1);
  }
});

Deno.test("sendMessage() keeps to the RCPTMAX and RCPTDOMAINMAX of LIMITS", async () => {
  await using server = await replyingServer({}, [
    "LIMITS RCPTMAX=2 RCPTDOMAINMAX=1",
  ]);
  const recipients = ["a@b.test", "a@c.test", "b@B.test", "c@b.test"];
  await sendMessage(MESSAGE, {
    ...server.options,
    recipients,
    atLeastOne: true,
  });
  assert.deepEqual(server.messages.map((m) => m.recipients), [
    ["a@b.test", "b@B.test"],
    ["c@b.test"],
    ["a@c.test"],
  ]);
  assert.equal(server.connections, 2);
  server.messages.length = 0;
  await sendMessage(MESSAGE, { ...server.options, recipients });
  assert.deepEqual(arrivals(server), recipients.toSorted());
});

Deno.test("sendMessage() sends a stream whole in each transaction", async () => {
  await using server = await replyingServer({ RCPT: limitTo(1) });
  const content = ReadableStream.from(["one ", "two"]);
  await sendMessage({ ...MESSAGE, attachments: [{ content }] }, {
    ...server.options,
    recipients: named("r", 3),
  });
  assert.deepEqual(
    server.messages.map((m) => sourceOf(m).includes(btoa("one two"))),
    [true, true, true],
  );
});

Deno.test("sendMessage() keeps the refusals that made a server hang up", async () => {
  const [good, unknown] = [named("r", 5), named("unknown", 45)];
  for (const extensions of MODES) {
    for (const recipients of [[...good, ...unknown], [...unknown, ...good]]) {
      const errors = [];
      await using server = await replyingServer({
        RCPT(line, { connection }) {
          if (errors[connection] === 10) return "421 4.7.0 Too many errors";
          if (!line.includes("unknown")) return;
          errors[connection] = (errors[connection] ?? 0) + 1;
          return "550 5.1.1 No such user";
        },
      }, extensions);
      const result = await sendMessage(MESSAGE, {
        ...server.options,
        recipients,
        atLeastOne: true,
      });
      assert.deepEqual([result.accepted, addressesOf(result.rejected)], [
        good,
        unknown,
      ]);
      assert.deepEqual(arrivals(server), good);
    }
  }
});

Deno.test("SmtpError says who has a message that failed part of the way", async () => {
  const recipients = ["unknown@b.test", ...named("r", 5)];
  for (
    const [fault, maybeSent] of [["451 Later", false], ["554 No", false], [
      HANG_UP,
      true,
    ], ["abort", false]]
  ) {
    const controller = new AbortController();
    await using server = await replyingServer({
      RCPT: limitTo(2),
      MAIL: () => second(() => void (fault === "abort" && controller.abort())),
      end: () => second(() => fault),
    });
    const second = (value) =>
      server.messages.length === 1 ? value() : undefined;
    const error = await failureOf(sendMessage(MESSAGE, {
      ...server.options,
      recipients,
      atLeastOne: true,
      signal: controller.signal,
    }));
    assert.deepEqual(
      [
        error.accepted,
        addressesOf(error.rejected),
        error.maybeSent,
        error.retryable,
      ],
      [named("r", 2), ["unknown@b.test"], maybeSent, false],
    );
    assert.deepEqual(arrivals(server), error.accepted);
  }
});

Deno.test("sendMessage() retries only for those who lack the message", async () => {
  let replies = 0;
  await using server = await replyingServer({
    RCPT: limitTo(2),
    end: () => ++replies === 2 ? "451 Later" : undefined,
  });
  const recipients = named("r", 5);
  const result = await sendMessage(MESSAGE, {
    ...server.options,
    recipients,
    retries: 1,
    retryDelay: 1,
  });
  assert.deepEqual([result.accepted, arrivals(server)], [
    recipients,
    recipients,
  ]);
});

Deno.test("sendMessage() takes a busy mailbox for a refused recipient", async () => {
  for (
    const reply of [
      "432 4.3.2 Limit",
      "450 4.2.1 Too many concurrent deliveries",
    ]
  ) {
    await using server = await replyingServer({
      RCPT: (line) => line.includes("r0") ? reply : undefined,
    });
    const result = await sendMessage(MESSAGE, {
      ...server.options,
      recipients: named("r", 2),
      atLeastOne: true,
    });
    assert.deepEqual([result.accepted, addressesOf(result.rejected)], [[
      "r1@b.test",
    ], ["r0@b.test"]]);
  }
});

Deno.test("sendMessage() asks a backup about those whom a failing server deferred", async () => {
  await using first = await replyingServer({
    RCPT: (line) => line.includes("r0") ? "451 4.3.0 Trouble" : "421 Closing",
  });
  await using backup = await replyingServer();
  await sendMessage(MESSAGE, {
    servers: ["127.0.0.1", "127.0.0.1"],
    ports: [first.options.ports, backup.options.ports],
    recipients: named("r", 2),
  });
  assert.deepEqual(arrivals(backup), named("r", 2));
});
