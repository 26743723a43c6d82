// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { MimePart, sendMessage } from "../../../smtp/mod.ts";
import { TestServer } from "../../../smtp/testing.ts";
import {
  resolveSettings,
  SEND_OPTIONS,
} from "../../../smtp/settings/client_settings.ts";
import { MESSAGE, scriptedServer } from "../scripted_server.ts";
import { slow } from "../../slow.ts";

async function deliver(message, options = {}) {
  await using server = await TestServer.start({ tls: false });
  const result = await sendMessage(message, { ...server.options, ...options });
  const [mail] = server.messages;
  return { result, mail, wire: new TextDecoder().decode(mail.raw) };
}

Deno.test("sendMessage() takes the envelope from From, To, Cc and Bcc", async () => {
  const { result, mail, wire } = await deliver({
    from: "Jo <jo@a.test>",
    to: "a@b.test, b@b.test",
    cc: { name: "A again", address: "a@B.test" },
    bcc: ["secret@b.test"],
    text: "Hello",
  });
  assert.equal(mail.originator, "jo@a.test");
  assert.deepEqual(mail.recipients, ["a@b.test", "b@b.test", "secret@b.test"]);
  assert.deepEqual(result.accepted, mail.recipients);
  assert.equal(result.messageId, mail.header("Message-ID"));
  assert.match(result.messageId, /^<[\da-f-]{36}@a\.test>$/);
  assert.equal(mail.header("MIME-Version"), "1.0");
  assert.match(
    mail.header("Date"),
    /^\w{3}, \d\d \w{3} \d{4} [\d:]{8} \+0000$/,
  );
  // The hex digits of a Message-ID can spell "bcc".
  assert.doesNotMatch(wire.replace(result.messageId, ""), /bcc|secret/i);
});

Deno.test("sendMessage() lets originator and recipients overrule the headers", async () => {
  const { mail } = await deliver(MESSAGE, {
    originator: "bounces@a.test",
    recipients: ["x@b.test, y@b.test", "Postmaster"],
  });
  assert.equal(mail.originator, "bounces@a.test");
  assert.deepEqual(mail.recipients, ["x@b.test", "y@b.test", "Postmaster"]);
  assert.equal(mail.header("From"), "jo@a.test");
  assert.equal(mail.header("Sender"), undefined);
});

Deno.test("sendMessage() sends from the null sender", async () => {
  const { mail } = await deliver(MESSAGE, { originator: "" });
  assert.equal(mail.originator, "");
  assert.equal(mail.header("From"), "jo@a.test");
});

Deno.test("sendMessage() follows Resent-* headers when there are any", async () => {
  const { mail, wire } = await deliver(MESSAGE, {
    headers: {
      "Resent-From": "r@c.test",
      "Resent-To": "s@c.test",
      "Resent-Bcc": "hidden@c.test",
    },
  });
  assert.equal(mail.originator, "r@c.test");
  assert.deepEqual(mail.recipients, ["s@c.test", "hidden@c.test"]);
  assert.deepEqual(mail.headers.slice(0, 4).map(([name]) => name), [
    "Resent-Date",
    "Resent-Message-ID",
    "Resent-From",
    "Resent-To",
  ]);
  assert.doesNotMatch(wire, /hidden/);
});

Deno.test("sendMessage() keeps repeated headers and joins recipient lists", async () => {
  const { mail } = await deliver(MESSAGE, {
    headers: [["X-Tag", "1"], ["To", "more@b.test"], ["X-Tag", "2"], [
      "Subject",
      "Default",
    ]],
  });
  const values = (name) =>
    mail.headers.filter(([n]) => n === name).map(([, v]) => v);
  assert.deepEqual(values("X-Tag"), ["1", "2"]);
  assert.deepEqual(values("To"), ["<kim@b.test>, <more@b.test>"]);
  assert.deepEqual(values("Subject"), ["Hello"]);
});

Deno.test("sendMessage() makes up a sender from the user and the client name", async () => {
  const { mail } = await deliver({ to: "kim@b.test" }, { client: "box.test" });
  assert.match(mail.originator, /^[\w.-]+@box\.test$/);
  assert.equal(mail.header("From"), mail.originator);
});

Deno.test("sendMessage() names itself by its address without permissions", {
  permissions: { net: ["127.0.0.1"] },
}, async () => {
  await using server = scriptedServer();
  await sendMessage({ to: "kim@b.test" }, {
    ...server.options,
    client: undefined,
  });
  assert.deepEqual(server.commands.slice(0, 2), [
    "EHLO [127.0.0.1]",
    "MAIL FROM:<nobody@[127.0.0.1]>",
  ]);
});

const STORED =
  "From: old@a.test\nTo: old@b.test\nBcc: one@b.test,\n two@b.test\n\nHi\n";
const PART = new MimePart({
  type: "text/plain",
  body: "Hi\n",
  headers: {
    From: "old@a.test",
    To: "old@b.test",
    Bcc: "one@b.test, two@b.test",
  },
});

