// @ts-nocheck Tests need no type annotations.
import { multiSelect, select } from "@telex/telex/term";
import assert from "node:assert/strict";
import { arriving, AT_REST, setUp, streamOf } from "../helpers.ts";

const ABC = ["a", "b", "c"];
const notA = (value) => value !== "a" || "Not that one, as it is far too short";
const later = (validate) => async (answer) => {
  await new Promise((resolve) => setTimeout(resolve, 5));
  return validate(answer);
};

Deno.test("A refusal is wrapped in place of the hints, until the next key", async () => {
  for (const entries of [ABC, arriving(ABC), () => ABC]) {
    const { terminal, io } = setUp(24, 14);
    const choice = select(entries, {
      ...io,
      validate: notA,
      height: 3,
      preview: (value) => `about ${value}`,
    });
    await terminal.waitFor("about a");
    await terminal.press("enter");
    assert.deepEqual(terminal.screen().slice(-2), [
      "  Not that one, as it is",
      "  far too short",
    ]);
    await terminal.press("down");
    assert.match(terminal.screen().at(-1), /enter choose/);
    await terminal.press("enter");
    assert.equal(await choice, "b");
  }
});

Deno.test("Keys that are typed ahead wait for `validate`, and the rest reach the next prompt", async () => {
  for (const validate of [notA, later(notA)]) {
    const io = { ...setUp().io, input: streamOf("\r\x1b[B\rc\r") };
    assert.equal(await select(ABC, { ...io, validate }), "b");
    assert.equal(await select(ABC, { ...io, validate }), "c");
  }
});

Deno.test("multiSelect() validates all the values, after `required`", async () => {
  for (
    const [accessible, keys] of [[false, "\r \r\x1b[B \r"], [
      true,
      "\n1\n1 2\n",
    ]]
  ) {
    const seen = [];
    const { io, writes } = setUp();
    const validate = later((
      values,
    ) => (seen.push(values), values.length < 2 ? "Two, please" : undefined));
    const chosen = await multiSelect(ABC, {
      ...io,
      input: streamOf(keys),
      required: true,
      accessible,
      validate,
    });
    assert.deepEqual([chosen, seen], [["a", "b"], [["a"], ["a", "b"]]]);
    assert.match(writes.join(""), /Two, please/);
  }
});

Deno.test("Esc cancels a slow `validate`, aborts its signal, and ignores its end", async () => {
  const { terminal, io } = setUp();
  const verdict = Promise.withResolvers();
  const signals = [];
  const validate = (_, { signal }) => (signals.push(signal), verdict.promise);
  const choice = select(ABC, { ...io, validate });
  await terminal.press("enter", "enter", "down");
  await terminal.waitFor("Checking, esc cancels");
  assert.equal(terminal.screen()[1], "❯ a");
  await terminal.press("escape");
  assert.equal(await choice, undefined);
  assert.deepEqual(signals.map(({ aborted }) => aborted), [true]);
  verdict.reject(new Error("late"));
  await terminal.press("x");
  assert.deepEqual([terminal.screen(), terminal.modes()], [[
    "✗ Choose · cancelled",
  ], AT_REST]);
});

Deno.test("A `validate` that throws, or gives a number, rejects with the terminal restored", async () => {
  const fail = () => {
    throw new Error("down");
  };
  for (const accessible of [false, true]) {
    for (
      const [validate, error] of [[fail, /down/], [later(fail), /down/], [
        () => 1,
        /gave 1, give a string/,
      ]]
    ) {
      const { terminal, io } = setUp();
      const rejected = assert.rejects(
        select(ABC, { ...io, validate, accessible }),
        error,
      );
      await terminal.type(accessible ? "1\r" : "\r");
      await rejected;
      assert.deepEqual(terminal.modes(), AT_REST);
    }
  }
});

Deno.test("An abort ends a `validate` that never does", async () => {
  for (const accessible of [false, true]) {
    const controller = new AbortController();
    const validate = () => (controller.abort("why"), new Promise(() => {}));
    const input = streamOf(accessible ? "1\r" : "\r");
    const choice = select(ABC, {
      ...setUp().io,
      input,
      validate,
      accessible,
      signal: controller.signal,
    });
    assert.equal(await choice.catch((reason) => reason), "why");
  }
});

Deno.test("`fallback` is the answer only where there is no terminal", async () => {
  const io = { ...setUp().io, input: streamOf("\r") };
  assert.equal(await select(ABC, { ...io, fallback: "c" }), "a");
  assert.equal(await select(ABC, { ...io, fallback: "c" }), undefined);
  await assert.rejects(
    multiSelect(ABC, { ...io, fallback: "c" }),
    /"fallback" to "c": it must be an array/,
  );

  const script = `
    import { multiSelect, select } from "${
    import.meta.resolve("@telex/telex/term")
  }";
    let cancelled = false;
    const stream = new ReadableStream({ cancel: () => void (cancelled = true) });
    const fails = (options) => select(["a"], options).catch(({ message }) => message.slice(0, 16));
    console.log(JSON.stringify([
      await select({ yes: true, no: false }, { fallback: false, validate: () => "never" }),
      await multiSelect(stream, { fallback: [] }),
      cancelled,
      await select([["none", null]], { fallback: null }),
      await fails({ fallback: null }),
      await fails({ fallback: "a", hieght: 1 }),
    ]));`;
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: [
      "run",
      "--no-prompt",
      `data:text/javascript,${encodeURIComponent(script)}`,
    ],
    stdin: "null",
  }).output();
  assert.deepEqual(JSON.parse(new TextDecoder().decode(stdout)), [
    false,
    [],
    true,
    null,
    "Cannot read keys",
    'Cannot set "hieg',
  ]);
});

Deno.test("A refusal shows on three rows, in place of the count", async () => {
  const { terminal, io } = setUp(40, 3);
  const choice = select(ABC, { ...io, validate: () => false });
  await terminal.press("enter");
  assert.deepEqual(terminal.screen().slice(1), [
    "❯ a",
    "  That answer is not accepted",
  ]);
  await terminal.end();
  assert.equal(await choice, undefined);
});

Deno.test("The pointer stays on the entry that is being checked, as better matches arrive", async () => {
  const { terminal, io } = setUp();
  const { readable, writable } = new TransformStream();
  const writer = writable.getWriter();
  const verdict = Promise.withResolvers();
  const choice = select(readable, {
    ...io,
    query: "a",
    validate: () => verdict.promise,
  });
  await writer.write("xax");
  await terminal.waitFor("❯ xax");
  await terminal.press("enter");
  await writer.write("a");
  await terminal.waitFor("2/2");
  assert.deepEqual(terminal.screen().slice(1, 3), ["  a", "❯ xax"]);
  verdict.resolve();
  assert.equal(await choice, "xax");
});
