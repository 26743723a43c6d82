// @ts-nocheck Tests need no type annotations.

// What entries can have besides a label: a description, a reason, a group, a filter text.

import { filterEntries, Menu, multiSelect, select } from "@telex/telex/term";
import assert from "node:assert/strict";
import { Random } from "../../random.ts";
import { arriving, numbered, setUp, streamOf } from "../helpers.ts";
import { slow } from "../../slow.ts";

const FORMS = {
  list: (entries) => entries,
  stream: arriving,
  search: (entries) => () => structuredClone(entries),
};
const NO_HELP = { texts: { help: "" } };
const title = (text) => `  ─ ${text} `.padEnd(26, "─");

function answer(ask, entries, keys, options) {
  return ask(entries, { ...setUp().io, input: streamOf(keys), ...options });
}

/** Opens a list, waits for a text in it, and cancels it at the end of the block. */
async function open(ask, entries, { size = [40, 12], until, ...options }) {
  const { terminal, io } = setUp(...size);
  const choice = ask(entries, { ...io, ...NO_HELP, ...options });
  await terminal.waitFor(until);
  return Object.assign(terminal, {
    choice,
    list: () => terminal.screen().slice(1),
    [Symbol.asyncDispose]: () => Promise.all([choice, terminal.end()]),
  });
}

const DANGER = [
  { label: "reset", value: 1, description: "DANGER: deletes all of your data" },
  { label: "keep", value: 2 },
  { label: "sync", value: 3, disabled: "needs an account with a paid plan" },
  { label: "log", value: 4, disabled: "empty", hint: "old" },
];

for (const [form, make] of Object.entries(FORMS)) {
  Deno.test(`A description and a reason are wrapped in a narrow terminal, for a ${form}`, async () => {
    await using terminal = await open(select, make(DANGER), {
      size: [26, 12],
      until: "DANGER",
    });
    const rest = [
      "✗ sync",
      "    needs an account with",
      "    a paid plan",
      "✗ log · empty · old",
    ];
    assert.deepEqual(terminal.list(), [
      "❯ reset",
      "  keep",
      ...rest,
      "",
      "  DANGER: deletes all of",
      "  your data",
    ]);
    await terminal.press("down");
    assert.deepEqual(terminal.list(), ["  reset", "❯ keep", ...rest]);
  });

  Deno.test(`A disabled value in \`initial\` is a mark that stays, for a ${form}`, async () => {
    const entries = [{ label: "core", value: { id: 1 }, disabled: true }, [
      "extra",
      2,
    ], { label: "off", value: 3, disabled: true }];
    const initial = [{ id: 1 }];
    await using terminal = await open(multiSelect, make(entries), {
      initial,
      mouse: true,
      required: true,
      until: "◉",
    });
    assert.deepEqual(terminal.list(), [
      "  ◉ core · locked",
      "❯ ◯ extra",
      "  ✗ off",
    ]);
    await terminal.click({ line: 1, column: 5 });
    await terminal.press("ctrl+a", "ctrl+a", "up", "enter");
    assert.deepEqual(await terminal.choice, initial);

    for (const [keys, chosen] of [["\n", initial], ["1\n", [...initial, 2]]]) {
      const { io, writes } = setUp();
      assert.deepEqual(
        await multiSelect(make(entries), {
          ...io,
          input: streamOf(keys),
          initial,
          accessible: true,
        }),
        chosen,
      );
      assert.match(
        writes[0],
        /- {2}core \(always chosen\)\n {2}1\) extra\n {2}- {2}off \(not available\)\n/,
      );
    }
  });

  Deno.test(`\`initial\` finds an object of equal content, for a ${form}`, async () => {
    const entries = [1, 2, 3].map((
      id,
    ) => [`user ${id}`, { id, at: new Date(id), tags: [{ deep: { id } }] }]);
    const initial = { tags: [{ deep: { id: 2 } }], at: new Date(2), id: 2 };
    await using _ = await open(select, make(entries), {
      initial,
      until: "❯ user 2",
    });
    await using __ = await open(multiSelect, make(entries), {
      initial: [initial],
      until: "◉ user 2",
    });
    assert.deepEqual(
      await answer(select, make(entries), "\n", { initial, accessible: true }),
      initial,
    );
  });
}

Deno.test("An identical value goes before an equal one, and hidden content is never equal", async () => {
  const twins = [["a", { id: 1 }], ["b", { id: 1 }]];
  assert.equal(
    await answer(select, twins, "\r", { initial: twins[1][1] }),
    twins[1][1],
  );
  assert.equal(new Menu(twins, { initial: { id: 1 } }).value, twins[0][1]);
  class Secret {
    #id;
    constructor(id) {
      this.#id = id;
    }
  }
  for (
    const [value, initial] of [[new Secret(1), new Secret(2)], [
      { a: 1, b: 2 },
      { a: 2, b: 1 },
    ]]
  ) {
    assert.throws(() => new Menu([["a", value]], { initial }), RangeError);
  }
  await assert.rejects(
    answer(select, DANGER, "", { initial: 3 }),
    /an entry that can be chosen/,
  );

  const menu = new Menu([["a", { id: 1 }], ["b", { id: 2 }]], {
    initial: { id: 2 },
  });
  menu.entries([["b", { id: 2 }], ["c", { id: 3 }]]);
  assert.deepEqual(menu.value, { id: 2 });
});

