// @ts-nocheck Tests need no type annotations.

// The forms that nodemailer's and denomailer's manuals show. Each gives the mail that its
// user means, as Python reads it, or an error that names its replacement.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { generateKeyPairSync } from "node:crypto";
import { Readable } from "node:stream";
import { renderMessage, sendMessage } from "../../smtp/mod.ts";
import { TestServer } from "../../smtp/testing.ts";
import { readMail } from "./read_mail.ts";

const BASE = { from: "jo@a.test", to: "kim@b.test", text: "Hi" };
const EVENT = "BEGIN:VCALENDAR\r\nMETHOD:REQUEST\r\nEND:VCALENDAR";
const NOON = "Sat, 31 Jan 2026 12:00:00 +0000";

/** A part as `type disposition name <cid> "content"`, or as its type and its parts. */
function outline({ type, disposition, filename, cid, content, parts }) {
  const head = [type, disposition, filename, cid && `<${cid}>`].filter(Boolean)
    .join(" ");
  if (content === null) return `${head} (${parts.map(outline).join(", ")})`;
  return `${head} "${Buffer.from(content, "base64").toString().trimEnd()}"`;
}

/** Each form is some fields, and the header lines or the outline that they must give. */
async function assertReadings(forms, describe) {
  const messages = [];
  for (const [fields] of forms) {
    messages.push({ raw: await renderMessage({ ...BASE, ...fields }) });
  }
  for (const [i, mail] of (await readMail(messages)).entries()) {
    const [, expected] = forms[i];
    assert.equal(describe(mail, expected), expected);
    assert.deepEqual(mail.defects, [], expected);
  }
}

function linesLike({ headers }, expected) {
  return headers.filter(([name]) => expected.startsWith(`${name}:`))
    .map((pair) => pair.join(": ")).join("\n");
}

async function assertCures(forms, attempt) {
  for (const [form, cure] of forms) {
    await assert.rejects(attempt(form), ({ message }) => {
      assert(message.includes(cure) && !message.includes("one of"), message);
      return true;
    });
  }
}

Deno.test("addresses", () =>
  assertReadings([
    [{ to: "<a@b.test>" }, "To: a@b.test"],
    [
      { to: 'a@b.test, "Ли, Анна" <c@b.test>,' },
      'To: a@b.test, "Ли, Анна" <c@b.test>',
    ],
    [{ to: "a@b.test,\n    c@b.test" }, "To: a@b.test, c@b.test"],
    [{ to: { name: "Zoë", address: "z@b.test" } }, "To: Zoë <z@b.test>"],
    [
      { cc: ["a@b.test, c@b.test", { address: "d@b.test" }] },
      "Cc: a@b.test, c@b.test, d@b.test",
    ],
    [
      { cc: ["a@b.test", [null, [{ name: "D", address: "d@b.test" }]]] },
      "Cc: a@b.test, D <d@b.test>",
    ],
    [{ to: "Team: a@b.test, c@b.test;" }, "To: Team: a@b.test, c@b.test;"],
    [{ to: "a@bücher.test" }, "To: a@xn--bcher-kva.test"],
    [{ to: "Al (Sales) <a@b.test>" }, "To: Al <a@b.test>"],
    [{ to: '"Al (Sales)" <a@b.test>' }, 'To: "Al (Sales)" <a@b.test>'],
    [{ to: "a@b.test (Al)" }, "To: a@b.test"],
    [{ to: "=?utf-8?Q?Zo=C3=AB?= <z@b.test>" }, "To: Zoë <z@b.test>"],
    [{ sender: "Desk <d@a.test>" }, "Sender: Desk <d@a.test>"],
    [{ replyTo: ["a@a.test", "b@a.test"] }, "Reply-To: a@a.test, b@a.test"],
  ], linesLike));

