// @ts-nocheck Tests need no type annotations.

// What real terminals need, with the fake one made to differ as they do.

import assert from "node:assert/strict";
import { Menu, multiSelect, page, Pager, select } from "@telex/telex/term";
import { AT_REST, numbered, setUp } from "../helpers.ts";

/** A terminal that gets the widget's output as `translate` changes it. */
function setUpOdd(translate, ...size) {
  const stage = setUp(...size);
  stage.io.output.writeSync = (bytes) => {
    translate(new TextDecoder().decode(bytes), stage.print);
    return bytes.length;
  };
  return stage;
}

/** A terminal that keeps the rows that a line feed scrolls off its top. */
function setUpScrollback(columns, rows) {
  const scrollback = [];
  const stage = setUpOdd(
    (text, print) => {
      for (const part of text.split(/(\n)/)) {
        const { terminal } = stage;
        if (part === "\n" && terminal.cursor().line === rows - 1) {
          scrollback.push(terminal.screen()[0] ?? "");
        }
        print(part);
      }
    },
    columns,
    rows,
  );
  return {
    ...stage,
    history: () => [...scrollback, ...stage.terminal.screen()],
  };
}

const caretOf = (terminal) =>
  !terminal.modes().hiddenCursor && terminal.cursor();

Deno.test("select() shows the cursor at the caret", async () => {
  const { terminal, io, print } = setUp();
  print("before\n");
  const choice = select(["日本語"], io);
  await terminal.waitFor("esc");
  assert.deepEqual(caretOf(terminal), { line: 1, column: 9 });
  assert.deepEqual(terminal.highlighted(), []);
  await terminal.type("日本");
  assert.deepEqual(caretOf(terminal), { line: 1, column: 13 });
  await terminal.press("left");
  assert.deepEqual(caretOf(terminal), { line: 1, column: 11 });
  await terminal.press("enter");
  await choice;
  assert.deepEqual([terminal.modes(), terminal.highlighted()], [AT_REST, []]);
});

Deno.test("select() finds its rows and a click from a caret below the first", async () => {
  const { terminal, io, print } = setUp();
  print("before\n");
  const keys = {
    f2: () => new Menu(["inner"], { ...io, line: "cursor" }).interact(),
  };
  const choice = select(["a", "b", "c"], {
    ...io,
    keys,
    message: "One\nTwo",
    mouse: true,
  });
  await terminal.waitFor("esc");
  const screen = terminal.screen();
  await terminal.press("f2");
  assert.equal(caretOf(terminal), false);
  await terminal.press("enter");
  assert.deepEqual(terminal.screen(), screen);
  assert.deepEqual(caretOf(terminal), { line: 2, column: 6 });
  await terminal.click({ line: 4, column: 2 });
  await terminal.press("enter");
  assert.equal(await choice, "b");
  assert.deepEqual(terminal.screen(), ["before", "✓ One", "  Two · b"]);
});

Deno.test("A pager shows the cursor only at a prompt", async () => {
  const text = numbered(50).join("\n");
  const pagers = [
    [(io) => page(text, io), { line: 11, column: 3 }],
    [(io) => new Pager(text, { ...io, height: 2 }).interact(), {
      line: 3,
      column: 4,
    }],
  ];
  for (const [open, caret] of pagers) {
    const { terminal, io } = setUp();
    const closed = open(io);
    await terminal.waitFor("line 1");
    assert.equal(caretOf(terminal), false);
    await terminal.type("/42");
    assert.deepEqual(caretOf(terminal), caret);
    await terminal.press("enter");
    assert.equal(caretOf(terminal), false);
    await terminal.press("q");
    await closed;
  }
});

Deno.test("The caret follows text that a terminal makes narrower", async () => {
  const { terminal, io } = setUpOdd((text, print) =>
    print(text.replaceAll("🚀", "R"))
  );
  const choice = select(["a"], io);
  await terminal.type("🚀🚀");
  assert.deepEqual(caretOf(terminal), {
    line: 0,
    column: "? Choose RR".length,
  });
  await terminal.end();
  await choice;
});

