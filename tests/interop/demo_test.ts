// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { quote, Tmux } from "./tmux.ts";

Deno.test("deno task demo opens the chosen message in the pager", async () => {
  await using tmux = await Tmux.start();
  await tmux.run(
    `cd ${quote(`${import.meta.dirname}/../..`)} && ${
      quote(Deno.execPath())
    } task demo; echo "status $?"`,
  );
  await tmux.waitFor("Nightly build passed");
  await tmux.press("C-z", "Down", "Enter");
  await tmux.waitFor("Anbei die Rechnung über 128,00 €.");
  await tmux.press("Enter", "q");
  const rows = await tmux.waitFor("status 0");
  assert.equal(rows.filter((row) => row.includes("Rechnung")).length, 1);
});
