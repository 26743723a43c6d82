// Sends one message, as text and as HTML. Without SMTP_URL it goes to a TestServer.
//   deno run --allow-net --allow-env=SMTP_URL examples/mail/hello.ts [FROM] [TO]

import { sendMessage } from "@telex/telex/smtp";
import { TestServer } from "@telex/telex/smtp/testing";

const [from = "jo@example.com", to = "kim@example.com"] = Deno.args;
const url = Deno.env.get("SMTP_URL");
await using test = url ? undefined : await TestServer.start();

const result = await sendMessage({
  from: { name: "Jo Müller", address: from },
  to,
  subject: "Grüße from Telex",
  text: "Hello, world.",
  html: "<p>Hello, <b>world</b>.</p>",
}, test?.options ?? { url });

if (result.sent) console.log(`Sent ${result.messageId}`);
else console.error("Refused:", result.rejected);

for (const { subject, text } of test?.messages ?? []) {
  console.log(`Arrived: ${subject}\n${text}`);
}
