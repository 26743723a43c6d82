// @ts-nocheck Tests need no type annotations.
import { Menu, multiSelect, page, Pager, select } from "@telex/telex/term";
import assert from "node:assert/strict";
import { AT_REST, encode, numbered, setUp, streamOf } from "../helpers.ts";
import { withoutSequences } from "../../../term/text/text.ts";
import { slow } from "../../slow.ts";

const refusal = await select(["a"], { ...setUp().io, texts: { nope: "" } })
  .catch((error) => error);
const NAMES = refusal.message.split("use one of ")[1].split(", ");
const word = (name) => `語${NAMES.indexOf(name)}語`;
/** Only `progress` shows what goes into it, as that is texts too. */
const FOREIGN = {
  ...Object.fromEntries(NAMES.map((name) => [name, word(name)])),
  progress: (task, amount) => `${word("progress")} ${task} ${amount}`,
};

const never = () => new Promise(() => {});
const LINES = numbered(99, "").join("\n");

async function* stalling(...items) {
  yield* items;
  await never();
}

function endless() {
  const chunk = encode(`${"1".repeat(999)}\n`.repeat(999));
  return new ReadableStream({ pull: (stream) => stream.enqueue(chunk) });
}

function failing(...chunks) {
  return ReadableStream.from((function* () {
    yield* chunks.map(encode);
    throw new Error("English");
  })());
}

const typed = (keys, options) => ({
  ...options,
  input: streamOf(keys),
  accessible: true,
});
const paging = (source, options) => (io) =>
  page(source(), { printShort: false, ...io, ...options });

/** How a widget is opened, and then keys and the texts that they bring up. Nothing here has a letter to show. */
const SCENES = [
  [
    (io) => select(numbered(99, ""), io),
    "question",
    "placeholder",
    "help",
    "more",
    ["0 0 0 7 8 9"],
    "noMatch",
    ["\x03"],
    "cancelled",
  ],
  [(io) => multiSelect(["1"], { ...io, required: true }), ["\r"], "required", [
    " ",
  ], "marked"],
  [(io) => multiSelect(["1"], io), ["\r"], "none"],
  [
    (io) =>
      multiSelect(["1", { label: "2", value: 2, disabled: true }], {
        ...io,
        initial: [2],
      }),
    "locked",
  ],
  [(io) => select(["1"], { ...io, validate: never }), ["\r"], "checking"],
  [(io) => select(["1"], { ...io, validate: () => false }), ["\r"], "invalid"],
  [(io) => select(stalling(), io), "noEntriesYet"],
  [(io) => select(stalling("1"), io), ["2"], "noMatchYet"],
  [
    (io) =>
      select(ReadableStream.from(Array(1003).fill("1".repeat(1e6))), {
        ...io,
        height: 1,
      }),
    "tooMany",
  ],
  [
    (io) => select((query) => query ? never() : [], io),
    "noQuery",
    ["1"],
    "searching",
  ],
  [(io) => select(["1"], { ...io, preview: never }), "previewLoading"],
  [
    (io) =>
      select(["1"], {
        ...io,
        height: 999,
        preview: () => "1\n".repeat(10_001),
      }),
    "previewScroll",
    ["\x1b[6;2~".repeat(200)],
    "previewCut",
  ],
  [
    (io) =>
      select(
        ["1", { label: "2", value: 2, disabled: true }],
        typed("9\n/7\n", { ...io, query: " ", preview: String }),
      ),
    ..."askOne unavailable howToSearch howToPreview notListed noMatch".split(
      " ",
    ),
  ],
  [
    (io) => multiSelect(["1"], typed("\n", { ...io, required: true })),
    "askMany",
    "required",
  ],
  [(io) => select(() => [], typed("", io)), "askQuery"],
  [
    paging(() => [LINES, ""]),
    ...[
      "statusSource",
      "statusLine",
      "statusHelp",
      ["G"],
      "statusEnd",
      ["="],
      "place",
      ["n"],
      "noPattern",
    ],
    ...[
      ["/@\r"],
      "notFoundBelow",
      ["?@\r"],
      "notFoundAbove",
      ["&@\r"],
      "noLineMatches",
      ["'1"],
      "noMark",
    ],
    ...[
      ["-I"],
      "caseIgnored",
      ["-I"],
      "caseMatters",
      ["-i"],
      "caseSmart",
      [":1"],
      "noCommand",
      ["F"],
      "following",
    ],
    ...[[":p"], "noPreviousFile", [":n:n"], "noNextFile", ["="], "noLines"],
  ],
  [
    paging(() => LINES, { mouse: true }),
    ["h"],
    ...NAMES.filter((name) => /^help.|keyName/.test(name)),
  ],
  [
    ({ signal, ...io }) => new Pager(LINES, io).interact({ signal }),
    ["h"],
    "helpShown",
    "helpRowUp",
  ],
  [
    paging(endless),
    ...["statusMore", ["999999999j"], "moving", "progress", "megabytes", [
      "\x03",
    ], "stopped"],
    ...[
      ["999999999g"],
      "counting",
      ["\x03/@\r"],
      "searching",
      ["\x03&1{9}[@#]\r"],
      "filtering",
      ["\x03G"],
      "reading",
    ],
  ],
  [
    paging(() => streamOf(`${"1".repeat(999)}\n`.repeat(35_000))),
    ["G"],
    "statusDropped",
  ],
  [
    paging(() =>
      new ReadableStream({ start: (stream) => stream.enqueue(encode(LINES)) })
    ),
    ["G"],
    "statusWaiting",
  ],
  [paging(() => `${"1".repeat(99)}2`), ["/(1+)+$\r"], "tooSlow"],
  [paging(() => failing("1")), "stopsShort"],
  [paging(failing), "unreadable"],
];

