/**
 * Catches the mail of a program under development, and shows it as it arrives. It
 * needs `--allow-net=127.0.0.1`, and `--allow-write` to save files.
 *
 * HTML-only mail is shown as text, with its links. If a message cannot be
 * saved, its sender gets a 451 with the reason. The certificate of `--starttls`
 * is for `localhost` and `127.0.0.1`.
 *
 * Without TLS, msmtp's `auth on` allows only SCRAM, for which a server must
 * know the password. Set `auth plain`, or use `--starttls`.
 *
 * @module
 */

import { type ReceivedMessage, TestServer } from "../smtp/testing.ts";
import { Menu } from "../term/menu.ts";
import type { MenuItem } from "../term/mod.ts";
import { page } from "../term/page.ts";
import { parseFlags, run, UsageError } from "./_lib/cli.ts";
import {
  entryOf,
  pageOf,
  printable,
  senderOf,
  subjectOf,
} from "./_lib/mail_view.ts";

const USAGE = `Usage: inbox [options]

Takes mail on 127.0.0.1, with any login or none, and passes none on. Mail that
breaks the protocol is kept, with a warning. Enter opens a message, r shows its
source, and q quits. Without a terminal it prints a line for each message.

      --port PORT  2525 unless given; 0 picks a free one
      --save DIR   write each message there as an .eml file
      --starttls   offer STARTTLS, with a new certificate at each start
      --ca FILE    with --starttls, write the root certificate for clients to trust

Permissions: --allow-net=127.0.0.1, and --allow-write for --save and --ca.
Exit status: 0 done, 1 an error, 2 bad usage.`;

const OPTIONS = {
  port: { type: "string" },
  save: { type: "string" },
  starttls: { type: "boolean" },
  ca: { type: "string" },
} as const;

type Entry = MenuItem<ReceivedMessage | null>;

const WAITING: Entry = { label: " No mail yet ", value: null };

async function main(): Promise<number> {
  const { port = "2525", save, starttls, ca } =
    parseFlags(USAGE, { options: OPTIONS }).values;
  if (!/^\d+$/.test(port)) throw new UsageError("--port takes a number");
  if (ca !== undefined && !starttls) {
    throw new UsageError("--ca needs --starttls");
  }
  if (save === "") throw new UsageError("--save takes a folder");
  if (save) await Deno.mkdir(save, { recursive: true });

  const interactive = Deno.stdin.isTerminal() && Deno.stdout.isTerminal();
  const menu = new Menu<ReceivedMessage | null>([WAITING], {
    line: "cursor",
    framed: true,
    scrollMarks: true,
    keys: {
      q: (_, menu) => menu.cancel(),
      r: (_, { value }) =>
        value && read(printable(new TextDecoder().decode(value.raw))),
    },
  });
  await using server = await TestServer.start({
    port: Number(port),
    tls: starttls ? "starttls" : false,
    strict: false,
    reply: (_, { message }) => save && message ? saveIn(save, message) : false,
    onMessage(message): void {
      if (interactive) menu.entries(server.messages.toReversed().map(entryOf));
      else print(message);
    },
  });
  if (ca) await Deno.writeTextFile(ca, server.options.caCerts.join(""));
  console.error(`Listening on smtp://127.0.0.1:${server.port}`);
  if (!interactive) return await new Promise(() => {});

  console.log("Enter opens, r shows the source, q quits");
  for (let message; (message = await menu.interact()) !== undefined;) {
    await menu.clear();
    if (message) await read(pageOf(message));
  }
  return 0;
}

function print(message: ReceivedMessage): void {
  console.log(`${senderOf(message)}: ${subjectOf(message)}`);
  for (const warning of message.warnings) {
    console.log(`  Warning: ${printable(warning)}`);
  }
}

/** Writes a message as it came. If that fails, gives the reply that defers it. */
async function saveIn(
  folder: string,
  { raw }: ReceivedMessage,
): Promise<string | void> {
  const time = new Date().toISOString().replace(/[-:.]/g, "");
  const path = `${folder}/${time}-${crypto.randomUUID().slice(0, 8)}.eml`;
  try {
    await Deno.mkdir(folder, { recursive: true });
    await Deno.writeFile(path, raw, { createNew: true });
  } catch (error) {
    const reason = (error as Error).message.replace(/\s+/g, " ");
    return `451 4.3.0 Cannot save the message: ${reason}`;
  }
}

/** A short text is paged too, as printing it would leave it above the menu. */
function read(text: string): Promise<void> {
  return page(text, { printShort: false });
}

if (import.meta.main) await run("inbox", main);
