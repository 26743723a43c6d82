// Sends mail to a server of its own, then shows it in a menu and a pager.
// Run it with `deno task demo`.

import { sendMessage } from "../smtp/mod.ts";
import { TestServer } from "../smtp/testing.ts";
import { Menu, Pager } from "../term/mod.ts";
import { DEMO_MAIL } from "./_demo_mail.ts";
import {
  accent,
  bold,
  dim,
  entryOf,
  pageOf,
  senderOf,
  subjectOf,
} from "./_mail_view.ts";

await using server = await TestServer.start({
  username: "you",
  password: crypto.randomUUID(),
});
for (const message of DEMO_MAIL) await sendMessage(message, server.options);

const inbox = server.messages;
const summary =
  `${inbox.length} messages delivered over STARTTLS, logged in with ${
    inbox[0]!.mechanism
  }`;

if (Deno.stdin.isTerminal() && Deno.stdout.isTerminal()) {
  const say = (text: string) =>
    console.log(Deno.noColor ? text.replace(/\p{Cc}\[\d+m/gu, "") : text);
  say(`\n ${bold(accent("Telex"))}  ${summary}`);
  say(dim(" ↑↓ move · enter open or close · q quit\n"));

  // `deno task` does not stop along with us, so Ctrl+Z would leave no shell prompt.
  const keys = { "ctrl+z": () => {} };
  const look = { line: "cursor", column: 1, framed: true, keys } as const;
  const menu = new Menu(inbox.map(entryOf), {
    ...look,
    keys: { ...keys, q: (_, menu) => menu.cancel() },
  });
  for (let message; (message = await menu.interact());) {
    const padded = pageOf(message).replace(/^.*$/gm, " $& ");
    const pager = new Pager(padded, { ...look, height: 11 });
    await pager.interact();
    await pager.clear();
    await menu.clear();
  }
} else {
  console.log(summary);
  for (const message of inbox) {
    console.log(`  ${senderOf(message)}: ${subjectOf(message)}`);
  }
}
