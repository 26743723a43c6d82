// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { GnuScreen } from "./terminals/screen.ts";
import {
  CURSOR_STEPS,
  runSteps,
  scene,
  SCREEN_STEPS,
  SCROLLBACK_STEPS,
  TOP_RESIZE_STEPS,
  WIDTH_STEPS,
} from "./terminals/steps.ts";
import { TmuxTerminal } from "./terminals/tmux.ts";
import { XtermJs } from "./terminals/xterm_js.ts";

const STEPS = { ...SCREEN_STEPS, ...SCROLLBACK_STEPS, ...CURSOR_STEPS };

Deno.test("The widgets work in tmux", async (context) => {
  await using terminal = await TmuxTerminal.start();
  await runSteps(context, terminal, { ...STEPS, ...WIDTH_STEPS });
});

Deno.test("The widgets work in GNU screen", async (context) => {
  await using terminal = await GnuScreen.start();
  await runSteps(context, terminal, { ...STEPS, ...TOP_RESIZE_STEPS });
});

Deno.test("The widgets work in xterm.js", async (context) => {
  await using terminal = await XtermJs.start();
  await runSteps(context, terminal, {
    ...STEPS,
    ...WIDTH_STEPS,
    ...TOP_RESIZE_STEPS,
  });
});

Deno.test("A resize erases none of the user's rows where xterm.js rewraps the cursor's line", async () => {
  await using terminal = await XtermJs.start({ columns: 50, rows: 24 }, {
    reflowCursorLine: true,
  });
  await terminal.run(`seq -f 'mine %g' 10; ${scene("long")}`);
  await terminal.waitFor("esc cancel");
  await terminal.press("down");
  await terminal.waitFor("❯ label 2");
  await terminal.resize({ columns: 100, rows: 24 });
  const text =
    (await terminal.waitFor((lines) =>
      /label 6[ a-z]*end/.test(lines.join(""))
    )).join("\n");
  assert.equal(text.match(/mine/g).length, 10);
  assert.equal(text.match(/Choose/g).length, 1);
});
