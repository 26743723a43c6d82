// @ts-nocheck Tests need no type annotations.
import { page, Pager } from "@telex/telex/term";
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { pathToFileURL } from "node:url";
import { Random } from "../../random.ts";
import {
  AT_REST,
  encode,
  numbered,
  setUp,
  stopClock,
  streamOf,
} from "../helpers.ts";
import { slow } from "../../slow.ts";

const TEXT = numbered(101).slice(1).join("\n");

/** A pager on a screen of 30 by 6, which must be quit by the end of the block. */
async function open(source, options = {}) {
  const stage = setUp(30, 6);
  const { terminal } = stage;
  const closed = page(source, { ...stage.io, ...options });
  while (!terminal.modes().alternateScreen) await terminal.type("");
  return {
    ...stage,
    closed,
    /** Types keys, and gives the screen once no progress shows. */
    async after(keys) {
      await terminal.type(keys);
      while (terminal.screen().at(-1).includes("esc stops")) {
        await terminal.type("");
      }
      return terminal.screen();
    },
    async [Symbol.asyncDispose]() {
      await terminal.type("q");
      await closed;
      assert.deepEqual([terminal.modes(), terminal.screen()], [AT_REST, []]);
    },
  };
}

function tempFile(content) {
  const path = Deno.makeTempFileSync();
  Deno.writeFileSync(path, Buffer.from(content));
  return { path, [Symbol.dispose]: () => Deno.removeSync(path) };
}

Deno.test("page() moves by the keys of less", async () => {
  await using pager = await open(TEXT, { title: "Title" });
  assert.deepEqual(pager.terminal.screen().slice(4), [
    "line 5",
    " Title · 4%  line 1 · h help",
  ]);
  for (
    const [keys, top] of [
      ["jj\rk", 3],
      [" f", 11],
      ["b", 7],
      ["dd", 11],
      ["u", 9],
      ["G", 96],
      ["j ", 96],
      ["g", 1],
      ["k", 1],
      ["42g", 42],
      ["7G", 7],
      ["10j", 17],
      ["50%", 51],
      ["0%", 1],
      ["100p", 96],
      ["5xg", 1],
      ["999g", 96],
      ["\x1b[H", 1],
      ["\x1b[<65;1;1M", 4],
    ]
  ) {
    assert.equal((await pager.after(keys))[0], `line ${top}`, keys);
  }
  assert.equal(
    (await pager.after("G")).at(-1),
    " Title · end  line 96 · h help",
  );
});

Deno.test("page() wraps by rows, or scrolls sideways", async () => {
  const long = [..."abcdef"].map((char) => char.repeat(30)).join("");
  await using pager = await open(`${long}\n${"x".repeat(29)}日本`);
  assert.equal((await pager.after("j"))[0], "b".repeat(30));
  assert.deepEqual((await pager.after("jjjj")).slice(2, 5), [
    "f".repeat(30),
    "x".repeat(29),
    "日本",
  ]);
  assert.deepEqual((await pager.after("w")).slice(0, 2), [
    `${"a".repeat(29)}…`,
    `${"x".repeat(29)}…`,
  ]);
  assert.deepEqual((await pager.after("\x1b[C\x1b[C")).slice(0, 2), [
    `${"b".repeat(29)}…`,
    " 本",
  ]);
  assert.equal((await pager.after("\x1b[C".repeat(20)))[0], "f".repeat(30));
  assert.equal(
    (await pager.after("\x1b[D".repeat(20) + "/de\r"))[0],
    `${"d".repeat(8)}${"e".repeat(21)}…`,
  );
});

Deno.test("page() numbers lines, however far away", async () => {
  await using pager = await open(
    `${"a long line ".repeat(3)}\n${"filler text\r\n".repeat(600_000)}last`,
    { lineNumbers: true },
  );
  assert.deepEqual(pager.terminal.screen().slice(0, 3), [
    "      1 a long line a long lin",
    "        e a long line",
    "      2 filler text",
  ]);
  await pager.after("G");
  await pager.terminal.waitFor(" 600002 last");
  assert.equal((await pager.after("345678g"))[0], " 345678 filler text");
  assert.equal((await pager.after("#"))[0], "filler text");
});

