import { GnuScreen } from "./terminals/screen.ts";
import {
  CURSOR_STEPS,
  runSteps,
  SCREEN_STEPS,
  SCROLLBACK_STEPS,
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
  await runSteps(context, terminal, STEPS);
});

Deno.test("The widgets work in xterm.js", async (context) => {
  await using terminal = await XtermJs.start();
  await runSteps(context, terminal, { ...STEPS, ...WIDTH_STEPS });
});
