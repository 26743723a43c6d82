// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { AT_REST } from "../helpers.ts";
import { ATTRIBUTES, Program, until } from "./program.ts";

const ENVIRONMENTS = [
  [{ LANG: "C" }, "+"],
  [{ LANG: "en_US.UTF-8", LC_ALL: "POSIX" }, "+"],
  [{ LANG: "C.UTF-8", TERM: "linux" }, "+"],
  [{ LANG: "C", LC_CTYPE: "de_DE.utf8", TERM: "xterm" }, "┌"],
  [{ LANG: "", TERM: "xterm" }, "┌"],
] as const;

for (const [env, corner] of ENVIRONMENTS) {
  Deno.test(`Menu has the corner ${corner} under ${JSON.stringify(env)}`, async () => {
    await using program = new Program(0, env);
    await until(() => program.terminal.screen().join().includes("banana"));
    assert.equal(program.terminal.screen()[0][0], corner);
  });
}

const GLUE = "\x1b[9999G  ";
const PROMPT_MARK = "\x1b]133;A";

// On Windows nothing is asked, as its console may answer in the terminal's place.
const ignore = Deno.build.os === "windows";

for (const [name, attributes] of Object.entries(ATTRIBUTES)) {
  Deno.test(
    `An inline Menu takes only the remedy for ${name}, and looks the same`,
    { ignore },
    async () => {
      await using program = new Program("cursor");
      const { terminal } = program;
      await until(() => program.written.includes("\x1b[>c"));
      const menu = terminal.screen();
      await program.type(`${attributes}\x1b[B`);
      await until(() => terminal.highlighted().join().includes("banana"));
      assert.deepEqual(terminal.screen(), menu);
      await program.type("\r");
      await program.ending;
      assert.deepEqual(terminal.screen(), [...menu, "chose banana"]);
      const { written } = program;
      assert.equal(written.includes(GLUE), name === "xterm.js");
      assert.equal(written.includes(PROMPT_MARK), name === "kitty");
      assert.equal(
        written.split(PROMPT_MARK).length,
        written.split("\x1b]133;C").length,
      );
    },
  );
}

Deno.test(
  "A Menu that closes at once keeps raw mode for the terminal's answer",
  { ignore },
  async () => {
    await using program = new Program("cursor");
    await program.type("\r");
    await until(() => program.written.includes("\x1b[?25h"));
    await program.ending;
    assert.match(program.written, /\?25h\0cooked\0chose apple/);
    assert.deepEqual(program.terminal.modes(), AT_REST);
  },
);
