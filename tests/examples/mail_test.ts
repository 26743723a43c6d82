// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { findMislabelledLine } from "../../examples/_lib/charset.ts";
import { htmlToText } from "../../examples/_lib/html_text.ts";
import { sendMessage } from "../../smtp/mod.ts";
import { TestServer } from "../../smtp/testing.ts";
import { Peer, textOf } from "../smtp/raw_client.ts";
import { MESSAGE, refusingPort } from "../smtp/scripted_server.ts";
import { startInbox } from "./inbox.ts";
import { runExample } from "./run.ts";
import { slow } from "../slow.ts";

const SEND = ["--allow-net=127.0.0.1", "--allow-env=SMTP_URL,SMTP_PASSWORD"];
const UTF_8 = "Content-Type: text/plain;\r\n charset=utf-8\r\n\r\n";

slow.test("send --check prints what it found, or the cause and the cure", async () => {
  await using server = await TestServer.start({
    tls: false,
    username: "jo",
    password: "secret",
    mechanisms: ["PLAIN"],
    extensions: ["SIZE 1000"],
  });
  await using untrusted = await TestServer.start();
  const check = (port, SMTP_PASSWORD = "secret") =>
    runExample("send", SEND, ["--check"], {
      env: { SMTP_URL: `smtp://jo@127.0.0.1:${port}`, SMTP_PASSWORD },
    });
  assert.deepEqual(await check(server.port), {
    code: 0,
    stdout: `Server      127.0.0.1, port ${server.port}
TLS         no
Login       PLAIN
Extensions  SIZE 1000, AUTH PLAIN\n`,
    stderr: "",
  });
  assert.deepEqual(server.messages, []);
  using refusing = await refusingPort();
  for (
    const [args, status, message] of [
      [[server.port, "wrong"], 1, /535/],
      [[untrusted.port], 1, /unknown authority.*--ca FILE/],
      [[refusing.port], 75, /Cannot connect/],
    ]
  ) {
    const { code, stdout, stderr } = await check(...args);
    assert.match(stderr, message);
    assert.deepEqual([code, stdout], [status, ""]);
  }
});

Deno.test("send says who has a message that reached only some, with status 3", async () => {
  for (const failing of ["RCPT TO:<b@", "MAIL"]) {
    let delivered = false;
    await using server = await TestServer.start({
      tls: false,
      extensions: ["LIMITS RCPTMAX=1"],
      onMessage: () => delivered = true,
      reply: (command) =>
        delivered && command.startsWith(failing) ? "550 No" : undefined,
    });
    const url = `smtp://127.0.0.1:${server.port}`;
    const flags = ["--url", url, "-f", "jo@a.test", "-t", "b@b.test,a@b.test"];
    const { code, stdout, stderr } = await runExample("send", SEND, flags, {
      stdin: "Hi",
    });
    assert.deepEqual(server.messages.map((m) => m.recipients), [["a@b.test"]]);
    assert.match(stdout, /^Sent .*to a@b.test$/m);
    assert.doesNotMatch(stderr, /Nothing was sent/);
    assert.equal(code, 3);
  }
});

Deno.test("send --dry-run gives raw mail the sender that a send would", async () => {
  const flags = ["--raw", "-n", "-f", "jo@a.test"];
  const { stdout } = await runExample("send", SEND, flags, {
    stdin: "Subject: a\n\nHi",
  });
  assert.match(stdout, /^From: jo@a.test\r$/m);
});

Deno.test("send warns about raw mail that is not the UTF-8 it claims, and changes no byte", async () => {
  await using server = await TestServer.start({ tls: false });
  const flags = ["--raw", "--url", `smtp://127.0.0.1:${server.port}`];
  for (
    const [encoding, warning] of [["latin1", /^send: Warning: .*line 6 /], [
      "utf8",
      /^$/,
    ]]
  ) {
    const body = Buffer.from(`${UTF_8}Grüße\r\n`, encoding);
    const stdin = Buffer.concat([
      Buffer.from("From: jo@a.test\r\nTo: kim@b.test\r\n"),
      body,
    ]);
    const { code, stderr } = await runExample("send", SEND, flags, { stdin });
    assert.equal(code, 0);
    assert.match(stderr, warning);
    assert(Buffer.from((await server.nextMessage()).raw).includes(body));
  }
});

Deno.test("findMislabelledLine() goes by the label of each part", () => {
  const latin = "Content-Type: text/plain; charset=iso-8859-1\n\né\n";
  for (
    const [text, line] of [
      [`Subject: é\n${UTF_8}a\n`, 1],
      [`${UTF_8}a\n-- \né`, 6],
      [`--b\n${UTF_8}a\n--b\n${latin}--b--\n`, undefined],
      [`--b\n${latin}--b\n${UTF_8}é\n--b--\n`, 9],
    ]
  ) assert.equal(findMislabelledLine(Buffer.from(text, "latin1")), line);
});

Deno.test("inbox prints warnings, and saves each message as it came", async () => {
  await using inbox = await startInbox();
  using peer = await Peer.greet({ port: inbox.port, options: {} });
  assert.doesNotMatch(peer.reply, /STARTTLS/);
  const raw = "Subject: ../Hi\n\nHello\r\n";
  assert.deepEqual([await peer.data(raw), await peer.data(raw)], [250, 250]);
  assert.deepEqual(inbox.saved().map(({ bytes }) => textOf(bytes)), [raw, raw]);
  assert.match(inbox.saved()[0].name, /^\d{8}T\d{9}Z-\w+\.eml$/);
  assert.match(
    await inbox.printed(),
    /^a@a.test: ..\/Hi\n {2}Warning: .*CRLF\n/,
  );
});

Deno.test("inbox offers STARTTLS on request, and defers what it cannot save", async () => {
  await using inbox = await startInbox("--starttls");
  const options = {
    servers: "127.0.0.1",
    ports: inbox.port,
    caCerts: [await Deno.readTextFile(inbox.ca)],
  };
  assert((await sendMessage(MESSAGE, options)).secure);
  await Deno.remove(inbox.mail, { recursive: true });
  await Deno.writeTextFile(inbox.mail, "");
  await assert.rejects(sendMessage(MESSAGE, options), /451 .*Cannot save/);
});

Deno.test("htmlToText() gives the visible text with its links", () => {
  for (
    const [html, text] of [
      [
        "<!DOCTYPE html><title>T</title><style>p{}</style><!-- <p>x --><h1>A</h1>\n<p>b\n <b>c</b><br>d",
        "A\n\nb c\nd",
      ],
      [
        `<a title="a>b" HREF='https://a.test/?a=1&amp;b'>Reset</a>.`,
        "Reset <https://a.test/?a=1&b>.",
      ],
      ["<a href=https://a.test>https://a.test</a>", "https://a.test"],
      ['<a href="/x"><img alt="Logo"></a>', "[Logo] </x>"],
      ["<ul><li><p>a</li><li>b</ul>c", "• a\n• b\n\nc"],
      ["<table><tr><td>a<td>b<tr><td>c</table>", "a b\nc"],
      [
        `${"word ".repeat(16)}${"x".repeat(80)} y`,
        `${"word ".repeat(14)}word\nword\n${"x".repeat(80)}\ny`,
      ],
      [`a<p ${'b="c" '.repeat(60)}`, "a"],
      ["<pre>a\n  b</pre>", "a\n  b"],
      [
        "&uuml;&yuml;&euro;&#x1F600;&#150;&lt;b&gt; 1 < 2 &x;",
        "üÿ€😀–<b> 1 < 2 &x;",
      ],
    ]
  ) assert.equal(htmlToText(html), text);
});
