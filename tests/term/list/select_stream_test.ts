// @ts-nocheck Tests need no type annotations.
import { multiSelect, select } from "@telex/telex/term";
import assert from "node:assert/strict";
import { PassThrough } from "node:stream";
import { AT_REST, numbered, setUp, streamOf } from "../helpers.ts";
import { slow } from "../../slow.ts";

/** A stream of entries that the test adds to. */
function source() {
  const state = { cancelled: false };
  const stream = new ReadableStream({
    start: (controller) => void (state.controller = controller),
    cancel: () => void (state.cancelled = true),
  });
  return Object.assign(state, {
    stream,
    add: (...entries) => entries.forEach((e) => state.controller.enqueue(e)),
  });
}

const iterable = (iterator) => ({ [Symbol.asyncIterator]: () => iterator });

Deno.test("select() paints before a stream gives anything, and counts what arrives", async () => {
  const { terminal, io } = setUp();
  const entries = source();
  const choice = select(entries.stream, io);
  await terminal.waitFor("Waiting for entries");
  await terminal.press("enter");
  entries.add("apple", ["banana", 2]);
  await terminal.waitFor("banana");
  assert.match(terminal.screen()[0], /^\? Choose type to filter {2}[⠀-⣿] 2$/);
  await terminal.waitFor("⠹ 2");
  await terminal.type("an");
  entries.add("mango", "kiwi");
  entries.controller.close();
  await terminal.waitFor("an   2/4");
  await terminal.type("an\r");
  assert.equal(await choice, 2);
});

Deno.test("The selection and marks stay on their entries while better ones arrive", async () => {
  for (const options of [{ query: "ab" }, { reverse: true }]) {
    const { terminal, io } = setUp();
    const entries = source();
    const choice = multiSelect(entries.stream, { ...io, ...options });
    entries.add(...numbered(3, "xaxb "));
    await terminal.waitFor("xaxb 2");
    await terminal.press("down", "tab");
    entries.add(...numbered(50, "ab "));
    // The spinner's frames show the new total before the rows are taken in.
    await terminal.waitFor("↑ 45 more");
    assert.match(terminal.screen()[0], options.query ? / 53\/53 / : / 53 /);
    assert(terminal.screen().includes("❯ ◉ xaxb 1"));
    await terminal.press("home", "tab", "enter");
    assert.deepEqual(await choice, [
      "xaxb 1",
      options.query ? "ab 0" : "ab 49",
    ]);
    assert(entries.cancelled);
  }
});

Deno.test("Until the user moves, the best match so far is selected", async () => {
  const { terminal, io } = setUp();
  const entries = source();
  const choice = select(entries.stream, { ...io, query: "ab" });
  entries.add("xaxb");
  await terminal.waitFor("❯ xaxb");
  entries.add("ab");
  await terminal.waitFor("❯ ab");
  await terminal.press("enter");
  assert.equal(await choice, "ab");
});

Deno.test("The entries of `initial` are chosen as they arrive", async () => {
  for (
    const [ask, initial, shown, answer] of [
      [select, "b", "❯ b", "b"],
      [multiSelect, ["b", "never"], "◉ b", ["b"]],
    ]
  ) {
    const { terminal, io } = setUp();
    const entries = source();
    const choice = ask(entries.stream, { ...io, initial });
    entries.add("a");
    await terminal.waitFor("❯");
    entries.add("b", "c");
    await terminal.waitFor(shown);
    await terminal.press("enter");
    assert.deepEqual(await choice, answer);
  }
});

Deno.test("A source that never waits leaves keys live, and is closed", async () => {
  for (
    const wrap of [(result) => result, (result) => Promise.resolve(result)]
  ) {
    const { terminal, io } = setUp();
    let count = 0;
    let closed = 0;
    const choice = select(
      iterable({
        next: () => wrap({ value: `n${count++}` }),
        return: () => closed++,
      }),
      io,
    );
    await terminal.waitFor("n1");
    await terminal.press("down", "enter");
    assert.equal(await choice, "n1");
    assert(count < 12_000_000);
    assert.equal(closed, 1);
  }
});

slow.test("A source that never ends is read up to the limit, and the list says so", async () => {
  for (const [value, count] of [["y", 12_000_000], ["y".repeat(1e6), 1001]]) {
    const { terminal, io } = setUp();
    const closed = Promise.withResolvers();
    const choice = select(
      iterable({ next: () => ({ value }), return: closed.resolve }),
      io,
    );
    await closed.promise;
    await terminal.waitFor("Too many to read all");
    assert.equal(terminal.screen()[0], `? Choose type to filter  ${count}`);
    await terminal.press("end", "enter");
    assert.equal(await choice, value);
  }
});

Deno.test("An empty or failing source rejects, with the terminal restored", async () => {
  async function* failing() {
    yield "a";
    throw new Error("disk on fire");
  }
  for (const accessible of [false, true]) {
    for (
      const [entries, error] of [
        [ReadableStream.from([]), /it is empty/],
        [ReadableStream.from([{ separator: true }]), /no entry can be chosen/],
        [ReadableStream.from(["a", 7]), /entry 1 is 7/],
        [failing(), /disk on fire/],
      ]
    ) {
      const { terminal, io } = setUp();
      await assert.rejects(select(entries, { ...io, accessible }), error);
      assert.deepEqual(terminal.modes(), AT_REST);
    }
  }
});

Deno.test("A stream that is waiting is cancelled, however the call ends", async () => {
  const { terminal, io } = setUp();
  const early = source();
  await select(early.stream, { ...io, input: streamOf() });
  assert(early.cancelled);

  const node = new PassThrough({ objectMode: true });
  const choice = select(node, io);
  node.write("a");
  await terminal.waitFor("❯ a");
  await Promise.all([choice, terminal.press("enter")]);
  assert(node.destroyed);

  for (const accessible of [false, true]) {
    const entries = source();
    const signal = AbortSignal.timeout(100);
    await assert.rejects(
      select(entries.stream, { ...io, accessible, signal }),
      { name: "TimeoutError" },
    );
    assert(entries.cancelled);
  }
});
