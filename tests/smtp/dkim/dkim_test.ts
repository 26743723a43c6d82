// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash, generateKeyPairSync } from "node:crypto";
import { RelaxedBody, relaxedField } from "../../../smtp/dkim/relaxed.ts";
import { renderMessage, sendMessage, SmtpClient } from "../../../smtp/mod.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { Random } from "../../random.ts";
import { HANG_UP, MESSAGE, scriptedServer, until } from "../scripted_server.ts";
import { assertSigned, relaxedBody, sha256 } from "../signature.ts";

const RSA = generateKeyPairSync("rsa", { modulusLength: 1024 });
const ED25519 = generateKeyPairSync("ed25519");
const options = ({ privateKey }, type = "pkcs8") => ({
  domain: "a.test",
  selector: "s",
  privateKey: privateKey.export({ type, format: "pem" }),
});

Deno.test("the relaxed forms match RFC 6376 under any chunking", () => {
  assert.equal(relaxedField("B : Y\t\r\n\tZ  "), "b:Y Z");
  const random = new Random(1);
  for (let round = 0; round < 5000; round++) {
    const body = random.list(0, 15, () =>
      random.pick([" ", "\t", "a", "a b", "\r\n"])).join("") + "\r\n";
    const relaxed = new RelaxedBody(createHash("sha256"));
    for (const block of random.cut(Buffer.from(body), 12)) {
      relaxed.update(random.chance(0.5) ? block : String(Buffer.from(block)));
    }
    assert.equal(
      relaxed.digest(),
      sha256(relaxedBody(body)).toString("base64"),
    );
  }
});

Deno.test("relaxedField() follows the steps of RFC 6376 for any white space", () => {
  const random = new Random(2);
  const parts = [" ", "\t", "\r\n ", "\r\n\t", "a", "B", ":", "\xa0"];
  for (let round = 0; round < 2000; round++) {
    const value = random.list(0, 8, () => random.pick(parts)).join("");
    const expected = value.replaceAll("\r\n", "").replace(/[ \t]+/g, " ")
      .replace(/^ | $/g, "");
    const name = random.pick(["To", "TO ", "to\t "]);
    assert.equal(relaxedField(`${name}:${value}`), `to:${expected}`);
  }
});

Deno.test("RelaxedBody hashes long bodies that take turns", () => {
  const bodies = [
    `a${"\r\n".repeat(20_000)} b\r\n`,
    "\r\n  c \x01\t\r\n".repeat(9000),
  ];
  const hashes = bodies.map(() => new RelaxedBody(createHash("sha256")));
  for (let at = 0; at < 100_000; at += 33_333) {
    bodies.forEach((body, i) =>
      hashes[i].update(Buffer.from(body.slice(at, at + 33_333)))
    );
  }
  assert.deepEqual(
    hashes.map((hash) => hash.digest()),
    bodies.map((body) => sha256(relaxedBody(body)).toString("base64")),
  );
});

Deno.test("dkim keeps the order of messages whose signatures overlap", async () => {
  await using server = scriptedServer();
  const pair = generateKeyPairSync("rsa", { modulusLength: 2048 });
  await using client = new SmtpClient({
    ...server.options,
    maxConnections: 1,
    dkim: options(pair, "pkcs1"),
  });
  const subjects = Array.from({ length: 40 }, (_, i) => `${i}`);
  await Promise.all(
    subjects.map((subject) => client.send({ ...MESSAGE, subject })),
  );
  for (const { data } of server.messages) assertSigned(data, pair);
  assert.deepEqual(
    server.messages.map(({ data }) => /^Subject: (\d+)/m.exec(data)[1]),
    subjects,
  );
});

Deno.test("dkim signs what is sent, once for each key", async () => {
  await using server = scriptedServer();
  const dkim = [options(RSA, "pkcs1"), options(RSA), {
    ...options(ED25519),
    headers: ["Subject", "X-Tag"],
  }];
  const attachments = [{ content: new Uint8Array(300_000) }];
  const headers = { "X-Tag": ["1", "2"] };
  await sendMessage({
    ...MESSAGE,
    text: ".\n",
    bcc: "b@b.test",
    headers,
    attachments,
  }, { ...server.options, dkim });
  const [{ data }] = server.messages;
  assert.equal(
    assertSigned(data, RSA),
    "content-type:mime-version:message-id:date:subject:to:from:from",
  );
  assertSigned(data, RSA, 1);
  assert.equal(assertSigned(data, ED25519, 2), "x-tag:x-tag:subject:from:from");
  const forged = data.replace("Subject: Hello", "Subject: Jello");
  assert.throws(() => assertSigned(forged, RSA));
});

