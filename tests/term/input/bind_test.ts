// @ts-nocheck Tests need no type annotations.
import { Bind, type BindOptions } from "@telex/telex/term";
import { FakeTerminal } from "@telex/telex/term/testing";
import assert from "node:assert/strict";
import { Random } from "../../random.ts";
import { encode, streamOf } from "../helpers.ts";

/** A bind that logs what it dispatches, unknown sequences after a "?". */
function logging(sequences: string[], options?: BindOptions) {
  const log: string[] = [];
  const note = (sequence: string) => log.push(sequence);
  const bind = new Bind(sequences.map((text) => [text, note]), options);
  bind.default((sequence) => log.push(`?${sequence}`));
  return { bind, log, note };
}

Deno.test("Bind gives actions the whole sequence, and default the misfit", () => {
  const { bind, log } = logging(["q", "abc", "😀x"]);
  bind.process("qabcabqz😀x😁");
  assert.deepEqual(log, ["q", "abc", "?abq", "?z", "😀x", "?😁"]);
});

Deno.test("Bind.next() steps by one code point", () => {
  const { bind, log } = logging(["a😀"]);
  bind.next("a");
  assert.deepEqual(log, []);
  bind.next("😀");
  assert.deepEqual(log, ["a😀"]);
  assert.throws(() => bind.next("ab"), /not one character, use process/);
});

Deno.test("Bind resets its state before an action runs", () => {
  const { bind, log } = logging(["c"]);
  bind.map("ab", () => bind.process("c"));
  bind.map("xy", () => assert.fail("thrown"));
  bind.process("ab");
  assert.throws(() => bind.process("xy"), /thrown/);
  bind.process("c");
  assert.deepEqual(log, ["c", "c"]);
});

Deno.test("Bind.map() counts midway through a sequence", () => {
  const { bind, log, note } = logging(["ab"]);
  bind.process("a");
  bind.map("ab", () => log.push("new"));
  bind.process("ba");
  bind.unmap("ab");
  bind.map("ac", note);
  bind.process("c");
  assert.deepEqual(log, ["new", "ac"]);
});

Deno.test("Bind.map() refuses a prefix clash, naming both", () => {
  const { bind, log, note } = logging(["ab"]);
  assert.throws(() => bind.map("abc", note), {
    name: "RangeError",
    message:
      'Cannot map "abc": it extends the mapped "ab", set "timeout" to allow prefixes',
  });
  assert.throws(() => bind.map("a", note), /"a": it is a prefix of .*"ab"/);
  bind.process("abc");
  assert.deepEqual(log, ["ab", "?c"]);
});

Deno.test("Bind refuses bad arguments", () => {
  const bind = new Bind();
  assert.throws(() => bind.map("", () => {}), RangeError);
  assert.throws(() => bind.map("a", "quit" as never), /must be a function/);
  assert.throws(() => bind.process(1 as never), TypeError);
  assert.throws(() => new Bind("ab" as never), TypeError);
  assert.throws(() => new Bind({}, { timeout: -1 }), RangeError);
  assert.throws(
    () => new Bind({}, { timout: 1 } as never),
    /"timout".*timeout/,
  );
});

Deno.test("Bind.unmap() frees the sequence's prefixes", () => {
  const { bind, log, note } = logging(["abc", "x"]);
  bind.unmap("ab");
  bind.unmap("never");
  bind.process("abc");
  bind.unmap("abc");
  bind.process("a");
  bind.map("a", note);
  bind.process("ax");
  assert.deepEqual(log, ["abc", "?a", "a", "x"]);
});

Deno.test("Bind.reset() forgets a prefix, and eof() keeps it", () => {
  const { bind, log } = logging(["ab"]);
  bind.process("a");
  bind.eof();
  bind.process("ba\x1b[");
  bind.reset();
  bind.process("b");
  assert.deepEqual(log, ["ab", "?b"]);
});

Deno.test("Bind gives default an unknown escape sequence whole", () => {
  const unknown = [
    "\x1b[1;5C",
    "\x1b[[A",
    "\x1b[2$",
    "\x1bOP",
    "\x1b\x1b[A",
    "\x1b[<0;10;20M",
    "\x1b[?1;2$y",
    "\x1b]11;rgb:0/0/0\x07",
    "\x1bP>|term\x1b\\",
    "\x1b[200~q\r\x1b[A\x1b[201~",
    "\x1bq",
  ];
  const { bind, log } = logging(["\x1b[A", "q"]);
  for (const char of unknown.join("")) bind.next(char);
  assert.deepEqual(log, unknown.map((sequence) => `?${sequence}`));
});

Deno.test("Bind with a timeout takes the longest match", () => {
  const { bind, log } = logging(["a", "abc", "b", "\x1b", "\x1b[A"], {
    timeout: 60_000,
  });
  bind.process("abcabxaa\x1b[A\x1b[Z\x1bb");
  assert.deepEqual(
    log.splice(0),
    ["abc", "a", "b", "?x", "a", "a", "\x1b[A", "?\x1b[Z", "\x1b", "b"],
  );
  bind.process("ab");
  assert.deepEqual(log, []);
  bind.eof();
  assert.deepEqual(log, ["a", "b"]);
});

Deno.test("Bind with a timeout fires the shorter match after the pause", async () => {
  for (const [short, long] of [["g", "gg"], ["\x1b", "\x1b[A"]] as const) {
    const { promise, resolve } = Promise.withResolvers<string>();
    const bind = new Bind({ [short]: resolve, [long]: () => {} }, {
      timeout: 1,
    });
    bind.process(short);
    assert.equal(await promise, short);
  }
});