slow.test("With every text replaced, each is shown somewhere and no English is left", async () => {
  const path = await Deno.makeTempFile();
  await Deno.writeTextFile(path, LINES);
  const replace = () => Deno.writeTextFile(path, "1");
  const scenes = [...SCENES, [
    paging(() => ({ path }), { title: "1" }),
    "statusLine",
    replace,
    "replaced",
  ]];
  for (const [open, ...steps] of scenes) {
    const { terminal, io, writes } = setUp(100, 70);
    const controller = new AbortController();
    const closed = open({ ...io, texts: FOREIGN, signal: controller.signal })
      .catch(() => {});
    // A text of progress may be gone again by the time that its key is done.
    let acting;
    for (const step of steps) {
      if (typeof step === "string") await terminal.waitFor(word(step));
      await acting;
      if (typeof step === "function") acting = step();
      else if (Array.isArray(step)) acting = terminal.type(step[0]);
    }
    controller.abort();
    await Promise.all([terminal.end(), closed]);
    assert.doesNotMatch(withoutSequences(writes.join("")), /[a-z]/i);
  }
  await Deno.remove(path);
  assert.deepEqual(NAMES.filter((name) => !scenes.flat().includes(name)), []);
});

Deno.test("A text gets the numbers and names that go into it", async () => {
  const { terminal, io } = setUp(60, 8);
  const texts = {
    keyName: (name) => ({ space: "Leertaste" })[name] ?? name,
    help: ({ multiple, markKey, columns }) =>
      `${multiple} ${markKey} ${columns}`,
    marked: (count) => `${count} gewählt`,
    more: (counts) => `noch ${counts}`,
    place: ({ first, last, byte, total }) =>
      `${first} ${last} ${byte} ${Object.values(total)}`,
  };
  const choice = multiSelect(numbered(9), { ...io, texts, height: 1 });
  await terminal.press("space");
  assert.deepEqual(terminal.screen(), [
    "? Choose type to filter  1 gewählt",
    "❯ ◉ line 0",
    "  noch ↓ 8",
    "  true Leertaste 58",
  ]);
  await terminal.press("l");
  assert.equal(terminal.screen().at(-1), "  true tab 58");
  await Promise.all([choice, terminal.press("enter")]);
  const closed = page("a\n".repeat(10), { ...io, texts });
  await terminal.press("=");
  assert.equal(terminal.screen().at(-1), "1 7 14 10,20,70");
  await Promise.all([closed, terminal.press("q")]);
});

Deno.test("Long German and wide Japanese wrap, and the list makes room", async () => {
  const { terminal, io } = setUp(24, 11);
  const choice = select(numbered(20), {
    ...io,
    texts: {
      placeholder: "Zum Filtern bitte einfach lostippen",
      help: "上下キーで移動し、エンターで決定します",
      noMatch: "Dazu wurde leider gar nichts gefunden",
    },
  });
  await terminal.waitFor("line 0");
  const help = ["  上下キーで移動し、エン", "  ターで決定します"];
  assert.deepEqual(terminal.screen(), [
    "? Choose",
    "  Zum Filtern bitte",
    "  einfach lostippen",
    "❯ line 0",
    "  line 1",
    "  line 2",
    "  line 3",
    "  ↓ 16 more",
    ...help,
  ]);
  await terminal.type("x");
  assert.deepEqual(terminal.screen(), [
    "? Choose",
    "  x   0/20",
    "  Dazu wurde leider gar",
    "  nichts gefunden",
    ...help,
  ]);
  await Promise.all([choice, terminal.end()]);
});

