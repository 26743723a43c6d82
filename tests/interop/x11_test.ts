// @ts-nocheck Tests need no type annotations.

// TELEX_TERMINALS=alacritty,st chooses other rows of `X11_PROGRAMS`.
// st fails the step on CJK text: it never joins a row that ends in a wide character.

import {
  runSteps,
  SCREEN_STEPS,
  SCROLLBACK_STEPS,
  TOP_RESIZE_STEPS,
  WIDTH_STEPS,
} from "./terminals/steps.ts";
import { startDisplay, X11Terminal } from "./terminals/x11.ts";
import { X11_PROGRAMS } from "./terminals/x11_programs.ts";

const NAMES = Deno.env.get("TELEX_TERMINALS") || "xterm,vte,kitty";

Deno.test("The widgets work in X11 terminals", async (context) => {
  await using display = await startDisplay();
  for (const name of NAMES.split(",")) {
    await context.step(name, async (context) => {
      await using terminal = await X11Terminal.start(display, name);
      const { lacksScrollback, rewrapsUpwards } = X11_PROGRAMS[name]!;
      await runSteps(context, terminal, {
        ...SCREEN_STEPS,
        ...WIDTH_STEPS,
        ...!lacksScrollback && SCROLLBACK_STEPS,
        ...!lacksScrollback && !rewrapsUpwards && TOP_RESIZE_STEPS,
      });
    });
  }
});
