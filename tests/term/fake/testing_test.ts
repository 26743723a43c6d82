// @ts-nocheck Tests need no type annotations.
import { select } from "@telex/telex/term";
import { FakeTerminal } from "@telex/telex/term/testing";
import assert from "node:assert/strict";
import { encode, setUp } from "../helpers.ts";

Deno.test("FakeTerminal wraps, scrolls, moves and erases like a VT", () => {
  const screens = {
    "abcd\r\nefghi": ["abcd", "efgh", "i"],
    "a\nb\nc\nd": ["b", "c", "d"],
    "\x1b[?7labcdef": ["abcf"],
    "abc日": ["abc", "日"],
    "日本\x1b[2Gx": [" x本"],
    "abcd\x1b[2D\x1b[K": ["a"],
    "ab\ncd\nef\x1b[2;2H\x1b[J": ["ab", "c"],
    "ab\ncd\nef\x1b[2;1H\x1b[1J": ["", " d", "ef"],
    "ab\ncd\x1b[2Jx": ["", "  x"],
    "a\nb\nc\x1b[H\x1b[M\x1b[B\x1b[L": ["b", "", "c"],
    "a\x1b7\nb\x1b8c\x1b]0;title\x07": ["ac", "b"],
    "ab\bc\tx": ["ac x"],
  };
  for (const [text, rows] of Object.entries(screens)) {
    const { terminal } = setUp(4, 3);
    for (const byte of encode(text)) {
      terminal.output.writeSync(Uint8Array.of(byte));
    }
    assert.deepEqual(terminal.screen(), rows, JSON.stringify(text));
  }
});

Deno.test("FakeTerminal keeps typed bytes for a reader with a small buffer", async () => {
  const terminal = new FakeTerminal();
  await terminal.press("up", "a");
  await terminal.end();
  const buffer = new Uint8Array(3);
  assert.equal(await terminal.input.read(buffer), 3);
  assert.deepEqual(buffer, encode("\x1b[A"));
  assert.equal(await terminal.input.read(buffer), 1);
  assert.equal(await terminal.input.read(buffer), null);
});

Deno.test("FakeTerminal refuses a bad size or key name", async () => {
  assert.throws(() => new FakeTerminal({ rows: 0 }), RangeError);
  await assert.rejects(new FakeTerminal().press("dwon"), /not a key/);
});

Deno.test("FakeTerminal waits for the widget at the top of a module, on a slow machine too", async () => {
  const code = `
    import { Menu } from "@telex/telex/term";
    import { FakeTerminal } from "@telex/telex/term/testing";

    const terminal = new FakeTerminal();
    const { input, output } = terminal;
    const choice = new Menu(["tea", "milk"], { input, output }).interact();
    const pressed = terminal.press("down");
    for (const end = performance.now() + 20; performance.now() < end;);
    await pressed;
    export const highlighted = terminal.highlighted();
    await Promise.all([choice, terminal.end()]);`;
  const { highlighted } = await import(
    `data:text/javascript,${encodeURIComponent(code)}`
  );
  assert.deepEqual(highlighted, ["milk"]);
});

Deno.test("FakeTerminal waits for a short list to be filtered, though the machine stalls", async () => {
  const now = performance.now.bind(performance);
  using _ = { [Symbol.dispose]: () => delete performance.now };
  for (let stallAt = 1; stallAt < 8; stallAt++) {
    const terminal = new FakeTerminal();
    const { input, output } = terminal;
    const choice = select(["grape", "apple"], { input, output, query: "ap" });
    await terminal.waitFor("apple");
    let calls = 0;
    performance.now = () => now() + (++calls > stallAt ? 50 : 0);
    await terminal.type("x");
    const [, row] = terminal.screen();
    await Promise.all([choice, terminal.end()]);
    assert.equal(row, "  Nothing matches");
  }
});
