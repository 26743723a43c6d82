// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { KeyQueue } from "../../../term/input/key_queue.ts";

function keysOf(reads) {
  const queue = new KeyQueue(0);
  return reads.flatMap((text) => queue.decode(new TextEncoder().encode(text)));
}

Deno.test("U+FEFF is dropped at the start of the input, and nowhere else", () => {
  assert.deepEqual(keysOf(["", "\ufeffa", "\ufeff"]), ["a", "\ufeff"]);
  assert.deepEqual(keysOf(["a", "\ufeff"]), ["a", "\ufeff"]);
});

Deno.test("A paste ends at its marker, wherever reads cut it", () => {
  const paste = "\x1b[200~a\x1b[201b\x1b[201~";
  assert.deepEqual(keysOf([...paste, "x"]), [paste, "x"]);
  for (let at = 1; at < paste.length; at++) {
    const reads = [paste.slice(0, at), paste.slice(at), "x"];
    assert.deepEqual(keysOf(reads), [paste, "x"]);
  }
});

Deno.test("Esc before a terminal's report is a key of its own, wherever reads cut them", () => {
  for (const report of ["\x1b[>0;276;0c", "\x1b[?1;2c", "\x1b[<0;1;1M"]) {
    const text = `\x1b${report}`;
    for (let at = 0; at < text.length; at++) {
      const reads = [text.slice(0, at), text.slice(at)];
      assert.deepEqual(keysOf(reads), ["\x1b", report]);
    }
  }
});
