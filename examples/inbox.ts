/**
 * Catches the mail of a program under development, and shows it as it arrives. It
 * needs `--allow-net=127.0.0.1`.
 *
 * @module
 */

import { type ReceivedMessage, TestServer } from "../smtp/testing.ts";
import { Menu, type MenuItem, page } from "../term/mod.ts";
import { parseFlags, run, UsageError } from "./_cli.ts";
import {
  entryOf,
  pageOf,
  printable,
  senderOf,
  subjectOf,
} from "./_mail_view.ts";

const USAGE = `Usage: inbox [--port PORT]

Takes mail on 127.0.0.1, without TLS or a login, and passes none on. Enter opens
a message, r shows its source, and q quits. Without a terminal it prints a line
for each message. Nothing is saved.

      --port PORT  2525 unless given; 0 picks a free one

Permissions: --allow-net=127.0.0.1.
Exit status: 0 done, 1 an error, 2 bad usage.`;

type Entry = MenuItem<ReceivedMessage | null>;

const WAITING: Entry = { label: " No mail yet ", value: null };

async function main(): Promise<number> {
  const { values } = parseFlags(USAGE, {
    options: { port: { type: "string", default: "2525" } },
  });
  if (!/^\d+$/.test(values.port)) throw new UsageError("--port takes a number");

  const interactive = Deno.stdin.isTerminal() && Deno.stdout.isTerminal();
  let quit = false;
  const menu = new Menu<ReceivedMessage | null>([WAITING], {
    line: "cursor",
    framed: true,
    scrollMarks: true,
    keys: {
      q: (_, menu) => (quit = true, menu.done()),
      r: (_, { value }) =>
        value && read(printable(new TextDecoder().decode(value.raw))),
    },
  });
  await using server = await TestServer.start({
    port: Number(values.port),
    tls: false,
    onMessage(message): void {
      if (interactive) menu.entries(server.messages.toReversed().map(entryOf));
      else console.log(`${senderOf(message)}: ${subjectOf(message)}`);
    },
  });
  console.error(`Listening on smtp://127.0.0.1:${server.port}`);
  if (!interactive) return await new Promise(() => {});

  console.log("Enter opens, r shows the source, q quits");
  for (let message; (message = await menu.interact()) !== undefined && !quit;) {
    await menu.clear();
    if (message) await read(pageOf(message));
  }
  return 0;
}

/** A short text is paged too, as printing it would leave it above the menu. */
function read(text: string): Promise<void> {
  return page(text, { printShort: false });
}

if (import.meta.main) await run("inbox", main);
