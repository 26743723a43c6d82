// Signs a message with DKIM, and prints the DNS record that receivers check it against.
// Without SMTP_URL the message goes to a TestServer.
//   deno run --allow-net --allow-env=SMTP_URL examples/mail/dkim.ts [FROM] [TO]

import { sendMessage } from "@telex/telex/smtp";
import { TestServer } from "@telex/telex/smtp/testing";
import { generateKeyPairSync } from "node:crypto";

const [from = "jo@example.com", to = "kim@example.com"] = Deno.args;
const url = Deno.env.get("SMTP_URL");
await using test = url ? undefined : await TestServer.start();

// A real program makes its key once, and reads it from a file or a secret.
const { privateKey, publicKey } = generateKeyPairSync("rsa", {
  modulusLength: 2048,
  privateKeyEncoding: { type: "pkcs8", format: "pem" },
  publicKeyEncoding: { type: "spki", format: "pem" },
});
const dkim = { domain: from.split("@")[1]!, selector: "mail", privateKey };
const base64 = publicKey.replace(/-----.*-----|\s/g, "");
console.log(`TXT mail._domainkey.${dkim.domain}: v=DKIM1; k=rsa; p=${base64}`);

const result = await sendMessage(
  { from, to, subject: "Signed", text: "This message has a signature." },
  { ...test?.options ?? { url }, dkim },
);

if (result.sent) console.log(`Sent ${result.messageId}`);
else console.error("Refused:", result.rejected);

for (const message of test?.messages ?? []) {
  console.log(`Arrived: DKIM-Signature: ${message.header("DKIM-Signature")}`);
}
