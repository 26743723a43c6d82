// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { TextBuffer } from "../../../term/paging/text_buffer.ts";
import { Chunks } from "../../../term/document/chunks.ts";
import { BLOCK_SIZE } from "../../../term/document/document.ts";
import { Lines } from "../../../term/document/lines.ts";
import { Pattern } from "../../../term/document/pattern.ts";
import { END, START } from "../../../term/document/viewport.ts";
import { Random } from "../../random.ts";

function documentOf(bytes) {
  return {
    start: 0,
    end: bytes.length,
    complete: true,
    read: (start, end) => bytes.subarray(start, end),
  };
}

const linesOf = (bytes, encoding = "auto") =>
  new Lines(new Chunks(documentOf(Buffer.from(bytes)), encoding));
const textsOf = (...args) =>
  linesOf(...args).from(START).map(({ text }) => text).toArray();
const VIEW = { width: 80, height: 3, wrap: true, left: 0, pattern: undefined };

Deno.test("Lines end at LF or CRLF, and at CR in a text without LF", () => {
  assert.deepEqual(textsOf("a\nb\r\nc\r\rd"), ["a", "b", "c␍␍d"]);
  assert.deepEqual(textsOf("c\r\rd\r"), ["c", "", "d"]);
  assert.deepEqual(textsOf("\ufeffa\n\n"), ["a", ""]);
  assert.deepEqual(textsOf(""), []);
  for (let length = BLOCK_SIZE - 3; length <= BLOCK_SIZE; length++) {
    const long = "x".repeat(length);
    assert.deepEqual(textsOf(`${long}\r\nb\r`).map((text) => text.length), [
      length,
      1,
    ]);
  }
});

Deno.test("Lines read the same from UTF-8, UTF-16 and Windows-1252", () => {
  const text = "plain\r\n„Größe“ 5 €\r\n";
  const utf16 = (text) => Buffer.from(text, "utf16le");
  for (
    const bytes of [
      text,
      `\ufeff${text}`,
      utf16(`\ufeff${text}`),
      utf16(`\ufeff${text}`).swap16(),
      utf16(text),
      Buffer.from("plain\r\n\x84Gr\xf6\xdfe\x93 5 \x80\r\n", "latin1"),
    ]
  ) {
    assert.deepEqual(textsOf(bytes), ["plain", "„Größe“ 5 €"]);
  }
  const mixed = Buffer.concat([
    Buffer.from("é \ufffd\n"),
    Buffer.from("é\n", "latin1"),
  ]);
  assert.deepEqual(textsOf(mixed), ["é \ufffd", "é"]);
  assert.deepEqual(textsOf([0x93, 0xfa, 0x96, 0x7b], "shift_jis"), ["日本"]);
});

Deno.test("Lines are the same from either side, across blocks", () => {
  for (let seed = 0; seed < 20; seed++) {
    const random = new Random(seed);
    const text = random.list(
      1,
      6,
      () =>
        random.pick(["x", "é", "\u0a0d", "😀"]).repeat(
          random.pick([0, 3, 32_767, 65_535]),
        ) +
        random.pick(["\n", "\r\n", "\r", ""]),
    ).join("");
    const lines = linesOf(
      Buffer.from(`\ufeff${text}`, random.pick(["utf8", "utf16le"])),
    );
    const forwards = lines.from(START).toArray();
    assert.deepEqual(lines.from(END, -1).toArray().reverse(), forwards);
    assert(forwards.every(({ text }) => text.length <= 2 * BLOCK_SIZE));
    const joined = forwards.map(({ text, continued }, i) =>
      (continued || i === 0 ? "" : "\n") + text
    ).join("");
    const expected = text.includes("\n")
      ? text.replace(/\r+\n|\r$/g, "\n").replaceAll("\r", "␍")
      : text.replaceAll("\r", "\n");
    assert(
      joined === expected.replace(/\n$/, ""),
      `seed ${seed}`,
    );
  }
});

