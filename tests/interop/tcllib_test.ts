// @ts-nocheck Tests need no type annotations.
import { Bind, Menu, Pager } from "../../term/mod.ts";
import { FakeTerminal } from "../../term/testing.ts";
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { Random } from "../random.ts";
import { requireProgram, run } from "./programs.ts";

const [UP, DOWN, PAGE_UP, PAGE_DOWN] = ["A", "B", "5~", "6~"]
  .map((final) => `\x1b[${final}`) as [string, string, string, string];

/** The box characters of the DEC graphics set, in which Tcllib draws. */
const GRAPHICS: Record<string, string> = {
  l: "┌",
  k: "┐",
  m: "└",
  j: "┘",
  q: "─",
  x: "│",
};

async function tclsh(script: string, args: string[], stdin: string) {
  const program = requireProgram("tclsh", "tcllib");
  const path = fileURLToPath(import.meta.resolve(`./programs/${script}`));
  return await run(program, [path, ...args], { stdin }).catch((error) => {
    if (!/can't find package/.test(error.message)) throw error;
    throw new Error('Cannot find Tcllib: run "apt-get install tcllib"');
  });
}

function hex(text: string): string {
  return new TextEncoder().encode(text).toHex();
}

function view(terminal: FakeTerminal, result: unknown) {
  return { rows: terminal.screen(), marked: terminal.highlighted(), result };
}

async function theirs(args: (string | number)[], keys: string) {
  const printed = await tclsh("widget.tcl", args.map(String), keys);
  const [drawn, result] = printed.split("\f");
  const text = drawn!.replace(
    // deno-lint-ignore no-control-regex
    /\x1b\(0(\w*)\x1b\(B|\x0e(\w*)\x0f/g,
    (_, a, b) => [...a ?? b].map((char) => GRAPHICS[char]).join(""),
  );
  const terminal = new FakeTerminal();
  terminal.output.writeSync(new TextEncoder().encode(text));
  return view(terminal, result);
}

function randomScene(seed: number, moves: string[]) {
  const random = new Random(seed);
  const word = () => random.list(4, 12, () => random.pick("abc de")).join("");
  return {
    random,
    lines: random.list(1, 20, (i) => `${i}${word()}.`),
    keys: random.list(0, 25, () => random.pick(moves)).join("") + "\n",
    place: {
      line: random.int(0, 5),
      column: random.int(0, 9),
      height: random.int(1, 8),
    },
  };
}

/** Tcllib counts lines and columns from 1. */
function placeArgs(place: { line: number; column: number; height: number }) {
  const { line, column, height } = place;
  return ["-line", line + 1, "-column", column + 1, "-height", height];
}

Deno.test("Bind dispatches as Tcllib's does", async () => {
  const cases = Array.from({ length: 300 }, (_, seed) => {
    const random = new Random(seed);
    const word = () => random.list(1, 4, () => random.pick("abé日[")).join("");
    const mapped = [UP, PAGE_DOWN];
    for (const next of random.list(1, 8, word)) {
      const clashes = (old: string) =>
        old.startsWith(next) || next.startsWith(old);
      if (!mapped.some(clashes)) mapped.push(next);
    }
    // Escape sequences come first: after a stray prefix, Tcllib cuts them up.
    const input = random.list(0, 3, () => random.pick([UP, DOWN, PAGE_DOWN]))
      .concat(
        random.list(
          1,
          30,
          () => random.chance(0.5) ? word() : random.pick(mapped.slice(2)),
        ),
      );
    return { input: input.join(""), mapped };
  });
  const lines = cases.map(({ input, mapped }) =>
    [input, ...mapped].map(hex).join(" ")
  );
  const expected = (await tclsh("bind.tcl", [], lines.join("\n"))).split("\n");

  for (const [seed, { input, mapped }] of cases.entries()) {
    const log: unknown[] = [];
    const bind = new Bind(mapped.map((text, i) => [text, () => log.push(i)]));
    bind.default((sequence) => log.push(`?${hex(sequence)}`));
    bind.process(input);
    assert.equal(log.join(" "), expected[seed], `seed ${seed}`);
  }
});

Deno.test("Menu shows and gives what Tcllib's does", async () => {
  for (let seed = 0; seed < 40; seed++) {
    const { random, lines, keys, place } = randomScene(seed, [
      UP,
      DOWN,
      DOWN,
      "z",
    ]);
    const framed = random.chance(0.5);
    const highlightLeft = random.int(0, 2);
    const highlightRight = random.pick([2, 4, Infinity]);
    const expected = await theirs([
      ...["menu", lines.map((label, i) => `{${label}} ${i}`).join(" ")],
      ...placeArgs(place),
      ...["-framed", Number(framed), "-hilitleft", highlightLeft],
      ...["-hilitright", highlightRight === Infinity ? "end" : highlightRight],
    ], keys);

    const terminal = new FakeTerminal();
    const { input, output } = terminal;
    await terminal.type(keys);
    const result = await new Menu(lines.map((label, i) => [label, `${i}`]), {
      ...{ input, output, framed, highlightLeft, highlightRight },
      ...place,
    }).interact();
    assert.deepEqual(view(terminal, result), expected, `seed ${seed}`);
  }
});

Deno.test("Pager shows what Tcllib's does", async () => {
  for (let seed = 0; seed < 40; seed++) {
    const moves = [UP, DOWN, PAGE_UP, PAGE_DOWN, PAGE_DOWN];
    const { lines, keys, place } = randomScene(seed, moves);
    const text = lines.join("\n").replaceAll("e", "\t");
    const expected = await theirs(["pager", text, ...placeArgs(place)], keys);

    const terminal = new FakeTerminal();
    const { input, output } = terminal;
    await terminal.type(keys);
    await new Pager(text, { input, output, ...place }).interact();
    assert.deepEqual(view(terminal, ""), expected, `seed ${seed}`);
  }
});
