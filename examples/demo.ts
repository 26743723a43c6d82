/**
 * Sends mail to a server of its own, then shows it in a menu and a pager. It needs
 * `--allow-net=127.0.0.1`, and no mail leaves the machine.
 *
 * @module
 */

import { sendMessage } from "../smtp/send_message.ts";
import { type ReceivedMessage, TestServer } from "../smtp/testing.ts";
import { Menu } from "../term/menu.ts";
import { Pager } from "../term/pager.ts";
import { parseFlags, run } from "./_lib/cli.ts";
import { DEMO_MAIL } from "./_lib/demo_mail.ts";
import {
  accent,
  bold,
  dim,
  entryOf,
  pageOf,
  senderOf,
  subjectOf,
} from "./_lib/mail_view.ts";

const USAGE = `Usage: demo

Sends four messages to a server of its own, then shows them in a menu and a pager.

Permissions: --allow-net=127.0.0.1.
Exit status: 0 done, 1 an error, 2 bad usage.`;

async function main(): Promise<number> {
  parseFlags(USAGE, { options: {} });
  await using server = await TestServer.start({
    username: "you",
    password: crypto.randomUUID(),
  });
  for (const message of DEMO_MAIL) await sendMessage(message, server.options);

  const inbox = server.messages;
  const { mechanism } = inbox[0]!;
  const summary =
    `${inbox.length} messages delivered over STARTTLS, logged in with ${mechanism}`;
  if (Deno.stdin.isTerminal() && Deno.stdout.isTerminal()) {
    console.log(`\n ${bold(accent("Telex"))}  ${summary}`);
    console.log(dim(" ↑↓ move · enter open or close · q quit\n"));
    await browse(inbox);
  } else {
    console.log(summary);
    for (const message of inbox) {
      console.log(`  ${senderOf(message)}: ${subjectOf(message)}`);
    }
  }
  return 0;
}

async function browse(inbox: readonly ReceivedMessage[]): Promise<void> {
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
}

if (import.meta.main) await run("demo", main);