Deno.test("page() searches both ways, and highlights as one types", async () => {
  await using pager = await open(
    TEXT.replace("line 40", "li\x1b[31mne\x1b[0m\t4\b40"),
  );
  const { terminal, after } = pager;
  assert.equal((await after("/e [23]")).at(-1), "/e [23]");
  assert.deepEqual(terminal.highlighted(), ["e 2", "e 3", ""]);
  assert.equal((await after("\x15ine\\s40\r"))[0], "line    40");
  assert.equal(terminal.highlighted()[0], "ine    40");
  assert.equal((await after("n")).at(-1), "Not found below: ine\\s40");
  assert.equal((await after("?5$\r"))[0], "line 35");
  assert.equal((await after("nnN"))[0], "line 25");
  assert.equal((await after("/\r"))[0], "line 35");
  assert.equal((await after("/9[89]\rn")).at(-1), " end  line 96 · h help");
  assert.match((await after("n")).at(-1), /^Not found/);
  await terminal.press("escape");
  assert.deepEqual(terminal.highlighted(), [" end"]);
  assert.equal((await after("/x\x7f\x7fg"))[0], "line 1");
});

Deno.test("page() takes a paste as text in a search, and as nothing elsewhere", async () => {
  await using pager = await open(`${TEXT}\nq and a`);
  await pager.terminal.paste("q\nG");
  assert.equal((await pager.after("/"))[0], "line 1");
  await pager.terminal.paste("q\nand");
  assert.equal((await pager.after("\r"))[4], "q and a");
});

Deno.test("page() shows matching lines only, with their own numbers", async () => {
  await using pager = await open(numbered(100_000).join("\n"), {
    lineNumbers: true,
  });
  const rows = await pager.after("&7777$\r");
  assert.deepEqual(rows.slice(0, 2), [
    "   7778 line 7777",
    "  17778 line 17777",
  ]);
  assert.match(rows.at(-1), /&7777\$/);
  assert.equal((await pager.after("G"))[4], "  97778 line 97777");
  assert.match((await pager.after("&\r"))[1], /line 57778/);
  assert.deepEqual(
    (await pager.after("&none\r")).join(""),
    "No line matches, & and enter …",
  );
});

Deno.test("page() shows help that is made from its keys", async () => {
  await using pager = await open(TEXT);
  await pager.terminal.resize({ columns: 70, rows: 40 });
  const help = (await pager.after("jh")).join("\n");
  assert.match(help, /^down j e ctrl\+n ctrl\+e enter +one row down$/m);
  assert.doesNotMatch(help, /wheel/);
  assert.equal((await pager.after("q"))[0], "line 2");
});

Deno.test("page() prints a text that fits, with its controls made harmless", async () => {
  // A stream that takes long to end is paged, however short it is.
  using _ = stopClock();
  const text =
    "\x1b[31mred\nstill\x1b[0m\x1b[K\x1b]52;c;eA==\x07\nb\bbo\bo _\bu \0\x07\n";
  for (const source of [text, encode(text), streamOf(...text)]) {
    const { io, writes } = setUp(30, 6);
    await page(source, io);
    assert.equal(
      writes.join(""),
      "\x1b[31mred\x1b[0m\n\x1b[31mstill\x1b[0m\n\x1b[1mbo\x1b[0m \x1b[4mu\x1b[0m ␀␇\n",
    );
  }
});

Deno.test("page() copies the bytes where the output is no terminal", async () => {
  const bytes = new Random(1).bytes(200_000);
  using file = tempFile(bytes);
  for (const source of [{ path: file.path }, new Blob([bytes]).stream()]) {
    const chunks = [];
    await page(source, {
      output: new WritableStream({ write: (chunk) => void chunks.push(chunk) }),
    });
    assert.equal(Buffer.compare(Buffer.concat(chunks), bytes), 0);
  }
});

Deno.test("page() and Pager name what keeps them from a file, and draw nothing", async () => {
  const { io, writes, terminal } = setUp();
  const here = import.meta.dirname;
  for (
    const [path, name, message] of [[
      `${here}/missing`,
      "NotFound",
      /missing": there is no such file/,
    ], [here, "IsADirectory", /a directory/]]
  ) {
    await assert.rejects(page({ path }, io), { name, message });
    await assert.rejects(new Pager({ path }, io).interact(), { name, message });
  }
  await assert.rejects(page(7, io), /a string, bytes, a stream or/);
  await assert.rejects(
    page(TEXT, { ...io, encoding: "klingon" }),
    /"encoding"/,
  );
  assert.deepEqual([writes, terminal.modes()], [[], AT_REST]);
});

