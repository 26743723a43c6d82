// @ts-nocheck Tests need no type annotations.
import { multiSelect, select } from "@telex/telex/term";
import assert from "node:assert/strict";
import { Random } from "../../random.ts";
import { AT_REST, numbered, setUp, streamOf } from "../helpers.ts";
import { slow } from "../../slow.ts";

const FRUIT = ["pineapple", "apple", "banana", "grape"];

function answer(ask, entries, keys, options) {
  return ask(entries, { ...setUp().io, input: streamOf(keys), ...options });
}

Deno.test("The options of matching decide what comes first", async () => {
  for (
    const [options, first] of [
      [{ query: "apple" }, "apple"],
      [{ query: "apple", sort: false }, "pineapple"],
      [{ reverse: true }, "grape"],
      [{ query: "ae", exact: true }, undefined],
      [{ query: "!p", operators: true }, "banana"],
      [{ query: "!p" }, undefined],
      [{ query: "apple", initial: "pineapple" }, "pineapple"],
      [{ reverse: true, initial: "apple" }, "apple"],
    ]
  ) {
    assert.equal(await answer(select, FRUIT, "\r", options), first);
  }
});

Deno.test("select() refuses bad options before it draws", async () => {
  const { io, writes } = setUp();
  for (
    const [options, error] of [
      [{ preview: "cat" }, /"preview" to "cat": it must be a function/],
      [{ query: 1 }, /"query" to 1/],
      [{ keys: { x: 1 } }, /must be a function/],
      [{ keys: { "ctrl+nope": () => {} } }, /ctrl\+nope/],
    ]
  ) await assert.rejects(select(FRUIT, { ...io, ...options }), error);
  assert.deepEqual(writes, []);
});

Deno.test("A header stays under the question, and clicks allow for it", async () => {
  const { terminal, io } = setUp();
  const options = {
    ...io,
    message: "One\nTwo",
    header: "NAME\n----",
    mouse: true,
  };
  const choice = select(numbered(30), options);
  await terminal.press("end");
  assert.deepEqual(terminal.screen().slice(0, 5), [
    "? One",
    "  Two type to filter",
    "  NAME",
    "  ----",
    "  line 25",
  ]);
  await terminal.click({ line: 5, column: 3 });
  await terminal.press("enter");
  assert.equal(await choice, "line 26");
});

Deno.test("A long label is shifted to show its match", async () => {
  const { terminal, io } = setUp(30);
  const folder = "日本/deep/".repeat(10);
  const choice = select(
    [
      `${folder}one.ts`,
      `${folder}on.md`,
      `onx/${folder}`,
      `${folder}on/${folder}`,
    ],
    { ...io, sort: false, query: "on" },
  );
  await terminal.waitFor("4/4");
  assert.deepEqual(terminal.screen().slice(1, 5), [
    "❯ …/日本/deep/日本/deep/one.ts",
    "  …p/日本/deep/日本/deep/on.md",
    "  onx/日本/deep/日本/deep/日…",
    "  … /deep/on/日本/deep/日本/d…",
  ]);
  await Promise.all([choice, terminal.end()]);
});

Deno.test("multiSelect() with `required` says so and stays", async () => {
  const { terminal, io } = setUp();
  const choice = multiSelect(FRUIT, { ...io, required: true });
  await terminal.press("enter");
  assert.equal(terminal.screen().at(-1), "  Mark at least one, with space");
  await terminal.press("space");
  assert.equal(
    terminal.screen().at(-1),
    "  space mark · enter accept · esc cancel",
  );
  await terminal.press("enter");
  assert.deepEqual(await choice, ["pineapple"]);
});

Deno.test("A user's keys take over Tab and Enter, and wait for matching", async () => {
  const keys = {
    tab: (_, list) => (list.toggle(), list.move(1)),
    enter(_, list) {
      if (list.marked.length === 0) list.toggle();
      list.done();
    },
    "ctrl+r"(_, list) {
      list.query = `${list.query}99`;
      list.move(1);
      list.toggle();
    },
    "ctrl+q": (_, list) => list.cancel(),
  };
  const entries = numbered(300_000, "entry number ");
  for (
    const [typed, chosen] of [
      ["\t\t\r", [0, 1]],
      ["r 299999\r", [299999]],
      ["r 299\x12\r", [299990]],
      ["\t\x11", undefined],
    ]
  ) {
    assert.deepEqual(
      await answer(multiSelect, entries, typed, { keys, exact: true }),
      chosen?.map((index) => entries[index]),
    );
  }
});

Deno.test("A handle reads the state, draws later changes, and reports errors", async () => {
  const { terminal, io } = setUp();
  const seen = [];
  let handle;
  const choice = select({ one: 1, two: 2 }, {
    ...io,
    keys: {
      "?": (key, list) =>
        seen.push([key, (handle = list).query, list.value, list.marked]),
      "!": (_, list) => list.move("far"),
    },
  }).catch((error) => error);
  await terminal.type("tw?x?");
  assert.deepEqual(seen, [["?", "tw", 2, []], ["?", "twx", undefined, []]]);
  handle.query = "on";
  await terminal.waitFor("❯ one");
  await terminal.type("!");
  assert.match((await choice).message, /Cannot move by "far"/);
  assert.deepEqual(terminal.modes(), AT_REST);
});