Deno.test("A description stands between the list and a preview, or under both", async () => {
  await using terminal = await open(select, DANGER.slice(0, 2), {
    height: 2,
    preview: () => "seen",
    until: "seen",
  });
  const description = "  DANGER: deletes all of your data";
  assert.deepEqual(terminal.list().slice(2), [
    "",
    description,
    `  ${"─".repeat(38)}`,
    "  seen",
  ]);
  await terminal.resize({ columns: 72 });
  assert.deepEqual(terminal.list().map((row) => row.replace(/ +│/, "│")), [
    "❯ reset│ seen",
    "  keep│",
    "│",
    description,
  ]);
});

Deno.test("A Menu shows a reason as a hint, and a description in its box", async () => {
  const { terminal, io } = setUp(22, 12);
  const menu = new Menu([DANGER[0], DANGER[1], DANGER[3]], {
    ...io,
    framed: true,
    height: 3,
  });
  const closed = menu.interact();
  await terminal.waitFor("DANGER");
  const inside = () =>
    terminal.screen().slice(1, -1).map((row) => row.slice(1, -1).trimEnd());
  const entries = ["reset", "keep", "✗ log · empty · old"];
  assert.deepEqual(inside(), [
    ...entries,
    "─".repeat(20),
    "DANGER: deletes all",
    "of your data",
  ]);
  await terminal.press("down");
  assert.deepEqual(inside(), entries);
  await Promise.all([closed, terminal.end()]);
});

const TASKS = [
  ["lint", "lint"],
  ...["web", "api", "docs"].flatMap((group) => [
    { separator: group },
    ["rebuild", `${group}:rebuild`],
    ["test", `${group}:test`],
    ...group === "web" ? [] : [["build", `${group}:build`]],
  ]),
  { separator: true },
  ["build all", "all"],
];

for (const form of ["list", "stream"]) {
  Deno.test(`Matches stand under their titles, the best one's group first, for a ${form}`, async () => {
    await using terminal = await open(select, FORMS[form](TASKS), {
      size: [40, 20],
      height: 20,
      mouse: true,
      until: "build all",
    });
    await terminal.type("build");
    assert.deepEqual(terminal.list(), [
      title("api"),
      "❯ build",
      "  rebuild",
      title("docs"),
      "  build",
      "  rebuild",
      `  ${"─".repeat(24)}`,
      "  build all",
      title("web"),
      "  rebuild",
    ]);
    await terminal.click({ line: 4, column: 5 });
    assert.equal(terminal.list()[1], "❯ build");
    await terminal.click({ line: 6, column: 5 });
    await terminal.press("enter");
    assert.equal(await terminal.choice, "docs:rebuild");
  });
}

Deno.test("The first match in view keeps its title, and filterEntries() its order of rank", async () => {
  await using terminal = await open(select, TASKS, {
    height: 3,
    query: "build",
    until: "6/",
  });
  await terminal.press("down", "down");
  assert.deepEqual(terminal.list(), [
    title("docs"),
    "❯ build",
    "  rebuild",
    "  ↑ 2  ↓ 2 more",
  ]);
  assert.deepEqual(filterEntries(TASKS, "build").slice(0, 2), [
    "api:build",
    "docs:build",
  ]);
});

Deno.test("With `reverse`, a title is still above its entries", async () => {
  const entries = [
    "a",
    { separator: "B" },
    "b1",
    "b2",
    { separator: "C" },
    "c",
  ];
  await using terminal = await open(select, entries, {
    reverse: true,
    initial: "b1",
    until: "b1",
  });
  assert.deepEqual(terminal.list(), [
    title("C"),
    "  c",
    title("B"),
    "  b2",
    "❯ b1",
    `  ${"─".repeat(24)}`,
    "  a",
  ]);
});

Deno.test("The accessible mode has titles, descriptions and reasons", async () => {
  const { io, writes } = setUp();
  const entries = [{ separator: "A" }, ...DANGER, { separator: "B" }, "sense"];
  await select(entries, {
    ...io,
    input: streamOf(""),
    accessible: true,
    query: "s",
    sort: false,
  });
  assert.deepEqual(writes[0].split("\n").slice(1, 7), [
    "A",
    "  1) reset",
    "     DANGER: deletes all of your data",
    "  -  sync (not available: needs an account with a paid plan)",
    "B",
    "  2) sense",
  ]);
});

