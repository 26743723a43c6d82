// @ts-nocheck Tests need no type annotations.

// Rows that a widget has not changed, but that have left the screen or moved on it.

import assert from "node:assert/strict";
import { Menu, Pager } from "@telex/telex/term";
import { setUp } from "../helpers.ts";

Deno.test("A box is drawn again when only the height changes", async () => {
  const { terminal, io, print } = setUp();
  const closed = new Menu(["one", "two"], { ...io, line: 1 }).interact();
  await terminal.press();
  const drawn = terminal.screen();
  for (const rows of [8, 16]) {
    // A terminal moves its rows to the scrollback as it shrinks, and back as it grows.
    print("\x1b7\x1b[99H\n\n\x1b8");
    assert.notDeepEqual(terminal.screen(), drawn);
    await terminal.resize({ rows });
    assert.deepEqual(terminal.screen(), drawn);
  }
  await Promise.all([closed, terminal.end()]);
});

Deno.test("Both of two open boxes are drawn again after a resize", async () => {
  const { terminal, io } = setUp();
  const closed = Promise.all([
    new Pager("text", { ...io, column: 6 }).interact(),
    new Menu(["one"], io).interact(),
  ]);
  await terminal.press();
  const drawn = terminal.screen();
  assert.equal(drawn[1], " one  │text│");
  for (const size of [{ columns: 30 }, { rows: 8 }, { columns: 50 }]) {
    await terminal.resize(size);
    assert.deepEqual(terminal.screen(), drawn);
  }
  await Promise.all([closed, terminal.press("enter", "enter")]);
});

Deno.test("A box is drawn again when one over it is cleared, or closes", async () => {
  for (const leave of [(over) => over.clear(), (over) => over.done()]) {
    const { terminal, io } = setUp();
    const under = new Menu(["one", "two"], io);
    const over = new Pager("a line of text", io);
    const closed = [under.interact()];
    await terminal.press();
    const drawn = terminal.screen();
    closed.push(over.interact());
    await terminal.waitFor("a line of text");
    await leave(over);
    await terminal.press();
    assert.deepEqual(terminal.screen(), drawn);
    over.done();
    under.done();
    await Promise.all(closed);
  }
});
