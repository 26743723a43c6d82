// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { assertEnds, count, open, pidOf, scene } from "./scene.ts";
import { quote } from "./tmux.ts";

Deno.test("select() filters real keys, resizes, and leaves one line", async () => {
  await using tmux = await open(`seq 30; ${scene("select")}`);
  await tmux.waitFor("esc cancel");
  await tmux.resize({ columns: 25, rows: 10 });
  await tmux.waitFor((rows) => count(rows, "…") >= 6 && count(rows, "❯") === 1);
  await tmux.resize({ columns: 80, rows: 24 });
  await tmux.waitFor("esc cancel");
  await tmux.type("ber 17");
  await tmux.waitFor("1/40");
  await tmux.press("Enter");
  const rows = await assertEnds(tmux, 0);
  assert.equal(count(rows, "✓ pid"), 1);
  assert.equal(count(rows, "number 17"), 2);
});

Deno.test("select() finds a click from the terminal's own cursor report", async () => {
  await using tmux = await open(`seq 3; ${scene("select")}`);
  await tmux.waitFor("esc cancel");
  assert.equal(await tmux.format("#{mouse_any_flag}"), "1");
  await tmux.type("\x1b[<0;5;7M\x1b[<0;5;7m");
  await tmux.waitFor("❯ a label of some length, number 2");
  await tmux.type("\x1b[<65;5;7M\r");
  assert.match((await assertEnds(tmux, 0)).join(), /chose .* number 3/);
});

Deno.test("select() gives the mouse back however it ends", async () => {
  for (const [way, status] of [["Escape", 0], ["C-c", 130], ["SIGTERM", 143]]) {
    await using tmux = await open(scene("select"));
    const pid = await pidOf(tmux);
    if (way === "SIGTERM") Deno.kill(pid, way);
    else await tmux.press(way);
    await assertEnds(tmux, status);
  }
});

Deno.test("multiSelect() needs no permission between two pipes", async () => {
  await using tmux = await open(`echo ant bee cat | ${scene("multi")} >out`);
  await tmux.waitFor("cat");
  await tmux.press("Space", "End", "Space", "Enter");
  await assertEnds(tmux, 0);
  assert.equal(
    await Deno.readTextFile(`${tmux.folder}/out`),
    "chose ant,cat\n",
  );
});

Deno.test("select() uses colours of its own unless NO_COLOR is set", async () => {
  for (const value of ["", "1"]) {
    await using tmux = await open(`NO_COLOR=${value} ${scene("select")}`);
    await tmux.waitFor("esc cancel");
    const styled = (await tmux.screen({ styled: true })).join();
    assert.equal(/\[3[1-7]m/.test(styled), value === "");
  }
});

Deno.test("select() asks by number under TERM=dumb, with the terminal's own editing", async () => {
  await using tmux = await open(
    `TERM=dumb ${scene("select", "--allow-env=TERM")}`,
  );
  await tmux.waitFor("Enter a number");
  await tmux.press("3", "9", "BSpace", "1", "Enter");
  const rows = await assertEnds(tmux, 0);
  assert.match(rows.join("\n"), /to cancel: 31\nchose .* number 30/);
});

Deno.test("multiSelect() shows a stream and a preview with no permission, and lets the process end", async () => {
  const program = fileURLToPath(import.meta.resolve("./programs/stream.ts"));
  await using tmux = await open(
    `${quote(Deno.execPath())} run --no-prompt ${quote(program)}`,
  );
  await tmux.waitFor("│ about entry 0");
  await tmux.press("Space", "Down");
  await tmux.waitFor("│ about entry 1");
  await tmux.press("S-Down");
  await tmux.waitFor("2-11/30");
  await tmux.resize({ columns: 40, rows: 24 });
  await tmux.waitFor((rows) => count(rows, "─ 2-") === 1 && !count(rows, "│"));
  await tmux.press("Space", "Enter");
  const rows = await assertEnds(tmux, 0);
  assert.equal(count(rows, "chose entry 0,entry 1"), 1);
});