Deno.test("An empty `help` gives its row to the list", async () => {
  const { terminal, io } = setUp(30, 5);
  const choice = select(numbered(9), { ...io, texts: { help: "" } });
  await terminal.waitFor("line 0");
  assert.deepEqual(terminal.screen().slice(1), [
    "❯ line 0",
    "  line 1",
    "  ↓ 7 more",
  ]);
  await Promise.all([choice, terminal.end()]);
});

Deno.test("The pager's help lines up wide key names, and leaves out an empty row", async () => {
  const { terminal, io } = setUp(60, 6);
  const texts = {
    keyName: (name) => ({ up: "上", ctrl: "Strg" })[name] ?? name,
    helpRowUp: "A",
    helpRowDown: "",
    helpPageUp: "B",
  };
  const closed = page(LINES, { ...io, texts });
  await terminal.press("h");
  assert.deepEqual(terminal.screen().slice(0, 2), [
    "上 k y Strg+p Strg+y Strg+k     A",
    "pageup b Strg+b alt+v           B",
  ]);
  await Promise.all([closed, terminal.end()]);
});

Deno.test("Every widget names the known keys for an unknown one, and refuses a bad value", async () => {
  const { io, writes } = setUp();
  for (
    const open of [
      (options) => select(["a"], options),
      (options) => multiSelect(["a"], { ...options, accessible: true }),
      (options) => page("a", options),
      (options) => new Menu(["a"], options),
      (options) => new Pager("a", options),
    ]
  ) {
    for (
      const [options, error] of [
        [
          { texts: { noMach: "" } },
          /^TypeError: .*"texts.noMach".* one of .*noMatch/,
        ],
        [
          { theme: { acent: String } },
          /^TypeError: .*"theme.acent".* one of accent, muted/,
        ],
        [{ texts: { toString: "" } }, /no such key/],
        [{ texts: "de" }, /"texts" to "de": it must be an object/],
        [{ texts: { none: String } }, /"texts.none" .* must be a string$/],
        [{ texts: { more: 1 } }, /a string or a function/],
        [
          { theme: { accent: "red" } },
          /"theme.accent" to "red": it must be a function/,
        ],
        [{ theme: { border: "─│" } }, /^RangeError: .*6 narrow characters/],
        [{ theme: { ellipsis: "\x07" } }, /one narrow character/],
      ]
    ) {
      await assert.rejects(
        async () => await open({ ...io, ...options }),
        error,
      );
    }
  }
  assert.deepEqual(writes, []);
});

Deno.test("A text or a style that gives no string rejects, with the terminal restored", async () => {
  for (
    const look of [{ texts: { help: () => 1 } }, { theme: { muted() {} } }]
  ) {
    const { terminal, io } = setUp();
    await assert.rejects(
      select(["a"], { ...io, ...look }),
      /"(texts.help|theme.muted)" must give a string/,
    );
    assert.deepEqual(terminal.modes(), AT_REST);
  }
});

Deno.test("No control gets through a text, a theme, a description, a reason or a refusal", async () => {
  const bad = "\x1b]0;title\x07\x1b[2J\x1b[?1049h\x07\x9b\x08\u202e!";
  const spoil = (text) => bad + text;
  const texts = Object.fromEntries(NAMES.map((name) => [name, bad]));
  const theme = Object.fromEntries([
    ..."accent muted match strong warning highlight".split(" ").map((
      name,
    ) => [name, spoil]),
    ..."pointer marked unmarked disabled question done cancelled dot up down spinner"
      .split(" ").map((name) => [name, bad]),
  ]);
  const entries = [{ label: "a", value: 1, description: bad }, {
    label: "ab",
    value: 2,
    disabled: bad,
  }];
  const validate = () => bad;
  for (
    const [open, keys] of [
      [(io) => multiSelect(entries, { ...io, validate }), "a\t\r"],
      [(io) => select(entries, { ...io, validate, accessible: true }), "1\r"],
      [(io) => new Menu(entries, { ...io, line: "cursor" }).interact(), "\r"],
      [
        (io) => page(LINES, { ...io, inline: true, lineNumbers: true }),
        "/1\r=h",
      ],
      [(io) => page("1", { ...io, lineNumbers: true }), ""],
    ]
  ) {
    const { terminal, io, writes } = setUp(80, 20);
    const closed = open({ ...io, texts, theme });
    await terminal.waitFor("!");
    for (const key of keys) await terminal.type(key);
    await Promise.all([closed, terminal.end()]);
    for (
      const control of [
        "\x07",
        "\x08",
        "\x9b",
        "\u202e",
        "[2J",
        "1049",
        "title",
      ]
    ) {
      assert(!writes.join("").includes(control), JSON.stringify(control));
    }
  }
});
