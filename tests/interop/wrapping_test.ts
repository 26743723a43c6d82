// @ts-nocheck Tests need no type annotations.

// xterm.js tells which rows it has wrapped, and a copy joins exactly those.

import assert from "node:assert/strict";
import { page } from "../../term/mod.ts";
import { FakeTerminal } from "../../term/testing.ts";
import { Random } from "../random.ts";
import { Emulator } from "./terminals/xterm_js.ts";

const SIZE = { columns: 20, rows: 9 };
const PIECES = [
  "a",
  "0123456789",
  "日本語",
  "é",
  "\x1b[31mred\x1b[m",
  "x y",
  " ".repeat(21),
  "w".repeat(20),
];
const KEYS = ["j", "k", "j", "k", "jj", "3k", " ", "b", "d", "u", "g", "G"];

Deno.test("page() leaves xterm.js wrapped as the text is, after any keys", async () => {
  for (let seed = 0; seed < 40; seed++) {
    const random = new Random(seed);
    const lines = numbers(30).map((number) =>
      `<${number}${random.list(0, 7, () => random.pick(PIECES)).join("")}>`
    );
    const plain = new Set(lines.map((line) => line.replace(/\W\[\d*m/g, "")));
    const emulator = new Emulator({
      cols: SIZE.columns,
      rows: SIZE.rows,
      allowProposedApi: true,
    });
    const keyboard = new FakeTerminal();
    const output = {
      consoleSize: () => SIZE,
      writeSync: (bytes) => (emulator.write(bytes.slice()), bytes.length),
    };
    const closed = page(lines.join("\n"), {
      input: keyboard.input,
      output,
      inline: seed % 2 === 0,
    });
    for (let step = 0; step < 15; step++) {
      await keyboard.type(random.pick(KEYS));
      await new Promise((resolve) => emulator.write("", resolve));
      // The first and the last may be cut off.
      const whole = copy(emulator.buffer.active).slice(1, -1);
      assert.deepEqual(
        whole.filter((line) => !plain.has(line)),
        [],
        `seed ${seed}, step ${step}`,
      );
    }
    await keyboard.press("q");
    await closed;
    await new Promise((resolve) => emulator.write("", resolve));
    emulator.dispose();
  }
});

function numbers(count: number): number[] {
  return [...Array(count).keys()];
}

/** The lines above the status line. */
function copy(buffer): string[] {
  return numbers(SIZE.rows - 1).map((row) => {
    const line = buffer.getLine(buffer.baseY + row);
    return (line.isWrapped || row === 0 ? "" : "\n") +
      line.translateToString(true);
  }).join("").split("\n");
}
