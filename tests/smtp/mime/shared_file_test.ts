import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { base64Flow } from "../../../smtp/mime/file_encoding.ts";
import { fromBytes } from "../../../smtp/mime/source.ts";
import { SmtpClient } from "../../../smtp/mod.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { Random } from "../../random.ts";
import { MESSAGE } from "../scripted_server.ts";

const blocksOf = (flow) => Array.fromAsync(flow.blocks());

Deno.test("messages that wait together encode a file once", async () => {
  const bytes = new Random(1).bytes(150_001);
  const flows = [1, 2, 3].map(() => base64Flow(fromBytes("a", bytes.slice())));
  await blocksOf(flows[0]);
  const [second, third] = [await blocksOf(flows[1]), await blocksOf(flows[2])];
  assert.equal(second.length, 3);
  second.forEach((block, i) => assert(block === third[i]));
  assert.equal(
    Buffer.concat(third).toString(),
    Buffer.from(bytes).toString("base64").replace(/.{1,76}/g, "$&\r\n"),
  );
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
