// @ts-nocheck Tests need no type annotations.

// The short examples, with the flags that their first lines name. Those that need a
// terminal get one in tests/interop/short_examples_test.ts.

import assert from "node:assert/strict";
import { TestServer } from "../../smtp/testing.ts";
import { runExample, shortExamples } from "./run.ts";

/** What each mail example prints of what arrived. */
const MAIL = {
  attachments: /status.gif, 35 bytes\n.*attachments.ts.*\n.*uptime.csv, 20 /,
  dkim: /v=DKIM1; k=rsa; p=MII[^]*Arrived: DKIM-Signature: .* d=example.com/,
  errors:
    /: sent\n.*: refused with 550\n.*: may have arrived\n.*: SyntaxError.*\nArrived: for kim@example.com\n$/,
  hello: /Arrived: Grüße from Telex\nHello, world/,
  invitation: /Arrived: text\/calendar/,
  mail_merge: /(Arrived: Your ticket, number \d\n){3}$/,
  send_once: /replayed false\n.*replayed true\nArrived: Invoice 1042\n$/,
};

for (const { name, flags } of shortExamples("mail")) {
  Deno.test(`mail/${name} sends to SMTP_URL, or else to a TestServer and prints that`, async () => {
    await using server = await TestServer.start({ tls: false });
    const run = (SMTP_URL, args) =>
      runExample(`mail/${name}`, flags, args, { env: { SMTP_URL } });
    const [alone, given] = await Promise.all([
      run("", []),
      run(`smtp://127.0.0.1:${server.port}`, ["al@a.test", "bo@b.test"]),
    ]);
    for (const { code, stderr } of [alone, given]) {
      assert.deepEqual([code, stderr], [0, ""]);
    }
    assert.match(alone.stdout, MAIL[name]);
    assert.doesNotMatch(given.stdout, /Arrived/);
    assert.deepEqual(
      server.messages.map((mail) => [mail.originator, ...mail.recipients]),
      [["al@a.test", "bo@b.test"]],
    );
  });
}

Deno.test("term/multi_select and term/wizard take their fallbacks with no terminal", async () => {
  const [steps, wizard] = await Promise.all(
    ["term/multi_select", "term/wizard"].map((name) => runExample(name, [])),
  );
  assert.equal(steps.stdout, "Running lint\nRunning test\n");
  assert.match(
    wizard.stdout,
    /Fertig: {"kind":"web","parts":\["core","sqlite"\],"git":false}/,
  );
});