Deno.test("A border and a divider keep their column after text that a terminal makes narrower", async () => {
  const { terminal, io } = setUpOdd(
    (text, print) => print(text.replaceAll("🚀", "R")),
    80,
  );
  const menu = new Menu(["abcdef"], { ...io, framed: true });
  const closed = menu.interact();
  menu.entries(["🚀🚀🚀"]);
  await terminal.press("enter");
  await closed;
  assert.equal(terminal.screen()[1], "│RRR   │");

  const choice = select(["🚀🚀", "plain"], {
    ...io,
    height: 2,
    preview: () => "x\ny",
  });
  await terminal.waitFor("│ y");
  assert.deepEqual(terminal.screen().slice(4, 6), [
    `${"❯ RR".padEnd(40)}│ x`,
    `${"  plain".padEnd(40)}│ y`,
  ]);
  await terminal.end();
  await choice;
});

Deno.test("A compound emoji that a terminal takes apart leaves all around a box alone", async () => {
  const { terminal, io, print } = setUpOdd(
    (text, print) => print(text.replaceAll("\u200d", "")),
    24,
  );
  const before = "abcdefghijklmnopqrstuvwx";
  print(`${before}\n`.repeat(3));
  const closed = new Menu(["all 👨‍👩‍👧‍👦 of 👩‍👩‍👧‍👦"], { ...io, framed: true, column: 2 })
    .interact();
  await terminal.press("enter");
  await closed;
  assert.equal(terminal.screen()[1], "ab│all 👨 of 👩│qrstuvwx");
});

Deno.test("A left-to-right mark parts two columns of Hebrew", async () => {
  const { terminal, io, writes } = setUp(80);
  const choice = select(["שלום"], { ...io, preview: () => "עולם" });
  await terminal.waitFor("עולם");
  assert.match(writes.at(-1), /שלום.*\u200e.*│.*עולם/);
  await terminal.end();
  await choice;
});

Deno.test("page() has the terminal wrap a long line, also as it scrolls in", async () => {
  const { terminal, io, writes } = setUp(20, 6);
  const [first, second] = ["0123456789".repeat(5), "abcdefghij".repeat(4)];
  const closed = page([first, "x", second, ...numbered(9)].join("\n"), io);
  await terminal.waitFor("abc");
  assert.ok(writes.join("").includes(first));
  await terminal.press("down");
  assert.ok(writes.at(-1).includes(second.slice(19)));
  await terminal.press("up");
  assert.ok(writes.at(-1).includes(first.slice(0, 21)));
  await terminal.press("q");
  await closed;
});

Deno.test("page() shows no character twice where a terminal makes a wrapped row narrower", async () => {
  const { terminal, io } = setUpOdd(
    (text, print) => print(text.replaceAll("🚀", "R")),
    20,
  );
  const closed = page("🚀 abcdefghijklmnopqrst", { ...io, printShort: false });
  await terminal.waitFor("rst");
  assert.deepEqual(terminal.screen().slice(0, 2), [
    "R abcdefghijklmnop q",
    "rst",
  ]);
  await terminal.press("q");
  await closed;
});

const PAGINGS = {
  "page by page": [[" ", " "], 13],
  "in one burst": [["   "], 17],
  "row by row": [["j", "j", "jj"], 9],
  "back and on again": [[" ", " ", "b", " ", " "], 17],
};

for (const [name, [bursts, count]] of Object.entries(PAGINGS)) {
  Deno.test(`page() inline leaves each row once, after paging ${name}`, async () => {
    const { terminal, io, print, history } = setUpScrollback(40, 6);
    print("before\n");
    const closed = page(numbered(99).join("\n"), { ...io, inline: true });
    await terminal.waitFor("line 4");
    for (const keys of [...bursts, "q"]) await terminal.type(keys);
    await closed;
    assert.deepEqual(history(), ["before", ...numbered(count)]);
  });
}

