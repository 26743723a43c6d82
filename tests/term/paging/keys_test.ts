// @ts-nocheck Tests need no type annotations.
import { page, Pager } from "@telex/telex/term";
import assert from "node:assert/strict";
import { encode, numbered, setUp, stopClock, streamOf } from "../helpers.ts";
import { slow } from "../../slow.ts";

const TEXT = numbered(101).slice(1).join("\n");
const [UP, DOWN, RIGHT, LEFT] = [..."ABCD"].map((letter) => `\x1b[${letter}`);

/** Checks the screen of 50 by 6 after each run of keys: its first row, or its last by a RegExp. */
async function play(source, steps, options = {}) {
  const { terminal, io } = setUp(50, 6);
  let open = true;
  const closed = page(source, { ...io, printShort: false, ...options })
    .finally(() => open = false);
  while (!terminal.modes().alternateScreen) await terminal.type("");
  try {
    for (const [keys, ...wanted] of steps) {
      await terminal.type(keys);
      const holds = (row) =>
        row instanceof RegExp
          ? row.test(terminal.screen().at(-1))
          : row === terminal.screen()[0];
      for (const end = Date.now() + 10_000; !wanted.every(holds);) {
        assert(Date.now() < end, `${keys}:\n${terminal.screen().join("\n")}`);
        await terminal.type("");
      }
      assert(open, keys);
    }
  } finally {
    await terminal.type("q");
    await closed;
  }
}

function endless(line) {
  const block = encode(line.repeat(4096));
  return new ReadableStream({ pull: (feed) => feed.enqueue(block) });
}

Deno.test("page() takes counts as less does", () =>
  play(TEXT, [
    ["\x05\x05\x19\x16", "line 6"],
    ["7 ", "line 13"],
    ["2b", "line 11"],
    ["10dd", "line 31"],
    ["u", "line 21"],
    ["3z ", "line 27"],
    ["129\x7f", /^:12$/],
    ["<", "line 12"],
    ["50.9%", "line 52"],
    ["g3/5$\r", "line 25"],
    ["3n", "line 55"],
    ["2N", "line 35"],
    ["9n", "line 35", /^Not found/],
    ["kn", "line 35"],
  ]));

slow.test("page() moves by a count beyond what it has read of a stream", async () => {
  const lines = numbered(400_000).join("\n");
  await play(new Blob([lines]).stream(), [
    ["300000j", "line 300000"],
    ["999999 ", "line 399995"],
  ]);
  await play(endless("0123456789abcde\n"), [["200000j=", /^Lines 200001-/]]);
});

Deno.test("page() goes to marks, and back", () =>
  play(TEXT, [
    ["jj''", "line 1"],
    ["20gma40gmq'a", "line 20"],
    ["''", "line 40"],
    ["''", "line 20"],
    ["/77\rj''", "line 20"],
    ["'q/absent\r''", "line 20"],
    ["'$", "line 96"],
    ["'^", "line 1"],
    ["'z", "line 1", /^No mark z/],
  ]));

Deno.test("page() recalls patterns that begin as what is typed", () =>
  play(TEXT, [
    [`/e 1\r?e 2\r&9\r&\r/${UP}`, /^\/9$/],
    [UP.repeat(5), /^\/e 1$/],
    [DOWN.repeat(5), /^\/$/],
    [`e${UP}`, /^\/e 2$/],
    [DOWN, /^\/e$/],
    [`${UP}${LEFT}4\r`, "line 42"],
  ]));

Deno.test("page() searches and filters for lines that do not match", () =>
  play("a\na\nb!\na\nc\na\na\na\na\na", [
    ["/!a\r", "b!"],
    ["n", "c"],
    ["n", /^Not found below: !a$/],
    ["g/\\!\r", "b!"],
    ["/!\r", "a"],
    ["?\r", "b!"],
    ["g&!a\r", "b!", /&!a/],
  ]));

Deno.test("page() shifts from match to match on a chopped line", () => {
  const gap = (char) => char.repeat(70);
  const at = (before, n, after) =>
    `${before.repeat(12)}hit${n}${after.repeat(33)}…`;
  const text = `${gap("a")}hit1${gap("b")}hit2${gap("c")}\nhit3\n${TEXT}`;
  return play(text, [
    ["/hit\r", at("a", 1, "b")],
    ["n", at("b", 2, "c")],
    ["n", "hit3"],
    ["N", at("b", 2, "c")],
    ["N", at("a", 1, "b")],
    ["N", /^Not found above/],
    ["2n", "hit3"],
    [`g68${RIGHT}`, `aahit1${"b".repeat(43)}…`],
    [LEFT, `${"a".repeat(49)}…`],
  ], { wrap: false });
});

