// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { sendMessage } from "../../../smtp/mod.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { crlf, ENVELOPE, Peer } from "../raw_client.ts";
import { MESSAGE } from "../scripted_server.ts";

const start = (reply, options) =>
  TestServer.start({ tls: false, reply, ...options });
const answering = (table, options) => start((line) => table[line], options);

Deno.test("reply sees the greeting, each command and the end of the data", async () => {
  const seen = [];
  await using server = await start((command, { message, ...context }) => {
    seen.push([command, ...Object.values(context), message?.subject]);
  });
  using peer = await Peer.greet(server);
  await peer.data(crlf("Subject: Hi"));
  await peer.envelope();
  await peer.expect("BDAT 0 LAST", 250);
  using _ = await Peer.connect(server);
  const to = ["b@b.test"];
  assert.deepEqual(seen, [
    ["CONNECT", 0, 0, [], undefined],
    ["EHLO me", 0, 0, [], undefined],
    [ENVELOPE[0], 0, 0, [], undefined],
    [ENVELOPE[1], 0, 0, [], undefined],
    ["DATA", 0, 0, to, undefined],
    [".", 0, 0, to, "Hi"],
    [ENVELOPE[0], 0, 1, [], undefined],
    [ENVELOPE[1], 0, 1, [], undefined],
    ["BDAT 0 LAST", 0, 1, to, undefined],
    [".", 0, 1, to, undefined],
    ["CONNECT", 1, 0, [], undefined],
  ]);
});

Deno.test("reply decides whether a message is kept", async () => {
  for (const extensions of [[], ["CHUNKING"]]) {
    for (
      const [reply, kept, outcome] of [
        ["250 Queued as 7", 1, { sent: true }],
        ["451 Later", 0, { code: 451, maybeSent: false }],
        ["554-No\n554 Never", 0, { code: 554, maybeSent: false }],
        ["hang up", 0, { maybeSent: true }],
        ["keep and hang up", 1, { maybeSent: true }],
      ]
    ) {
      await using server = await answering({ ".": Promise.resolve(reply) }, {
        extensions,
      });
      const result = await sendMessage(MESSAGE, server.options).catch((e) => e);
      for (const key in outcome) assert.equal(result[key], outcome[key], reply);
      assert.equal(server.messages.length, kept);
    }
  }
});

Deno.test("TestServer's state follows what reply said", async () => {
  await using server = await answering({
    "EHLO you": "250-s.test\r\n250 CHUNKING",
    "AUTH X-MINE": "334 ",
    "c2VjcmV0": "235 Welcome",
    "MAIL FROM:<no@a.test>": "550 No",
    "MAIL FROM:root": "250 OK",
    "RCPT TO:<no@b.test>": "550 No",
    "RCPT TO:<local>": "251 OK",
    "RSET": "451 Not now",
    "BDAT 6": "452 Full",
    "DATA": "354 Go",
  }, { username: "ada", password: "x" });
  using peer = await Peer.connect(server);
  for (
    const [line, code] of [
      ["EHLO you", 250],
      [ENVELOPE[0], 530],
      ["AUTH X-MINE", 334],
      ["c2VjcmV0", 235],
      ["MAIL FROM:<> SMTPUTF8", 555],
      ["MAIL FROM:<no@a.test>", 550],
      [ENVELOPE[1], 503],
      [ENVELOPE[0], 250],
      [ENVELOPE[1], 250],
      ["BDAT 6\r\nQUIT", 452],
      ["BDAT 0 LAST", 503],
      ["MAIL FROM:root", 250],
      ["RCPT TO:<no@b.test>", 550],
      ["RCPT TO:<local>", 251],
      ["RSET", 451],
      ["DATA", 354],
      [".", 250],
    ]
  ) await peer.expect(line, code);
  assert.deepEqual(
    server.messages.map((m) => [m.originator, m.recipients, m.mechanism]),
    [["root", ["local"], "X-MINE"]],
  );
});

Deno.test("TestServer starts TLS after reply's own 220", async () => {
  await using server = await answering({ STARTTLS: "220 Go" }, {
    tls: "starttls",
  });
  assert((await sendMessage(MESSAGE, server.options)).secure);
});

Deno.test("TestServer serves only QUIT after a refusing greeting", async () => {
  await using server = await answering({ CONNECT: "554 Go away" });
  const address = { hostname: "127.0.0.1", port: server.port };
  using peer = new Peer(await Deno.connect(address));
  assert.deepEqual(await peer.codes(1), [554]);
  await peer.expect("EHLO me", 503);
  await peer.expect("QUIT", 221);
});

Deno.test("TestServer answers earlier commands before a hang-up or a silence", async () => {
  for (const DATA of ["hang up", new Promise(() => {})]) {
    await using server = await answering({ DATA });
    using peer = await Peer.greet(server);
    await peer.write(crlf(...ENVELOPE, "DATA"));
    assert.deepEqual(await peer.codes(2), [250, 250]);
    if (DATA !== "hang up") await server.close();
    assert.deepEqual(await peer.codes(1), []);
  }
});

Deno.test("TestServer.close() rejects if reply threw or gave no reply", async () => {
  for (
    const [answer, error] of [
      [() => Promise.reject(new Error("Mine")), /Mine/],
      [() => 451, { name: "TypeError", message: /"NOOP" with 451/ }],
      [() => "hangup", { name: "RangeError", message: /"hang up"/ }],
      [() => "250-Unfinished", RangeError],
      [() => "keep and hang up", /for "." only/],
    ]
  ) {
    const server = await start((line) => line === "NOOP" && answer());
    using peer = await Peer.greet(server);
    await peer.write(crlf("NOOP"));
    assert.deepEqual(await peer.codes(1), []);
    await assert.rejects(server.close(), error);
  }
});

Deno.test("TestServer.nextMessage() gives each message once, early or late", async () => {
  await using server = await start();
  const send = (subject) =>
    sendMessage({ ...MESSAGE, subject }, server.options);
  await send("a");
  const waiting = [1, 2, 3].map(() => server.nextMessage());
  for (const subject of "bcd") await send(subject);
  await server.close();
  const messages = await Promise.all([...waiting, server.nextMessage()]);
  assert.deepEqual(messages.map((m) => m.subject), [..."abcd"]);
  assert.equal(server.messages.length, 4);
  await assert.rejects(server.nextMessage(), /closed/);
});

Deno.test("TestServer.nextMessage() rejects at an abort or a close, and loses nothing", async () => {
  await using server = await start();
  const controller = new AbortController();
  const aborted = server.nextMessage(controller);
  controller.abort(new Error("Enough"));
  await assert.rejects(aborted, /Enough/);
  await sendMessage(MESSAGE, server.options);
  await assert.rejects(server.nextMessage(controller), /Enough/);
  assert.equal((await server.nextMessage()).subject, "Hello");
  await Promise.all([
    assert.rejects(server.nextMessage(), /closed/),
    server.close(),
  ]);
});