Deno.test("page() inline leaves what was in view before a jump and in an earlier source", async () => {
  const { terminal, io, history } = setUpScrollback(40, 3);
  const closed = page([numbered(99).join("\n"), "other"], {
    ...io,
    inline: true,
  });
  await terminal.waitFor("line 1");
  await terminal.type("G:nq");
  await closed;
  assert.deepEqual(history(), [
    "line 0",
    "line 1",
    "line 97",
    "line 98",
    "other",
  ]);
});

Deno.test("page() inline leaves what is paged after a look at the end", async () => {
  const { terminal, io, history } = setUpScrollback(40, 4);
  const closed = page(numbered(99).join("\n"), { ...io, inline: true });
  await terminal.waitFor("line 1");
  await terminal.type("Gkjg   q");
  await closed;
  assert.deepEqual(history(), numbered(9).toSpliced(3, 0, "line 95"));
});

Deno.test("page() moves a whole page before q, though the machine stalls", async () => {
  const { terminal, io, history } = setUpScrollback(40, 6);
  const closed = page(numbered(99).join("\n"), { ...io, inline: true });
  await terminal.waitFor("line 4");
  let time = performance.now();
  performance.now = () => time += 50;
  using _ = { [Symbol.dispose]: () => delete performance.now };
  await Promise.all([closed, terminal.type(" q")]);
  assert.deepEqual(history(), numbered(9));
});

Deno.test("page() without an alternate screen keeps the user's rows and ends on a clean one", async () => {
  const { terminal, io, print, history } = setUpScrollback(40, 4);
  const { writeSync } = io.output;
  io.output.writeSync = (bytes) => {
    writeSync(
      new TextEncoder().encode(
        new TextDecoder().decode(bytes).replaceAll("?1049", "?9999"),
      ),
    );
    return bytes.length;
  };
  print("before\n");
  const closed = page(numbered(99).join("\n"), io);
  await terminal.waitFor("line 2");
  await terminal.press("q");
  await closed;
  assert.deepEqual(history(), ["before", ...numbered(3)]);
  assert.deepEqual(terminal.cursor(), { line: 3, column: 0 });
});

Deno.test("A disabled entry and a hint have a mark, and the current row is bold and not tinted", async () => {
  const entries = [{ label: "a", value: 1, hint: "new" }, {
    label: "b",
    value: 2,
    disabled: true,
  }];
  const looks = [
    [select, false, ["❯ a · new", "✗ b"]],
    [select, true, ["> a - new", "- b"]],
    [multiSelect, false, ["❯ ◯ a · new", "  ✗ b"]],
    [multiSelect, true, ["> [ ] a - new", "    - b"]],
  ];
  for (const [ask, ascii, rows] of looks) {
    const { terminal, io, writes } = setUp();
    const choice = ask(entries, { ...io, ascii });
    await terminal.waitFor("esc");
    assert.deepEqual(terminal.screen().slice(1, 3), rows);
    assert.ok(writes.join("").includes("\x1b[1ma\x1b[0m"));
    await terminal.end();
    await choice;
  }
});

Deno.test("Ctrl with an arrow or a Page key scrolls a preview", async () => {
  const { terminal, io } = setUp(80);
  const choice = select(["a"], {
    ...io,
    height: 3,
    preview: () => numbered(9).join("\n"),
  });
  await terminal.waitFor("1-3/9");
  for (
    const [key, place] of [
      ["down", "2-4"],
      ["pagedown", "4-6"],
      ["up", "3-5"],
      ["pageup", "1-3"],
    ]
  ) {
    await terminal.press(`ctrl+${key}`);
    assert.match(terminal.screen()[4], new RegExp(place));
  }
  await terminal.end();
  await choice;
});
