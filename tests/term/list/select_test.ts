// @ts-nocheck Tests need no type annotations.
import { multiSelect, select } from "@telex/telex/term";
import assert from "node:assert/strict";
import { Matches } from "../../../term/list/matches.ts";
import { Entries } from "../../../term/list/entries.ts";
import { Random } from "../../random.ts";
import { AT_REST, encode, numbered, setUp, streamOf } from "../helpers.ts";

const FRUIT = ["apple", "banana", "cherry", "grape", "pineapple"];

function found(labels, query, earlier = new Matches(new Entries(labels))) {
  const matches = new Matches(earlier.entries, { query });
  Array.from(matches.find(earlier));
  const list = Array.from(
    { length: matches.length },
    (_, row) => labels[matches.indexAt(row)],
  );
  return Object.assign(list, { matches });
}

Deno.test("select() asks inline, and leaves one line behind", async () => {
  const { terminal, io, print } = setUp(50, 12);
  print("before\n");
  const entries = [
    { separator: "Fruit" },
    { label: "apple", value: 1, hint: "red" },
    { label: "banana", value: 2, disabled: true },
    ["cherry", 3],
    ["grape", 4],
  ];
  const choice = select(entries, { ...io, message: "Which?", height: 4 });
  await terminal.waitFor("esc");
  assert.deepEqual(terminal.screen(), [
    "before",
    "? Which? type to filter",
    "  ─ Fruit ────────────────",
    "❯ apple · red",
    "✗ banana",
    "  cherry",
    "  ↓ 1 more",
    "  ↑↓ move · enter choose · esc cancel",
  ]);
  await terminal.press("down", "enter");
  assert.equal(await choice, 3);
  assert.deepEqual(terminal.screen(), ["before", "✓ Which? · cherry"]);
  assert.deepEqual([terminal.cursor(), terminal.modes()], [{
    line: 2,
    column: 0,
  }, AT_REST]);
});

Deno.test("select() ends on Esc, at the end of the input, and on an abort", async () => {
  for (const way of ["escape", "end", "abort"]) {
    const { terminal, io } = setUp();
    const controller = new AbortController();
    const choice = select(FRUIT, { ...io, signal: controller.signal }).catch((
      error,
    ) => error);
    await terminal.waitFor("apple");
    if (way === "abort") controller.abort("why");
    else await (way === "end" ? terminal.end() : terminal.press(way));
    assert.equal(await choice, way === "abort" ? "why" : undefined);
    assert.deepEqual([terminal.screen(), terminal.modes()], [[
      "✗ Choose · cancelled",
    ], AT_REST]);
  }
});

Deno.test("select() filters as one types, and marks what matched", async () => {
  const { terminal, io, writes } = setUp();
  const choice = select(FRUIT, io);
  await terminal.type("ape");
  assert.deepEqual(terminal.screen().slice(0, 4), [
    "? Choose ape   3/5",
    "❯ grape",
    "  apple",
    "  pineapple",
  ]);
  assert(writes.at(-1).includes("  \x1b[1;4ma\x1b[0mp\x1b[1;4mp\x1b[0ml"));
  await terminal.type("x\r");
  assert.equal(terminal.screen()[1], "  Nothing matches");
  await terminal.press("backspace", "space", "g", "r");
  assert.match(terminal.screen()[0], /ape gr +1\/5/);
  await terminal.press("ctrl+w");
  assert.match(terminal.screen()[0], /3\/5/);
  await terminal.press("ctrl+u", "ctrl+n", "enter");
  assert.equal(await choice, "banana");
});

Deno.test("select() takes a paste as text for the filter", async () => {
  const { terminal, io } = setUp();
  const choice = select(["quit", "q and a"], io);
  await terminal.waitFor("quit");
  await terminal.paste("q\n\x1b[2Jand\n");
  assert.match(terminal.screen()[0], /^\? Choose q and +1\/2/);
  await terminal.press("enter");
  assert.equal(await choice, "q and a");
});