Deno.test("page() names the permission that it lacks", {
  permissions: { read: false },
}, async () => {
  await assert.rejects(
    page({ path: import.meta.filename }, setUp().io),
    /--allow-read/,
  );
});

slow.test("page() follows a file that grows, is truncated, and is replaced", async () => {
  using file = tempFile(TEXT);
  await using pager = await open({ path: file.path });
  const { terminal } = pager;
  assert.deepEqual((await pager.after("F")).slice(4), [
    "line 100",
    "Following, any key stops",
  ]);
  Deno.writeTextFileSync(file.path, " goes on\nadded\n", { append: true });
  await terminal.waitFor("added");
  assert.equal(terminal.screen()[3], "line 100 goes on");
  Deno.writeTextFileSync(file.path, "short\n");
  await terminal.waitFor("truncated");
  assert.equal(terminal.screen()[0], "short");
  Deno.writeTextFileSync(file.path, numbered(300, "longer ").join("\n"));
  await terminal.waitFor("longer 299");
  Deno.renameSync(file.path, `${file.path}.old`);
  Deno.writeTextFileSync(file.path, "rotated\n");
  await terminal.waitFor("rotated");
  Deno.removeSync(`${file.path}.old`);
});

Deno.test("page() follows a stream, and reports its failure at the end", async () => {
  let feed;
  const stream = new ReadableStream({
    start: (controller) => void (feed = controller),
  });
  feed.enqueue("first\n");
  const { terminal, closed } = await open(stream, { follow: true });
  feed.enqueue(encode(`${TEXT}\n`));
  await terminal.waitFor("line 100");
  await terminal.type("k");
  feed.enqueue("later\n");
  await terminal.type("");
  feed.error(new Error("Gone"));
  await terminal.type("G");
  await terminal.waitFor("stops short");
  assert.equal(terminal.screen()[4], "later");
  await Promise.all([assert.rejects(closed, /Gone/), terminal.type("q")]);
  assert.deepEqual(terminal.modes(), AT_REST);
});

Deno.test("page() reads an endless stream a bounded way ahead, and Esc stops a search", async () => {
  const block = encode("0123456789abcde\n".repeat(4096));
  let read = 0;
  let cancelled = false;
  const stream = new ReadableStream({
    pull: (controller) => (read += block.length, controller.enqueue(block)),
    cancel: () => void (cancelled = true),
  });
  {
    await using pager = await open(stream, { lineNumbers: true });
    const { terminal } = pager;
    await terminal.resize({ columns: 60 });
    await pager.after("jj");
    assert(read < 1.5e6);
    await terminal.type("/absent\rg");
    while (read < 40e6) await terminal.type("");
    assert.match(terminal.screen().at(-1), /^Searching \d+ MB, esc stops/);
    await terminal.press("escape");
    await terminal.waitFor("Stopped");
    const [top, , , , , status] = await pager.after("g");
    const dropped = Number(/first (\d+) MB dropped/.exec(status)[1]);
    assert(Math.abs(parseInt(top) * 16 / 1e6 - dropped) < 1);
    await terminal.type("G");
  }
  assert(cancelled && !stream.locked);
});

Deno.test("Pager shows a prompt in its lower rule, and lets users' keys outrank its own", async () => {
  const { terminal, io } = setUp(50, 40);
  let calls = 0;
  const pager = new Pager("a\nj\nc", {
    ...io,
    height: 1,
    keys: { j: () => calls++ },
  });
  const closed = pager.interact();
  await terminal.type("j/j|c");
  assert.deepEqual(terminal.screen(), ["┌─────┐", "│a    │", "└/j|c ┘"]);
  await terminal.type("\r");
  assert.deepEqual([terminal.screen(), calls], [["┌─┐", "│j│", "└─┘"], 1]);
  await terminal.type("hj");
  await terminal.press("down");
  assert.match(terminal.screen()[1], /down e ctrl\+n ctrl\+e +one row down/);
  await terminal.type("\r\r");
  await closed;
});

Deno.test("Pager.text() swaps files and streams while open, and lets go of each", async () => {
  using file = tempFile("from a file");
  const { terminal, io } = setUp();
  const stream = streamOf("from a ", "stream");
  const pager = new Pager(stream, io);
  const closed = pager.interact();
  await terminal.waitFor("│from a stream│");
  assert.throws(
    () => pager.text({ path: `${file.path}.missing` }),
    /no such file/,
  );
  pager.text({ path: pathToFileURL(file.path) });
  await terminal.waitFor("│from a file│");
  await Promise.all([closed, terminal.press("enter")]);
  assert(!stream.locked);
  await Promise.all([pager.interact(), terminal.press("enter")]);
  assert.equal(terminal.screen()[1], "│from a file│");
});

