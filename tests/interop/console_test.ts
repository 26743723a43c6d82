// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { requireProgram, run } from "./programs.ts";
import { assertEnds, count, open } from "./scene.ts";
import { poll, quote, Tmux } from "./tmux.ts";

const PROGRAM = fileURLToPath(import.meta.resolve("./programs/logging.ts"));

const logging = (args) =>
  `${quote(Deno.execPath())} run --allow-read=. --allow-write=. ` +
  `${quote(PROGRAM)} ${args}`;
const logs = (length) => Array.from({ length }, (_, i) => `log ${i}`);
const logsIn = (rows) => rows.filter((row) => row.includes("log "));

/** The scrollback and the screen, with wrapped rows joined. */
async function history(tmux, ...flags) {
  const text = await tmux.command("capture-pane", "-pJ", "-S-", ...flags);
  return text.trimEnd().split("\n").map((row) => row.trimEnd());
}

/** Has the program print, and gives its process ID when it has. */
async function go(tmux, { wait = true } = {}) {
  await tmux.waitFor("item 4");
  await Deno.writeTextFile(`${tmux.folder}/go`, "");
  if (!wait) return;
  const read = () => Deno.readTextFile(`${tmux.folder}/done`).then(Number);
  return await poll(
    async () => await read().catch(() => 0) || false,
    async () => (await tmux.screen()).join("\n"),
  );
}

const close = (tmux, kind) => tmux.press(kind === "page" ? "q" : "Enter");

Deno.test("console.log() ten times a second goes above a list that is in use", async () => {
  await using tmux = await open(logging("ticks select"), { rows: 12 });
  for (let i = 1; i <= 4; i++) {
    await tmux.waitFor((rows) =>
      rows.includes(`log ${i * 4}`) && rows.at(-1).includes("esc cancel")
    );
    await tmux.press("Down");
    const rows = await tmux.waitFor((rows) =>
      rows.includes(`❯ item ${i}`) && rows.at(-1).includes("esc cancel")
    );
    assert.equal(count(rows, "❯"), 1);
    assert.equal(count(rows.slice(-6), "item "), 5);
  }
  await tmux.press("Enter");
  const total = Number(/item 4 after (\d+)/.exec(await assertEnds(tmux, 0))[1]);
  const rows = await history(tmux);
  assert.deepEqual(rows.slice(rows.indexOf("log 0")).slice(0, total + 1), [
    ...logs(total),
    "✓ Which? · item 4",
  ]);
  assert.equal(count(rows, "❯"), 0);
});

Deno.test("console.log() scrolls above a box at a lower line", async () => {
  await using tmux = await open(logging("ticks lower"));
  const rows = await tmux.waitFor((rows) =>
    /^log [1-9]\d$/.test(rows[5]) && rows.length === 13
  );
  assert.equal(logsIn(rows.slice(0, 6)).length, 6);
  assert.equal(count(rows.slice(7), "item "), 5);
  await tmux.press("Enter");
  const total = Number(/after (\d+)/.exec(await assertEnds(tmux, 0))[1]);
  assert.deepEqual(logsIn(await history(tmux)), logs(total));
});

Deno.test("console prints with every method what it does without a widget", async () => {
  const printed = async (kind) => {
    await using tmux = await open(`NO_COLOR= ${logging(`methods ${kind}`)}`);
    if (kind !== "none") await go(tmux), await close(tmux, kind);
    await assertEnds(tmux, 0);
    const rows = await history(tmux, "-e");
    const first = rows.findIndex((row) => row.endsWith("begin"));
    return rows.slice(first, rows.indexOf("end"))
      .filter((row) => !/Which|^ +at (?!everyMethod)/.test(row))
      .map((row) =>
        row.replace(/[\d.]+ms/, "").replace(/^ +(?=at |Trace)/, "")
      );
  };
  const plain = await printed("none");
  assert.ok(plain.length > 40 && plain.join().includes("\x1b[31mred"));
  assert.deepEqual(await printed("select"), plain);
  assert.deepEqual(await printed("page"), plain);
});

for (const kind of ["select", "page", "menu"]) {
  Deno.test(`console keeps the program's own methods around ${kind}`, async () => {
    await using tmux = await open(logging(`replaced ${kind}`));
    await go(tmux);
    await tmux.waitFor((rows) => count(rows, "item 0") === 1);
    await close(tmux, kind);
    assert.ok((await assertEnds(tmux, 0)).includes("changed warn true true"));
    assert.deepEqual(logsIn(await history(tmux)), [
      "log 0",
      "early log 1",
      "late log 2",
      "log 3",
    ]);
  });
}