Deno.test("header fields", () =>
  assertReadings([
    [{ subject: "Grüße ✔" }, "Subject: Grüße ✔"],
    [{ subject: "=?utf-8?Q?a?=" }, "Subject: =?utf-8?Q?a?="],
    [{ date: new Date(NOON) }, `Date: ${NOON}`],
    [{ date: "31 Jan 2026 12:00:00 GMT" }, `Date: ${NOON}`],
    [{ date: "Sat,  31 Jan 2026 07:00 EST" }, `Date: ${NOON}`],
    [
      { date: "Sat Jan 31 2026 13:00:00 GMT+0100 (Central European Time)" },
      `Date: ${NOON}`,
    ],
    [{ headers: { Date: "2026-01-31T12:00:00Z" } }, `Date: ${NOON}`],
    [{ priority: "high" }, "X-Priority: 1 (Highest)"],
    [{ messageId: "7@a.test" }, "Message-ID: <7@a.test>"],
    [{ messageId: "order:7(b)" }, "Message-ID: <order%3A7%28b%29@a.test>"],
    [{ inReplyTo: "order:7(b)" }, "In-Reply-To: <order%3A7%28b%29@a.test>"],
    [{ references: "1@a.test 2@a.test" }, "References: <1@a.test> <2@a.test>"],
    [
      { references: ["1@a.test", "<2@a.test>"] },
      "References: <1@a.test> <2@a.test>",
    ],
    [{ headers: { "x-tag": ["a", "é"] } }, "x-tag: a\nx-tag: é"],
    [{ headers: [{ key: "X-Tag", value: "a" }] }, "X-Tag: a"],
    [
      { headers: { "List-Help": "<mailto:h@a.test> (Help)" } },
      "List-Help: <mailto:h@a.test> (Help)",
    ],
    [
      { headers: { "List-ID": "Käse <news.a.test>" } },
      "List-ID: Käse <news.a.test>",
    ],
  ], linesLike));

Deno.test("bodies, embedded images and events", () => {
  const text = 'text/plain "Hi"';
  const image = (cid) => [{ filename: "a.png", content: "x", cid }];
  return assertReadings([
    [{ text: Buffer.from("é") }, 'text/plain "é"'],
    [
      { html: Buffer.from("<p>é") },
      `multipart/alternative (${text}, text/html "<p>é")`,
    ],
    [
      {
        alternatives: [{ contentType: "text/x-web-markdown", content: "*Hi*" }],
      },
      `multipart/alternative (${text}, text/x-web-markdown "*Hi*")`,
    ],
    ...["a@a.test", "logo(1)", "a,b.png"].map((cid) => [
      { text: null, html: `<img src="cid:${cid}">`, attachments: image(cid) },
      `multipart/related (text/html "<img src="cid:${cid}">", image/png inline a.png <${cid}> "x")`,
    ]),
    [
      {
        text: null,
        alternatives: [{ contentType: "text/x-amp-html", content: "cid:a" }],
        attachments: image("a"),
      },
      'multipart/mixed (text/x-amp-html "cid:a", image/png inline a.png <a> "x")',
    ],
    [
      { calendar: EVENT },
      `multipart/mixed (multipart/alternative (${text}, text/calendar "${EVENT}"), application/ics attachment invite.ics "${EVENT}")`,
    ],
  ], outline);
});