Deno.test("A terabyte is read only around the view, even as one line", () => {
  for (const lineEnd of [0x0a, 0x78]) {
    let bytesRead = 0;
    const buffer = new TextBuffer({
      start: 0,
      end: 2 ** 40,
      complete: true,
      read(start, end) {
        const bytes = new Uint8Array(Math.min(end, this.end) - start).fill(
          0x78,
        );
        bytesRead += bytes.length;
        for (let i = 63 - start % 64; i < bytes.length; i += 64) {
          bytes[i] = lineEnd;
        }
        return bytes;
      },
    }, "auto");
    Array.from(buffer.toEnd());
    Array.from(buffer.move(-1, VIEW));
    assert.equal(buffer.page(VIEW).rows[0].chunk, 2 ** 24 - 1);
    Array.from(buffer.toPercent(50));
    assert(Math.abs(buffer.page(VIEW).rows[0].chunk - 2 ** 23) <= 1);
    assert(bytesRead < 64 * BLOCK_SIZE);
  }
});

Deno.test("A match is found across the cut in a very long line", () => {
  for (let at = BLOCK_SIZE - 8; at <= BLOCK_SIZE + 2; at++) {
    const buffer = new TextBuffer(
      documentOf(Buffer.from(`${"x".repeat(at)}needle${"x".repeat(200_000)}`)),
      "auto",
    );
    const view = { ...VIEW, pattern: new Pattern("needle") };
    Array.from(buffer.search(view, { step: 1, again: false }));
    const found = buffer.page(view).rows
      .flatMap((row) => buffer.viewport.layout.rowsOf(row, view)[row.row])
      .filter(({ style }) => style.found);
    assert.equal(found.map(({ text }) => text).join(""), "needle");
  }
});

Deno.test("A pattern has smart case, and is literal if it is no expression", () => {
  for (
    const [pattern, line, ranges] of [
      ["err", "Error err", [[0, 3], [6, 9]]],
      ["Err", "Error err", [[0, 3]]],
      ["\\Sa", "XA", [[0, 2]]],
      ["^a.c$", "abc", [[0, 3]]],
      ["f(x", "F(X)", [[0, 3]]],
      ["a\\-b", "a-b", [[0, 3]]],
      ["\\p{L}+", "é!", [[0, 1]]],
      ["[😀]", "😁😀", [[2, 4]]],
      [".*b", "abc", [[0, 2]]],
      ["\\d", "12 3", [[0, 2], [3, 4]]],
    ]
  ) {
    assert.deepEqual(new Pattern(pattern).ranges(line), ranges, pattern);
  }
  assert(new Pattern("a(?!\\s)").mayMatch("a\nb\n"));
  assert(!new Pattern("a\\sb").mayMatch("a\nb\n"));
  for (const blank of ["^$", "^\\s*$"]) {
    assert(!new Pattern(blank).mayMatch("a\r\nb\n"));
    assert(new Pattern(blank).mayMatch("a\n\n"));
  }
});

Deno.test("A pattern can be negated, and told whether to ignore case", () => {
  const select = (text, options) =>
    new Pattern(text, options).filter(["ab", "AB", "c", ""], String);
  assert.deepEqual(select("ab", { ignoreCase: false }), ["ab"]);
  assert.deepEqual(select("Ab", { ignoreCase: true }), ["ab", "AB"]);
  assert.deepEqual(select("ab", { negated: true }), ["c", ""]);
  const negated = new Pattern("a", { negated: true });
  assert.deepEqual(negated.ranges("a"), []);
  assert(negated.mayMatch("a\nb\n"));
  assert(!negated.mayMatch("a\na\n"));
});

Deno.test("Tab stops are as far apart as asked", () => {
  const buffer = new TextBuffer(documentOf(Buffer.from("a\tb")), "auto");
  const shown = (options) => {
    const view = { ...VIEW, ...options };
    return buffer.page(view).rows.map((row) =>
      buffer.viewport.layout.rowsOf(row, view)[row.row].map(({ text }) => text)
        .join("")
    );
  };
  assert.deepEqual(shown({ tabWidth: 4 }), ["a   b"]);
  assert.deepEqual(shown({ tabWidth: 2, wrap: false }), ["a b"]);
  assert.equal(shown({ tabWidth: 30, width: 30 }).length, 2);
});

Deno.test("A stray byte does not spoil the rest of a UTF-8 line", () => {
  const latin1 = (text) => Buffer.from(text, "latin1");
  assert.deepEqual(textsOf(latin1("Zo\xc3\xab \xff\n\xe6\x97\xa5\xe6\x9c")), [
    "Zoë \ufffd",
    "日\ufffd",
  ]);
  assert.deepEqual(textsOf(latin1("\x84Gru\xdf\x93\n\x93CAF\xc9\x94")), [
    "„Gruß“",
    "“CAFÉ”",
  ]);
});