Deno.test("A preview is beside the list, or below it, and scrolls", async () => {
  const { terminal, io } = setUp(72, 12);
  const preview = (value) =>
    numbered(9, `\x1b[2J${value} `).join("\r\n") + "\n";
  const choice = select(["a", "b"], { ...io, preview, height: 3 });
  await terminal.waitFor("a 2");
  await terminal.press("shift+down", "shift+pagedown");
  assert.deepEqual(terminal.screen().slice(1, 5), [
    `${"❯ a".padEnd(36)}│ a 3`,
    `${"  b".padEnd(36)}│ a 4`,
    `${"".padEnd(36)}│ a 5`,
    `${"".padEnd(36)}│ 4-6/9 · shift+↑↓ scroll`,
  ]);
  await terminal.resize({ columns: 32 });
  await terminal.press("down");
  await terminal.waitFor("b 0");
  assert.deepEqual(terminal.screen().slice(1, -1), [
    "  a",
    "❯ b",
    "  ─ 1-3/9 · shift+↑↓ scroll ────",
    "  b 0",
    "  b 1",
    "  b 2",
  ]);
  await terminal.press("enter");
  assert.equal(await choice, "b");
  assert.deepEqual(terminal.screen(), ["✓ Choose · b"]);
});

Deno.test("A slow preview holds no key, is cancelled by a move, and shows its error", async () => {
  const { terminal, io } = setUp(80);
  const calls = {};
  const preview = (value, { signal }) =>
    (calls[value] = { signal, ...Promise.withResolvers() }).promise;
  const choice = select(["a", "b", "c"], { ...io, preview });
  await terminal.waitFor("Loading");
  await terminal.press("down");
  await terminal.waitFor("❯ b");
  while (!calls.b) await terminal.press("left");
  assert.deepEqual([calls.a.signal.aborted, calls.b.signal.aborted], [
    true,
    false,
  ]);
  calls.b.reject(new Error("no such file"));
  calls.a.resolve("late");
  await terminal.waitFor("│ no such file");
  await terminal.press("down");
  await terminal.waitFor("Loading");
  await terminal.press("enter");
  assert.equal(await choice, "c");
  assert(calls.c.signal.aborted);
});

Deno.test("The accessible mode reads a stream, and has a header, previews and `required`", async () => {
  const { io, writes } = setUp();
  const chosen = await multiSelect(ReadableStream.from(["a", "b"]), {
    ...io,
    input: streamOf("\n?1\n?2\n1\n"),
    accessible: true,
    message: "One\nTwo",
    header: "NAME",
    reverse: true,
    required: true,
    preview: (value) => value === "b" ? "\x1b[1mbee\n" : Promise.reject("none"),
  });
  assert.deepEqual(chosen, ["b"]);
  assert.deepEqual(
    writes.join("").split("Enter numbers, with spaces between, from 1 to 2: "),
    [
      "One\nTwo\nNAME\n  1) b\n  2) a\nEnter ? and a number for a preview.\n",
      "Choose at least one.\n",
      "bee\n",
      "none\n",
      "",
    ],
  );
});

Deno.test("The accessible mode searches, and its numbers stay valid", async () => {
  const search = (query) => FRUIT.filter((name) => name.includes(query));
  for (const entries of [search, FRUIT]) {
    const { io, writes } = setUp();
    const chosen = await multiSelect(entries, {
      ...io,
      input: streamOf("/zz\n/gr\n/nan\n1 2\n"),
      accessible: true,
      query: "nan",
    });
    assert.deepEqual(chosen, ["banana", "grape"]);
    assert.deepEqual(writes.join("").split(/Enter numbers.*?: /), [
      "Choose\n  1) banana\nEnter / and some text to search.\n",
      "Nothing matches.\n",
      "  2) grape\n",
      "  1) banana\n",
      "",
    ]);
  }
});

slow.test("The current entry stays in view at any size, whatever else is shown", async () => {
  const random = new Random(1);
  const words = [
    "日本語",
    "👩‍👧",
    "e\u0301",
    "\x1b[31mred",
    " ",
    "\n",
    "\t",
    "long".repeat(9),
  ];
  const text = () => random.list(0, 25, () => random.pick(words)).join("");
  await Promise.all(Array.from({ length: 150 }, async () => {
    const [columns, rows] = [random.int(3, 100), random.int(4, 30)];
    const { terminal, io } = setUp(columns, rows);
    const about = text();
    const choice = select(numbered(40, text()), {
      ...io,
      message: text(),
      header: text(),
      height: random.pick([1, 10, Infinity]),
      preview: random.pick([
        undefined,
        () => about,
        () => Promise.reject(about),
      ]),
    });
    const check = () => {
      const screen = terminal.screen();
      assert(screen[0].startsWith("?"), screen.join("\n"));
      assert.equal(screen.filter((row) => row.startsWith("❯")).length, 1);
    };
    await terminal.waitFor("❯");
    for (const key of ["end", "3", "pagedown", "shift+down"]) {
      await terminal.press(key);
      check();
    }
    await terminal.press("enter");
    assert.match(await choice, /3/);
  }));
});
