// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { sendMessage } from "../../../smtp/mod.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { crlf, ENVELOPE, Peer, textOf } from "../raw_client.ts";
import { MESSAGE } from "../scripted_server.ts";

const start = (options) =>
  TestServer.start({ tls: false, strict: false, ...options });

Deno.test("strict: false takes any login or none, with or without TLS", async () => {
  await using server = await start({ tls: "starttls" });
  for (const useTls of [true, false]) {
    for (
      const [mechanism, secret] of [
        ["PLAIN", "password"],
        ["LOGIN", "password"],
        ["CRAM-MD5", "password"],
        ["OAUTHBEARER", "accessToken"],
        ["XOAUTH2", "accessToken"],
        [],
      ]
    ) {
      const login = mechanism &&
        { username: "any", [secret]: "thing", mechanisms: [mechanism] };
      await sendMessage(MESSAGE, { ...server.options, useTls, ...login });
      const message = await server.nextMessage();
      assert.deepEqual([message.mechanism, message.warnings], [mechanism, []]);
    }
  }
});

Deno.test("strict: false keeps, with a warning, what a strict server refuses", async () => {
  const [MAIL, RCPT] = ENVELOPE;
  const usual = {
    EHLO: "EHLO me",
    MAIL,
    RCPT,
    DATA: "DATA",
    body: "\r\nHi\r\n.",
  };
  for (
    const [change, warning, from = "a@a.test", to = "b@b.test"] of [
      [{ body: "A: b\n\nHi\r\n." }, /message has a bare CR or LF/],
      [{ body: `${"x".repeat(1040)}\r\n.` }, /1040 bytes.*998/],
      [{ body: "é\r\n." }, /8BITMIME/],
      [{ EHLO: "EHLO my laptop" }, /"my laptop"/],
      [{ EHLO: "NOOP" }, /before EHLO/],
      [{ MAIL: "MAIL FROM:<root>" }, /<root>.*<user@domain>/, "root"],
      [{ MAIL: "MAIL FROM:root" }, /FROM:root/, "root"],
      [{ MAIL: "MAIL FROM: <a@a.test>" }, /right after the colon/],
      [{ MAIL: "MAIL FROM:<Al <a@a.test>>" }, /<Al </],
      [{ MAIL: `${MAIL} COLOUR=RED` }, /"COLOUR"/],
      [{ MAIL: "MAIL FROM:<jö@a.test>" }, /SMTPUTF8/, "jö@a.test"],
      [{ RCPT: "RCPT TO:kim" }, /TO:kim/, undefined, "kim"],
    ]
  ) {
    for (const strict of [true, false]) {
      await using server = await start({ strict, extensions: [] });
      using peer = await Peer.connect(server);
      for (const line of Object.values({ ...usual, ...change })) {
        await peer.write(crlf(line));
        if ((await peer.codes(1))[0] >= 400) break;
      }
      assert.equal(server.messages.length, strict ? 0 : 1, `${warning}`);
      for (const { originator, recipients, warnings } of server.messages) {
        assert.deepEqual([originator, recipients], [from, [to]]);
        assert.equal(warnings.length, 1);
        assert.match(warnings[0], warning);
      }
    }
  }
});

Deno.test("strict: false keeps one message's warnings off the next", async () => {
  await using server = await start();
  using peer = await Peer.greet(server);
  await peer.data(crlf("a\nb"));
  await peer.data(crlf("a"));
  assert.deepEqual(server.messages.map((m) => m.warnings.length), [1, 0]);
});

Deno.test("strict: false finds the end of data with LF line ends, however it is cut", async () => {
  await using server = await start();
  using peer = await Peer.greet(server);
  for (
    const [command, data, raw] of [
      ["DATA\n", "..a\n..\nb\n.\n", ".a\n.\nb\n"],
      ["DATA\r\n", "a\n..b\n.c\n.\nd\r\n.\r\n", "a\n.b\n.c\n.\nd\r\n"],
      ["DATA\r\n", "a\n.\r\n", "a\n"],
    ]
  ) {
    for (let cut = 1; cut < data.length; cut++) {
      await peer.write(crlf(...ENVELOPE) + command + data.slice(0, cut));
      assert.deepEqual(await peer.codes(3), [250, 250, 354]);
      await peer.write(data.slice(cut));
      assert.equal(textOf((await server.nextMessage()).raw), raw);
      assert.deepEqual(await peer.codes(1), [250]);
    }
  }
});

Deno.test("ReceivedMessage decodes mail with LF line ends", async () => {
  await using server = await start();
  using peer = await Peer.greet(server);
  await peer.data(`Subject: Two
 lines
Content-Type: multipart/mixed; boundary=b

--b
Content-Transfer-Encoding: quoted-printable

Gr=C3=BC=
=C3=9Fe
--b
Content-Type: text/csv; name=a.csv

1,2
--b--\r\n`);
  const { subject, text, attachments } = await server.nextMessage();
  assert.deepEqual(
    [subject, text, ...attachments.map(({ content }) => textOf(content))],
    ["Two lines", "Grüße", "1,2"],
  );
});
