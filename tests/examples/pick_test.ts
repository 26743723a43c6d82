// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { bytesOf, readLines } from "../../examples/_lib/lines.ts";
import { runExample } from "./run.ts";
import { slow } from "../slow.ts";

const pick = (stdin, ...args) => runExample("pick", [], args, { stdin });
const latin1 = (text) => Buffer.from(text, "latin1");

/** The lines of some bytes that arrive `size` at a time. */
async function linesOf(bytes, size, format = {}) {
  let at = 0;
  const read = (buffer) => {
    const part = bytes.subarray(at, at += Math.min(size, buffer.length));
    buffer.set(part);
    return Promise.resolve(part.length || null);
  };
  const batches = readLines({ read }, { separator: "\n", ...format });
  return (await Array.fromAsync(batches)).flat();
}

Deno.test("lines are the same however their bytes are cut", async () => {
  const utf16 = Buffer.from("\ufeffä😀\r\nb\r\n", "utf16le");
  for (
    const [bytes, lines, format] of [
      [Buffer.from("ä😀\n\nb"), ["ä😀", "", "b"]],
      [Buffer.from("\ufeffa\r\nb\r\n"), ["a", "b"]],
      [Buffer.from("a\rb\r"), ["a", "b"]],
      [Buffer.from("a\rb\nIcon\r\nc\rd"), ["a\rb", "Icon\r", "c\rd"]],
      [Buffer.from("a\r\0b\nc\0"), ["a\r", "b\nc"], { separator: "\0" }],
      [utf16, ["ä😀", "b"]],
      [Buffer.from(utf16).swap16(), ["ä😀", "b"]],
      [latin1("\x93\xfa\n"), ["日"], { encoding: "shift_jis" }],
      [Buffer.from(""), []],
    ]
  ) {
    for (const size of [1, 2, 3, 1000]) {
      assert.deepEqual(await linesOf(bytes, size, format), lines);
    }
  }
  assert.equal((await linesOf(Buffer.from("Icon\r\na\nb\n"), 99))[0], "Icon\r");
});

Deno.test("a line that is not UTF-8 is legible, and keeps its bytes", async () => {
  const bytes = latin1(
    "caf\xe9\n\xc3\xa4\xef\xbf\xbd\n\xef\xbf\xbd\xff\n\xe2\x82",
  );
  for (const size of [1, 1000]) {
    const lines = await linesOf(bytes, size);
    assert.equal(lines[0].label, "café");
    assert.equal(lines[1], "ä\ufffd");
    const values = lines.map((line) => line.value ?? line);
    assert.deepEqual(Buffer.from(bytesOf(values.join("\n"))), bytes);
  }
});

slow.test("pick answers without a terminal as fzf does", async () => {
  const list = "a-x-b\nab\ncd\n";
  await Promise.all([
    [list, ["-f", "ab"], "ab\na-x-b\n"],
    [list, ["-fab", "+s"], "a-x-b\nab\n"],
    [list, ["--filter=", "--tac", "--no-sort"], "cd\nab\na-x-b\n"],
    [list, ["-ef", "ab"], "ab\n"],
    [list, ["-f", "!x b$ | ^c", "+s", "--print0"], "ab\0cd\0"],
    [list, ["-f", "-x"], "a-x-b\n"],
    [list, ["-f", "z"], ""],
    ["", ["-f", ""], ""],
    ["a\nb\0c\0", ["--read0", "-f", "b"], "a\nb\n"],
    ["\x1b[31ma\x1b[m\n", ["--ansi", "-f", "a"], "a\n"],
    ["\x1b[31ma\x1b[m\n", ["-f", "a"], "\x1b[31ma\x1b[m\n"],
    [list, ["-1", "-q", "c"], "cd\n"],
    [list, ["-10", "-qz"], ""],
    ["", ["-0"], ""],
    [list, [
      "-fc",
      "--reverse",
      "--layout=reverse",
      "--border",
      "+m",
      "--cycle",
      "--preview-window",
      "up:3",
    ], "cd\n"],
    [list, ["--border", "rounded", "-fc"], "cd\n"],
    ["ab\nAB\n", ["-i", "-f", "AB", "+s"], "ab\nAB\n"],
    ["ab\nAB\n", ["-i", "+i", "-f", "ab"], "ab\n"],
    ["ab cd\nab c\n", ["-f", "ab", "--tiebreak=index"], "ab cd\nab c\n"],
    ["ab cd\nab c\n", ["-f", "ab", "--tiebreak=length,end"], "ab c\nab cd\n"],
    [list, ["--header-lines=2", "-f", ""], "cd\n"],
    [list, ["--header-lines", "2", "-1"], "cd\n"],
    ["a:b\nb:a\n", ["-d:", "--nth", "-1", "-f", "a"], "b:a\n"],
    ["a b\nb a\n", ["--with-nth=2", "-1", "-q", "b"], "a b\n"],
  ].map(async ([stdin, args, stdout]) =>
    assert.deepEqual({ args, ...await pick(stdin, ...args) }, {
      args,
      code: stdout ? 0 : 1,
      stdout,
      stderr: "",
    })
  ));
});

slow.test("pick names the mistake in its flags", async () => {
  await Promise.all([
    [["--height", "tall"], /--height takes/],
    [["--height=101%"], /--height takes/],
    [["--preview=cat {}"], /--allow-run=sh/],
    [["--nth=0"], /--nth takes fields/],
    [["--with-nth", "a"], /--with-nth takes fields/],
    [["--header-lines=x"], /--header-lines takes/],
    [["--tiebreak=size"], /--tiebreak takes/],
    [["-q"], /'-q' needs a value/],
    [["--prompt", "--tac"], /'--prompt' needs a value/],
    [["--tac=1"], /'--tac' takes no value/],
    [["-mz"], /Unknown option '-z'/],
    [["--", "-m"], /Unexpected argument '-m'/],
    [["--encoding", "klingon"], /as klingon/],
  ].map(async ([args, message]) => {
    const { code, stderr } = await pick("a\n", ...args);
    assert.match(stderr, message);
    assert.equal(code, 2);
  }));
});
