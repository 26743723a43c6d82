// @ts-nocheck Tests need no type annotations.
import { keyName } from "@telex/telex/term";
import assert from "node:assert/strict";
import { allKeys } from "../../../term/input/grammar.ts";
import { spellings } from "../../../term/input/key_names.ts";

const SPELLED = {
  "up": ["\x1b[A", "\x1bOA", "\x1b[1;1A"],
  "alt+up": ["\x1b\x1b[A", "\x1b[1;3A"],
  "ctrl+left": ["\x1b[1;5D", "\x1bOd"],
  "shift+down": ["\x1b[1;2B", "\x1b[b"],
  "home": ["\x1b[H", "\x1bOH", "\x1b[1~", "\x1b[7~"],
  "shift+delete": ["\x1b[3;2~", "\x1b[3$"],
  "ctrl+pageup": ["\x1b[5;5~", "\x1b[5^"],
  "f1": ["\x1bOP", "\x1b[11~", "\x1b[[A"],
  "f5": ["\x1b[15~", "\x1b[[E"],
  "enter": ["\r", "\n", "\x1bOM", "\x1b[13u"],
  "escape": ["\x1b", "\x1b[27u"],
  "shift+tab": ["\x1b[Z", "\x1b[9;2u"],
  "backspace": ["\x7f", "\b"],
  "ctrl+space": ["\0"],
  "ctrl+c": ["\x03", "\x1b[99;5u", "\x1b[27;5;99~"],
  "ctrl+alt+x": ["\x1b\x18"],
  "alt+x": ["\x1bx", "\x1b[120;3u"],
  "alt+X": ["\x1bX"],
  "alt++": ["\x1b+"],
  "G": ["G"],
  "é": ["é", "\x1b[233u"],
};

Deno.test("keyName() and spellings() agree on each terminal's forms", () => {
  for (const [name, sequences] of Object.entries(SPELLED)) {
    for (const sequence of sequences) {
      assert.equal(keyName(sequence), name);
      assert.ok(spellings(name).includes(sequence), name);
    }
  }
});

Deno.test("spellings() are each one key to the grammar", () => {
  for (const key of ["up", "end", "f1", "f12", "enter", "tab", "space", "a"]) {
    for (const held of ["", "ctrl+", "alt+", "shift+", "ctrl+alt+shift+"]) {
      for (const sequence of spellings(held + key)) {
        assert.deepEqual(allKeys(sequence + "x"), [sequence, "x"]);
      }
    }
  }
});

Deno.test("spellings() reads names as people write them", () => {
  assert.deepEqual(spellings("Ctrl+C"), spellings("ctrl+c"));
  assert.deepEqual(spellings("Esc"), spellings("escape"));
  assert.deepEqual(spellings("shift+g"), spellings("G"));
});

Deno.test("spellings() refuses what no terminal can send", () => {
  for (const name of ["", "ctrl+", "f13", "toString", "esc x", "a b c d e"]) {
    assert.throws(() => spellings(name), RangeError, name);
  }
});

Deno.test("keyName() has no name for what is not one key", () => {
  for (const text of ["", "ab", "\x1b[99~", "\x1b[9999999u", "\x1b[<0;1;1m"]) {
    assert.equal(keyName(text), undefined);
  }
});

Deno.test("A space beyond ASCII can be mapped by the name that keyName() gives it", () => {
  for (const key of ["\xa0", "\u3000", "\x1b\xa0"]) {
    assert.equal(spellings(keyName(key))[0], key);
  }
});
