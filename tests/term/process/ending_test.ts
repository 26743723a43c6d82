// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { AT_REST } from "../helpers.ts";
import { ATTRIBUTES, Program, until } from "./program.ts";

const ENDINGS = {
  "Ctrl+C": { key: "\x03", code: 130, errors: /^$/ },
  "SIGTERM": { key: "s", code: 143, errors: /^$/ },
  "Deno.exit()": { key: "x", code: 3, errors: /^$/ },
  "an uncaught error": { key: "t", code: 1, errors: /Error: thrown/ },
  "an unhandled rejection": { key: "r", code: 1, errors: /Error: rejected/ },
};

for (const [name, { key, code, errors }] of Object.entries(ENDINGS)) {
  Deno.test(`Menu restores the terminal and prints held text at ${name}`, async () => {
    await using program = new Program(0);
    const { terminal } = program;
    await until(() => terminal.screen().join().includes("banana"));
    const { raw, hiddenCursor, mouse } = terminal.modes();
    assert(raw && hiddenCursor && mouse);
    await program.type("p\x1b[B");
    await until(() => terminal.highlighted().join().includes("banana"));
    assert(!terminal.screen().join().includes("printed"));

    await program.type(key);
    const ending = await program.ending;
    assert.deepEqual(terminal.modes(), AT_REST);
    assert(terminal.screen().includes("printed"));
    assert.equal(ending.code, code);
    assert.match(ending.errors, errors);
  });
}

Deno.test("console.log() prints above an inline Menu, which stays whole", async () => {
  await using program = new Program("cursor");
  const { terminal } = program;
  await until(() => terminal.screen().join().includes("banana"));
  const menu = terminal.screen();
  await program.type(ATTRIBUTES.xterm);
  await program.type("pp\x1b[B");
  await until(() => terminal.highlighted().join().includes("banana"));
  assert.deepEqual(terminal.screen(), ["printed", "printed", ...menu]);
  await program.type("\r");
  assert.deepEqual(await program.ending, { code: 0, errors: "" });
  assert.equal(terminal.screen().at(-1), "chose banana");
  assert.deepEqual(terminal.modes(), AT_REST);
});

Deno.test("Menu prints held text as it closes, before what the program prints next", async () => {
  await using program = new Program(0);
  await program.type("pp\r");
  await program.ending;
  assert.deepEqual(
    program.terminal.screen().slice(-3),
    ["printed", "printed", "chose apple"],
  );
});

Deno.test("Text that an inner widget held is printed as that one closes", async () => {
  await using program = new Program("cursor");
  const { terminal } = program;
  await until(() => terminal.screen().join().includes("banana"));
  const menu = terminal.screen();
  await program.type(`${ATTRIBUTES.xterm}vph`);
  await until(() => terminal.screen().join().includes("Help"));
  assert(!program.written.includes("printed"));
  await program.type("qq\x1b[B");
  await until(() => terminal.highlighted().join().includes("banana"));
  assert.deepEqual(terminal.screen(), ["printed", ...menu]);
});