for (
  const [kind, message] of [["raw message", { raw: STORED }], [
    "MimePart",
    PART,
  ]]
) {
  Deno.test(`sendMessage() never reaches the old recipients of a ${kind}`, async () => {
    await assert.rejects(deliver(message), /without recipients.*readHeaders/);
    const { mail, wire } = await deliver(message, {
      originator: "me@c.test",
      headers: { To: "new@c.test" },
    });
    assert.equal(mail.originator, "me@c.test");
    assert.deepEqual(mail.recipients, ["new@c.test"]);
    assert.equal(mail.header("From"), "old@a.test");
    assert.doesNotMatch(wire, /b\.test/);
  });

  Deno.test(`sendMessage() reads the headers of a ${kind} when asked`, async () => {
    const { mail, wire } = await deliver(message, { readHeaders: true });
    assert.equal(mail.originator, "old@a.test");
    assert.deepEqual(mail.recipients, [
      "old@b.test",
      "one@b.test",
      "two@b.test",
    ]);
    assert.doesNotMatch(wire, /one@|two@/);
  });
}

Deno.test("sendMessage() reads only the newest block of Resent-* headers", async () => {
  const block = (n) => `Resent-From: r${n}@c.test\nResent-To: s${n}@c.test\n`;
  const raw = `${block(2)}${block(1)}Resent-Cc: t1@c.test\n${STORED}`;
  const { mail } = await deliver({ raw }, { readHeaders: true });
  assert.equal(mail.originator, "r2@c.test");
  assert.deepEqual(mail.recipients, ["s2@c.test"]);
});

for (
  const extensions of [[], ["PIPELINING"], ["CHUNKING"], [
    "PIPELINING",
    "CHUNKING",
  ]]
) {
  Deno.test(`sendMessage() reports refused recipients [${extensions}]`, async () => {
    await using server = scriptedServer({
      RCPT: (line) =>
        line.includes("bad") ? "550 5.1.1 No such user" : "251 Will forward",
    }, extensions);
    const message = { ...MESSAGE, to: "good@b.test, bad@b.test" };
    const rejected = [{
      address: "bad@b.test",
      code: 550,
      diagnostic: "5.1.1 No such user",
      enhancedCode: "5.1.1",
    }];
    const brief = ({ sent, accepted, rejected }) => ({
      sent,
      accepted,
      rejected,
    });
    const lenient = { ...server.options, atLeastOne: true };

    const strict = await sendMessage(message, server.options);
    assert.deepEqual(brief(strict), { sent: false, accepted: [], rejected });
    const none = await sendMessage({ ...message, to: "bad@b.test" }, lenient);
    assert.deepEqual(brief(none), { sent: false, accepted: [], rejected });
    assert.deepEqual(server.messages, []);

    const some = await sendMessage(message, lenient);
    assert.deepEqual(brief(some), {
      sent: true,
      accepted: ["good@b.test"],
      rejected,
    });
    assert.equal(some.response, "Queued");
    assert.deepEqual(server.messages.map((m) => m.recipients), [[
      "good@b.test",
    ]]);
  });

  Deno.test(`sendMessage() reaches 450 recipients [${extensions}]`, async () => {
    await using server = scriptedServer({}, extensions);
    const recipients = Array.from({ length: 450 }, (_, i) => `r${i}@b.test`);
    await sendMessage(MESSAGE, { ...server.options, recipients });
    assert.deepEqual(server.messages[0].recipients, recipients);
  });
}

Deno.test("sendMessage() has the documented defaults", () => {
  const settings = resolveSettings({}, SEND_OPTIONS);
  assert.deepEqual(settings.endpoints, [{ host: "localhost", port: 25 }]);
  assert.equal(settings.client, "localhost");
  assert.equal(settings.useTls, true);
  assert.equal(settings.queue, false);
  assert.equal(settings.timeout, 60_000);
  assert.equal(settings.dataTimeout, 600_000);
});

Deno.test("sendMessage() reads its settings from a URL", () => {
  const from = (url, more) => resolveSettings({ url, ...more }, SEND_OPTIONS);
  const secure = from("smtps://jo%40a.test:p%2F%E2%82%AC%25@mail.test");
  assert.deepEqual(secure.endpoints, [{ host: "mail.test", port: 465 }]);
  assert.deepEqual([secure.username, secure.password, secure.useTls], [
    "jo@a.test",
    "p/€%",
    "implicit",
  ]);
  const plain = from(new URL("smtp://[::1]:587?useTls=require"), {
    ports: 2525,
    servers: undefined,
  });
  assert.deepEqual(plain.endpoints, [{ host: "::1", port: 2525 }]);
  assert.equal(plain.useTls, "require");
  for (
    const url of [
      "smtp://jo:hunter2/x@m.test",
      "http://jo:hunter2@m.test",
      "smtp://jo:hunter2%@m.test",
      "smtp://m.test?pass=hunter2",
      "smtp://m.test?useTls=hunter2",
    ]
  ) {
    assert.throws(
      () => from(url),
      (e) => e instanceof SyntaxError && !Deno.inspect(e).includes("hunter2"),
    );
  }
  assert.throws(() => from(""), /SyntaxError.* empty, .*environment variable/);
});

