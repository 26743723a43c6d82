// @ts-nocheck Tests need no type annotations.
import { sendMessage } from "@telex/telex/smtp";
import { TestServer } from "@telex/telex/smtp/testing";
import { Bind, page, select } from "@telex/telex/term";
import assert from "node:assert/strict";
import { VirtualTime } from "../../simulation/virtual_time.ts";
import { encode, numbered, setUp, streamOf } from "../helpers.ts";

Deno.test("Widgets and FakeTerminal go on while fake timers stand still", async () => {
  using _ = new VirtualTime();
  const { terminal, io } = setUp(80);
  const entries = ReadableStream.from(numbered(30_000));
  const choice = select(entries, { ...io, preview: (line) => `about ${line}` });
  await terminal.type("29999");
  await terminal.waitFor("about line 29999");
  await terminal.resize({ columns: 40 });
  await terminal.press("escape");
  assert.equal(await choice, undefined);

  const closed = page(streamOf(numbered(99).join("\n")), io);
  await terminal.press("G");
  await terminal.waitFor("line 98");
  await terminal.press("q");
  await closed;
});

Deno.test("Fake timers still end the wait for the rest of an Esc", async () => {
  using time = new VirtualTime();
  const { readable, writable } = new TransformStream();
  const times = [];
  const bind = new Bind({
    "\x1b": () => (times.push(time.now), bind.unlisten(readable)),
  });
  const listening = bind.listen(readable);
  await writable.getWriter().write(encode("\x1b"));
  await time.run(listening);
  assert.deepEqual(times, [50]);
});

Deno.test("TestServer's certificate holds whatever a fake clock says", async () => {
  using time = new VirtualTime();
  for (const year of [2020, 2100]) {
    time.now += Date.UTC(year) - Date.now();
    await using server = await TestServer.start();
    const message = { from: "a@example.com", to: "b@example.com" };
    await sendMessage(message, server.options);
    assert.equal(server.messages[0].secure, true);
  }
});
