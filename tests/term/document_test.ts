import assert from "node:assert/strict";
import type { Document } from "../../term/document/document.ts";
import {
  BLOCK_SIZE,
  readLines,
  startsBefore,
} from "../../term/document/lines.ts";
import { StringDocument } from "../../term/document/string_document.ts";
import { Viewport } from "../../term/document/viewport.ts";
import { Random } from "../random.ts";

function linesOf(text: string): string[] {
  const lines = readLines(new StringDocument(text), 0, Infinity);
  return lines.map((line) => line.text);
}

Deno.test("readLines() ends lines at LF, CRLF and CR", () => {
  assert.deepEqual(linesOf("a\nb\r\nc\r\rd"), ["a", "b", "c", "", "d"]);
  assert.deepEqual(linesOf("\ufeffa\n\n"), ["a", ""]);
  assert.deepEqual(linesOf(""), []);
  const long = "x".repeat(BLOCK_SIZE - 1);
  assert.deepEqual(linesOf(`${long}\r\nb`), [long, "b"]);
});

Deno.test("Lines are the same from either side, across blocks", () => {
  for (let seed = 0; seed < 20; seed++) {
    const random = new Random(seed);
    const text = random.list(
      1,
      6,
      () =>
        random.pick(["x", "é", "日", "😀"]).repeat(
          random.pick([0, 3, 65_535]),
        ) +
        random.pick(["\n", "\r\n", "\r", ""]),
    ).join("");
    const document = new StringDocument(text);
    const lines = readLines(document, 0, Infinity);
    const backwards = startsBefore(document, document.end, Infinity);
    assert.deepEqual(backwards.reverse(), lines.map(({ start }) => start));
    const joined = lines.map(({ text }) => text).join("");
    assert.ok(joined === text.replace(/[\r\n]/g, ""), `seed ${seed}`);
    assert.ok(lines.every(({ text }) => text.length <= 2 * BLOCK_SIZE));
  }
});

Deno.test("Viewport reads little of a terabyte, even as one line", () => {
  for (const lineEnd of [0x0a, 0x78]) {
    let bytesRead = 0;
    const document: Document = {
      start: 0,
      end: 2 ** 40,
      encoding: "utf-8",
      read(start, end) {
        const length = Math.min(end, this.end) - start;
        bytesRead += length;
        const bytes = new Uint8Array(length).fill(0x78);
        for (let i = 63 - start % 64; i < length; i += 64) bytes[i] = lineEnd;
        return bytes;
      },
    };
    const viewport = new Viewport(document);
    viewport.jump(Infinity, 3);
    viewport.move(-1, 3);
    const { lines } = viewport.page(3);
    const length = lineEnd === 0x0a ? 64 : BLOCK_SIZE;
    assert.equal(lines[0]?.start, document.end - 4 * length);
    assert.ok(bytesRead < 64 * BLOCK_SIZE);
  }
});
