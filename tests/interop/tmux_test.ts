// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import {
  assertEnds,
  assertModesOff,
  count,
  open,
  pidOf,
  scene,
} from "./scene.ts";
import { poll, quote, Tmux } from "./tmux.ts";

Deno.test("Menu is driven by real keys", async () => {
  await using tmux = await open(scene("menu"));
  await tmux.waitFor("cherry");
  await tmux.paste("x\n");
  await tmux.press("Down", "Down", "Up", "F5", "Enter");
  const rows = await assertEnds(tmux, 0);
  assert.match(rows[1]!, /^│apple +│$/);
  assert.equal(rows[6], "chose banana");
  const styled = await tmux.screen({ styled: true });
  assert.deepEqual(styled.map((row) => row.includes("[7m")).indexOf(true), 2);
});

Deno.test("Pager is driven by real keys", async () => {
  await using tmux = await open(scene("pager"));
  await tmux.waitFor("text 4");
  await tmux.press("NPage", "NPage", "Down", "PPage", "Enter");
  const rows = await assertEnds(tmux, 0);
  assert.deepEqual(rows.slice(0, 3), ["", "  ┌───────┐", "  │text 5 │"]);
});

const WAYS_OUT: [name: string, keys: string[], status: number][] = [
  ["Esc", ["Escape"], 0],
  ["done() from a timer", ["d"], 0],
  ["an abort", ["a"], 0],
  ["a throwing action", ["t"], 1],
  ["an uncaught error", ["u"], 1],
  ["an unhandled rejection", ["r"], 1],
  ["Deno.exit()", ["x"], 7],
  ["Ctrl+C", ["C-c"], 130],
];
for (const [name, keys, status] of WAYS_OUT) {
  Deno.test(`The terminal is restored after ${name}`, async () => {
    await using tmux = await open(scene("menu"));
    await tmux.waitFor("cherry");
    await tmux.press(...keys);
    await assertEnds(tmux, status);
  });
}

const SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGQUIT: 131, SIGTERM: 143 };
for (const [signal, status] of Object.entries(SIGNALS)) {
  Deno.test(`The terminal is restored after ${signal} in a nested widget`, async () => {
    await using tmux = await open(scene("menu"));
    const pid = await pidOf(tmux);
    await tmux.press("v");
    await tmux.waitFor("text 7");
    Deno.kill(pid, signal as Deno.Signal);
    await assertEnds(tmux, status);
  });
}

Deno.test("The terminal is restored when the main module throws", async () => {
  await using tmux = await open(scene("main"));
  await assertEnds(tmux, 1);
});

Deno.test("Ctrl+C interrupts an action that never ends", async () => {
  await using tmux = await open(scene("menu"));
  await tmux.waitFor("cherry");
  await tmux.press("v");
  await tmux.waitFor("text 7");
  await tmux.press("q", "s");
  await tmux.waitFor("cherry");
  await tmux.press("C-c");
  await assertEnds(tmux, 130);
});

Deno.test("A menu carries on if the program handles SIGINT itself", async () => {
  await using tmux = await open(scene("handler"));
  await tmux.waitFor("cherry");
  await tmux.press("C-c");
  // Wiping the screen shows when the menu has come back.
  await tmux.command("send-keys", "-R");
  await tmux.waitFor("cherry");
  await tmux.press("Down", "Enter");
  assert.ok((await assertEnds(tmux, 0)).includes("chose banana"));
});

Deno.test("Ctrl+Z restores the terminal, and fg repaints", async () => {
  // With the permission to, it stops the rest of its job as well.
  const wrapped = `sh -c ${quote(`${scene("inline", "--allow-run")}; true`)}`;
  for (const command of [scene("inline"), wrapped]) {
    await using tmux = await Tmux.start({ columns: 200, rows: 30 });
    const cooked = await tmux.stty();
    await tmux.run(command);
    await tmux.waitFor("number 4");
    await tmux.press("C-z");
    await tmux.waitFor("Stopped");
    await assertModesOff(tmux);
    await tmux.type("fg\r");
    await tmux.waitFor((rows) => count(rows, "number 4") === 2);
    assert.notEqual(await tmux.stty(), cooked);
    await tmux.press("Down", "Enter");
    await tmux.waitFor("chose a label of some length, number 1");
    await assertModesOff(tmux);
    assert.equal(await tmux.stty(), cooked);
  }
});

for (const next of ["prompt", "child"]) {
  Deno.test(`A ${next} gets every key after a menu`, async () => {
    for (const key of ["Escape", "a"]) {
      await using tmux = await open(scene(next, "--allow-run"));
      await tmux.waitFor("cherry");
      await tmux.press(key);
      await tmux.waitFor(next === "prompt" ? "name?" : "chose");
      await tmux.type("world\r");
      assert.ok((await assertEnds(tmux, 0)).includes("hello world"));
    }
  });
}

Deno.test("A menu ends with its input, and does not wait for a pipe's end", async () => {
  await using empty = await open(`${scene("menu")} </dev/null`);
  assert.ok((await assertEnds(empty, 0)).includes("chose undefined"));
  for (const [keys, chosen] of [["\\033[B\\n", "banana"], ["a", "to abort"]]) {
    await using piped = await open(
      `mkfifo keys; exec 3<>keys; printf '${keys}' >&3; ${scene("menu")} <keys`,
    );
    assert.ok((await assertEnds(piped, 0)).includes(`chose ${chosen}`));
  }
});

