import { SmtpClient } from "../../../smtp/mod.ts";
import { letters, measure, workload } from "./workload.ts";

function* messages() {
  for (const letter of letters()) {
    yield workload.file
      ? { ...letter, attachments: [{ path: workload.file }] }
      : letter;
  }
}

await using client = new SmtpClient({
  servers: "127.0.0.1",
  ports: workload.port,
  useTls: false,
  maxConnections: 1,
});
await measure(async () => {
  let sent = 0;
  for await (const outcome of client.sendAll(messages())) sent += +outcome.sent;
  return sent;
});