slow.test("Pager shows the same rows from a string, a file and a stream", async () => {
  const KEYS = [
    "j",
    "k",
    " ",
    "b",
    "G",
    "g",
    "w",
    "#",
    "n",
    "N",
    "50%",
    "700g",
    "\x1b[C",
    "/né日dle\r",
    "?né日dle\r",
    "&dle|77\r",
    "&\r",
  ];
  for (let seed = 0; seed < 12; seed++) {
    const random = new Random(seed);
    let text = "";
    for (let block = 1; block <= 3; block++) {
      // Each needle, and often a character of it, lies across the border of a block.
      const border = block * 65536 - random.int(1, 8);
      for (
        let length = Buffer.byteLength(text), i = 0;
        length < border - 200;
        i++
      ) {
        const line = `${i} ${
          random.pick(["\x1b[32m", "\x1b[0m", "日本", "é"])
        }${"x".repeat(random.int(0, 90))}${random.pick(["\n", "\r\n", "\r"])}`;
        text += line;
        length += Buffer.byteLength(line);
      }
      text += `${
        "-".repeat(border - Buffer.byteLength(text))
      }né日dle ${block}\n`;
    }
    using file = tempFile(text);
    const keys = `/né日dle\r${
      random.list(0, 8, () => random.pick(KEYS)).join("")
    }`;
    const screens = [];
    for (
      const source of [
        text,
        { path: file.path },
        streamOf(...random.cut(encode(text), 9000)),
      ]
    ) {
      const { terminal, io } = setUp(60, 12);
      await new Pager(source, { ...io, input: streamOf(keys), wrap: true })
        .interact();
      screens.push([terminal.screen(), terminal.highlighted()]);
    }
    assert.deepEqual(screens, Array(3).fill(screens[0]), `seed ${seed}`);

    const { terminal, io } = setUp(250, 12);
    await new Pager({ path: file.path }, {
      ...io,
      input: streamOf("/né日dle\rn"),
    }).interact();
    assert.match(terminal.screen()[1], /-né日dle 2/);
  }
});

slow.test("page() gives up a pattern that backtracks for ever", async () => {
  await using pager = await open(`${TEXT}\n${"a".repeat(60)}b`);
  for (const keys of ["/(a+)+$\r", "&(a+)+$\r"]) {
    assert.equal(
      (await pager.after(keys)).at(-1),
      "Too slow, simplify it: (a+)+$",
    );
  }
  assert.equal((await pager.after("&\r/e 5+$\rn"))[0], "line 55");
  assert.equal((await pager.after("G/(a+)+$")).at(-1), "/(a+)+$");
  await pager.terminal.press("escape");
});

Deno.test("page() stays live on a stream that is always ready with nothing", async () => {
  const stream = new ReadableStream({
    start: (feed) => feed.enqueue("first"),
    pull: (feed) => feed.enqueue(""),
  });
  await using _ = await open(stream, { printShort: false });
});

Deno.test("page() quits an endless command at q, whatever was typed before", async () => {
  const block = encode("no such letter\n".repeat(4096));
  const stream = new ReadableStream({ pull: (feed) => feed.enqueue(block) });
  await using pager = await open(stream);
  await pager.terminal.type("Gj/q");
  assert.match(pager.terminal.screen().at(-1), /^Reading/);
  await pager.terminal.type("\r");
});

Deno.test("page() does not say that no line matches while more may come", async () => {
  const stream = new ReadableStream({ start: (feed) => feed.enqueue("early") });
  await using pager = await open(stream, { printShort: false });
  await pager.terminal.type("&late\r");
  await pager.terminal.waitFor("&late · waiting");
});

Deno.test("Pager takes an Esc that comes before its stream does", async () => {
  const { terminal, io } = setUp();
  const closed = new Pager(new ReadableStream(), io).interact();
  await Promise.all([closed, terminal.press("escape")]);
});

Deno.test("page() draws nothing once it is aborted", async () => {
  const { io, writes } = setUp();
  const controller = new AbortController();
  const closed = page(streamOf("short"), { ...io, signal: controller.signal });
  controller.abort(new Error("Enough"));
  await assert.rejects(closed, /Enough/);
  assert.deepEqual(writes, []);
});
