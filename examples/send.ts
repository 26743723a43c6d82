/**
 * Sends mail from the command line. It needs `--allow-net` for the server,
 * `--allow-env=SMTP_URL,SMTP_PASSWORD`, and `--allow-read` for attachments.
 *
 * It takes a password from the environment or a hidden prompt, never from a
 * flag. `--raw` sends a message's bytes unchanged, and warns if the message
 * says `charset=utf-8` but is not UTF-8.
 *
 * @module
 */

import { SmtpClient } from "../smtp/client.ts";
import { SmtpError } from "../smtp/error.ts";
import type {
  Message,
  Progress,
  SendOptions,
  SmtpClientOptions,
} from "../smtp/mod.ts";
import { renderMessage } from "../smtp/render_message.ts";
import { sendMessage } from "../smtp/send_message.ts";
import { Bind, keyboard } from "../term/bind.ts";
import { findMislabelledLine } from "./_lib/charset.ts";
import { parseFlags, readStdin, run, UsageError } from "./_lib/cli.ts";

const USAGE = `Usage: send [options] < BODY
       send [options] --raw < MESSAGE.eml
       send [options] --check

      --url URL        smtp://user@host:587 or smtps://user@host; else $SMTP_URL
      --ca FILE        a further root certificate to trust
  -f, --from ADDRESS
  -t, --to ADDRESSES   may be repeated, like --cc, --bcc and --attach
      --cc ADDRESSES
      --bcc ADDRESSES
  -s, --subject TEXT
  -a, --attach FILE
      --html           the body is HTML
      --encoding NAME  that of the body, if not UTF-8
      --raw            standard input is a whole message, sent to the recipients
                       in its header, or only to those given here
      --check          connect and log in, print what was found, send nothing
  -n, --dry-run        print the message instead of sending it
  -v, --verbose        show the dialogue with the server

The password comes from $SMTP_PASSWORD or $SMTP_URL, or is asked for.

Permissions: --allow-net=HOST --allow-env=SMTP_URL,SMTP_PASSWORD, and
--allow-read for files.
Exit status: 0 sent or checked, 1 not sent, 2 bad usage, 3 perhaps sent, or
sent to only some (do not repeat it blindly), 75 not sent for now (try again
later).`;

const OPTIONS = {
  url: { type: "string" },
  ca: { type: "string" },
  from: { type: "string", short: "f" },
  to: { type: "string", short: "t", multiple: true },
  cc: { type: "string", multiple: true },
  bcc: { type: "string", multiple: true },
  subject: { type: "string", short: "s" },
  attach: { type: "string", short: "a", multiple: true },
  html: { type: "boolean" },
  encoding: { type: "string" },
  raw: { type: "boolean" },
  check: { type: "boolean" },
  "dry-run": { type: "boolean", short: "n" },
  verbose: { type: "boolean", short: "v" },
} as const;

type Flags = ReturnType<
  typeof parseFlags<{ options: typeof OPTIONS }>
>["values"];

async function main(): Promise<number> {
  const { values: flags } = parseFlags(USAGE, { options: OPTIONS });
  if (flags["dry-run"]) {
    if (flags.check) {
      throw new UsageError("Give --check or --dry-run, not both");
    }
    const bytes = await renderMessage(await compose(flags), {
      originator: flags.raw ? flags.from : undefined,
    });
    await new Blob([bytes]).stream().pipeTo(Deno.stdout.writable);
    return 0;
  }
  try {
    return await (flags.check ? check(flags) : send(flags));
  } catch (error) {
    if (!(error instanceof SmtpError)) throw error;
    // The library's advice names its own option, which is a flag here.
    console.error(
      `send: ${error.message.replaceAll('"caCerts"', "--ca FILE")}`,
    );
    const { accepted, maybeSent, retryable } = error;
    if (accepted.length > 0) console.log(`Sent to ${accepted.join(", ")}`);
    return maybeSent || accepted.length > 0 ? 3 : retryable ? 75 : 1;
  }
}

async function check(flags: Flags): Promise<number> {
  await using client = new SmtpClient(await connectionOf(flags));
  const { server, port, secure, mechanism, extensions } = await client.verify();
  console.log(`Server      ${server}, port ${port}
TLS         ${secure ? "yes" : "no"}
Login       ${mechanism ?? "none"}
Extensions  ${extensions.join(", ") || "none"}`);
  return 0;
}

