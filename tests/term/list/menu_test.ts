// @ts-nocheck Tests need no type annotations.
import { Menu, type MenuEntries } from "@telex/telex/term";
import assert from "node:assert/strict";
import { Random } from "../../random.ts";
import { numbered, setUp, streamOf } from "../helpers.ts";

const DOWN = "\x1b[B";

function choose<T>(entries: MenuEntries<T>, keys: string) {
  const { output } = setUp().io;
  return new Menu(entries, { input: streamOf(keys), output }).interact();
}

Deno.test("Menu takes every form of entries, and infers the value", async () => {
  const keys = `${DOWN}\r`;
  const values = [
    await choose({ a: 1, b: 2 }, keys) satisfies number | undefined,
    await choose(new Map([["a", 1], ["b", 2]]), keys) satisfies
      | number
      | undefined,
    await choose([["a", 1], ["a", 2]], keys) satisfies number | undefined,
    await choose(new Set(["a", "b"]), keys) satisfies string | undefined,
    await choose(
      [{ label: "a", value: 1 }, { separator: true }, { label: "b", value: 0 }],
      keys,
    ) satisfies number | undefined,
    await choose(["a", "b"] as const, keys) satisfies "a" | "b" | undefined,
  ];
  assert.deepEqual(values, [2, 2, 2, "b", 0, "b"]);
});

Deno.test("Menu refuses entries that it cannot show", () => {
  assert.throws(() => new Menu([]), /it is empty/);
  assert.throws(() => new Menu({}), RangeError);
  assert.throws(
    () => new Menu([{ separator: true }]),
    /no entry can be chosen/,
  );
  assert.throws(() => new Menu("abc" as never), TypeError);
  assert.throws(() => new Menu(["a", 7] as never), /entry 1 is 7/);
  assert.throws(() => new Menu([{ label: "a" }] as never), TypeError);
});

Deno.test("Menu draws its box at a place, with or without sides", async () => {
  const { terminal, io } = setUp();
  const menu = new Menu(["Open", "日本語"], { ...io, line: 1, column: 2 });
  const choice = menu.interact();
  assert.deepEqual(
    terminal.screen(),
    ["", "  ┌──────┐", "   Open", "   日本語", "  └──────┘"],
  );
  menu.configure({ framed: true, line: 0, column: 0 });
  await terminal.press("enter");
  assert.equal(await choice, "Open");
  assert.deepEqual(
    terminal.screen(),
    ["┌──────┐", "│Open  │", "│日本語│", "└──────┘"],
  );
  assert.deepEqual(terminal.cursor(), { line: 4, column: 0 });
});

Deno.test("Menu scrolls by one row, and stops at the ends", async () => {
  const { terminal, io } = setUp();
  const choice = new Menu(numbered(5, ""), { ...io, height: 3 }).interact();
  const after = async (...keys: string[]) => {
    await terminal.press(...keys);
    const rows = terminal.screen().slice(1, -1).join("").replaceAll(" ", "");
    return `${rows} ${terminal.highlighted()}`;
  };
  assert.equal(await after("up"), "012 0");
  assert.equal(await after("down", "down", "down"), "123 3");
  assert.equal(await after("down", "down"), "234 4");
  assert.equal(await after("up", "up", "up"), "123 1");
  assert.equal(await after("pagedown"), "123 3");
  assert.equal(await after("home"), "012 0");
  assert.equal(await after("end", "pageup", "enter"), "234 2");
  assert.equal(await choice, "2");
});

Deno.test("Menu shows hints, and passes separators and disabled entries", async () => {
  const { terminal, io } = setUp();
  const choice = new Menu([
    { separator: "File" },
    { label: "New", value: "new", hint: "empty" },
    { label: "Save", value: "save", hint: "later", disabled: true },
    "Quit",
    { separator: true },
  ], { ...io, height: 3, framed: true }).interact();
  const top = ["│─ File ───────│", "│New    · empty│", "│✗ Save · later│"];
  assert.deepEqual(terminal.screen().slice(1, -1), top);
  await terminal.press("down", "down");
  assert.deepEqual(terminal.highlighted(), ["Quit"]);
  assert.equal(terminal.screen()[3], "│──────────────│");
  await terminal.press("up", "enter");
  assert.deepEqual(terminal.screen().slice(1, -1), top);
  assert.equal(await choice, "new");
});

Deno.test("Menu highlights an inclusive range of characters", async () => {
  const { terminal, io } = setUp();
  const range = { highlightLeft: 1, highlightRight: 2 };
  const menu = new Menu(["a日e\u0301d"], { ...io, ...range });
  await Promise.all([menu.interact(), terminal.press("enter")]);
  assert.deepEqual(terminal.highlighted(), ["日e\u0301"]);
  assert.throws(() => menu.configure({ highlightLeft: 3 }), /must not be past/);
});

Deno.test("Menu ends on CR or LF, and gives nothing on Esc or at the end", async () => {
  assert.equal(await choose(["a"], "\n"), "a");
  assert.equal(await choose(["a", "b"], "\x1bOB\x1b[13u"), "b");
  assert.equal(await choose(["a"], "\x1b"), undefined);
  assert.equal(await choose(["a"], "\x03\r"), undefined);
  assert.equal(await choose(["a"], DOWN), undefined);
  assert.equal(await choose(["a", "b"], `\x1bx\x1b[1;5B\x1b[99~\r`), "a");
});

Deno.test("Menu keeps its selection for the next interact()", async () => {
  const input = streamOf(`${DOWN}\r\n${DOWN}\r\n`);
  const menu = new Menu(["a", "b", "c"], { ...setUp().io, input });
  assert.equal(await menu.interact(), "b");
  assert.equal(await menu.interact(), "c");
  assert.equal(await menu.interact(), undefined);
});

