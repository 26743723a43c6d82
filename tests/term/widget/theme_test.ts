// @ts-nocheck Tests need no type annotations.
import { Menu, multiSelect, page, Pager, select } from "@telex/telex/term";
import assert from "node:assert/strict";
import { numbered, setUp, streamOf } from "../helpers.ts";
import { slow } from "../../slow.ts";

const between = (open, close) => (text) => open + text + close;
const BRACKETS = {
  accent: between("<", ">"),
  muted: between("(", ")"),
  match: between("[", "]"),
};
const ENTRIES = [
  { label: "apple", value: 1, hint: "red" },
  { label: "grape", value: 2 },
  { label: "papaya", value: 3, disabled: "gone" },
];

/** Stands in for `NO_COLOR`, which Deno reads only as it starts. */
function withNoColor(value) {
  const original = Object.getOwnPropertyDescriptor(Deno, "noColor");
  Object.defineProperty(Deno, "noColor", { value, configurable: true });
  return {
    [Symbol.dispose]: () => Object.defineProperty(Deno, "noColor", original),
  };
}

Deno.test("select() draws with the theme's styles", async () => {
  const { terminal, io } = setUp();
  const choice = select(ENTRIES, {
    ...io,
    theme: BRACKETS,
    texts: { help: "keys" },
    query: "ap",
    sort: false,
  });
  await terminal.waitFor("3/3");
  assert.deepEqual(terminal.screen(), [
    "<?> Choose ap   (3/3)",
    "<❯> [<ap>]<ple>( · red)",
    "    gr[ap]e",
    "(✗) (p)[(ap)](aya)( · gone)",
    "    (keys)",
  ]);
  await Promise.all([choice, terminal.press("enter")]);
  assert.deepEqual(terminal.screen(), ["✓ Choose (·) <apple>"]);
});

Deno.test("Marks of any width keep the labels in one column, and go before `ascii`", async () => {
  const { terminal, io } = setUp();
  const theme = {
    pointer: "👉➜",
    marked: "[はい]",
    unmarked: "",
    question: "",
  };
  const choice = multiSelect(ENTRIES, {
    ...io,
    theme,
    ascii: true,
    header: "NAME",
  });
  await terminal.press("space", "down");
  assert.deepEqual(terminal.screen(), [
    "Choose type to filter  1 marked",
    "    NAME",
    "    [はい] apple - red",
    "👉➜        grape",
    "         - papaya - gone",
    "    space mark - enter accept - esc can~",
  ]);
  await Promise.all([choice, terminal.end()]);
});

Deno.test("A mark that is empty, or only colour, takes the same room with colours on and off", async () => {
  async function screens(theme, { noColor }) {
    using _ = withNoColor(noColor);
    const seen = [];
    for (const isAnswered of [true, false]) {
      for (
        const open of [
          (options) => select(ENTRIES, options),
          (options) => multiSelect(ENTRIES, { ...options, initial: [2] }),
          (options) => new Menu(ENTRIES, options).interact(),
        ]
      ) {
        const { terminal, io } = setUp();
        const closed = open({ ...io, theme });
        await terminal.waitFor("apple");
        seen.push(terminal.screen());
        await (isAnswered ? terminal.press("enter") : terminal.end());
        await closed;
        seen.push(terminal.screen());
      }
    }
    return seen;
  }
  const allMarks = (mark) =>
    Object.fromEntries(
      "pointer marked unmarked disabled question done cancelled".split(" ")
        .map((name) => [name, mark]),
    );
  const plain = await screens(allMarks(""), { noColor: true });
  assert.deepEqual([plain[0][0], plain[1][0], plain[7][0]], [
    "Choose type to filter",
    "Choose · apple",
    "Choose · cancelled",
  ]);
  for (const mark of ["", "\x1b[35m\x1b[39m"]) {
    assert.deepEqual(await screens(allMarks(mark), { noColor: false }), plain);
  }
});

Deno.test("The same theme serves a Menu, a Pager and page()", async () => {
  const { terminal, io } = setUp(40, 8);
  const theme = { ...BRACKETS, pointer: "=>", border: "═║╭╮╰╯" };
  const menu = new Menu(ENTRIES, { ...io, theme, framed: true });
  await Promise.all([menu.interact(), terminal.press("enter")]);
  assert.deepEqual(terminal.screen(), [
    "╭════════════════════════╮",
    "║<=>> <apple>   ( · red) ║",
    "║     grape              ║",
    "║     (✗ papaya)( · gone)║",
    "╰════════════════════════╯",
  ]);
  await menu.clear();

  const pager = new Pager("one  \ntwo", {
    ...io,
    theme,
    lineNumbers: true,
    start: { search: "w" },
  });
  await Promise.all([pager.interact(), terminal.press("enter")]);
  assert.deepEqual(terminal.screen().slice(1, 3), [
    "║  (1) one  ║",
    "║  (2) t[w]o║",
  ]);

  const closed = page(numbered(20).join("\n"), {
    ...io,
    theme,
    start: { search: "ne 2" },
  });
  await terminal.waitFor("li[ne 2]");
  assert.equal(terminal.screen().at(-1), "< 42% >( line 3 · h help)");
  await Promise.all([closed, terminal.end()]);
});

