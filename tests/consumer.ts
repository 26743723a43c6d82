// A user's program. CI runs it outside the checkout, against the package as it ships.

import { page, select, sendMessage } from "@telex/telex";
import { TestServer } from "@telex/telex/smtp/testing";
import { FakeTerminal } from "@telex/telex/term/testing";
import assert from "node:assert/strict";

await using server = await TestServer.start({
  username: "jo",
  password: "secret",
});
const message = {
  from: "jo@a.test",
  to: "kim@b.test",
  subject: "Grüße",
  text: "Hello",
};
assert((await sendMessage(message, server.options)).secure);

const terminal = new FakeTerminal();
const { input, output } = terminal;
await terminal.type("gru\r");
const mail = await select(
  server.messages.map((mail) => [mail.subject!, mail] as const),
  { input, output },
);
await page(mail!.text!, { input, output });
assert.deepEqual(terminal.screen(), ["✓ Choose · Grüße", "Hello"]);
console.log("Sent, chose and paged a message");