Deno.test("attachments", async () => {
  const folder = await Deno.makeTempDir();
  const path = `${folder}/a.txt`;
  const filename = "a.txt";
  const usual = 'text/plain attachment a.txt "hello"';
  try {
    await Deno.writeTextFile(path, "hello");
    await assertReadings(
      [
        [{ path }, usual],
        [{ path, filename: "b.txt" }, 'text/plain attachment b.txt "hello"'],
        [{ path, filename: "" }, 'text/plain attachment "hello"'],
        [{ filename, content: "hello" }, usual],
        [{ filename, content: Buffer.from("hello") }, usual],
        [{ filename, content: Readable.from(["hel", "lo"]) }, usual],
        [{ filename, content: "hello", encoding: "text" }, usual],
        [{ filename, content: "aGVsbG8=", encoding: "base64" }, usual],
        [{ filename, content: "aGVsbG9==\n", encoding: "base64" }, usual],
        [
          { filename, content: Buffer.from("hello"), encoding: "binary" },
          usual,
        ],
        [{ path: "data:text/csv;base64,YSxi" }, 'text/csv attachment "a,b"'],
        [
          { filename: "a.bin", content: "x", contentType: "text/plain" },
          'text/plain attachment a.bin "x"',
        ],
        [
          { path, contentDisposition: "inline" },
          'text/plain inline a.txt "hello"',
        ],
        [
          { contentType: "message/rfc822", content: "Subject: a\n\nb" },
          'message/rfc822 attachment (text/plain "b")',
        ],
      ].map(([file, expected]) => [{ attachments: [file] }, expected]),
      ({ parts }) => outline(parts[1]),
    );
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("a custom source, with an envelope, notices and a signature", async () => {
  await using server = await TestServer.start({ tls: false });
  const privateKey = generateKeyPairSync("ed25519").privateKey.export({
    type: "pkcs8",
    format: "pem",
  });
  const log = [];
  await sendMessage({
    envelope: { from: "Desk <d@a.test>", to: "a@b.test, C <c@b.test>" },
    raw: "From: jo@a.test\nTo: old@b.test\nSubject: Saved\n\nHi",
  }, {
    ...server.options,
    dsn: { envelopeId: "7", return: "HDRS", notify: "SUCCESS" },
    dkim: { domain: "a.test", selector: "s", privateKey },
    log: (line) => log.push(line),
  });
  const [mail] = await readMail(server.messages);
  assert.equal(outline(mail), 'text/plain "Hi"');
  assert.equal(linesLike(mail, "To:"), "To: old@b.test");
  assert.match(linesLike(mail, "DKIM-Signature:"), /d=a\.test; s=s;/);
  assert.deepEqual(server.messages[0].recipients, ["a@b.test", "c@b.test"]);
  assert.match(
    log.join("\n"),
    /FROM:<d@a\.test>.* RET=HDRS.*ENVID=7[^]*NOTIFY=SUCCESS/,
  );
});

Deno.test("any other form of a message names its replacement", async () => {
  const file = (fields) => ({ attachments: [fields] });
  await assertCures([
    [{ to: { mail: "a@b.test", name: "A" } }, '"address" in place of "mail"'],
    [{ to: { Al: "a@b.test" } }, "{ name, address }, or an array"],
    [{ to: { name: "Team", group: [] } }, "a group as a string"],
    [{ to: "Al Roe a@b.test" }, "Name <name@domain>"],
    [{ to: "a@b.test,\nBcc: c@b.test;" }, "line break"],
    [{ content: "Hi" }, '"text"'],
    [{ mimeContent: [] }, '"alternatives"'],
    [{ internalTag: "a" }, "leave it out"],
    [{ html: { path: "a.html" } }, "Deno.readFile(path)"],
    [{ text: Readable.from([]) }, "a string or bytes"],
    [{ amp: "a" }, "text/x-amp-html"],
    [{ watchHtml: "a" }, "text/watch-html"],
    [{ icalEvent: { content: EVENT } }, '"calendar"'],
    [{ calendar: "BEGIN:VCALENDAR" }, "METHOD:REQUEST"],
    [{ list: { help: "h@a.test" } }, '"headers"'],
    [{ headers: { A: { prepared: true, value: "a" } } }, 'its "value" alone'],
    [{ headers: { key: "A", value: "a" } }, "in an array"],
    [{ normalizeHeaderKey: String }, '"headers"'],
    [{ xMailer: "a" }, '"X-Mailer"'],
    [{ attachDataUrls: true }, '"attachments"'],
    [{ encoding: "base64" }, "decoded"],
    [{ textEncoding: "base64" }, "leave it out"],
    [{ dsn: {} }, "among the options"],
    [{ dkim: {} }, "among the options"],
    [{ raw: { path: "a.eml" } }, "Deno.readFile(path)"],
    [file({ path: "https://a.test/a" }), '"content"'],
    [file({ href: "https://a.test/a" }), '"content"'],
    [file({ raw: "A: b\n\nc" }), '"contentType" and "headers"'],
    [file({ content: "x", filename: false }), 'pass ""'],
    [file({ content: "x", contentID: "a" }), '"cid"'],
    [file({ content: "x", cid: "my logo" }), "without spaces"],
    [{ alternatives: [{ content: "x", mimeType: "a/b" }] }, '"contentType"'],
    [
      { alternatives: [{ content: "x", transferEncoding: "base64" }] },
      "before it is encoded",
    ],
  ], renderMessage);
});

Deno.test("any other form of the options names its replacement", async () => {
  await using server = await TestServer.start({ tls: false });
  await assertCures([
    ...Object.entries({
      host: '"servers"',
      service: '"servers"',
      connection: '"servers"',
      port: '"ports"',
      secure: '"useTls"',
      requireTLS: '"useTls"',
      unsecure: '"useTls"',
      tls: '"caCerts"',
      auth: '"username"',
      name: '"client"',
      client: "EHLO",
      proxy: '"connect"',
      dnsTimeout: '"timeout"',
      debug: '"log"',
      pool: "SmtpClient",
      maxRequeues: '"retries"',
      streamTransport: "renderMessage",
    }).map(([key, cure]) => [{ [key]: {} }, cure]),
    [{ dsn: { id: "7" } }, '"envelopeId"'],
    [{ dsn: { recipient: "a@b.test" } }, "leave it out"],
    [{ dkim: { domainName: "a.test" } }, '"domain"'],
    [{ dkim: { keys: [] } }, "the array itself"],
    [{ dkim: { skipFields: "date" } }, '"headers"'],
    [{ dkim: { cacheDir: "." } }, "leave it out"],
    [{ dkim: { privateKey: { key: "", passphrase: "" } } }, "decrypt"],
  ], (options) => sendMessage(BASE, { ...server.options, ...options }));
  const url = `smtp://127.0.0.1:${server.options.ports}`;
  await assertCures([
    [url, "{ url }"],
    [new URL(url), "{ url }"],
    [{ url: `${url}?pool=true` }, "beside it"],
  ], (options) => sendMessage(BASE, options));
});
