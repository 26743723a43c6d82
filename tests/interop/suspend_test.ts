// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { requireProgram } from "./programs.ts";
import { assertEnds, count, open, pidOf } from "./scene.ts";
import { scene } from "./sharing.ts";
import { poll, type Tmux } from "./tmux.ts";

const MODES = "#{cursor_flag} #{alternate_on} #{mouse_any_flag}";

async function openAndSuspend(name: string, flags = "--allow-run") {
  const tmux = await open(scene(name, flags));
  await tmux.waitFor("└");
  await tmux.press("e");
  return tmux;
}

/** Answers the child, which must find the terminal as the shell left it. */
async function answer(tmux: Tmux): Promise<void> {
  await tmux.waitFor("word?");
  assert.equal(await tmux.format(MODES), "1 0 0");
  const before = await Deno.readTextFile(`${tmux.folder}/before`);
  assert.equal(await tmux.stty(), before);
  await tmux.type("jelly\r");
  await tmux.waitFor("read jelly");
}

/** Checks that the menu is back, once, and takes keys. Gives its last line. */
async function choose(tmux: Tmux): Promise<string> {
  await tmux.waitFor("└");
  assert.equal(await tmux.format(MODES), "0 0 1");
  await tmux.press("Down", "Enter");
  const rows = await assertEnds(tmux, 0);
  assert.equal(count(rows, "cherry"), 1, rows.join("\n"));
  return rows.find((row) => row.startsWith("chose"))!;
}

Deno.test("suspend() gives every key to an editor", async () => {
  requireProgram("vim.tiny", "vim-tiny");
  await using tmux = await openAndSuspend("editor");
  const text = "the quick brown fox jumps over the lazy dog";
  await tmux.waitFor("note.txt");
  for (const key of `i${text}`) await tmux.type(key);
  await tmux.type(` ${text}`);
  await tmux.press("C-c");
  await tmux.type(":wq\r");
  assert.match(await choose(tmux), /^chose banana/);
  const note = await Deno.readTextFile(`${tmux.folder}/note.txt`);
  assert.equal(note, `${text} ${text}\n`);
});

Deno.test("suspend() lets a prompt set raw mode and read synchronously", async () => {
  await using tmux = await openAndSuspend("secret", "--no-prompt");
  await tmux.waitFor("secret?");
  await tmux.type("jelly\r");
  assert.equal(await choose(tmux), "chose banana, got jelly");
});

Deno.test("suspend() lets Deno ask for a permission", async () => {
  await using tmux = await open(`WORD=jelly ${scene("permission", "")}`);
  await tmux.waitFor("└");
  await tmux.press("e");
  await tmux.waitFor("Allow?");
  // Deno discards what is typed in the first moments of its prompt.
  await new Promise((resolve) => setTimeout(resolve, 500));
  await tmux.type("y\r");
  await tmux.waitFor("Granted");
  assert.equal(await choose(tmux), "chose banana, got jelly");
});

Deno.test("suspend() restores the widget when its function throws", async () => {
  await using tmux = await openAndSuspend("throwing");
  await answer(tmux);
  assert.equal(await choose(tmux), "chose banana, got thrown");
});

for (const name of ["child", "blockingChild"]) {
  Deno.test(`suspend() leaves Ctrl+C to a ${name}`, async () => {
    await using tmux = await open(`trap : INT; ${scene(name, "--allow-run")}`);
    await tmux.waitFor("└");
    await tmux.press("e");
    await tmux.waitFor("word?");
    await tmux.press("C-c");
    assert.equal(await choose(tmux), "chose banana, got SIGINT");
  });
}

Deno.test("suspend() does not keep SIGTERM from ending the program", async () => {
  await using tmux = await open(scene("inner", "--allow-run"));
  const pid = await pidOf(tmux);
  await tmux.press("e");
  await tmux.waitFor("green");
  Deno.kill(pid, "SIGTERM");
  await assertEnds(tmux, 143);
});

Deno.test("suspend() lasts until the last of overlapping calls ends", async () => {
  await using tmux = await openAndSuspend("overlapping");
  await answer(tmux);
  assert.match(await choose(tmux), /^chose banana/);
});

Deno.test("suspend() lets a widget open inside it", async () => {
  await using tmux = await openAndSuspend("inner");
  assert.equal(count(await tmux.waitFor("green"), "cherry"), 0);
  // The cursor shows at the filter's caret, after "? Choose ".
  assert.equal(await tmux.format(`${MODES} #{cursor_x}`), "1 0 0 9");
  await tmux.press("Down", "Enter");
  await answer(tmux);
  assert.equal(await choose(tmux), "chose banana, got green");
});

Deno.test("suspend() does not bring back a widget that was aborted", async () => {
  await using tmux = await openAndSuspend("aborted");
  await answer(tmux);
  assert.equal(count(await assertEnds(tmux, 0), "cherry"), 0);
});

Deno.test("suspend() keeps an inner widget's modes when the outer is aborted", async () => {
  await using tmux = await openAndSuspend("abortedUnderInner");
  await tmux.waitFor("aborted");
  assert.equal(await tmux.format(MODES), "0 0 1");
  await tmux.press("Down", "Enter");
  assert((await assertEnds(tmux, 0)).includes("chose to abort, got green"));
});

Deno.test("suspend() redraws for a size that changed meanwhile", async () => {
  await using tmux = await openAndSuspend("pager");
  await tmux.waitFor("word?");
  await tmux.resize({ columns: 7 });
  await tmux.type("a\r");
  await tmux.waitFor((rows) => rows[0] === "┌─────┐" && rows[6] === "└─────┘");
  assert.equal(count(await tmux.screen(), "┌"), 1);
  await tmux.resize({});
  await tmux.waitFor("│text 4 │");
  await tmux.press("q");
  await assertEnds(tmux, 0);
});

Deno.test("suspend() stops Bind.listen() from reading", async () => {
  await using tmux = await open(scene("bind", "--allow-run"));
  await answer(tmux);
  await tmux.waitFor("listening");
  await tmux.press("q");
  await assertEnds(tmux, 0);
});

for (const name of ["denoHandler", "nodeHandler"]) {
  Deno.test(`A menu stays in its place when a ${name} takes SIGTERM`, async () => {
    await using tmux = await open(scene(name, "--allow-write"));
    Deno.kill(await pidOf(tmux), "SIGTERM");
    await poll(
      () => Deno.stat(`${tmux.folder}/handled`).catch(() => undefined),
      () => "The handler has not run",
    );
    // Long enough for a second signal, and for the menu to come back.
    await new Promise((resolve) => setTimeout(resolve, 500));
    await tmux.press("e");
    const calls = name === "nodeHandler" ? 1 : undefined;
    assert.equal(await choose(tmux), `chose banana, got ${calls}`);
  });
}
