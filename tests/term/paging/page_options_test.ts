// @ts-nocheck Tests need no type annotations.
import { page, select } from "@telex/telex/term";
import assert from "node:assert/strict";
import { AT_REST, numbered, setUp, stopClock, streamOf } from "../helpers.ts";
import { slow } from "../../slow.ts";

const TEXT = numbered(101).slice(1).join("\n");

/** Pages on a screen of 60 by 6. `after` types keys and gives the screen. */
async function open(source, options = {}) {
  const { terminal, io } = setUp(60, 6);
  const closed = page(source, { ...io, ...options });
  async function after(keys) {
    do await terminal.type(keys); while (
      keys = "",
        terminal.screen().length < 6 ||
        terminal.screen()[5].includes("esc stops")
    );
    return terminal.screen();
  }
  await after("");
  async function quit() {
    await Promise.allSettled([closed, terminal.type("q")]);
    await closed;
  }
  return { terminal, closed, after, quit, [Symbol.asyncDispose]: quit };
}

function collector() {
  const chunks = [];
  return {
    text: () => chunks.join(""),
    writeSync: (bytes) => (
      chunks.push(new TextDecoder().decode(bytes)), bytes.length
    ),
  };
}

Deno.test("page() moves among several sources, each keeping its place", async () => {
  await using pager = await open([TEXT, streamOf("short"), "line 7\nlast"]);
  assert.match((await pager.after("/line 7\r"))[5], /\(1 of 3\)/);
  assert.match((await pager.after(":p"))[5], /No previous/);
  await pager.after(":n");
  await pager.terminal.waitFor("short");
  assert.match((await pager.after(":n"))[5], /\(3 of 3\)/);
  assert(pager.terminal.highlighted().includes("line 7"));
  assert.match((await pager.after(":n"))[5], /No next/);
  assert.equal((await pager.after("2:p"))[0], "line 7");
  assert.equal((await pager.after(":n"))[0], "short");
});

Deno.test("page() shows the other sources if one cannot be read, then rejects", async () => {
  const sources = ["a\r\n", { path: "missing" }, "b"];
  const pager = await open(sources);
  assert.match((await pager.after(":n"))[5], /^Cannot page "missing"/);
  assert.equal((await pager.after(":n"))[0], "b");
  await assert.rejects(pager.quit(), Deno.errors.NotFound);

  const output = collector();
  await assert.rejects(page(sources, { output }), Deno.errors.NotFound);
  assert.equal(output.text(), "a\r\nb");
});

Deno.test("page() cancels every stream, also one that was never shown", async () => {
  let cancelled = false;
  const stream = new ReadableStream({ cancel: () => void (cancelled = true) });
  await (await open([TEXT, stream])).quit();
  assert(cancelled);
});

Deno.test("page() starts at a line, the end or a match, in a text or a stream", async () => {
  for (const make of [(text) => text, streamOf]) {
    for (
      const [options, top] of [
        [{ start: 42 }, 42],
        [{ start: 1e9 }, 96],
        [{ start: "end" }, 96],
        [{ start: { search: "e 5." } }, 50],
        [{ start: { search: "LINE 9" } }, 1],
        [{ start: { search: "LINE 9" }, ignoreCase: true }, 9],
      ]
    ) {
      await using pager = await open(make(TEXT), options);
      assert.equal((await pager.after(""))[0], `line ${top}`);
    }
  }
});

Deno.test("page() keeps a header on top, and neither hides nor repeats a line", async () => {
  await using pager = await open(TEXT, { header: 2 });
  for (
    const [keys, lines] of [
      ["", [3, 4, 5]],
      ["kj", [4, 5, 6]],
      [" ", [6, 7, 8]],
      ["G", [98, 99, 100]],
      ["g", [3, 4, 5]],
      ["/line 50\r", [50, 51, 52]],
      ["99kj", [4, 5, 6]],
      ["&^line (1|77)$\r", [77]],
    ]
  ) {
    assert.deepEqual(
      (await pager.after(keys)).slice(0, 5).filter(Boolean),
      [1, 2, ...lines].map((number) => `line ${number}`),
    );
  }
  assert.match((await pager.after("#"))[1], /^ +2 line 2$/);
});

Deno.test("page() shifts a header with its table, and cuts one that is too tall", async () => {
  const table = numbered(20).map((row) => ".".repeat(60) + row).join("\n");
  await using wide = await open(table, { header: 1, wrap: false });
  const [header, first] = await wide.after("5j\x1b[C");
  assert.match(header + first, /line 0.*line 6$/);

  await using tall = await open(TEXT, { header: 50 });
  assert.deepEqual((await tall.after("j")).slice(2, 4), ["line 3", "line 5"]);
});

Deno.test("page() keeps the header of a stream whose start is dropped", async () => {
  const block = new TextEncoder().encode(`${"x".repeat(50)}\n`.repeat(20_000));
  const stream = ReadableStream.from(["NAME\n", ...Array(36).fill(block)]);
  await using pager = await open(stream, { header: 1 });
  const rows = await pager.after("G");
  assert.match(rows[0] + rows[5], /^NAME.*dropped/);
});

