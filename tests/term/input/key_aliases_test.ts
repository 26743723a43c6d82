// @ts-nocheck Tests need no type annotations.
import { Bind, keyName, Menu, select } from "@telex/telex/term";
import assert from "node:assert/strict";
import { setUp, streamOf } from "../helpers.ts";

/** The names that fire for `text`, each with the sequence that its action got. */
function fired(names, text, options = {}) {
  const log = [];
  const bind = new Bind({}, options);
  for (const name of names) bind.key(name, (read) => log.push([name, read]));
  bind.default((read) => log.push([undefined, read]));
  bind.process(text);
  bind.eof();
  return log;
}

const SHARED = [
  ["\x1b\t", "alt+tab", "shift+tab"],
  ["\b", "backspace", "ctrl+backspace"],
  ["\b", "ctrl+h", "ctrl+backspace"],
  ["\x1b\b", "alt+backspace", "ctrl+alt+backspace"],
  ["\x1f", "ctrl+_", "ctrl+/"],
  ["\x1b\x1f", "ctrl+alt+_", "ctrl+alt+/"],
];

Deno.test("Bind.key() fires the second name of shared bytes only if the first is not mapped", () => {
  for (const [bytes, first, second] of SHARED) {
    assert.deepEqual(fired([second], bytes), [[second, bytes]]);
    assert.deepEqual(fired([first, second], bytes), [[first, bytes]]);
    assert.deepEqual(fired([second, first], bytes), [[first, bytes]]);
    assert.deepEqual(fired([second, `${first} x`], `${bytes}x`), [
      [`${first} x`, `${bytes}x`],
    ]);
  }
});

Deno.test("Bind.key() gives a chord with an alias the bytes that were read", () => {
  assert.deepEqual(fired(["ctrl+/ a ctrl+/"], "\x1fa\x1f\x1fb"), [
    ["ctrl+/ a ctrl+/", "\x1fa\x1f"],
    [undefined, "\x1fb"],
  ]);
  const names = ["ctrl+/", "ctrl+/ a", "b"];
  assert.deepEqual(fired(names, "\x1fb\x1f", { timeout: 50 }), [
    ["ctrl+/", "\x1f"],
    ["b", "b"],
    ["ctrl+/", "\x1f"],
  ]);
});

const KITTY = {
  "\x1b[1;129A": "up",
  "\x1b[1;197D": "ctrl+left",
  "\x1b[3;65~": "delete",
  "\x1b[1;129P": "f1",
  "\x1b[27;129u": "escape",
  "\x1b[99;133u": "ctrl+c",
  "\x1b[99;69u": "ctrl+c",
  "\x1b[97;129u": "a",
  "\x1b[97;65u": "A",
  "\x1b[57399;129u": "0",
  "\x1b[57408u": "9",
  "\x1b[57413;5u": "ctrl++",
  "\x1b[57414;129u": "enter",
  "\x1b[57416u": ",",
  "\x1b[57417u": "left",
  "\x1b[57422;2u": "shift+pagedown",
  "\x1b[57426u": "delete",
  "\x1b[57428u": "mediaplay",
  "\x1b[57435;133u": "ctrl+medianext",
  "\x1b[57440;129u": "volumemute",
};

Deno.test("Bind.key() and keyName() know kitty's lock modifiers, keypad and media keys", () => {
  for (const [sequence, name] of Object.entries(KITTY)) {
    assert.equal(keyName(sequence), name);
    assert.deepEqual(fired([name], sequence, { timeout: 50 }), [[
      name,
      sequence,
    ]]);
  }
});

Deno.test("keyName() has no name for kitty's other keys, or with Super held", () => {
  for (const key of ["57358u", "57376u", "57441;2u", "97;137u", "1;137A"]) {
    assert.equal(keyName(`\x1b[${key}`), undefined);
  }
});

Deno.test("select() types the keypad but no media key, and 0x08 deletes one character", async () => {
  const { terminal, io } = setUp();
  const choice = select(["a1", "a12"], io);
  await terminal.type("a\x1b[57428u\x1b[57376u\x1b[57400;129uxy\b\b");
  assert.equal(terminal.screen()[0], "? Choose a1   2/2");
  await terminal.type("\x1b[1;129B\x1b[57414;129u");
  assert.equal(await choice, "a12");
});

Deno.test("Menu fires the second name of shared bytes", async () => {
  const { terminal, io } = setUp();
  const keys = { "shift+tab": (_, menu) => menu.done() };
  const choice = new Menu(["a"], { ...io, keys }).interact();
  await terminal.type("\x1b\t");
  assert.equal(await choice, "a");
});

const ST = {
  "\x1b[P": "delete",
  "\x1b[2K": "shift+delete",
  "\x1b[4h": "insert",
  "\x1b[L": "ctrl+insert",
  "\x1b[2J": "shift+home",
  "\x1b[K": "shift+end",
  "\x1b[J": "ctrl+end",
};

Deno.test("Bind.key() and keyName() know st's editing keys", () => {
  for (const [sequence, name] of Object.entries(ST)) {
    assert.equal(keyName(sequence), name);
    assert.deepEqual(fired([name, "f1"], sequence), [[name, sequence]]);
  }
});

Deno.test("select() deletes at st's Delete", async () => {
  const { terminal, io } = setUp();
  const choice = select(["ab", "b"], { ...io, query: "xb" });
  await terminal.type("\x1b[D\x1b[D\x1b[P\r");
  await terminal.end();
  assert.equal(await choice, "b");
});

/** Which of these names and sequences fire for `text`, as an input sends it. */
async function heard(keys, text) {
  const log = [];
  const bind = new Bind();
  for (const key of keys) {
    bind[key.startsWith("\x1b") ? "map" : "key"](key, () => log.push(key));
  }
  await bind.listen(streamOf(text));
  return log;
}

Deno.test("Bind.listen() takes ESC [ P for F1 once kitty's protocol has shown", async () => {
  for (const sign of ["\x1b[?1u", "\x1b[27u", "\x1b[97:65;2u"]) {
    const text = `\x1b[P${sign}\x1b[P`;
    assert.deepEqual(await heard(["f1", "delete"], text), ["delete", "f1"]);
    assert.deepEqual(await heard(["delete"], text), ["delete"]);
    assert.deepEqual(await heard(["\x1b[P", "delete"], text), [
      "\x1b[P",
      "\x1b[P",
    ]);
  }
});

Deno.test("Bind.key() takes ESC [ P for F1 if Delete is not mapped, unless TERM is st", async () => {
  const program = `
    import { Bind } from "${import.meta.resolve("@telex/telex/term/bind")}";
    const bind = new Bind();
    bind.key("f1", () => console.log("f1"));
    bind.process("\\x1b[P");`;
  for (const [TERM, wanted] of [["xterm-kitty", "f1\n"], ["st-256color", ""]]) {
    const options = { args: ["eval", program], env: { TERM } };
    const { stdout } = await new Deno.Command(Deno.execPath(), options)
      .output();
    assert.equal(new TextDecoder().decode(stdout), wanted);
  }
});

Deno.test("FakeTerminal.press() tells F1 from Delete", async () => {
  const { terminal } = setUp();
  const names = [];
  const bind = new Bind();
  bind.default((sequence) => names.push(keyName(sequence)));
  const listening = bind.listen(terminal.input);
  await terminal.press("f1", "delete", "alt+f1");
  await terminal.end();
  await listening;
  assert.deepEqual(names, ["f1", "delete", "alt+f1"]);
});
