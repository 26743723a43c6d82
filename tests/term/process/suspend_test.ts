// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Menu, suspend } from "@telex/telex/term";
import { Mode } from "../../../term/process/modes.ts";
import { AT_REST, setUp } from "../helpers.ts";

/** Modes of the process's terminal, which note their changes. */
function guardedModes(...names) {
  const log = [];
  const modes = names.map((name) =>
    new Mode({
      on: () => log.push(`+${name}`),
      off: () => log.push(`-${name}`),
      guarded: true,
    })
  );
  return [() => log.splice(0).join(" "), ...modes];
}

Deno.test("suspend() with nothing open only calls its function", async () => {
  assert.equal(await suspend(() => Promise.resolve(7)), 7);
  await assert.rejects(suspend(Promise.resolve()), /give a function/);
});

Deno.test("suspend() lifts modes in reverse, and restores them after a throw", async () => {
  const [changes, a, b] = guardedModes("a", "b");
  a.hold();
  b.hold();
  await assert.rejects(suspend(() => JSON.parse("")), SyntaxError);
  b.release();
  a.release();
  assert.equal(changes(), "+a +b -b -a +a +b -b -a");
});

Deno.test("suspend() restores modes when the last of overlapping calls ends", async () => {
  const [changes, a] = guardedModes("a");
  const [first, second] = [Promise.withResolvers(), Promise.withResolvers()];
  a.hold();
  const calls = [suspend(() => first.promise), suspend(() => second.promise)];
  first.resolve();
  await calls[0];
  assert.equal(changes(), "+a -a");
  second.resolve();
  await calls[1];
  assert.equal(changes(), "+a");
  a.release();
});

Deno.test("suspend() tells a hold made inside it from one made before", async () => {
  const [changes, a] = guardedModes("a");
  const outer = a.hold();
  await suspend(async () => {
    a.release(a.hold());
    assert.equal(changes(), "+a -a +a -a");
    const inner = a.hold();
    a.release(outer);
    assert.equal(changes(), "+a");
    await suspend(() => assert.equal(changes(), "-a"));
    a.release(inner);
  });
  assert.equal(changes(), "+a -a");
});

Deno.test("suspend() in an action leaves a widget on a FakeTerminal working", async () => {
  const { terminal, io } = setUp();
  let during;
  const keys = { e: () => suspend(() => during = terminal.screen()) };
  const chosen = new Menu(["a", "b"], { ...io, keys }).interact();
  await terminal.press("e", "down");
  assert.deepEqual(during, terminal.screen());
  await terminal.press("enter");
  assert.equal(await chosen, "b");
  assert.deepEqual(terminal.modes(), AT_REST);
});
