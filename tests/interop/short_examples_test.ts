// @ts-nocheck Tests need no type annotations.

// Each file of examples/term in a terminal, with the flags that it names.

import { shortExamples } from "../examples/run.ts";
import { assertEnds, example, open } from "./scene.ts";

/** For each example, steps of a text to wait for and the keys to press then. */
const STEPS = {
  bind: [["Up and Down", "Up"], ["Volume 6", "C-x", "m"], ["Volume 0", "q"]],
  editor: [
    ["notes.txt", "n", "o", "t", "C-o"],
    ["edited ./notes.txt", "Enter"],
    [
      "You chose notes.txt",
    ],
  ],
  find_file: [["notes.txt", "d", "p"], ["two levels down", "Enter"], [
    "You chose a/deep.txt",
  ]],
  menu: [["Memory", "Down", "Enter"], ["target:", "Enter", "q"]],
  multi_select: [
    ["publish", "End", "Space", "Enter"],
    ["Mark test too", "Up", "Space", "Enter"],
    ["Running publish"],
  ],
  page: [["250 job 250 failed", "n"], ["500 job 500 failed", "q"]],
  select: [["shut down", "End"], ["Customers see", "Enter"], ["port 443"]],
  wizard: [
    ["Ein Server mit Routen.", "Up", "Enter"],
    ["◉ Kern · immer dabei", "C-a", "Enter"],
    ["Bitte nur eine Datenbank wählen.", "Tab", "Enter", "Enter"],
    ['{"kind":"cli","parts":["core","pg"],"git":true}'],
  ],
};

const SET_UP =
  "mkdir a; echo two levels down >a/deep.txt; echo x >notes.txt; export EDITOR='echo edited'";

for (const { name, flags } of shortExamples("term")) {
  Deno.test(`term/${name} does what it says, and restores the terminal`, async () => {
    await using tmux = await open(
      `${SET_UP}; ${example(`term/${name}`, flags.join(" "))}`,
    );
    for (const [text, ...keys] of STEPS[name]) {
      await tmux.waitFor(text);
      if (keys.length > 0) await tmux.press(...keys);
    }
    await assertEnds(tmux, 0);
  });
}
