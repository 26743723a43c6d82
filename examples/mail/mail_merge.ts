// Sends each person a message of their own, over a pool of connections and at a limited
// rate. Without SMTP_URL the messages go to a TestServer.
//   deno run --allow-net --allow-env=SMTP_URL examples/mail/mail_merge.ts [FROM] [TO...]

import { SmtpClient } from "@telex/telex/smtp";
import { TestServer } from "@telex/telex/smtp/testing";

const [from = "shop@example.com", ...given] = Deno.args;
const samples = ["ann@example.com", "bo@example.com", "kim@example.com"];
const url = Deno.env.get("SMTP_URL");
await using test = url ? undefined : await TestServer.start();

await using client = new SmtpClient({
  ...test?.options ?? { url },
  rateLimit: 10, // Messages a second.
  retries: 3,
});
const messages = (given.length > 0 ? given : samples).map((to, index) => ({
  from,
  to,
  subject: `Your ticket, number ${index + 1}`,
  text: `This ticket is for ${to}.`,
}));

for await (const outcome of client.sendAll(messages)) {
  const { to } = outcome.message;
  if (outcome.sent) console.log(`Sent to ${to}`);
  else console.error(`Not sent to ${to}:`, outcome.error ?? outcome.rejected);
}

for (const { subject } of test?.messages ?? []) {
  console.log(`Arrived: ${subject}`);
}