Deno.test("sendMessage() refuses bad input before it connects", async () => {
  await using server = scriptedServer();
  const evil = "x\r\nBcc: spy@c.test";
  const cases = [
    [{ to: undefined }, {}, RangeError, /without recipients/],
    [{ to: "kim" }, {}, SyntaxError, /"kim"/],
    [{ subject: evil }, {}, SyntaxError, /line break/],
    [{ subject: 7 }, {}, TypeError, /a number as the Subject/],
    [
      { to: { name: evil, address: "k@b.test" } },
      {},
      SyntaxError,
      /line break/,
    ],
    [
      { to: { address: `k@b.test>\r\nRCPT TO:<spy@c.test` } },
      {},
      SyntaxError,
      /address/,
    ],
    [{ to: 7 }, {}, TypeError, /name, address/],
    [{ headers: { [evil]: "x" } }, {}, SyntaxError, /header name/],
    [{ headers: { "X-A": "x\nB: y" } }, {}, SyntaxError, /line break/],
    [
      { headers: { "Content-Type": "text/html" } },
      {},
      TypeError,
      /follows from the content/,
    ],
    [{ headers: "X-A: b" }, {}, TypeError, /record or/],
    [
      { attachments: [{ filename: evil, content: "" }] },
      {},
      SyntaxError,
      /file name/,
    ],
    [
      { attachments: [{ content: "", cid: "a b" }] },
      {},
      SyntaxError,
      /Content-ID/,
    ],
    [
      { attachments: [{ content: "", contentType: "pdf" }] },
      {},
      SyntaxError,
      /type\/subtype/,
    ],
    [{ attachment: [] }, {}, TypeError, /"attachment".*attachments/],
    [{ date: new Date(NaN) }, {}, TypeError, /valid Date/],
    [{}, { client: evil }, SyntaxError, /"client"/],
    [{}, { originator: "a@a.test, b@a.test" }, RangeError, /"originator"/],
    [{}, { host: "m.test" }, TypeError, /"host".*servers/],
    [{}, { servers: "m.test:25" }, SyntaxError, /a port in "ports"/],
    [{}, { servers: [] }, RangeError, /at least one/],
    [{}, { ports: [1, 2] }, RangeError, /2 "ports" with 1/],
    [{}, { ports: 65536 }, RangeError, /65535/],
    [{}, { ports: "smtp" }, TypeError, /a number/],
    [{}, { timeout: 0 }, RangeError, /"timeout"/],
    [{}, { useTls: "yes" }, RangeError, /"useTls"/],
    [{}, { atLeastOne: 1 }, TypeError, /boolean/],
    [{}, { signal: {} }, TypeError, /AbortSignal/],
    [{}, { username: "jo" }, TypeError, /"password"/],
    [{}, { password: "pw" }, TypeError, /"username"/],
    [{}, { username: "jo", password: "pw\n" }, SyntaxError, /line end/],
    [
      {},
      { username: "jo", password: "pw", mechanisms: ["NTLM"] },
      RangeError,
      /PLAIN/,
    ],
    [
      {},
      { username: "jo", password: "pw", mechanisms: ["XOAUTH2"] },
      RangeError,
      /fits/,
    ],
    [{}, { mechanisms: [{ name: evil, start() {} }] }, TypeError, /one-word/],
    [{}, { caCerts: ["ca.pem"] }, SyntaxError, /not its path/],
    [{}, { cert: "x", key: "y" }, RangeError, /implicit/],
    [{}, { dsn: { envelopeId: evil } }, RangeError, /envelopeId/],
    [{}, { dsn: { notify: ["always"] } }, RangeError, /notify/],
    [
      {},
      { dkim: { domain: "a.test", selector: "s", privateKey: "x" } },
      SyntaxError,
      /PEM/,
    ],
    [
      {},
      { dkim: { domain: "a.test; x", selector: "s", privateKey: "x" } },
      SyntaxError,
      /DNS name/,
    ],
  ];
  for (const [message, options, type, pattern] of cases) {
    await assert.rejects(
      sendMessage({ ...MESSAGE, ...message }, {
        ...server.options,
        ...options,
      }),
      { name: type.name, message: pattern },
    );
  }
  await assert.rejects(sendMessage("Hello", server.options), TypeError);
  assert.equal(server.connections, 0);
});

slow.test("sendMessage() names the limit that a flood of groups or fields passes", async () => {
  await using server = scriptedServer();
  await assert.rejects(
    sendMessage({ ...MESSAGE, cc: "a:;".repeat(200_000) }, server.options),
    /over 10000 addresses/,
  );
  const headers = { "Resent-A": Array(200_000).fill("") };
  await assert.rejects(
    sendMessage({ ...MESSAGE, headers }, server.options),
    /header of over/,
  );
});

Deno.test("sendMessage() refuses a dsn of the wrong type before connecting", async () => {
  await using server = scriptedServer({}, ["DSN"]);
  for (const dsn of [{ envelopeId: 5 }, { return: ["full"] }]) {
    await assert.rejects(
      sendMessage(MESSAGE, { ...server.options, dsn }),
      { name: "TypeError", message: /"dsn\.\w+": pass a string/ },
    );
  }
  assert.equal(server.connections, 0);
});