async function send(flags: Flags): Promise<number> {
  const given = [flags.to, flags.cc, flags.bcc].flatMap((list) => list ?? []);
  if (!flags.raw && given.length === 0) {
    throw new UsageError("Name a recipient with --to");
  }
  const options: SendOptions = {
    ...await connectionOf(flags),
    onProgress: flags.verbose ? undefined : drawBar,
    ...flags.raw &&
      {
        readHeaders: true,
        originator: flags.from,
        recipients: given.length > 0 ? given : undefined,
      },
  };
  const result = await sendMessage(await compose(flags), options).finally(
    eraseBar,
  );
  const outcome = result.sent ? "Not everyone got it" : "Nothing was sent";
  for (const { address, code, diagnostic } of result.rejected) {
    console.error(
      `send: ${outcome}, as ${address} was refused: ${code} ${diagnostic}`,
    );
  }
  if (!result.sent) {
    return result.rejected.every(({ code }) => code < 500) ? 75 : 1;
  }
  console.log(`Sent ${result.messageId} to ${result.accepted.join(", ")}`);
  return result.rejected.length > 0 ? 3 : 0;
}

async function compose(flags: Flags): Promise<Message> {
  const { from, to, cc, bcc, subject, attach = [], html, encoding } = flags;
  if (flags.raw) {
    if (!subject && !html && !encoding && attach.length === 0) {
      return { raw: await readRaw() };
    }
    throw new UsageError(
      "--raw sends the message as it is, so it takes only addresses",
    );
  }
  if (Deno.stdin.isTerminal()) console.error("Type the message, then Ctrl+D.");
  const body = { [html ? "html" : "text"]: await readStdin(encoding) };
  return {
    from,
    to,
    cc,
    bcc,
    subject,
    ...body,
    attachments: attach.map((path) => ({ path })),
  };
}

async function readRaw(): Promise<Uint8Array> {
  const raw = await new Response(Deno.stdin.readable).bytes();
  const line = findMislabelledLine(raw);
  if (line !== undefined) {
    console.error(
      `send: Warning: the message says charset=utf-8, but line ${line} is not UTF-8 and will show garbled: save it as UTF-8, or name its real charset, such as windows-1252`,
    );
  }
  return raw;
}

async function connectionOf(flags: Flags): Promise<SmtpClientOptions> {
  if (URL.parse(flags.url ?? "")?.password) {
    throw new UsageError(
      "Other users can read a password in --url, put it in $SMTP_PASSWORD",
    );
  }
  const url = flags.url ?? Deno.env.get("SMTP_URL");
  if (!url) throw new UsageError("Name the server with --url or $SMTP_URL");
  const { username, password } = URL.parse(url) ?? {};
  return {
    url,
    password: username && !password
      ? Deno.env.get("SMTP_PASSWORD") || await askPassword()
      : undefined,
    caCerts: flags.ca ? [await Deno.readTextFile(flags.ca)] : undefined,
    log: flags.verbose ? console.error : undefined,
  };
}

async function askPassword(): Promise<string> {
  const input = await keyboard().catch(() => {
    throw new UsageError(
      "There is no terminal to ask for the password, set $SMTP_PASSWORD",
    );
  });
  let password = "";
  const bind = new Bind();
  bind.key("enter", () => bind.unlisten(input));
  bind.key("backspace", () => password = password.replace(/.$/u, ""));
  bind.key("ctrl+u", () => password = "");
  // Of escape sequences, only a paste holds text.
  bind.default((key) =>
    password += /^\p{Cc}/u.test(key)
      ? /\[200~(\P{Cc}*)/u.exec(key)?.[1] ?? ""
      : key
  );
  const listening = bind.listen(input);
  tell("Password: ");
  await listening;
  tell("\n");
  return password;
}

function drawBar({ sent, total }: Progress): void {
  const bar = total ? `[${"#".repeat(30 * sent / total).padEnd(30)}] ` : "";
  if (Deno.stderr.isTerminal()) tell(`\r${bar}${(sent / 1e6).toFixed(1)} MB`);
}

function eraseBar(): void {
  if (Deno.stderr.isTerminal()) tell("\r\x1b[K");
}

function tell(text: string): void {
  Deno.stderr.writeSync(new TextEncoder().encode(text));
}

if (import.meta.main) await run("send", main);
