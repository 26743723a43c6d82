// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { SmtpClient } from "../../../smtp/mod.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { Random } from "../../random.ts";
import { MESSAGE, scriptedServer } from "../scripted_server.ts";

Deno.test("messages that wait together encode their file once", async () => {
  await using server = scriptedServer();
  await using client = new SmtpClient({ ...server.options, maxConnections: 1 });
  const content = new Random(1).bytes(150_001);
  // Encoded bytes become text by way of this method, on every release of Deno.
  const { decode } = TextDecoder.prototype;
  const start = Buffer.from(
    Buffer.from(content).toString("base64").slice(0, 76),
  );
  let encodings = 0;
  TextDecoder.prototype.decode = function (bytes, ...rest) {
    if (bytes && start.equals(bytes.subarray(0, 76))) encodings++;
    return decode.call(this, bytes, ...rest);
  };
  try {
    await Promise.all(
      Array.from({ length: 30 }, () =>
        client.send({
          ...MESSAGE,
          attachments: [{ content: content.slice() }],
        })),
    );
  } finally {
    TextDecoder.prototype.decode = decode;
  }
  assert.equal(encodings, 1);
  assert.equal(server.messages.length, 30);
});

for (const filename of ["a.pdf", "a.txt"]) {
  Deno.test(`${filename} that changes between sends arrives as it then was`, async () => {
    await using server = await TestServer.start({ tls: false });
    await using client = new SmtpClient(server.options);
    const path = await Deno.makeTempFile();
    const content = new Uint8Array(120_003).fill(0x61);
    const message = {
      ...MESSAGE,
      attachments: [{ filename, content }, { filename, path }],
    };
    try {
      for (const at of [0, 7, 58_367, 58_368, 119_999, 120_000, 120_002]) {
        content[at]++;
        await Deno.writeFile(path, content);
        await Deno.utime(path, 0, 0);
        await Promise.all([client.send(message), client.send(message)]);
        const files = server.messages.slice(-2).flatMap((mail) =>
          mail.attachments
        );
        assert.deepEqual(
          files.map((file) => Buffer.compare(file.content, content)),
          [0, 0, 0, 0],
        );
      }
    } finally {
      await Deno.remove(path);
    }
  });
}

Deno.test("files of one size that go at once each reach their own reader", async () => {
  await using server = await TestServer.start({ tls: false });
  await using client = new SmtpClient({ ...server.options, maxConnections: 4 });
  const random = new Random(2);
  const files = random.list(3, 3, () => random.bytes(400_000));
  await Promise.all(random.list(12, 12, (i) =>
    client.send({
      ...MESSAGE,
      subject: `${i % 3}`,
      attachments: [{ content: files[i % 3] }],
    })));
  assert.deepEqual(
    server.messages.map(({ subject, attachments: [file] }) =>
      Buffer.compare(file.content, files[subject])
    ),
    Array(12).fill(0),
  );
});
