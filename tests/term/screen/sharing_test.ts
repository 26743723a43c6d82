// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import process from "node:process";
import { Writable } from "node:stream";
import { Menu, Pager } from "@telex/telex/term";
import { Sink } from "../../../term/screen/sink.ts";
import { numbered, setUp, streamOf } from "../helpers.ts";

Deno.test("Menu on a FakeTerminal leaves console alone", async () => {
  const { terminal, io } = setUp();
  const before = Object.getOwnPropertyDescriptors(console);
  const closed = new Menu(["a"], io).interact();
  await terminal.press("down");
  assert.deepEqual(Object.getOwnPropertyDescriptors(console), before);
  await terminal.press("enter");
  await closed;
});

Deno.test("Menu repaints on Ctrl+L, unless the user has mapped it", async () => {
  for (const keys of [{}, { "ctrl+l": () => {} }]) {
    const { terminal, io, print } = setUp();
    const closed = new Menu(["a", "b"], { ...io, keys }).interact();
    await terminal.press("down");
    const intact = terminal.screen();
    print("noise\n".repeat(20));
    const damaged = terminal.screen();
    await terminal.press("ctrl+l");
    assert.deepEqual(terminal.screen(), "ctrl+l" in keys ? damaged : intact);
    await terminal.press("enter");
    await closed;
  }
});

Deno.test("Pager lists Ctrl+L in its help", async () => {
  const { terminal, io } = setUp(80, 60);
  const text = numbered(99).join("\n");
  const closed = new Pager(text, { ...io, height: 50 }).interact();
  await terminal.press("h");
  assert.match(terminal.screen().join("\n"), /ctrl\+l +repaint/);
  await terminal.press("q", "q");
  await closed;
});

Deno.test("Sink takes process.stdout and process.stderr for Deno's", () => {
  assert.equal(Sink.of(process.stdout), Sink.of(Deno.stdout));
  assert.equal(Sink.of(process.stderr), Sink.of(Deno.stderr));
});

Deno.test("Menu draws on a Node stream, and reports its failure", async () => {
  const { terminal } = setUp();
  const interact = (write) =>
    new Menu(["apple"], {
      input: streamOf("\r"),
      output: new Writable({ write }).on("error", () => {}),
    }).interact();
  await interact((bytes, _, done) => {
    terminal.output.writeSync(bytes);
    done();
  });
  assert.equal(terminal.screen()[1], " apple");
  await assert.rejects(
    interact((_, __, done) => done(new Error("full"))),
    /full/,
  );
});
