import { createMessage } from "@upyo/core";
import { SmtpTransport } from "@upyo/smtp";
import { letters, measure, workload } from "./workload.ts";

await using transport = new SmtpTransport({
  host: "127.0.0.1",
  port: workload.port,
  secure: false,
  poolSize: 1,
  ...workload.dkimKey && {
    dkim: {
      signatures: [
        {
          signingDomain: "a.test",
          selector: "s",
          privateKey: workload.dkimKey,
        },
      ],
    },
  },
});
// Each overlapping `send` opens a connection of its own, whatever `poolSize` is.
// So that job too goes through `sendMany`, with the same messages built first.
const queue = workload.overlapping ? [...letters()].values() : letters();
const messages = queue.map(({ text, html, attachments, ...rest }) =>
  createMessage({
    ...rest,
    content: { text, html },
    attachments: attachments?.map((file) => ({
      filename: file.filename,
      content: "content" in file ? file.content : Deno.readFile(file.path),
      contentType: "application/pdf",
      contentId: "file@a.test",
      inline: false,
    })),
  })
);
await measure(async () => {
  let sent = 0;
  for await (const receipt of transport.sendMany(messages)) {
    sent += +receipt.successful;
  }
  return sent;
});
