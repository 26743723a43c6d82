import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash, generateKeyPairSync, verify } from "node:crypto";
import { RelaxedBody, relaxedField } from "../../smtp/mime/relaxed.ts";
import { renderMessage, sendMessage } from "../../smtp/mod.ts";
import { Random } from "../random.ts";
import { HANG_UP, MESSAGE, scriptedServer, until } from "./scripted_server.ts";

const sha256 = (text) => createHash("sha256").update(text, "latin1").digest();
const RSA = generateKeyPairSync("rsa", { modulusLength: 1024 });
const ED25519 = generateKeyPairSync("ed25519");
const options = ({ privateKey }, type = "pkcs8") => ({
  domain: "a.test",
  selector: "s",
  privateKey: privateKey.export({ type, format: "pem" }),
});

function relaxedBody(body) {
  const text = body.replace(/[ \t]+/g, " ").replaceAll(" \r\n", "\r\n").replace(
    /(?:\r\n)*$/,
    "",
  );
  return text && `${text}\r\n`;
}

/** Checks signature number `index`, and returns the names that it signs. */
function check(message, { publicKey }, index = 0) {
  const [, header, body] = /^(.*?)\r\n\r\n(.*)$/s.exec(message);
  const fields = header.split(/\r\n(?!\s)/).map(relaxedField);
  const signature = fields[index];
  const tag = (name) =>
    new RegExp(`[; ]${name}=([^;]*)`).exec(signature)[1].replaceAll(" ", "");
  assert.equal(tag("bh"), sha256(relaxedBody(body)).toString("base64"));
  const signed = tag("h").split(":").flatMap((name) => {
    const at = fields.findLastIndex((field) => field.startsWith(`${name}:`));
    return at === -1 ? [] : fields.splice(at, 1);
  });
  const data = [...signed, signature.replace(/ b=.*/, " b=")].join("\r\n");
  const bytes = Buffer.from(tag("b"), "base64");
  assert(
    publicKey === RSA.publicKey
      ? verify("sha256", Buffer.from(data, "latin1"), publicKey, bytes)
      : verify(null, sha256(data), publicKey, bytes),
  );
  return tag("h");
}

Deno.test("the relaxed forms match RFC 6376 under any chunking", () => {
  assert.equal(relaxedField("B : Y\t\r\n\tZ  "), "b:Y Z");
  const random = new Random(1);
  for (let round = 0; round < 1000; round++) {
    const body = random.list(0, 15, () =>
      random.pick([" ", "\t", "a", "\r\n"])).join("") + "\r\n";
    const relaxed = new RelaxedBody(createHash("sha256"));
    for (const block of random.cut(Buffer.from(body), 4)) {
      relaxed.update(block);
    }
    assert.equal(
      relaxed.digest(),
      sha256(relaxedBody(body)).toString("base64"),
    );
  }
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
    check(data, RSA),
    "content-type:mime-version:message-id:date:subject:to:from:from",
  );
  check(data, RSA, 1);
  assert.equal(check(data, ED25519, 2), "x-tag:x-tag:subject:from:from");
  assert.throws(() => check(data.replace("Hello", "Jello"), RSA));
});

Deno.test("dkim signs raw mail, and takes a key with its line ends spelt out", async () => {
  const dkim = options(ED25519);
  dkim.privateKey = dkim.privateKey.replaceAll("\n", "\\n");
  const raw = Buffer.from(
    "From : j\xe0\xa0 <jo@a.test>\nSubject:  a\n\tb \n\n\xe4  \n\n",
    "latin1",
  );
  check(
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
  check(server.messages[0].data, ED25519);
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