Deno.test("page() gives the user's keys a handle to read, move and end", async () => {
  const seen = [];
  const pager = await open([TEXT, TEXT], {
    keys: {
      j: (_, { index, line }) => seen.push([index, line]),
      x: (_, handle) => handle.move(3),
      y: (_, handle) => (handle.goTo({ search: "66" }), handle.notify("Hi")),
      z: (_, handle) => handle.done(),
    },
  });
  assert.equal((await pager.after("jxj:n20gj5xy"))[5], "Hi");
  assert.notEqual((await pager.after("j/j\r"))[5], "Hi");
  assert.deepEqual(seen, [[0, 1], [0, 4], [1, 20], [1, 66]]);
  await Promise.all([pager.closed, pager.terminal.type("z")]);
  assert.deepEqual(pager.terminal.modes(), AT_REST);
});

Deno.test("page() reloads a file that was changed in the middle", async () => {
  const path = Deno.makeTempFileSync();
  Deno.writeTextFileSync(path, TEXT);
  {
    const keys = { R: (_, handle) => handle.reload() };
    await using pager = await open({ path }, { keys });
    Deno.writeTextFileSync(path, TEXT.replace("line", "LINE"));
    assert.equal((await pager.after("R"))[0], "LINE 1");
  }
  Deno.removeSync(path);
});

slow.test("page() leaves the terminal alone until the first byte, and prints a late short text", async () => {
  const { terminal, io, writes } = setUp();
  const { readable, writable } = new TransformStream();
  const closed = page(readable, io);
  await new Promise((resolve) => setTimeout(resolve, 1100));
  assert.deepEqual([writes, terminal.modes()], [[], AT_REST]);
  using _ = stopClock();
  await streamOf("late\n").pipeTo(writable);
  await closed;
  assert.deepEqual(terminal.screen(), ["late"]);
});

Deno.test("page() pages a short text that is too wide, unless it wraps", async () => {
  await using pager = await open("x".repeat(61), { wrap: false });
  assert(pager.terminal.modes().alternateScreen);
  for (const [width, wrap] of [[60, false], [61, true]]) {
    const { terminal, io } = setUp(60, 6);
    await page("x".repeat(width), { ...io, wrap });
    assert.equal(terminal.screen().join("").length, width);
  }
});

Deno.test("page() sets tab stops, paged or printed", async () => {
  await using pager = await open(`a\tb\n${TEXT}`, { tabWidth: 4 });
  assert.equal(pager.terminal.screen()[0], "a   b");
  const { terminal, io } = setUp();
  await page("a\tb", { ...io, tabWidth: 3 });
  assert.deepEqual(terminal.screen(), ["a  b"]);
});

Deno.test("page() leaves its last rows on the screen if inline", async () => {
  const pager = await open(TEXT, { inline: true, start: 10 });
  assert(!pager.terminal.modes().alternateScreen);
  await pager.quit();
  assert.deepEqual(pager.terminal.screen(), numbered(15).slice(10));
});

Deno.test("page() names a bad source or option, and draws nothing", async () => {
  const { io, writes } = setUp();
  for (
    const [source, options, error] of [
      [[], {}, /at least one text/],
      [["a", 5], {}, /Cannot page 5/],
      ["a", { start: 0 }, /"start" to 0: .* "end" or { search }/],
      ["a", { start: { search: /x/ } }, /"start"/],
      ["a", { header: -1 }, /"header"/],
      ["a", { tabWidth: 0 }, /"tabWidth"/],
      ["a", { ignoreCase: "yes" }, /a boolean or "smart"/],
      ["a", { keys: { x: 1 } }, /must be a function/],
    ]
  ) await assert.rejects(page(source, { ...io, ...options }), error);
  assert.deepEqual(writes, []);
});

Deno.test("page() pages a short text while another widget is open", async () => {
  const { terminal, io } = setUp(60, 6);
  const keys = { "?": (_, { value }) => page(`About ${value}`, io) };
  const chosen = select(["apple", "pear"], { ...io, keys });
  await terminal.type("");
  const list = terminal.screen();
  await terminal.type("?");
  assert.equal(terminal.screen()[0], "About apple");
  await terminal.type("q");
  assert.deepEqual(terminal.screen(), list);
  await terminal.press("down", "enter");
  assert.equal(await chosen, "pear");
});

Deno.test("page() can be aborted while it waits for the first byte", async () => {
  const { terminal, io } = setUp();
  const controller = new AbortController();
  const silent = new ReadableStream({
    pull: () => controller.abort(new Error("Enough")),
  }, { highWaterMark: 0 });
  await assert.rejects(
    page(silent, { ...io, signal: controller.signal }),
    /Enough/,
  );
  assert.deepEqual(terminal.screen(), []);
});

Deno.test("A notification outlasts a search of its action that finds nothing", async () => {
  const { terminal, io } = setUp();
  const keys = {
    x(_, pager) {
      pager.notify("hi");
      pager.goTo({ search: "absent" });
      pager.move(1);
    },
  };
  const closed = page(numbered(50).join("\n"), { ...io, keys });
  await terminal.press("x");
  assert.equal(terminal.screen().at(-1), "hi");
  await terminal.press("q");
  await closed;
});