Deno.test("Bind.key() maps all spellings, or none on a clash", () => {
  const { bind, log, note } = logging(["\x1bOBx"]);
  bind.key("up", note);
  bind.key("ctrl+x ctrl+s", note);
  assert.throws(() => bind.key("down", note), RangeError);
  assert.throws(() => bind.key("hyper+a", note), /"hyper\+a" is not a key/);
  const keys = ["\x1b[A", "\x1bOA", "\x1b[1;1A", "\x18\x13", "\x1b[120;5u\x13"];
  bind.process(keys.join("") + "\x1b[B");
  assert.deepEqual(log, [...keys, "?\x1b[B"]);
});

Deno.test("Bind.key() needs a timeout for Esc beside arrows, not letters", () => {
  const { bind, log, note } = logging([]);
  bind.key("q", note);
  bind.key("escape", note);
  bind.key("enter", note);
  bind.process("q\x1b\r");
  assert.deepEqual(log, ["q", "\x1b", "\r"]);
  assert.throws(() => bind.key("up", note), /set "timeout"/);
});

Deno.test("Bind dispatches the same however the input is cut", async () => {
  const mapped = ["a", "éb", "\x1b[A", "\x1bOP", "😀"];
  const pieces = [...mapped, "é", "x", "\x1b[1;5C", "\x1b\x1b[B", "\x1bx"];
  pieces.push("\x1b[200~a\x1b[201~", "\x1b]0;t\x1b\\", "\x1b[12", "\r");
  for (let seed = 0; seed < 100; seed++) {
    const random = new Random(seed);
    const text = random.list(1, 30, () => random.pick(pieces)).join("") + "\r";
    const [whole, stepped, heard] = [1, 2, 3].map(() => logging(mapped));
    whole!.bind.process(text);
    for (const char of text) stepped!.bind.next(char);
    await heard!.bind.listen(streamOf(...random.cut(encode(text), 4)));
    assert.deepEqual(stepped!.log, whole!.log, `seed ${seed}`);
    assert.deepEqual(heard!.log, whole!.log, `seed ${seed}`);
  }
});

Deno.test("Bind.listen() awaits async actions in turn", async () => {
  const { bind, log } = logging(["b"]);
  bind.map("a", async () => {
    await new Promise((resolve) => setTimeout(resolve));
    log.push("a");
  });
  await bind.listen(streamOf("abab"));
  assert.deepEqual(log, ["a", "b", "a", "b"]);
});

Deno.test("Bind.listen() settles a waiting match at a pause or the end", async () => {
  const terminal = new FakeTerminal();
  const { bind, log } = logging(["gg"], { timeout: 1 });
  bind.map("g", () => (log.push("g"), bind.unlisten(terminal.input)));
  await Promise.all([bind.listen(terminal.input), terminal.type("ggg")]);
  await bind.listen(streamOf("g"));
  assert.deepEqual(log, ["gg", "g", "g"]);
});

Deno.test("Bind.listen() rejects with an action's error, and lets go", async () => {
  const terminal = new FakeTerminal();
  const bind = new Bind({ a: () => Promise.reject(new Error("failed")) });
  const rejected = assert.rejects(bind.listen(terminal.input), /failed/);
  assert.equal(terminal.modes().raw, true);
  await terminal.press("a");
  await rejected;
  assert.equal(terminal.modes().raw, false);
});

Deno.test("Bind.listen() rejects with the input's error", async () => {
  const input = { read: () => Promise.reject(new Error("reset")) };
  await assert.rejects(new Bind().listen(input), /reset/);
  await assert.rejects(new Bind().listen("stdin" as never), TypeError);
});

Deno.test("Bind.unlisten() leaves a stream open, unlocked and unread", async () => {
  const { readable, writable } = new TransformStream<Uint8Array>();
  const writer = writable.getWriter();
  const { bind, log } = logging(["a"]);
  const listening = bind.listen(readable);
  await writer.write(encode("a"));
  await new Promise((resolve) => setTimeout(resolve));
  bind.unlisten(readable);
  await listening;
  writer.write(encode("mine"));
  assert.deepEqual((await readable.getReader().read()).value, encode("mine"));
  assert.deepEqual(log, ["a"]);
});

Deno.test("Bind.unlisten() hands a pending read to the next listener", async () => {
  const terminal = new FakeTerminal();
  const [first, second] = [logging([]), logging([])];
  const listening = first.bind.listen(terminal.input);
  await terminal.type("a");
  first.bind.unlisten(terminal.input);
  await listening;
  await terminal.type("b");
  await Promise.all([second.bind.listen(terminal.input), terminal.end()]);
  assert.deepEqual([first.log, second.log], [["?a"], ["?b"]]);
});

Deno.test("Bind.key() maps a mouse button wherever it is pressed", () => {
  const reports: string[] = [];
  const bind = new Bind({}, { mouse: true });
  bind.key("wheelup", (report) => reports.push(report));
  bind.process("\x1b[<64;10;2M\x1b[<65;10;2M\x1b[<64;1;1M");
  assert.deepEqual(reports, ["\x1b[<64;10;2M", "\x1b[<64;1;1M"]);
});

Deno.test("Bind.listen() asks a fake terminal for pastes and clicks, like a real one", async () => {
  const terminal = new FakeTerminal();
  const fired: string[] = [];
  const bind = new Bind({ q: () => fired.push("q") }, { mouse: true });
  bind.key("click", () => fired.push("click"));
  const listening = bind.listen(terminal.input);
  await terminal.paste("qq");
  await terminal.click({ line: 0, column: 0 });
  await Promise.all([listening, terminal.end()]);
  assert.deepEqual([fired, terminal.modes().mouse], [["click"], false]);
});