Deno.test("The filter is fuzzy, smart about case, blind to accents, and ranks", () => {
  for (
    const [labels, query, expected] of [
      [["a_x_b", "xaxb", "ab", "ba", "x ab"], "ab", [
        "ab",
        "x ab",
        "a_x_b",
        "xaxb",
      ]],
      [["a_x_b ab", "a_b"], "ab", ["a_x_b ab", "a_b"]],
      [["foobar", "fooBar"], "fb", ["fooBar", "foobar"]],
      [["long name", "name", "Name"], "name", ["name", "Name", "long name"]],
      [["name", "Name"], "Na", ["Name"]],
      [["Café", "cafe\u0301", "cafe", "Łódź"], "café", [
        "Café",
        "cafe",
        "cafe\u0301",
      ]],
      [["Łódź", "Lodi"], "lodz", ["Łódź"]],
      [["src/menu.ts", "docs/menu.md"], "menu  src", ["src/menu.ts"]],
      [["\x1b[31mred\x1b[0m", "31m"], "31m", ["31m"]],
      [["東京", "京都", "😀"], "京都", ["京都"]],
      [["b", "a"], " ", ["b", "a"]],
    ]
  ) {
    assert.deepEqual([...found(labels, query)], expected, query);
  }
});

Deno.test("The filter finds what a plain search does, afresh or narrowing", () => {
  const random = new Random(1);
  const word = (longest) =>
    random.list(1, longest, () => random.pick("abcAB -")).join("");
  for (let round = 0; round < 300; round++) {
    const labels = random.list(1, 30, () => word(12));
    const query = word(4);
    const fits = (label) =>
      query.split(" ").every((term) =>
        new RegExp([...term].join(".*"), /[A-Z]/.test(term) ? "" : "i").test(
          label,
        )
      );
    const afresh = found(labels, query);
    assert.deepEqual(afresh.toSorted(), labels.filter(fits).sort());
    const narrowed = found(
      labels,
      query,
      found(labels, query.slice(0, -1)).matches,
    );
    assert.deepEqual([...narrowed], [...afresh]);
  }
});

Deno.test("select() gives the same answer for keys that outrun a long filter", async () => {
  const { io } = setUp();
  const entries = numbered(600_000, "entry number ");
  const input = streamOf("number 5999", "9\x1b[B\r");
  assert.equal(await select(entries, { ...io, input }), "entry number 599990");
});

Deno.test("select() writes little for a move and for a scroll", async () => {
  const { terminal, io, writes } = setUp(80, 30);
  const entries = numbered(100, "").map((n) => n.padEnd(35, "x"));
  const choice = select(entries, { ...io, height: 20 });
  await terminal.waitFor("esc");
  for (let row = 1; row < 30; row++) {
    writes.length = 0;
    await terminal.press("down");
    assert.equal(writes.length, 1);
    assert(encode(writes[0]).length < (row < 20 ? 194 : 300), `row ${row}`);
  }
  await terminal.press("enter");
  assert.equal(await choice, entries[29]);
});

Deno.test("select() shows, after any keys and resizes, what a full repaint does", async () => {
  const entries = [...numbered(30, "日本 é a long label "), "\x1b[31m👩‍👧 a"];
  await Promise.all(Array.from({ length: 40 }, async (_, seed) => {
    const random = new Random(seed);
    const { terminal, io } = setUp(30, 12);
    const choice = multiSelect(entries, io);
    let size = { columns: 30, rows: 12 };
    for (let step = 0; step < 15; step++) {
      if (random.chance(0.2)) {
        await terminal.resize(
          size = { columns: random.int(8, 40), rows: random.int(3, 16) },
        );
      } else {await terminal.press(
          random.pick([
            "down",
            "down",
            "up",
            "pagedown",
            "end",
            "tab",
            "1",
            "a",
            "backspace",
          ]),
        );}
    }
    const diffed = terminal.screen();
    await terminal.resize({ columns: size.columns + 1 });
    await terminal.resize(size);
    assert.deepEqual(diffed, terminal.screen(), `seed ${seed}`);
    await Promise.all([choice, terminal.end()]);
  }));
});

Deno.test("select() starts at an initial value, and refuses bad input before it draws", async () => {
  const { io, writes } = setUp();
  await assert.rejects(select([], io), /empty/);
  await assert.rejects(
    select(FRUIT, { ...io, initial: "kiwi" }),
    /"initial" to "kiwi"/,
  );
  await assert.rejects(select(FRUIT, { ...io, mesage: "?" }), /no such option/);
  await assert.rejects(select(FRUIT, "Which?"), /an object of options/);
  await assert.rejects(
    multiSelect(FRUIT, { ...io, initial: "apple" }),
    /array/,
  );
  assert.deepEqual(writes, []);
  assert.equal(
    await select(FRUIT, { ...io, initial: "grape", input: streamOf("\r") }),
    "grape",
  );
});

