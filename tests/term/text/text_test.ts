// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import {
  fit,
  mark,
  measure,
  parse,
  render,
  restyle,
} from "../../../term/text/text.ts";
import { Random } from "../../random.ts";

const clean = (source: string) => render(parse(source));
const fitted = (source: string, width: number) =>
  render(fit(parse(source, { limit: width }), width));

Deno.test("measure() counts cells by grapheme", () => {
  const widths = {
    "abc": 3,
    "日本語": 6,
    "ｆ": 2,
    "𠀀": 2,
    "e\u0301": 1,
    "👩‍👩‍👧‍👦": 2,
    "👍🏽": 2,
    "🇳🇴🇸🇪": 4,
    "❤": 1,
    "❤️": 2,
    "1️⃣": 2,
    "\u1112\u1161\u11ab": 2,
    "a\u200bb": 2,
    "日\tx": 9,
    "\x1b[31mred\x1b[0m": 3,
  };
  for (const [text, width] of Object.entries(widths)) {
    assert.equal(measure(text), width, text);
  }
});

Deno.test("parse() keeps colours and links, and closes them", () => {
  assert.equal(clean("\x1b[01;31m\x1b[Kred"), "\x1b[1;31mred\x1b[0m");
  assert.equal(
    clean("\x1b[38;5;1;48;2;0;0;7ma\x1b[39mb\x1b[mc"),
    "\x1b[38;5;1;48;2;0;0;7ma\x1b[0m\x1b[48;2;0;0;7mb\x1b[0mc",
  );
  assert.equal(
    clean("\x1b]8;id=1;https://a.test\x07link"),
    "\x1b]8;;https://a.test\x1b\\link\x1b]8;;\x1b\\",
  );
});

Deno.test("parse() lets no other control through", () => {
  assert.equal(clean("a\x1b[2J\x1b[?25l\x1b[>4;2m\x1bc\x1b(0b"), "ab");
  assert.equal(clean("a\x1b]0;title\x07\x1b]52;c;eA==\x1b\\b"), "ab");
  assert.equal(clean("\x1b]8;;a\x9bb\x07c\u202ed"), "cd");
  assert.equal(clean("\x07\0\x7f\x9b\r\n\x1b"), "␇␀␡\ufffd  ␛");
});

Deno.test("fit() pads, or clips between characters with an ellipsis", () => {
  assert.equal(fitted("abc", 5), "abc  ");
  assert.equal(fitted("abcde", 5), "abcde");
  assert.equal(fitted("abcdef", 5), "abcd…");
  assert.equal(fitted("日本語", 4), "日… ");
  assert.equal(fitted("ae\u0301cd", 3), "ae\u0301…");
  assert.equal(fitted("\x1b[31mabc", 2), "\x1b[31ma…\x1b[0m");
  assert.equal(fitted("abc", 0), "");
});

Deno.test("fit() gives the exact width, whatever the text", () => {
  const pieces = [..."ab 日\t\x07\x1b[m]\u0301", "👩‍👧", "🇳🇴", "\x1b[4m"];
  for (let seed = 0; seed < 1000; seed++) {
    const random = new Random(seed);
    const source = random.list(0, 12, () => random.pick(pieces)).join("");
    const width = random.int(0, 12);
    const row = fitted(source, width);
    assert.equal(measure(row), width, `seed ${seed}`);
    assert.equal(row, render(fit(parse(source), width)), `seed ${seed}`);
  }
});

Deno.test("mark() styles a range of graphemes across colours", () => {
  assert.equal(
    render(
      restyle(
        mark(parse("a🇳🇴\x1b[31mbc"), { start: 1, end: 3 }),
        (text) => `\x1b[7m${text}`,
        { found: true },
      ),
    ),
    "a\x1b[7m🇳🇴\x1b[0m\x1b[7;31mb\x1b[0m\x1b[31mc\x1b[0m",
  );
});

Deno.test("parse() keeps thirty of a pile of marks", () => {
  const piled = (count: number) => `a${"\u0301".repeat(count)}b`;
  assert.equal(clean(piled(100_000)), piled(30));
});
