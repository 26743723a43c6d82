// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { sendMessage } from "../../../smtp/mod.ts";
import {
  resolveSettings,
  SEND_OPTIONS,
} from "../../../smtp/settings/client_settings.ts";
import { Connection } from "../../../smtp/protocol/connection.ts";
import { usesImplicitTls } from "../../../smtp/protocol/session.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { replyingServer, SILENCE } from "../replying_server.ts";
import { failureOf, MESSAGE, scriptedServer } from "../scripted_server.ts";

const ACCOUNT = { username: "jo", password: "hunter2" };

Deno.test("sendMessage() uses TLS as useTls says", async () => {
  for (
    const [tls, useTls, secure] of [
      ["starttls", undefined, true],
      ["starttls", "require", true],
      ["starttls", false, false],
      ["implicit", "implicit", true],
      [false, true, false],
    ]
  ) {
    await using server = await TestServer.start({ tls });
    const result = await sendMessage(MESSAGE, { ...server.options, useTls });
    assert.deepEqual([result.secure, server.messages[0].secure], [
      secure,
      secure,
    ]);
  }
});

Deno.test("sendMessage() speaks TLS from the start on port 465", () => {
  const implicit = (options) => {
    const settings = resolveSettings(options, SEND_OPTIONS);
    return usesImplicitTls(settings, settings.endpoints[0]);
  };
  assert(implicit({ ports: 465 }));
  assert(implicit({ ports: 465, useTls: "require" }));
  assert(!implicit({ ports: 465, useTls: false }));
  assert(!implicit({ ports: 587 }));
});

Deno.test("sendMessage() names the cure for each TLS mismatch", async () => {
  for (
    const [tls, options, cure] of [
      ["starttls", { caCerts: undefined }, /unknown authority.*"caCerts"/],
      ["implicit", { caCerts: undefined }, /unknown authority.*"caCerts"/],
      ["starttls", { useTls: "implicit" }, /answered in plain text.*"require"/],
      [
        "implicit",
        { useTls: true, timeout: 200 },
        /set "useTls" to "implicit"/,
      ],
      [false, { useTls: "require" }, /does not offer STARTTLS/],
    ]
  ) {
    await using server = await TestServer.start({ tls });
    await assert.rejects(
      sendMessage(MESSAGE, { ...server.options, ...options }),
      cure,
    );
    assert.deepEqual(server.messages, []);
  }
});

Deno.test("tlsPolicy decides what follows a refused STARTTLS", async () => {
  await using server = await replyingServer({ STARTTLS: "454 4.7.0 No TLS" }, [
    "STARTTLS",
  ]);
  const send = (options) =>
    sendMessage(MESSAGE, { ...server.options, ...options });
  await assert.rejects(send({}), { code: 454 });
  await assert.rejects(send({ tlsPolicy: () => "secure" }), { code: 454 });
  await assert.rejects(
    send({ tlsPolicy: () => "insecure", useTls: "require" }),
    { code: 454 },
  );
  assert(!server.verbs.includes("MAIL"));

  const asked = [];
  const result = await send({
    tlsPolicy: (...args) => (asked.push(args), Promise.resolve("insecure")),
  });
  assert.deepEqual(asked, [[454, "4.7.0 No TLS"]]);
  assert.deepEqual([result.sent, result.secure, server.connections], [
    true,
    false,
    4,
  ]);
});

Deno.test("tlsPolicy can choose a new plain connection after a failed handshake", async () => {
  await using server = await TestServer.start();
  const asked = [];
  const result = await sendMessage(MESSAGE, {
    ...server.options,
    caCerts: undefined,
    tlsPolicy: (...args) => (asked.push(args), "insecure"),
  });
  assert.equal(result.secure, false);
  assert.equal(asked.length, 1);
  assert.equal(asked[0][0], 0);
  assert.match(asked[0][1], /UnknownIssuer/);
});

Deno.test("The advice for another mailer's option keeps its encryption", async () => {
  await using untrusted = await TestServer.start();
  const adviceFor = (name) =>
    sendMessage(MESSAGE, { ...untrusted.options, [name]: true })
      .catch(({ message }) => message);
  for (const name of ["unsecure", "allowUnsecure"]) {
    assert.match(await adviceFor(name), /leave it out/);
  }
  assert.match(await adviceFor("connection"), /"implicit".*"require"/);

  // As in nodemailer, a refused STARTTLS is passed over, and a bad certificate is not.
  const tlsPolicy = eval(
    /\(code\).*/.exec(await adviceFor("opportunisticTLS"))[0],
  );
  await using refusing = await replyingServer({ STARTTLS: "454 No TLS" }, [
    "STARTTLS",
  ]);
  assert((await sendMessage(MESSAGE, { ...refusing.options, tlsPolicy })).sent);
  await assert.rejects(
    sendMessage(MESSAGE, { ...untrusted.options, caCerts: null, tlsPolicy }),
    /UnknownIssuer/,
  );
  assert.deepEqual(untrusted.messages, []);
});

Deno.test("sendMessage() never takes plain text behind the 220 as a reply", async () => {
  await using secure = await TestServer.start({ tls: "implicit", ...ACCOUNT });
  let relaying;
  await using server = scriptedServer({
    async STARTTLS(_, peer) {
      await peer.send("220 Go\r\n554 Forged\r\n");
      const inner = await Deno.connect({
        hostname: "127.0.0.1",
        port: secure.port,
      });
      await (relaying = Promise.allSettled([
        peer.conn.readable.pipeTo(inner.writable),
        inner.readable.pipeTo(peer.conn.writable, { preventClose: true }),
      ]));
      peer.closed = true;
      return SILENCE;
    },
  }, ["STARTTLS"]);
  const lines = [];
  // The inner server greets first, so the dialogue is out of step; its start is what counts.
  await failureOf(sendMessage(MESSAGE, {
    ...secure.options,
    ...server.options,
    useTls: true,
    log: (line) => lines.push(line),
  }));
  await relaying;
  const next = lines.slice(lines.indexOf("S: 220 Go") + 1);
  assert.equal(next[0], "C: EHLO c.test");
  assert.match(next[1], /^S: 220 /);
  assert(!lines.join().includes("Forged"));
});

Deno.test("sendMessage() sends credentials in plain text only by choice or to loopback", async () => {
  await using server = await TestServer.start({ tls: false, ...ACCOUNT });
  const send = (useTls) => sendMessage(MESSAGE, { ...server.options, useTls });
  assert((await send(true)).sent);

  // No test may leave loopback, so the connection is made to say that it has.
  const real = Object.getOwnPropertyDescriptor(
    Connection.prototype,
    "onLoopback",
  );
  Object.defineProperty(Connection.prototype, "onLoopback", {
    get: () => false,
  });
  try {
    await assert.rejects(send(true), /offers no TLS.*"useTls" to false/);
    assert((await send(false)).sent);
  } finally {
    Object.defineProperty(Connection.prototype, "onLoopback", real);
  }
});