Deno.test("dkim signs raw mail, and takes a key with its line ends spelt out", async () => {
  const dkim = options(ED25519);
  dkim.privateKey = dkim.privateKey.replaceAll("\n", "\\n");
  const raw = Buffer.from(
    "From : j\xe0\xa0 <jo@a.test>\nSubject:  a\n\tb \n\n\xe4  \n\n",
    "latin1",
  );
  assertSigned(
    Buffer.from(await renderMessage({ raw }, { dkim })).toString("latin1"),
    ED25519,
  );
});

Deno.test("dkim holds a stream, which can then be sent on a second connection", async () => {
  await using server = scriptedServer({
    RCPT: (_, peer) => peer.index === 0 ? HANG_UP : undefined,
  });
  const attachments = [{ content: new Blob(["data"]).stream() }];
  await sendMessage({ ...MESSAGE, attachments }, {
    ...server.options,
    dkim: options(ED25519),
  });
  assert.match(server.messages[0].data, /ZGF0YQ==/);
  assertSigned(server.messages[0].data, ED25519);
});

Deno.test("dkim sends nothing that changed after it was signed", async () => {
  const content = new Uint8Array(10);
  await using server = scriptedServer({ RCPT: () => void content.fill(1) });
  await assert.rejects(
    sendMessage({ ...MESSAGE, attachments: [{ content }] }, {
      ...server.options,
      dkim: options(ED25519),
    }),
    /changed after it was signed/,
  );
  await until(() => server.open === 0);
  assert.deepEqual(server.messages, []);
});

Deno.test("dkim refuses a key that verifiers would", async () => {
  const dkim = options(generateKeyPairSync("ec", { namedCurve: "P-256" }));
  await assert.rejects(
    renderMessage(MESSAGE, { dkim }),
    /Ed25519 key, or an RSA key/,
  );
});

Deno.test("a name that is listed more often than it stands is signed as absent", async () => {
  const dkim = { ...options(RSA), headers: ["subject", "Subject", "cc", null] };
  const message = Buffer.from(await renderMessage(MESSAGE, { dkim }))
    .toString();
  assert.deepEqual(assertSigned(message, RSA).split(":").sort(), [
    "cc",
    "from",
    "from",
    "subject",
    "subject",
  ]);
  for (const added of ["Subject: Pay", "Cc: spy@c.test"]) {
    assert.throws(() =>
      assertSigned(message.replace("From:", `${added}\r\nFrom:`), RSA)
    );
  }
});

Deno.test("dkim signs the fields that Gmail asks of bulk mail", async () => {
  const headers = {
    "Feedback-ID": "spring:shop:mailer",
    "List-Unsubscribe": "<https://a.test/leave>",
    "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
  };
  const bytes = await renderMessage({ headers }, { dkim: options(RSA) });
  assert.match(
    assertSigned(Buffer.from(bytes).toString(), RSA),
    /:list-unsubscribe-post:list-unsubscribe:feedback-id:/,
  );
});

Deno.test("signed mail is 7-bit, also where it forwards 8-bit mail", async () => {
  await using server = await TestServer.start({ tls: false });
  const content = "Subject: Old\n\nGrüße\n";
  const contentType = "message/rfc822";
  await sendMessage({
    ...MESSAGE,
    attachments: [
      { content, filename: "old.eml" },
      { content, contentType },
      { content: "Subject: Plain\r\n\r\nHi\r\n", contentType },
    ],
  }, { ...server.options, dkim: options(RSA) });
  const [{ raw, attachments }] = server.messages;
  assert(raw.every((byte) => byte < 128));
  assertSigned(Buffer.from(raw).toString(), RSA);
  assert.deepEqual(
    attachments.map((file) => [
      file.contentType,
      file.filename,
      Buffer.from(file.content).toString(),
    ]),
    [
      ["application/octet-stream", "old.eml", content],
      ["application/octet-stream", "message.eml", content],
      [contentType, undefined, "Subject: Plain\r\n\r\nHi\r\n"],
    ],
  );
});