Deno.test("page() takes typed options, and runs no key of an unknown command", () =>
  play(`${"x".repeat(60)}\nWORD\nword\n${TEXT}`, [
    ["-", /^-$/],
    ["S", `${"x".repeat(49)}…`],
    ["--chop\r", "x".repeat(50)],
    ["j-Nj", "  2 WORD"],
    ["--Line-num\r", "WORD"],
    ["-G", "WORD", /^No command -G/],
    [":j", "WORD", /^No command :j/],
    ["--quiet\r", "WORD", /^No command --quiet/],
    ["!make quick", "WORD", /^!make quick/],
    ["\r", "WORD", /^No command !/],
    [":e query.log\r", "WORD", /^No command :e/],
    ["|$jq .\r", "WORD", /^No command \|/],
    ["sfile\r", "WORD", /^No command s/],
    [":n", /^No next file/],
    [":p", /^No previous file/],
    ["-i", /^Case matters/],
    ["g/word\r", "word"],
    ["-iN", "WORD"],
    ["-I/Word\rn", "word"],
  ]));

Deno.test("page() says where it is", async () => {
  await play(`é\n${TEXT}\n`, [["j=", /^Lines 2-6\/101, byte 38\/795, 4%$/]]);
  await play("", [["\x07", /^No lines$/]]);
  await play(endless("y\n"), [[":f", /^Lines 1-5, byte 10$/]]);
  await play("1234567\n".repeat(1e6), [
    ["G", /end {2}h help$/],
    ["=", /^Lines 999996-1000000\/1000000, /],
    ["k", /line 999995 /],
  ]);
});

Deno.test("Ctrl+C leaves a mode of page(), and keeps the pager open", async () => {
  const status = /h help$/;
  await play(TEXT, [
    ...["/a", "&a", "m", "'", "-", "--a", ":", "12"]
      .map((keys) => [`${keys}\x03`, "line 1", status]),
    ["F\x03", "line 96", status],
  ]);
  await play(endless("y\n"), [["/absent\r\x03", /^Stopped$/]]);
});

Deno.test("Pager leaves the same rows whether or not it paints between keys", async () => {
  // Otherwise q could stop a command that a busy machine has paused.
  using _ = stopClock();
  const text = numbered(40, "a line that fills a row ").join("\n");
  for (
    const keys of ["G#", "Gw", "Fk", "G&9\r&\r", "#jww", "/39\r#", "Gmag'a"]
  ) {
    const screens = [];
    for (const bursts of [[keys], [...keys]]) {
      const { terminal, io } = setUp(28, 8);
      const closed = new Pager(text, { ...io, wrap: true }).interact();
      for (const burst of [...bursts, "q"]) await terminal.type(burst);
      await closed;
      screens.push(terminal.screen());
    }
    assert.deepEqual(screens[0], screens[1], keys);
  }
});

Deno.test("Pager gives less's further keys to a user who maps them", async () => {
  const { terminal, io } = setUp();
  const calls = [];
  const names = ["m", "'", "-", "=", "r", "z", "ctrl+e", ": w"];
  const keys = names.map((name) => [name, () => calls.push(name)]);
  await new Pager(TEXT, {
    ...io,
    input: streamOf("m'-=rz\x05:wj"),
    keys: Object.fromEntries(keys),
  }).interact();
  assert.deepEqual(calls, names);
  assert.match(terminal.screen()[1], /line 2/);
});

Deno.test("page() lists typed commands and the prompt's keys, and repaints at r", async () => {
  const { terminal, io, writes } = setUp(80, 70);
  const closed = page(TEXT, io);
  await terminal.waitFor("h help");
  writes.length = 0;
  await terminal.type("r");
  assert.match(writes.join(""), /line 33/);
  await terminal.type("h");
  const help = terminal.screen().join("\n");
  assert.match(help, /^# -N +line numbers/m);
  assert.match(help, /^:n +next file/m);
  assert.match(help, /At a prompt.*ctrl\+u +delete to the start/s);
  await terminal.type("qq");
  await closed;
});