Deno.test("A read left on a pipe serves the next menu", async () => {
  await using tmux = await open(
    `mkfifo keys; exec 3<>keys; printf a >&3; ${scene("twice")} <keys`,
  );
  await tmux.waitFor("chose to abort");
  await Deno.writeTextFile(`${tmux.folder}/keys`, "\n");
  assert.match((await assertEnds(tmux, 0)).join(), /chose apple/);
});

Deno.test("A menu ends when its terminal goes away", async () => {
  await using tmux = await Tmux.start();
  // In a session of its own, the program is sent no SIGHUP.
  await tmux.run(`setsid -w sh -c ${quote(`${scene("menu")}; touch ended`)}`);
  await tmux.waitFor("cherry");
  await tmux.command("respawn-pane", "-k", "cat");
  await poll(
    () => Deno.stat(`${tmux.folder}/ended`).catch(() => undefined),
    () => "The program is still running",
  );
});

Deno.test("keyboard() reads the terminal when stdin is data", async () => {
  for (const permissions of ["", "--allow-read --allow-write"]) {
    await using tmux = await open(
      `echo a b c | ${scene("piped", permissions)}`,
    );
    await tmux.waitFor("└");
    await tmux.press("Down", "Enter");
    await tmux.waitFor((rows) => count(rows, "└") === 2);
    await tmux.press("End", "Enter");
    const rows = await assertEnds(tmux, 0);
    assert.deepEqual([rows[5], rows[11]], ["chose b", "chose c"]);
  }
});

Deno.test("A pager opens over a menu, which then comes back", async () => {
  await using tmux = await open(scene("menu"));
  const before = await tmux.waitFor("└");
  await tmux.press("v", "End");
  await tmux.waitFor("text 99");
  await tmux.press("q");
  await tmux.waitFor((rows) => rows.join() === before.join());
  await tmux.press("Enter");
  await assertEnds(tmux, 0);
});

Deno.test("An inline menu scrolls and resizes with no doubled or lost rows", async () => {
  await using tmux = await open(`seq 30; ${scene("inline")}`);
  await tmux.waitFor("number 4");
  for (const last of [1, 2, 3, 4, 5, 6]) {
    await tmux.press("Down");
    await tmux.waitFor(`number ${last}`);
  }
  const box = (await tmux.waitFor("└")).slice(-8);
  assert.deepEqual([box[0], count(box, "number")], ["30", 5]);
  assert.match(box[2]!, /number 2/);

  await tmux.resize({ columns: 20 });
  const narrow = await tmux.waitFor((rows) => count(rows, "…│") === 5);
  assert.deepEqual([narrow.at(-8), count(narrow, "┌")], ["30", 1]);
  await tmux.resize({ columns: 80 });
  await tmux.waitFor((rows) => rows.slice(-8).join() === box.join());
  await tmux.resize({ rows: 6 });
  await tmux.waitFor((rows) =>
    count(rows, "│a") === 3 && count(rows, "┌") === 1
  );
  await tmux.press("Enter");
  await assertEnds(tmux, 0);
});

Deno.test("A placed pager resizes with no doubled or lost rows", async () => {
  await using tmux = await open(scene("pager"));
  const before = await tmux.waitFor("└");
  await tmux.resize({ columns: 8, rows: 6 });
  const small = ["", "  ┌────┐", "  │tex…│", "  │tex…│", "  └────┘"];
  await tmux.waitFor((rows) => rows.join() === small.join());
  await tmux.resize({});
  await tmux.waitFor((rows) => rows.join() === before.join());
  await tmux.press("q");
  await assertEnds(tmux, 0);
});

Deno.test("Labels keep their border, and their controls to themselves", async () => {
  await using tmux = await open(scene("wide"));
  const rows = await tmux.waitFor("└");
  assert.equal(rows[1], "│日本語   │");
  assert.deepEqual(rows.slice(7, 9), ["│a       b│", "│red      │"]);
  assert.notEqual(await tmux.format("#{pane_title}"), "title");
  // Copy mode's cursor shows where tmux has put each right border.
  await tmux.command("copy-mode");
  for (let row = 0; row < rows.length; row++) {
    await tmux.press("-X", row === 0 ? "top-line" : "cursor-down");
    await tmux.press("-X", "end-of-line");
    assert.equal(await tmux.format("#{copy_cursor_x}"), "11", rows[row]);
  }
});

Deno.test("Bind.listen() names real keys, and takes a paste whole", async () => {
  await using tmux = await open(scene("bind"));
  await tmux.waitFor("listening");
  await tmux.press("C-Left", "F1", "M-x", "C-c");
  await tmux.paste("q");
  await tmux.press("Escape");
  await tmux.waitFor("escape");
  await tmux.press("q");
  assert.deepEqual((await assertEnds(tmux, 0)).slice(1, 7), [
    ...["ctrl+left", "f1", "alt+x", "mapped"],
    ...[JSON.stringify("\x1b[200~q\x1b[201~"), "escape"],
  ]);
});