Deno.test("With every style replaced, none of the default ones is left", async () => {
  const blue = between("\x1b[34m", "\x1b[39m");
  const theme = {
    ...Object.fromEntries(
      "accent muted match strong warning highlight".split(" ").map((
        name,
      ) => [name, blue]),
    ),
    done: blue("+"),
    cancelled: blue("-"),
  };
  const preview = () => Promise.reject("no");
  for (
    const [open, keys] of [
      [
        (io) => multiSelect(ENTRIES, { ...io, required: true, preview }),
        "\ra\t\r",
      ],
      [(io) => select([{ separator: "A" }, ...numbered(30)], io), "1\x03"],
      [(io) => new Menu(ENTRIES, io).interact(), "\r"],
      [
        (io) => page(numbered(30).join("\n"), { ...io, lineNumbers: true }),
        "/1\r=hqq",
      ],
    ]
  ) {
    const { terminal, io, writes } = setUp();
    const closed = open({ ...io, theme });
    for (const key of keys) await terminal.type(key);
    await closed;
    const styles = writes.join("").match(/(?<=\[)[\d;]+(?=m)/g);
    assert.deepEqual(new Set(styles), new Set(["0", "34"]));
  }
});

slow.test("NO_COLOR turns off the default colours, and leaves a theme's", async () => {
  const script = (theme) => `
    import { multiSelect } from "${import.meta.resolve("@telex/telex/term")}";
    const input = ReadableStream.from([new TextEncoder().encode(" \\r")]);
    await multiSelect(["a"], { input, output: Deno.stdout, theme: ${theme} });`;
  for (
    const [NO_COLOR, theme, colors] of [
      ["", "{}", ["36", "32"]],
      ["1", "{ pointer: '>', marked: 'x' }", []],
      ["1", "{ accent: (text) => '\\x1b[35m' + text }", ["35"]],
    ]
  ) {
    const { stdout } = await new Deno.Command(Deno.execPath(), {
      args: ["eval", script(theme)],
      env: { NO_COLOR, FORCE_COLOR: "", TERM: "xterm" },
    }).output();
    const found = new TextDecoder().decode(stdout).match(/3\d(?=m)/g);
    assert.deepEqual([...new Set(found)], colors);
  }
});

Deno.test("configure() changes an open widget's look, and gives back what was set", async () => {
  const { terminal, io } = setUp();
  const menu = new Menu(["a", "b"], io);
  const closed = menu.interact();
  menu.configure({ theme: { pointer: ">", accent: null } });
  await terminal.waitFor("> a");
  assert.deepEqual(menu.cget("theme"), { pointer: ">" });
  menu.configure({ ...menu.configure(), ascii: true });
  await terminal.waitFor("+---+");
  await Promise.all([closed, terminal.end()]);
});

Deno.test("configure() redraws when only `ascii`, or only `texts`, changes", async () => {
  const { terminal, io } = setUp();
  const pager = new Pager("a wide enough line\nb", io);
  const closed = pager.interact();
  for (const [ascii, corner] of [[true, "+"], [false, "┌"]]) {
    pager.configure({ ascii });
    await terminal.press();
    assert.equal(terminal.screen()[0][0], corner);
  }
  pager.configure({ texts: { noPattern: "Kein Muster" } });
  await terminal.press("n");
  assert.match(terminal.screen().join(), /Kein Muster/);
  await Promise.all([closed, terminal.end()]);
});

Deno.test("An option that is null is absent", async () => {
  const nulls = (names) =>
    Object.fromEntries(names.split(" ").map((name) => [name, null]));
  const shared = nulls("ascii mouse texts theme keys");
  const options = () => ({ ...setUp().io, input: streamOf("\r"), ...shared });
  const ofSelect = nulls(
    "message initial height header query validate fallback preview accessible signal loop sort",
  );
  assert.equal(await select(["a"], { ...options(), ...ofSelect }), "a");
  assert.deepEqual(await multiSelect(["a"], { ...options(), ...ofSelect }), []);
  assert.equal(
    await select(() => ["a"], {
      ...options(),
      initial: null,
      accessible: true,
    }),
    undefined,
  );
  const menu = new Menu(["a"], {
    ...options(),
    ...nulls("initial height line"),
  });
  assert.equal(await menu.interact({ signal: null }), "a");
  menu.configure({ output: null });
  assert.deepEqual([menu.cget("height"), menu.cget("output")], [
    25,
    Deno.stdout,
  ]);
  assert.equal(new Pager("a", null).cget("start"), 1);
  await page("a", { ...options(), ...nulls("title start signal encoding") });

  const withNull = [["a", 1], ["none", null]];
  assert.equal(await select(withNull, { ...options(), initial: null }), null);
  assert.equal(new Menu(withNull, { initial: null }).value, null);
});

Deno.test("A style that adds cells cuts neither a Menu's entry nor a match", async () => {
  const { terminal, io } = setUp(24);
  const theme = {
    highlight: between("[[", "]]"),
    match: between("[[[[", "]]]]"),
  };
  const choice = select([`${"long ".repeat(9)}needle`], {
    ...io,
    theme,
    query: "needle",
  });
  await terminal.waitFor("long [[[[needle]]]]");
  await Promise.all([choice, terminal.press("enter")]);
  const closed = new Menu(["ab", "cd"], { ...io, theme, framed: true })
    .interact();
  await terminal.waitFor("│[[ab]]│");
  await Promise.all([closed, terminal.end()]);
});

Deno.test("A style that begins with a reset loses no match", async () => {
  const { terminal, io } = setUp();
  const theme = {
    accent: between("\x1b[0;35m", "\x1b[0m"),
    match: between("\x1b[0;31m[", "]\x1b[0m"),
  };
  const choice = select(["apple"], { ...io, theme, query: "pl" });
  await terminal.waitFor("❯ ap[pl]e");
  await Promise.all([choice, terminal.press("enter")]);
  const closed = page(numbered(99).join("\n"), { ...io, theme });
  await terminal.type("/e 50\r");
  assert.equal(terminal.screen()[0], "lin[e 50]");
  await Promise.all([closed, terminal.end()]);
});
