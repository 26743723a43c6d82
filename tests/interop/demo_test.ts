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

Deno.test("The demo shows a message in colour unless NO_COLOR is set", async () => {
  const demo = quote(`${import.meta.dirname}/../../examples/demo.ts`);
  for (const value of ["", "1"]) {
    await using tmux = await Tmux.start();
    await tmux.run(
      `NO_COLOR=${value} ${
        quote(Deno.execPath())
      } run --allow-net=127.0.0.1 ${demo}`,
    );
    await tmux.waitFor("Nightly build passed");
    await tmux.press("Enter");
    await tmux.waitFor("Nothing left this machine");
    const styled = (await tmux.screen({ styled: true })).join();
    assert.equal(/\[3[1-7]mFrom/.test(styled), value === "");
    assert.equal(/\[3[1-7]m/.test(styled), value === "");
  }
});
