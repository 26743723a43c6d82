// @ts-nocheck Tests need no type annotations.
import { Pager, type PagerOptions } from "@telex/telex/term";
import assert from "node:assert/strict";
import { numbered, setUp } from "../helpers.ts";

/** The screen that a pager leaves after some keys. */
async function shown(text: string, keys: string[], options?: PagerOptions) {
  const { terminal, io, writes } = setUp(20, 8);
  const closed = new Pager(text, { ...io, ...options }).interact();
  await terminal.press(...keys, "enter");
  await closed;
  return { rows: terminal.screen(), written: writes.join("") };
}

Deno.test("Pager is as wide as its widest line, in view or not", async () => {
  const { rows } = await shown("a\tb\n\nthe widest\n", [], { height: 2 });
  assert.deepEqual(
    rows,
    ["┌──────────┐", "│a       b │", "│          │", "└──────────┘"],
  );
});

Deno.test("Pager shows an empty text as one empty row", async () => {
  assert.deepEqual((await shown("", ["down", "end"])).rows, ["┌┐", "││", "└┘"]);
});

Deno.test("Pager moves by rows and pages, and stops at the ends", async () => {
  const text = numbered(10, "").join("\n");
  const cases: [string[], number][] = [
    [["up", "pageup"], 0],
    [["down", "down", "up"], 1],
    [["pagedown"], 3],
    [["pagedown", "down", "pagedown", "down"], 6],
    [["end", "pageup"], 3],
    [["end", "down", "up"], 5],
    [["end", "home"], 0],
  ];
  for (const [keys, top] of cases) {
    const { rows } = await shown(text, keys, { height: 4 });
    assert.deepEqual([rows[1], rows.length], [`│${top}│`, 6], keys.join());
  }
});

Deno.test("Pager fits a terminal smaller than its text", async () => {
  const text = numbered(30, "a line that is too long ").with(4, "top");
  const { rows } = await shown(text.join("\n"), ["pagedown"]);
  assert.equal(rows.length, 7);
  assert.deepEqual(
    rows.slice(1, 3),
    ["│top               │", "│a line that is to…│"],
  );
});

Deno.test("Pager carries a colour over lines, but not over the border", async () => {
  const text = "\x1b[31ma\nb\nc\x1b[0m\nd";
  const { written } = await shown(text, ["end"], { height: 2 });
  assert.ok(written.includes("│\x1b[31mc\x1b[0m│"));
  assert.ok(written.includes("│d│"));
});

Deno.test("Pager.text() returns to the first line", async () => {
  const { terminal, io } = setUp();
  const pager = new Pager(numbered(9).join("\n"), { ...io, height: 3 });
  const closed = pager.interact();
  await terminal.press("end");
  pager.text("ab\nc");
  await terminal.waitFor("ab");
  assert.deepEqual(terminal.screen(), ["┌──┐", "│ab│", "│c │", "└──┘"]);
  assert.throws(() => pager.text(7 as never), /must be a string/);
  await terminal.press("q");
  await closed;
});

Deno.test("Pager fills the rows that a resize adds at the end", async () => {
  const { terminal, io } = setUp(20, 5);
  const closed = new Pager("a\nb\nc\nd", { ...io, framed: false }).interact();
  await terminal.press("end");
  await terminal.resize({ rows: 6 });
  assert.deepEqual(terminal.screen(), ["┌─┐", " b", " c", " d", "└─┘"]);
  await terminal.press("escape");
  await closed;
});

Deno.test("Pager starts at `start` once, and goTo() and line work open and closed", async () => {
  const text = numbered(200_000).join("\n");
  const path = await Deno.makeTempFile();
  await Deno.writeTextFile(path, text);
  for (const source of [text, { path }, new Blob([text]).stream()]) {
    const { terminal, io } = setUp();
    const pager = new Pager(source, {
      ...io,
      height: 2,
      start: { search: "line 7$" },
    });
    const show = async (line, act = () => {}) => {
      const closed = pager.interact();
      act();
      await terminal.waitFor(`│line ${line - 1} `);
      assert.equal(pager.line, line);
      await Promise.all([closed, terminal.press("enter")]);
      await pager.clear();
      assert.equal(pager.line, line);
    };
    await show(8);
    await show(30, () => pager.goTo(30));
    pager.configure(pager.configure());
    await show(30);
    pager.configure({ start: 50 });
    await show(50);
    if (!(source instanceof ReadableStream)) {
      pager.goTo(100);
      pager.goTo({ search: "5$" });
      await show(106);
    }
    pager.goTo("end");
    if (!(source instanceof ReadableStream)) assert.equal(pager.line, 199_999);
    assert.throws(() => pager.goTo(0), /"place" to 0/);
  }
  await Deno.remove(path);
});

Deno.test("Pager has `tabWidth` and `ignoreCase`, which can be changed", async () => {
  const { terminal, io } = setUp();
  const pager = new Pager("a\tb\nB\nb", {
    ...io,
    height: 1,
    tabWidth: 2,
    ignoreCase: false,
  });
  const closed = pager.interact();
  await terminal.waitFor("│a b│");
  pager.configure({ tabWidth: 4 });
  await terminal.waitFor("│a   b│");
  await terminal.type("/^b\r");
  assert.equal(pager.line, 3);
  pager.configure({ ignoreCase: true });
  await terminal.type("N");
  assert.equal(pager.line, 2);
  await Promise.all([closed, terminal.end()]);
});
