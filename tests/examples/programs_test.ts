// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { TestServer } from "../../smtp/testing.ts";
import { HANG_UP, replyingServer } from "../smtp/replying_server.ts";
import { runExample } from "./run.ts";
import { slow } from "../slow.ts";

const SEND = ["--allow-net=127.0.0.1", "--allow-env=SMTP_URL,SMTP_PASSWORD"];
const urlOf = ({ options }) => `smtp://127.0.0.1:${options.ports}`;

for (const name of ["demo", "inbox", "keys", "page", "pick", "send"]) {
  Deno.test(`${name} has --help, and refuses an unknown flag in one line`, async () => {
    const [help, wrong] = await Promise.all(
      ["--help", "--bogus"].map((flag) => runExample(name, [], [flag])),
    );
    assert.equal(help.code, 0);
    assert.match(help.stdout, /^Usage: [^]*^Permissions: [^]*^Exit status: /m);
    assert.equal(wrong.code, 2);
    assert.match(
      wrong.stderr,
      new RegExp(`^${name}: .*--bogus.*; see --help\n$`),
    );
  });
}

Deno.test("send delivers a body and a file over STARTTLS with a login", async () => {
  await using server = await TestServer.start({
    username: "jo",
    password: "p/€",
  });
  const ca = await Deno.makeTempFile({ suffix: ".pem" });
  await Deno.writeTextFile(ca, server.options.caCerts[0]);
  const { code, stdout } = await runExample(
    "send",
    [...SEND, `--allow-read=${ca}`],
    [
      "--ca",
      ca,
      "-f",
      "jo@a.test",
      "-t",
      "a@b.test",
      "--bcc",
      "b@b.test",
      "-s",
      "Grüße",
      "-a",
      ca,
    ],
    {
      stdin: Buffer.from("\ufeffBody €\r\n", "utf16le"),
      env: {
        SMTP_URL: `smtp://jo@127.0.0.1:${server.port}`,
        SMTP_PASSWORD: "p/€",
      },
    },
  ).finally(() => Deno.remove(ca));
  assert.equal(code, 0);
  assert.match(stdout, /^Sent <.*> to a@b.test, b@b.test\n$/);
  const [{ secure, subject, text, attachments }] = server.messages;
  assert.deepEqual([secure, subject, text, attachments.length], [
    true,
    "Grüße",
    "Body €\n",
    1,
  ]);
});

Deno.test("send takes a whole message, for its own recipients or for others", async () => {
  await using server = await replyingServer();
  const stdin = "From: jo@a.test\nTo: old@b.test\n\nHello\n";
  for (const more of [[], ["-t", "new@b.test"]]) {
    await runExample("send", SEND, ["--url", urlOf(server), "--raw", ...more], {
      stdin,
    });
  }
  assert.deepEqual(server.messages.map((m) => m.recipients), [["old@b.test"], [
    "new@b.test",
  ]]);
});

Deno.test("send prints a dry run, with no permission", async () => {
  const { code, stdout } = await runExample("send", [], [
    "-n",
    "--html",
    "-s",
    "Hi",
  ], { stdin: "<p>x</p>\n" });
  assert.equal(code, 0);
  assert.match(
    stdout,
    /^Subject: Hi\r\n[^]*text\/html[^]*\r\n\r\n<p>x<\/p>\r\n$/,
  );
});

slow.test("send tells by its status what became of the message", async () => {
  const cases = [
    [{ RCPT: "550 No" }, [], "", 1, /a@b.test was refused: 550 No/],
    [{ RCPT: "450 Later" }, [], "", 75, /450/],
    [{ end: "451 Later" }, [], "", 75, /451/],
    [{ end: HANG_UP }, [], "", 3, /may have been accepted/],
    [{}, ["--url", "smtp://jo:hunter2@127.0.0.1:1"], "", 2, /SMTP_PASSWORD/],
    [{}, [], Buffer.from("é", "latin1"), 2, /--encoding/],
    [{}, ["--cc", "bad@@"], "", 2, /"bad@@"/],
    [{}, ["-a", "missing"], "", 1, /"missing"/],
  ];
  await Promise.all(
    cases.map(async ([script, flags, stdin, status, message]) => {
      await using server = await replyingServer(script);
      const { code, stderr } = await runExample("send", SEND, [
        "--url",
        urlOf(server),
        "-t",
        "a@b.test",
        ...flags,
      ], { stdin });
      assert.equal(code, status);
      assert.match(stderr, message);
      assert.match(stderr, /^send: .*\n$/);
    }),
  );
});

Deno.test("page copies into a pipe, and names a file that is missing", async () => {
  const stdin = "a\x1b[31m\r\n".repeat(50_000);
  assert.deepEqual(await runExample("page", [], [], { stdin }), {
    code: 0,
    stdout: stdin,
    stderr: "",
  });
  const { code, stderr } = await runExample("page", ["--allow-read"], [
    "missing",
  ]);
  assert.deepEqual([code, stderr], [
    1,
    'page: Cannot page "missing": there is no such file, check the path\n',
  ]);
});

Deno.test("keys names the keys in a pipe", async () => {
  const { stdout } = await runExample("keys", [], [], { stdin: "é\x1bOP\x7f" });
  assert.deepEqual(
    stdout.trimEnd().split("\n").map((line) => line.split(/ {2,}/)),
    [
      ["é", '"é"', "c3 a9"],
      ["f1", '"\\x1bOP"', "1b 4f 50"],
      ["backspace", '"\\x7f"', "7f"],
    ],
  );
});

Deno.test("pick fails plainly without lines or without a terminal", async () => {
  assert.match((await runExample("pick", [])).stderr, /no lines/);
  const { code, stderr } = await runExample("pick", [], [], { stdin: "a\n" });
  assert.equal(code, 1);
  assert.match(stderr, /^pick: Cannot read keys: .*--allow-(?:read|all)/);
});

Deno.test("inbox says when its port is taken", async () => {
  await using server = await replyingServer();
  const { code, stderr } = await runExample(
    "inbox",
    ["--allow-net=127.0.0.1"],
    ["--port", `${server.options.ports}`],
  );
  assert.equal(code, 1);
  assert.match(stderr, /^inbox: .*in use/);
});
