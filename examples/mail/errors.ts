// Shows how to handle each result of a send. Without SMTP_URL the messages go to a
// TestServer, which refuses one address and loses the connection for another.
//   deno run --allow-net --allow-env=SMTP_URL examples/mail/errors.ts [FROM] [TO...]

import { sendMessage, SmtpError } from "@telex/telex/smtp";
import { TestServer } from "@telex/telex/smtp/testing";

const [from = "jo@example.com", ...given] = Deno.args;
const samples = ["kim", "gone", "lost", "not valid"].map((name) =>
  `${name}@example.com`
);
const url = Deno.env.get("SMTP_URL");
await using test = url ? undefined : await TestServer.start({
  refuse: (address) => address === "gone@example.com",
  reply: (command, { recipients }) =>
    command === "." && recipients[0] === "lost@example.com" && "hang up",
});

for (const to of given.length > 0 ? given : samples) {
  try {
    const message = { from, to, subject: "Hello", text: "Hello, world." };
    const result = await sendMessage(message, test?.options ?? { url });
    if (result.sent) console.log(`${to}: sent`);
    else console.log(`${to}: refused with ${result.rejected[0]?.code}`);
  } catch (error) {
    if (!(error instanceof SmtpError)) console.log(`${to}: ${error}`);
    else if (error.maybeSent) console.log(`${to}: may have arrived`);
    else if (error.retryable) console.log(`${to}: try again later`);
    else console.log(`${to}: ${error.message}`);
  }
}

for (const { recipients } of test?.messages ?? []) {
  console.log(`Arrived: for ${recipients}`);
}
