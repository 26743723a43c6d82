// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { sendMessage } from "../../smtp/mod.ts";
import { TestServer } from "../../smtp/testing.ts";
import { Peer } from "../smtp/raw_client.ts";
import { replyingServer } from "../smtp/replying_server.ts";
import { assertEnds, count, example, open } from "./scene.ts";

Deno.test("pick prints the choice, and only that", async () => {
  for (
    const [flags, keys, status, out] of [["", "ee\r", 0, "bee\n"], [
      "-m",
      "\x01\r",
      0,
      "ant\nbee\n",
    ], ["", "\x1b", 1, ""]]
  ) {
    await using tmux = await open(
      `printf 'ant\\r\\nbee\\n' | ${example("pick")} ${flags} >out`,
    );
    await tmux.waitFor("bee");
    await tmux.type(keys);
    await assertEnds(tmux, status);
    assert.equal(await Deno.readTextFile(`${tmux.folder}/out`), out);
  }
});

Deno.test("keys names real keys and the mouse", async () => {
  await using tmux = await open(`${example("keys")} --mouse`);
  await tmux.waitFor("Press keys");
  assert.equal(await tmux.format("#{mouse_any_flag}"), "1");
  await tmux.press("C-Left", "C-c");
  assert.match(
    (await assertEnds(tmux, 0))[1],
    /^ctrl\+left +"\\x1b\[1;5D" +1b 5b 31 3b 35 44$/,
  );
});

Deno.test("send asks for the password unseen, while stdin holds the body", async () => {
  await using server = await TestServer.start({
    tls: false,
    username: "jo",
    password: "hunter€",
  });
  const send = example(
    "send",
    "--allow-net=127.0.0.1 --allow-env=SMTP_URL,SMTP_PASSWORD",
  );
  await using tmux = await open(
    `echo Hello | ${send} --url smtp://jo@127.0.0.1:${server.port} -t kim@b.test`,
  );
  await tmux.waitFor("Password:");
  await tmux.type("hunx\x7f\x1b[A");
  await tmux.paste("ter€");
  await tmux.press("Enter");
  assert.equal(count(await assertEnds(tmux, 0), "hun"), 0);
  assert.equal(server.messages[0].text, "Hello\n");
});

Deno.test("send shows a progress bar for an attachment, and erases it", async () => {
  const end = Promise.withResolvers();
  await using server = await replyingServer({ end: () => end.promise });
  const send = example("send", "--allow-net=127.0.0.1 --allow-read=big");
  await using tmux = await open(
    `head -c 2000000 /dev/zero >big; ${send} --url smtp://127.0.0.1:${server.options.ports} -t kim@b.test -a big </dev/null`,
  );
  await tmux.waitFor(`[${"#".repeat(30)}] 2.7 MB`).finally(end.resolve);
  const rows = await assertEnds(tmux, 0);
  assert.deepEqual([count(rows, "#"), count(rows, "Sent <")], [0, 1]);
});

Deno.test("inbox lists mail as it arrives, and opens it", async () => {
  await using tmux = await open(
    `${example("inbox", "--allow-net=127.0.0.1")} --port 0`,
  );
  const ports = Number(
    /:(\d+)/.exec((await tmux.waitFor("No mail yet"))[0])[1],
  );
  const send = (subject) =>
    sendMessage({
      from: "jo@a.test",
      to: "kim@b.test",
      subject,
      text: "The \x1b[8mbody",
    }, { servers: "127.0.0.1", ports });
  await send("Grüße");
  await tmux.waitFor("Grüße");
  await tmux.press("Enter");
  await tmux.waitFor("The [8mbody");
  await send("Second");
  await tmux.press("q");
  await tmux.waitFor("Second");
  await tmux.press("r");
  await tmux.waitFor("Subject: =?utf-8?B?");
  await send("Third");
  await tmux.press("q");
  await tmux.waitFor("Third");
  await tmux.press("q");
  const rows = await assertEnds(tmux, 0);
  assert.deepEqual([
    count(rows, "Grüße"),
    count(rows, "┌"),
    count(rows, "Listening"),
  ], [1, 1, 1]);
});

Deno.test("inbox shows warnings, and HTML-only mail as text with its links", async () => {
  await using tmux = await open(
    `${example("inbox", "--allow-net=127.0.0.1")} --port 0`,
  );
  const port = Number(/:(\d+)/.exec((await tmux.waitFor("No mail yet"))[0])[1]);
  using peer = await Peer.greet({ port, options: {} });
  await peer.data(
    'Content-Type: text/html\n\n<p><a href="https://a.test/r">Reset</a>&#27;[8m it\r\n',
  );
  await tmux.waitFor("a@a.test · 1 warning");
  await tmux.press("Enter");
  const rows = await tmux.waitFor("Reset <https://a.test/r>[8m it");
  assert.equal(count(rows, "Warning  The message has a bare CR or LF"), 1);
});
