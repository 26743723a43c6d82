// @ts-nocheck Tests need no type annotations.
import { multiSelect, page, select } from "@telex/telex/term";
import assert from "node:assert/strict";
import { CARET } from "../../../term/screen/frame.ts";
import { widthOf } from "../../../term/text/text.ts";
import {
  drawInputLine,
  EDIT_KEYS,
  inputLine,
  typeInto,
} from "../../../term/widget/line_editor.ts";
import { numbered, setUp } from "../helpers.ts";

/** A line from a text with `|` at the cursor. */
function lineOf(marked) {
  return { text: marked.replace("|", ""), cursor: marked.indexOf("|") };
}

/** The line after a named key, or else after typing a sequence. */
function after(marked, key) {
  let line = lineOf(marked);
  const editor = { edit: (change) => line = change(line) };
  const row = EDIT_KEYS.find(({ keys }) => keys.includes(key));
  if (row) row.run(editor);
  else typeInto(editor, key);
  return `${line.text.slice(0, line.cursor)}|${line.text.slice(line.cursor)}`;
}

const paste = (text) => `\x1b[200~${text}\x1b[201~`;

Deno.test("EDIT_KEYS edit as a shell does", () => {
  const results = {
    "left ctrl+b": "a src/m|ain.ts b",
    "right ctrl+f": "a src/mai|n.ts b",
    "alt+b ctrl+left alt+left": "a src/|main.ts b",
    "alt+f ctrl+right alt+right": "a src/main|.ts b",
    "home ctrl+a": "|a src/main.ts b",
    "end ctrl+e": "a src/main.ts b|",
    "backspace": "a src/m|in.ts b",
    "ctrl+w alt+backspace ctrl+backspace": "a |in.ts b",
    "ctrl+u": "|in.ts b",
    "delete ctrl+d": "a src/ma|n.ts b",
    "alt+d ctrl+delete": "a src/ma|.ts b",
    "ctrl+k": "a src/ma|",
  };
  for (const [keys, result] of Object.entries(results)) {
    for (const key of keys.split(" ")) {
      assert.equal(after("a src/ma|in.ts b", key), result, key);
      assert.equal(after("|", key), "|", key);
    }
  }
  assert.equal(after("один, два  |", "alt+b"), "один, |два  ");
  assert.equal(after("один|, два три", "alt+d"), "один| три");
});

Deno.test("EDIT_KEYS take a grapheme whole, in any script", () => {
  for (
    const char of [
      "e\u0301",
      "🇳🇴",
      "👩‍👩‍👧",
      "👍🏽",
      "𠮷",
      "\u1112\u1161\u11ab",
      "कि",
      "น้ำ",
      "ทำ",
      "ｶﾞ",
    ]
  ) {
    assert.equal(after(`a${char}|b`, "left"), `a|${char}b`);
    assert.equal(after(`a|${char}b`, "right"), `a${char}|b`);
    assert.equal(after(`a${char}|b`, "backspace"), "a|b");
    assert.equal(after(`a|${char}b`, "delete"), "a|b");
  }
  assert.equal(after("|\u0301b", "e"), "e\u0301|b");
});

Deno.test("typeInto() inserts text and pastes at the cursor, and no controls", () => {
  assert.equal(after("a|c", "b"), "ab|c");
  assert.equal(after("a|c", "\x1b[98;2u"), "aB|c");
  assert.equal(after("a|c", "\x1b[15~"), "a|c");
  assert.equal(after("a|c", paste("\x1b[31mx\r\ny\n")), "ax y|c");
  assert.equal(
    after("|end", paste("😀".repeat(999))),
    `${"😀".repeat(498)}|end`,
  );
  assert.deepEqual(inputLine("a\x1b[2J\tb"), { text: "a b", cursor: 3 });
});

Deno.test("drawInputLine() keeps the cursor in view, within the width", () => {
  const draw = (marked, width) =>
    drawInputLine(lineOf(marked), width)
      .map(({ text }, i, spans) => spans[i - 1] === CARET ? `[${text}]` : text)
      .join("");
  assert.equal(draw("a|bc", 7), "a[b]c ");
  assert.equal(draw("0123456789|", 7), "456789[ ]");
  assert.equal(draw("012345|6789", 7), "2345[6]78");
  assert.equal(draw("|0123456789", 7), "[0]123456");
  assert.equal(draw("日本語の|文", 7), "語の[文] ");

  const chars = ["a", "日", "e\u0301", "🇳🇴", "\u200b", " ", "本", "z"];
  for (let width = 1; width < 16; width++) {
    for (let at = 0; at <= chars.length; at++) {
      const text = drawInputLine(
        lineOf(chars.toSpliced(at, 0, "|").join("")),
        width,
      );
      assert.ok(widthOf(text) <= width);
      assert.ok(text.includes(CARET));
      assert.ok(widthOf(text.slice(text.indexOf(CARET))) > 0);
    }
  }
});

Deno.test("select() edits at the cursor, and Home and End still move in the list", async () => {
  const { terminal, io } = setUp();
  const choice = select(["grape", "grapefruit", "pear"], io);
  await terminal.press("a", "p", "ctrl+a", "g", "r", "end");
  assert.equal(terminal.screen()[0], "? Choose grap   2/3");
  assert.deepEqual(terminal.highlighted(), ["a"]);
  await terminal.press("left", "enter");
  assert.equal(await choice, "grapefruit");
});

Deno.test("select() scrolls a long filter", async () => {
  const { terminal, io } = setUp(20);
  const choice = select(["a"], io);
  await terminal.type("abcdefghijklmnopqrstuvwxyz");
  assert.equal(terminal.screen()[0], "? Choose rstuvwxyz …");
  await terminal.press("ctrl+a");
  assert.equal(terminal.screen()[0], "? Choose abcdefghij…");
  await Promise.all([choice, terminal.press("escape")]);
});

Deno.test("multiSelect() keeps Ctrl+A for marking, and Space after a move of the cursor types", async () => {
  const { terminal, io } = setUp();
  const choice = multiSelect(["a b", "b a", "c"], io);
  await terminal.press("a", "b", "down", "left", "space", "ctrl+a", "enter");
  assert.deepEqual(await choice, ["a b", "b a"]);
});

Deno.test("page() edits a prompt, which only deleting backwards closes", async () => {
  const { terminal, io } = setUp();
  const closed = page(numbered(99).join("\n"), io);
  await terminal.press("/", "left", "home", "delete", "ctrl+k", "ctrl+d");
  await terminal.press("4", "home", "e", "space", "end", "2");
  assert.equal(terminal.screen().at(-1), "/e 42");
  await terminal.press("enter");
  assert.equal(terminal.screen()[0], "line 42");
  await terminal.press("/", "x", "left", "backspace");
  assert.equal(terminal.screen().at(-1), "/x");
  await terminal.press("delete", "ctrl+u", "q");
  await closed;
});
