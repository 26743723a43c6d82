// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Pattern } from "../../../term/document/pattern.ts";

/** What is highlighted in a line, checked against the other ways to ask. */
function found(text, line) {
  const pattern = new Pattern(text);
  const parts = pattern.ranges(line).map((range) => line.slice(...range));
  assert.equal(
    pattern.mayMatch(`${line}\r\n${line}\n`),
    parts.length > 0,
    text,
  );
  assert.equal(
    pattern.filter([line], String).length > 0,
    parts.length > 0,
    text,
  );
  return parts;
}

Deno.test("A pattern knows the POSIX classes", () => {
  const line = "aÉ7 \t-$\x07g";
  for (
    const [name, members] of Object.entries({
      alnum: "aÉ7g",
      alpha: "aÉg",
      blank: " \t",
      cntrl: "\t\x07",
      digit: "7",
      graph: "aÉ7-$g",
      lower: "ag",
      print: "aÉ7 -$g",
      punct: "-$",
      space: " \t",
      upper: "É",
      xdigit: "a7",
    })
  ) {
    assert.equal(found(`[[:${name}:]]`, line).join(""), members, name);
    const others = [...line].filter((char) => !members.includes(char));
    assert.equal(found(`[^[:${name}:]]`, line).join(""), others.join(""), name);
  }
});

Deno.test("POSIX syntax mixes with the rest, needless escapes included", () => {
  for (
    const [text, line, parts] of [
      ["[[:digit:]]{2}\\:[[:alpha:]_-]+", "1:a 12:b-c", ["12:b-c"]],
      ["[[:alpha:]-.]+", "a-b.c d", ["a-b.c", "d"]],
      ["{[[:digit:]]}]", "{1}]", ["{1}]"]],
      ["\\[[^]]*\\]", "[a] [b]", ["[a]", "[b]"]],
      ["[]a]", "b]", ["]"]],
      ["a[[:space:]]", "a", []],
      ["([[:digit:]]", "([[:digit:]]", ["([[:digit:]]"]],
      ["\\<word\\>", "sword words Word, word_", ["Word"]],
      ["\\<caf\\>", "café cafe\u0301", []],
      ["\\<été\\>", "répété, été", ["été"]],
      ["\\<ab*\\>", "a cab abb", ["a", "abb"]],
      ["\\<(a|b)\\>", "ab b", ["b"]],
      ["\\\\<a", "a \\<a", ["\\<a"]],
    ]
  ) assert.deepEqual(found(text, line), parts, text);
});

Deno.test("An accent matches whether it is composed or not", () => {
  for (const word of ["café", "Việt", "한글", "がき"]) {
    for (const typed of ["NFC", "NFD"]) {
      for (const stored of ["NFC", "NFD"]) {
        const line = `é😀 ${word} ü ${word}`.normalize(stored);
        assert.deepEqual(
          found(word.normalize(typed), line),
          Array(2).fill(word.normalize(stored)),
        );
      }
    }
  }
  assert.deepEqual(found("caf[éè]+$", "CAFE\u0300E\u0301"), [
    "CAFE\u0300E\u0301",
  ]);
  assert.deepEqual(found("café", "cafe cafe\u0300"), []);
  assert.deepEqual(found("café", "CAFÉ"), ["CAFÉ"]);
  assert.deepEqual(new Pattern("café").ranges("fe\u0301!", "e\u0301 ca"), [[
    0,
    3,
  ]]);
});

Deno.test("A pattern that is too large to run counts as too slow", () => {
  for (const text of ["a".repeat(40_000), `é${"a".repeat(40_000)}`]) {
    const pattern = new Pattern(text);
    assert.equal(pattern.mayMatch(`日${text}`), false);
    assert(pattern.isTooSlow);
  }
});

Deno.test("Pattern gives up on what would take long to compile", () => {
  assert(new Pattern("\\<".repeat(16_000)).isTooSlow);
  assert(new Pattern(`${"a?".repeat(145)}x^`).isTooSlow);
  assert.deepEqual(new Pattern("\\<".repeat(9) + "b").ranges("ab b"), [[3, 4]]);
});
