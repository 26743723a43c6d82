// @ts-nocheck Tests need no type annotations.

// Other mailers deliver to `inbox`, and Python reads the files that it saves.

import assert from "node:assert/strict";
import { startInbox } from "../examples/inbox.ts";
import { requireProgram, run } from "./programs.ts";

const python = requireProgram("python3", "python3");

const MAIL = `From: jo@a.test
To: kim@b.test
Subject: =?utf-8?Q?Gr=C3?= =?utf-8?Q?=BC=C3=9Fe?=
Content-Type: text/plain; charset=utf-8

Grüße
.dot
${"x".repeat(1040)}
`;

const SMTPLIB = `
import smtplib, ssl, sys
with smtplib.SMTP("127.0.0.1", int(sys.argv[1]), "my laptop") as smtp:
    if sys.argv[2]: smtp.starttls(context=ssl.create_default_context(cafile=sys.argv[2]))
    smtp.login("made", "up")
    smtp.sendmail("root", ["kim@b.test"], sys.stdin.buffer.read())`;

const READ_BODY = `
import email, email.policy, sys
message = email.message_from_binary_file(sys.stdin.buffer, policy=email.policy.default)
sys.stdout.buffer.write(message.get_content().encode())`;

/** Each client's program and arguments. `ca` is empty when there is no TLS. */
const CLIENTS = {
  smtplib: (port, ca) => [python, ["-c", SMTPLIB, `${port}`, ca]],
  msmtp: (port, ca) => [requireProgram("msmtp", "msmtp"), [
    ...["--host=127.0.0.1", `--port=${port}`, "--from=root"],
    ...["--user=made", "--passwordeval=echo up"],
    ...ca
      ? ["--auth=on", "--tls=on", `--tls-trust-file=${ca}`]
      : ["--auth=plain"],
    "kim@b.test",
  ]],
  swaks: (port, ca) => [requireProgram("swaks", "swaks"), [
    ...[
      "--server",
      `127.0.0.1:${port}`,
      "--from",
      "root",
      "--to",
      "kim@b.test",
    ],
    ...["--auth-user", "made", "--auth-password", "up", "--data", "-"],
    ...ca ? ["--tls", "--tls-verify", "--tls-ca-path", ca] : [],
  ]],
  curl: (port, ca) => [requireProgram("curl", "curl"), [
    ...["-qsS", "--noproxy", "*", `smtp://127.0.0.1:${port}`, "-u", "made:up"],
    ...["--mail-from", "root", "--mail-rcpt", "kim@b.test", "-T", "-"],
    ...ca ? ["--ssl-reqd", "--cacert", ca] : [],
  ]],
};

for (const [name, commandOf] of Object.entries(CLIENTS)) {
  for (const flags of [[], ["--starttls"]]) {
    Deno.test(`${["inbox", ...flags].join(" ")} catches sloppy mail from ${name}, with a made-up login`, async () => {
      await using inbox = await startInbox(...flags);
      const ca = flags.length > 0 ? inbox.ca : "";
      await run(...commandOf(inbox.port, ca), { stdin: MAIL });

      const printed = await inbox.printed();
      assert.match(printed, /^jo@a.test: Grüße\n/);
      assert.match(printed, /Warning: .*<root>/);
      assert.match(printed, /Warning: A line has 1040 bytes/);
      if (name === "smtplib") {
        assert.match(printed, /"my laptop"[^]*bare CR or LF/);
      }

      const [{ bytes }] = inbox.saved();
      const body = await run(python, ["-c", READ_BODY], { stdin: bytes });
      assert.equal(body.trimEnd(), MAIL.split("\n\n")[1].trimEnd());
    });
  }
}