Deno.test("multiSelect() keeps marks across filters, and answers in order", async () => {
  const { terminal, io } = setUp(70, 12);
  const choice = multiSelect(FRUIT, { ...io, initial: ["grape"], ascii: true });
  await terminal.type("pine le\t");
  await terminal.press("ctrl+u", "space");
  assert.deepEqual(terminal.screen(), [
    "? Choose type to filter  3 marked",
    "> [x] apple",
    "  [ ] banana",
    "  [ ] cherry",
    "  [x] grape",
    "  [x] pineapple",
    "  ^v move - space mark - ctrl+a all - enter accept - esc cancel",
  ]);
  await terminal.press("enter");
  assert.deepEqual(await choice, ["apple", "grape", "pineapple"]);
  assert.deepEqual(terminal.screen(), ["* Choose - apple, grape, pineapple"]);

  const answer = (keys) => multiSelect(FRUIT, { ...io, input: streamOf(keys) });
  assert.deepEqual(await answer("\r"), []);
  assert.deepEqual(await answer("app\x01\r"), ["apple", "pineapple"]);
  assert.deepEqual(await answer("app\x1b[B \r"), ["pineapple"]);
  assert.deepEqual(await answer("\x01\x01\r"), []);
  assert.equal(await answer(" "), undefined);
});

Deno.test("select() follows the mouse only when asked to", async () => {
  for (const mouse of [true, false]) {
    const { terminal, io, print } = setUp();
    print("one\ntwo\n");
    const choice = select(FRUIT, { ...io, mouse });
    await terminal.waitFor("apple");
    await terminal.click({ line: 5, column: 3 });
    await terminal.click({ line: 0, column: 3 });
    await (mouse
      ? terminal.click({ line: 5, column: 3 })
      : terminal.press("enter"));
    assert.equal(await choice, mouse ? "cherry" : "apple");
    assert.deepEqual(terminal.modes(), AT_REST);
  }
});

Deno.test("select() asks by a numbered list when it is to be accessible", async () => {
  const { terminal, io, writes } = setUp();
  const entries = [
    { separator: "Fruit" },
    { label: "\x1b[31mapple", value: 1, hint: "red" },
    { label: "kiwi", value: 2, disabled: true },
    ["pear", 3],
  ];
  const options = { ...io, accessible: true, message: "Which?" };
  const choice = select(entries, options);
  await terminal.type("3\r\n1 2\n");
  assert.equal(terminal.modes().raw, false);
  await terminal.type(" 2\n");
  assert.equal(await choice, 3);
  const request = "Enter a number from 1 to 2, or nothing to cancel: ";
  assert.equal(
    writes.join(""),
    `Which?\nFruit\n  1) apple (red)\n  -  kiwi (not available)\n  2) pear\n${request}` +
      `That is not on the list.\n${request}`.repeat(2),
  );

  const typing = (text, more) => ({
    ...options,
    ...more,
    input: streamOf(text),
  });
  assert.equal(await select(entries, typing("\n")), undefined);
  assert.equal(await select(entries, typing("")), undefined);
  assert.equal(await select(entries, typing("\n", { initial: 3 })), 3);
  assert.deepEqual(await multiSelect(entries, typing("2, 1 2")), [1, 3]);
  assert.deepEqual(await multiSelect(entries, typing("\n")), []);
  const controller = new AbortController();
  const aborted = select(entries, { ...options, signal: controller.signal });
  await terminal.type("1");
  controller.abort();
  await assert.rejects(aborted, { name: "AbortError" });
});

Deno.test("select() wraps a long question, and keeps its line breaks", async () => {
  const { terminal, io } = setUp(24, 12);
  const chosen = select(FRUIT, {
    ...io,
    message: "Lunch\nWhich of these would you like to eat?",
  });
  await terminal.type("gra");
  assert.deepEqual(terminal.screen().slice(0, 5), [
    "? Lunch",
    "  Which of these would",
    "  you like to eat?",
    "  gra   1/5",
    "❯ grape",
  ]);
  await Promise.all([chosen, terminal.press("enter")]);
  assert.deepEqual(terminal.screen(), [
    "✓ Lunch",
    "  Which of these would",
    "  you like to eat?",
    "  grape",
  ]);
});

Deno.test("select() keeps the end of a shifted label that has a hint", async () => {
  const { terminal, io } = setUp(40, 8);
  const label = `${"a/".repeat(50)}report.1`;
  const chosen = select([{ label, value: 1, hint: "new" }], io);
  await terminal.type("report.1");
  assert.match(terminal.screen()[1], /^❯ ….*report\.1$/);
  await terminal.press("enter");
  assert.equal(await chosen, 1);
});