for (const kind of ["page", "menu"]) {
  Deno.test(`console output held by ${kind} appears however it ends`, async () => {
    const ways = { close: 0, "C-c": 130, SIGTERM: 143, exit: 7, throws: 1 };
    for (const [way, status] of Object.entries(ways)) {
      const endsItself = way === "exit" || way === "throws";
      const scene = endsItself ? way : "some";
      await using tmux = await open(logging(`${scene} ${kind}`));
      const pid = await go(tmux, { wait: !endsItself });
      if (!endsItself) assert.deepEqual(logsIn(await history(tmux)), []);
      if (way === "close") await close(tmux, kind);
      if (way === "C-c") await tmux.press(way);
      if (way === "SIGTERM") Deno.kill(pid, way);
      const rows = await assertEnds(tmux, status);
      assert.deepEqual(logsIn(rows), logs(endsItself ? 1 : 2), way);
    }
  });

  Deno.test(`console output beyond what ${kind} holds is printed, not lost`, async () => {
    await using tmux = await open(logging(`flood ${kind}`), { columns: 1100 });
    await go(tmux);
    await tmux.waitFor("item 4");
    assert.ok(Number(await tmux.format("#{history_size}")) > 900);
    await close(tmux, kind);
    await assertEnds(tmux, 0);
    assert.deepEqual(logsIn(await history(tmux)), logs(1500));
  });
}

Deno.test("console output that is held appears at Ctrl+Z, and only then", async () => {
  await using tmux = await Tmux.start();
  await tmux.run(logging("some page"));
  await go(tmux);
  await tmux.press("C-z");
  assert.deepEqual(logsIn(await tmux.waitForPrompt()), logs(2));
  await tmux.type("fg\r");
  await tmux.waitFor("item 4");
  await tmux.press("q");
  assert.deepEqual(logsIn(await tmux.waitForPrompt()), logs(2));
});

Deno.test("console output held by an inner widget appears when that closes", async () => {
  await using tmux = await open(logging("some nested"));
  await tmux.waitFor("outer");
  await tmux.press("v");
  await go(tmux);
  await tmux.press("q");
  const rows = await tmux.waitFor((rows) =>
    rows.includes("log 1") && count(rows, "outer") === 1
  );
  assert.deepEqual(rows.slice(0, 2), logs(2));
  assert.equal(rows.length, 5);
});

Deno.test("console is the plain one inside suspend(), after what was held", async () => {
  await using tmux = await open(logging("suspended page"));
  await go(tmux, { wait: false });
  await tmux.waitFor("Inner?");
  await tmux.press("Enter");
  await go(tmux);
  await tmux.press("q");
  assert.deepEqual((await assertEnds(tmux, 0)).slice(0, 5), [
    ...logs(2),
    "✓ Inner? · yes",
    "log 2",
    "log 3",
  ]);
});

Deno.test("No write is lost or repeated on a slow terminal after su", async () => {
  const python = requireProgram("python3", "python3");
  const slow = fileURLToPath(
    import.meta.resolve("./programs/slow_terminal.py"),
  );
  for (const args of ["sink page", "long page", "long select"]) {
    const folder = await Deno.makeTempDir();
    try {
      const command = [python, slow].map(quote).join(" ");
      const output = await run("sh", [
        "-c",
        `cd ${quote(folder)} && ${command} ${logging(args)}`,
      ]);
      assert.deepEqual(output.match(/log \d+/g), logs(9000), args);
    } finally {
      await Deno.remove(folder, { recursive: true });
    }
  }
});

Deno.test("console.log() into a pipe is not held by a widget on stderr", async () => {
  await using tmux = await open(`${logging("some select")} | cat >out`);
  await go(tmux);
  const read = () => Deno.readTextFile(`${tmux.folder}/out`);
  await poll(async () => await read() === "log 0\n", read);
  const rows = await tmux.waitFor((rows) =>
    rows[0] === "log 1" && rows.length === 8
  );
  assert.equal(count(rows, "item "), 5);
});

Deno.test("process.stderr is the terminal, as Deno.stderr is", async () => {
  await using tmux = await open(logging("node select"));
  await go(tmux);
  await tmux.waitFor((rows) => rows[0] === "log 0" && rows.length === 8);
  await tmux.press("C-c");
  await assertEnds(tmux, 130);
});

for (const kind of ["select", "page", "menu", "pager"]) {
  Deno.test(`Ctrl+L repairs ${kind} after another process has written`, async () => {
    await using tmux = await open(logging(`some ${kind}`));
    await tmux.waitFor("item 4");
    // In the filter, and at the pager's prompt.
    if (kind !== "menu") await tmux.type(kind === "select" ? "tem" : "/tem");
    const typed = { select: "? tem", page: "/tem", pager: "/tem", menu: "4" };
    const intact = await tmux.waitFor(typed[kind]);
    const tty = await tmux.format("#{pane_tty}");
    await Deno.writeTextFile(tty, "\x1b[31mnoise\nnoise\nnoise");
    await tmux.waitFor("noise");
    await tmux.press("C-l");
    await tmux.waitFor((rows) => rows.join() === intact.join());
    assert.ok(!(await tmux.screen({ styled: true })).join().includes("[31m"));
  });
}

Deno.test("select() leaves no stale row when the window shrinks to one row", async () => {
  for (const columns of [80, 12]) {
    await using tmux = await open(`seq 30; ${logging("some select")}`);
    await tmux.waitFor("esc cancel");
    await tmux.resize({ columns, rows: 1 });
    await tmux.waitFor((rows) => rows[0].startsWith("?"));
    await new Promise((resolve) => setTimeout(resolve, 400));
    await tmux.resize({ columns: 80, rows: 24 });
    await tmux.waitFor("esc cancel");
    const rows = await history(tmux);
    assert.deepEqual(rows.slice(-8, -6), ["30", "? Which? type to filter"]);
  }
});