Deno.test("Menu writes little for a move, and for an inline scroll", async () => {
  const { terminal, io, writes } = setUp(80, 30);
  const entries = numbered(50, "").map((label) => label.padEnd(35, "x"));
  const menu = new Menu(entries, { ...io, height: 20, line: "cursor" });
  const choice = menu.interact();
  for (let row = 1; row < 25; row++) {
    writes.length = 0;
    await terminal.press("down");
    assert.equal(writes.length, 1);
    assert.ok(writes[0]!.length < (row < 20 ? 194 : 300));
  }
  assert.equal(terminal.screen()[1], ` ${entries[5]}`);
  menu.done();
  assert.equal(await choice, entries[24]);
});

Deno.test("Menu looks only at the entries in view to move", async () => {
  const { terminal, io } = setUp();
  const seen = new Set<number>();
  const entries = Array.from({ length: 10_000 }, (_, value) => ({
    value,
    get label() {
      seen.add(value);
      return "entry";
    },
  }));
  const choice = new Menu(entries, { ...io, height: 5 }).interact();
  seen.clear();
  await terminal.press("end", "up", "enter");
  assert.equal(await choice, 9998);
  assert.ok(seen.size <= 10);
});

Deno.test("Menu shows, after any keys and resizes, what a new one would", async () => {
  const entries = numbered(20, "日本 a longer label ");
  for (let seed = 0; seed < 10; seed++) {
    const random = new Random(seed);
    const line = random.pick([0, 2, "cursor"] as const);
    const { terminal, io } = setUp();
    const menu = new Menu(entries, { ...io, line, framed: true });
    const choice = menu.interact();
    for (let step = 0; step < 6; step++) {
      const size = { columns: random.int(2, 30), rows: random.int(1, 14) };
      await terminal.resize(size);
      const keys = ["up", "down", "down", "pagedown"];
      await terminal.press(...random.list(1, 4, () => random.pick(keys)));
    }
    const rows = terminal.screen();
    menu.done();
    await choice;

    const size = terminal.output.consoleSize();
    const fresh = setUp(size.columns, size.rows);
    menu.configure(fresh.io);
    const again = menu.interact();
    assert.deepEqual(rows, fresh.terminal.screen(), `seed ${seed}`);
    menu.done();
    await again;
  }
});

Deno.test("Menu starts at an initial value, and can be sent to another", () => {
  const menu = new Menu({ a: 1, b: 2, c: 3 }, { initial: 2 });
  assert.equal(menu.value, 2);
  menu.configure({ initial: 3 });
  assert.throws(() => menu.configure({ initial: 4 }), /"initial" to 4/);
  assert.equal(menu.value, 3);
  assert.equal(new Menu({ a: 1, zero: 0 }, { initial: -0 }).value, 0);
});

Deno.test("Menu.entries() redraws, and keeps the selection's value or place", async () => {
  const { terminal, io } = setUp();
  const menu = new Menu(["a", "b"], io);
  const choice = menu.interact();
  await terminal.press("down");
  menu.entries(["new", "a", "b"]);
  await terminal.waitFor("new");
  assert.deepEqual(terminal.highlighted(), ["b"]);
  assert.throws(() => menu.entries([]), /empty/);
  menu.entries(["x", "y"]);
  await terminal.press("enter");
  assert.equal(await choice, "y");
  assert.deepEqual(terminal.screen(), ["┌─┐", " x", " y", "└─┘"]);
});

Deno.test("Menu can show what lies beyond its rules, in ASCII", async () => {
  const { terminal, io } = setUp(8, 12);
  const options = {
    ...io,
    height: 1,
    framed: true,
    ascii: true,
    scrollMarks: true,
  };
  const choice = new Menu(["a", "much too long", "c"], options).interact();
  await terminal.waitFor("a");
  assert.deepEqual(terminal.screen(), ["+------+", "|a     |", "+v-----+"]);
  await terminal.press("down", "enter");
  await choice;
  assert.deepEqual(terminal.screen(), ["+^-----+", "|much ~|", "+v-----+"]);
});

Deno.test("Menu takes the wheel and clicks when asked to", async () => {
  const { terminal, io } = setUp();
  const choice = new Menu(numbered(9), {
    ...io,
    mouse: true,
    line: 2,
    height: 3,
  }).interact();
  await terminal.type("\x1b[<65;1;1M".repeat(4));
  assert.deepEqual(terminal.highlighted(), ["line 4"]);
  await terminal.click({ line: 4, column: 30 });
  await terminal.click({ line: 6, column: 2 });
  await terminal.click({ line: 3, column: 2 });
  assert.deepEqual(terminal.highlighted(), ["line 2"]);
  await terminal.click({ line: 3, column: 2 });
  assert.equal(await choice, "line 2");
  assert.equal(terminal.modes().mouse, false);
});

Deno.test("Menu.move() and Menu.cancel() act as the keys do", async () => {
  const { terminal, io } = setUp();
  const menu = new Menu(["a", { separator: true }, "b", "c"], {
    ...io,
    keys: { q: (_, menu) => menu.cancel() },
  });
  menu.move(Infinity);
  menu.move(0);
  const choice = menu.interact();
  await terminal.waitFor("c");
  menu.move(-2);
  await terminal.press("x");
  assert.deepEqual(terminal.highlighted(), ["a"]);
  assert.throws(() => menu.move(0.5), /a whole number of rows/);
  await terminal.press("q");
  assert.deepEqual([await choice, menu.value], [undefined, "a"]);
});
