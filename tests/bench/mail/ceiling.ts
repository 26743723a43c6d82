// No mailer, but the server's own pace: ready-made bytes, with one round trip a message.

import { renderMessage } from "../../../smtp/mod.ts";
import { letters, measure, workload } from "./workload.ts";

const [letter] = letters();
const data = await renderMessage(letter!);
const envelope = "MAIL FROM:<jo@a.test>\r\nRCPT TO:<r@b.test>\r\nDATA\r\n";
const round = await new Blob([data, ".\r\n", envelope]).bytes();

using socket = await Deno.connect({
  hostname: "127.0.0.1",
  port: workload.port,
});
socket.setNoDelay(true);
const inbox = new Uint8Array(4096);
const decoder = new TextDecoder();

async function exchange(bytes: Uint8Array, awaited: string): Promise<void> {
  while (bytes.length > 0) bytes = bytes.subarray(await socket.write(bytes));
  for (let heard = ""; !heard.includes(awaited);) {
    const length = await socket.read(inbox);
    if (length === null) throw new Error(`The server hung up after: ${heard}`);
    heard += decoder.decode(inbox.subarray(0, length));
  }
}

await measure(async () => {
  await exchange(new Uint8Array(), "220");
  await exchange(new TextEncoder().encode("EHLO a.test\r\n"), "250 ");
  await exchange(new TextEncoder().encode(envelope), "354");
  let sent = 0;
  for (; sent < workload.count; sent++) await exchange(round, "354");
  return sent;
});
