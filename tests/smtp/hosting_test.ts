// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { generateKeyPairSync } from "node:crypto";
import {
  fromBase64,
  toBase64,
  toBase64Into,
} from "../../smtp/shared/base64.ts";
import { TestServer } from "../../smtp/testing.ts";
import { Random } from "../random.ts";
import { refusingPort } from "./scripted_server.ts";
import { assertSigned } from "./signature.ts";

const MESSAGE = { from: "jo@a.test", to: "kim@b.test", text: "Hello" };

/** Every permission query is granted there, though only those in `flags` are real. */
async function sendFromEdge(
  message,
  options,
  flags = ["--allow-net=127.0.0.1"],
) {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: [
      "run",
      "--no-prompt",
      ...flags,
      `${import.meta.dirname}/edge_function.ts`,
      JSON.stringify({ message, options }),
    ],
  }).output();
  assert(success, new TextDecoder().decode(stderr));
  const { added, ...outcome } = JSON.parse(new TextDecoder().decode(stdout));
  assert.deepEqual(added, []);
  return outcome;
}

for (
  const [tls, mechanism] of [["starttls", "SCRAM-SHA-256"], [
    "implicit",
    "PLAIN",
  ]]
) {
  Deno.test(`An edge function sends signed mail with ${tls} TLS and ${mechanism}`, async () => {
    await using server = await TestServer.start({
      tls,
      username: "jo",
      password: "sécret",
      mechanisms: [mechanism],
    });
    const keys = generateKeyPairSync("rsa", { modulusLength: 1024 });
    const privateKey = keys.privateKey.export({ type: "pkcs8", format: "pem" });
    const content = Uint8Array.from({ length: 200_000 }, (_, i) => i * i % 257);
    const path = await Deno.makeTempFile();
    try {
      await Deno.writeFile(path, content);
      const { error, sent, secure } = await sendFromEdge(
        { ...MESSAGE, subject: "你好，世界", attachments: [{ path }] },
        {
          ...server.options,
          dkim: { domain: "a.test", selector: "s", privateKey },
        },
        ["--allow-net=127.0.0.1", `--allow-read=${path}`],
      );
      assert.deepEqual([error, sent, secure], [undefined, true, true]);
    } finally {
      await Deno.remove(path);
    }
    const [mail] = server.messages;
    assert.equal(mail.subject, "你好，世界");
    assert(Buffer.from(content).equals(mail.attachments[0].content));
    assertSigned(Buffer.from(mail.raw).toString("latin1"), keys);
  });
}

Deno.test("An edge function does without an environment that it cannot read", async () => {
  await using server = await TestServer.start();
  const { error } = await sendFromEdge(
    { ...MESSAGE, from: undefined },
    server.options,
  );
  assert.equal(error, undefined);
  assert.match(
    Buffer.from(server.messages[0].raw).toString(),
    /^From: nobody@localhost\r$/m,
  );
});

Deno.test("An edge function is told why it cannot connect", async () => {
  using refusing = await refusingPort();
  const options = { servers: "127.0.0.1", ports: refusing.port };
  assert.match(
    (await sendFromEdge(MESSAGE, options)).error,
    /^SmtpError: Cannot connect to .*refused.*blocks the port/,
  );
  assert.match(
    (await sendFromEdge(MESSAGE, options, [])).error,
    /^SmtpError: Cannot connect to .*run with --allow-net=127\.0\.0\.1/,
  );
});

Deno.test("A permission for one port is enough for TLS, or the error names the one that is", async () => {
  await using server = await TestServer.start();
  const { error } = await sendFromEdge(MESSAGE, server.options, [
    `--allow-net=127.0.0.1:${server.port}`,
  ]);
  assert.equal(
    error,
    Deno.version.deno.startsWith("2.1.")
      ? `SmtpError: Cannot start TLS with 127.0.0.1:${server.port}: run with --allow-net=127.0.0.1`
      : undefined,
  );
});

Deno.test("A runtime without Deno's API is told that it needs Deno", async () => {
  const script = `
    import { sendMessage } from "${import.meta.resolve("../../smtp/mod.ts")}";
    const { Deno } = globalThis;
    delete globalThis.Deno;
    const sending = sendMessage(${JSON.stringify(MESSAGE)}, {
      connect: () => Promise.reject(new Error("Connected")),
      retries: 1,
    });
    const { name, retryable, message } = await sending.catch((error) => error);
    globalThis.Deno = Deno;
    console.log(name, String(retryable), message);`;
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", script],
  }).output();
  assert.match(
    new TextDecoder().decode(stdout),
    /^SmtpError false .*needs Deno/,
  );
});

Deno.test("Base64 by hand is right at every length, and stays within its part of the target", () => {
  const random = new Random(1);
  for (let length = 0; length < 300; length++) {
    const bytes = random.bytes(length + 1).subarray(1);
    const expected = Buffer.from(bytes).toString("base64");
    assert.deepEqual(fromBase64(expected), bytes);
    bytes.toBase64 = undefined;
    assert.equal(toBase64(bytes), expected);
    const target = Buffer.alloc(expected.length + 2, "*");
    assert.equal(toBase64Into(bytes, target.subarray(1)), expected.length);
    assert.equal(target.toString(), `*${expected}*`);
  }
  for (const text of ["A", "QQ=", "QQ==QQ==", "a-b_", "é"]) {
    assert.throws(() => fromBase64(text), text);
  }
});