slow.test("At any size, each match is reached once, in view and under its own title", async () => {
  const random = new Random(1);
  await Promise.all(Array.from({ length: 40 }, async (_, round) => {
    const entries = numbered(round ? random.int(1, 6) : 400, "G").flatMap((
      group,
    ) => [
      { separator: group },
      ...random.list(round ? 1 : 3, 4, (i) => ({
        label: `${group}/${i} ${random.pick(["ab", "a-b", "xab", "axxb"])}`,
        value: `${group}/${i}`,
        disabled: i > 0 && random.chance(0.2) &&
          "a reason that takes a few lines",
        description: random.pick(["", "words ".repeat(20)]),
      })),
    ]);
    await using terminal = await open(select, entries, {
      size: [random.int(20, 80), random.int(8, 20)],
      query: "ab",
      // Matching may outlast the first frame.
      theme: { match: (text) => `*${text}` },
      until: "*",
      loop: true,
      reverse: random.chance(0.3),
      sort: random.chance(0.8),
    });
    const wanted = filterEntries(entries, "ab");
    const seen = [];
    for (const _ of wanted) {
      const rows = terminal.screen();
      const at = rows.findIndex((row) => row.startsWith("❯"));
      const [value, group] = /(G\d+)\/\d/.exec(rows[at]);
      assert(
        rows.slice(0, at).findLast((row) => row.includes("─")).includes(
          ` ${group} `,
        ),
        rows.join("\n"),
      );
      seen.push(value);
      await terminal.press("down");
    }
    assert.deepEqual(seen.toSorted(), wanted.toSorted());
    await terminal.press("enter");
    assert.equal(await terminal.choice, seen[0]);
  }));
});

Deno.test("`filterText` is searched in place of the label, and marked where the label has it", async () => {
  const entries = [
    { label: "ab ab2", value: 1, filterText: "ab2" },
    { label: "Farbe", value: 2, filterText: ["colour", "ab"] },
    { label: "ab", value: 3, filterText: [] },
  ];
  for (
    const [query, values] of [["ab", [1, 2]], ["col ab", [2]], ["ra", []], [
      "!col",
      [1, 3],
    ]]
  ) {
    assert.deepEqual(
      filterEntries(entries, query, { operators: true, sort: false }),
      values,
    );
  }
  const theme = { match: (text) => `[${text}]` };
  await using _ = await open(select, entries, {
    theme,
    query: "ab",
    until: "ab [ab]2",
  });
  for (const bad of [{ filterText: [1] }, { description: 1 }]) {
    assert.throws(
      () => new Menu([{ label: "a", value: 1, ...bad }]),
      /strings for all text/,
    );
  }
});

Deno.test("With `loop`, single steps go round the ends, and pages do not", async () => {
  const entries = [{ separator: "A" }, "a", "b", "c", {
    label: "d",
    value: "d",
    disabled: true,
  }];
  const menu = (entries, options) => new Menu(entries, options).interact();
  const [UP, DOWN, PAGE_UP] = ["\x1b[A", "\x1b[B", "\x1b[5~"];
  for (const ask of [select, menu]) {
    for (
      const [loop, keys, value] of [
        [true, UP, "c"],
        [true, DOWN.repeat(3), "a"],
        [true, PAGE_UP, "a"],
        [undefined, UP, "a"],
      ]
    ) {
      assert.equal(
        await answer(ask, entries, `${keys}\r`, { loop, height: 2 }),
        value,
      );
    }
  }
  assert.deepEqual(
    await answer(multiSelect, entries, `${UP} \r`, { loop: true }),
    ["c"],
  );
});

Deno.test("`maxRows` holds all of a select, whatever else it shows", async () => {
  const entries = numbered(40).map((label) => ({
    label,
    value: 1,
    description: "about",
  }));
  for (const columns of [40, 80]) {
    await using terminal = await open(select, entries, {
      size: [columns, 30],
      height: Infinity,
      maxRows: 12,
      texts: {},
      message: "One\nTwo",
      header: "H",
      preview: () => "seen",
      until: "seen",
    });
    assert.equal(terminal.screen().length, 12);
  }
});

Deno.test("A preview is asked again for a new query or mark only if it reads them", async () => {
  for (
    const [read, calls] of [
      [() => "", [""]],
      [({ query }) => query, ["", "a"]],
      [({ marked }) => marked.join(), ["", "ab"]],
    ]
  ) {
    const seen = [];
    const preview = (_, list) => `call ${seen.push(read(list))}`;
    await using terminal = await open(multiSelect, ["ab"], {
      preview,
      until: "call 1",
    });
    await terminal.press("a");
    await terminal.press("tab");
    await terminal.waitFor(`call ${calls.length}`);
    await terminal.press("left");
    assert.deepEqual(seen, calls);
  }
});

Deno.test("Counts leave the separators out", async () => {
  const entries = [
    "x",
    { separator: "A" },
    "xa",
    "xb",
    { separator: "B" },
    "xc",
  ];
  for (const reverse of [false, true]) {
    await using terminal = await open(select, entries, {
      height: 1,
      reverse,
      until: "more",
    });
    for (const counts of ["↓ 3", "↑ 1  ↓ 2", "↑ 2  ↓ 1", "↑ 3"]) {
      assert.equal(terminal.screen().at(-1), `  ${counts} more`);
      await terminal.press("down");
    }
    await terminal.type("x");
    assert.match(terminal.screen()[0], /4\/4$/);
  }
});
