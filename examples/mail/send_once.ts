// Sends an invoice twice with one idempotency key, as a repeated job would, and it
// arrives once. Without SMTP_URL the message goes to a TestServer.
//   deno run --unstable-kv --allow-net --allow-env=SMTP_URL examples/mail/send_once.ts [FROM] [TO]

import { SmtpClient } from "@telex/telex/smtp";
import { kvStore } from "@telex/telex/smtp/idempotency";
import { TestServer } from "@telex/telex/smtp/testing";

const [from = "shop@example.com", to = "kim@example.com"] = Deno.args;
const url = Deno.env.get("SMTP_URL");
await using test = url ? undefined : await TestServer.start();

// With a path, such as "sent.db", the keys outlast the program.
using kv = await Deno.openKv(":memory:");
await using client = new SmtpClient({
  ...test?.options ?? { url },
  idempotencyStore: kvStore(kv),
});

const invoice = { from, to, subject: "Invoice 1042", text: "Please pay 42 €." };
for (const run of ["First", "Second"]) {
  const result = await client.send(invoice, { idempotencyKey: "invoice/1042" });
  console.log(`${run} run: sent ${result.sent}, replayed ${result.replayed}`);
}

for (const { subject } of test?.messages ?? []) {
  console.log(`Arrived: ${subject}`);
}
