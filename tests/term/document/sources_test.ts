// @ts-nocheck Tests need no type annotations.
import { page } from "@telex/telex/term";
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { Chunks } from "../../../term/document/chunks.ts";
import { BLOCK_SIZE } from "../../../term/document/document.ts";
import { LineIndex } from "../../../term/document/line_index.ts";
import { Lines, plainText } from "../../../term/document/lines.ts";
import { documentOf } from "../../../term/document/text_source.ts";
import { START } from "../../../term/document/viewport.ts";
import { Random } from "../../random.ts";
import { numbered, setUp, stopClock } from "../helpers.ts";
import { slow } from "../../slow.ts";

const WATCHER = { changed() {}, replaced() {} };
const TEXT = numbered(20_000).join("\n");

/** The same bytes in memory, in a file, and in streams of small and large chunks. */
function* sourcesOf(content) {
  const bytes = Buffer.from(content);
  yield bytes;
  const path = Deno.makeTempFileSync();
  try {
    Deno.writeFileSync(path, bytes);
    yield { path };
  } finally {
    Deno.removeSync(path);
  }
  yield ReadableStream.from(new Random(1).cut(bytes, 9000));
  if (bytes.length < 500) {
    yield ReadableStream.from(Array.from(bytes, (byte) => Uint8Array.of(byte)));
  }
}

/** Each line as `grep -n` prints it. Lines are also read and counted while they arrive. */
async function read(source) {
  const document = documentOf(source);
  const chunks = new Chunks(document, "auto");
  const [lines, index] = [new Lines(chunks), new LineIndex(chunks)];
  document.open?.(WATCHER);
  try {
    while (!document.complete) {
      await document.want(document.end + 1);
      lines.of(chunks.last).next();
      index.endedBefore(chunks.last);
    }
    const text = lines.from(START).map(({ chunk, line, continued, text }) =>
      (continued ? "" : `\n${index.endedBefore(chunk) + line + 1}:`) +
      plainText(text)
    ).toArray().join("");
    return { text, failure: document.failure?.error.message };
  } finally {
    document.close?.();
  }
}

const withNumbers = (lines) =>
  lines.map((line, i) => `\n${i + 1}:${line}`).join("");

async function assertLines(content, lines, failure) {
  for (const source of sourcesOf(content)) {
    const got = await read(source);
    assert(
      got.text === withNumbers(lines),
      JSON.stringify(got.text.slice(-99)),
    );
    assert.equal(got.failure, failure);
  }
}

Deno.test("CR, colour codes and LF are one line end, also across blocks", async () => {
  for (const end of ["\r\x1b[m\n", "\x1b[41m\r\x1b[0m\x1b[K\n", "\r\r\n"]) {
    await assertLines(`+a${end}+b${end}`, ["+a", "+b"]);
  }
  for (let length = BLOCK_SIZE - 6; length <= BLOCK_SIZE; length++) {
    const long = "x".repeat(length);
    await assertLines(`${long}\r\x1b[m\nb\r\x1b[m\n`, [long, "b"]);
  }
});

slow.test("A progress bar is one line of a text with LF, however long and wherever it is", async () => {
  for (const steps of [3, 14_000]) {
    const bar = numbered(steps, "step ");
    const [sent, shown] = [bar.join("\r"), bar.join("␍")];
    await assertLines(`a\n${sent}\nb\n`, ["a", shown, "b"]);
    await assertLines(`${sent}\nb`, [shown, "b"]);
    await assertLines(Buffer.from(`\ufeff${sent}\nb`, "utf16le"), [shown, "b"]);
    await assertLines(`${sent}\r`, bar);
  }
});

Deno.test("A surrogate pair that is split between two strings stays whole", async () => {
  const textOf = async (...chunks) =>
    (await read(ReadableStream.from(chunks))).text;
  assert.equal(await textOf(..."a😀😁b".split("")), "\n1:a😀😁b");
  assert.equal(await textOf("\ud83d", "", "\ude00"), "\n1:😀");
  assert.equal(
    await textOf("\ud83d", Buffer.from("a"), "\ud83d"),
    "\n1:\ufffda\ufffd",
  );
});

slow.test("Gzip is read as its text, with several members and with padding", async () => {
  const lines = TEXT.split("\n");
  await assertLines(gzipSync(TEXT), lines);
  await assertLines(gzipSync(""), []);
  await assertLines(
    Buffer.concat(["a\nb", "", "c\n"].map((text) => gzipSync(text))),
    ["a", "bc"],
  );
  await assertLines(Buffer.concat([gzipSync("a"), Buffer.alloc(100)]), ["a"]);
  const members = TEXT.match(/[^]{1,7001}/g).map((text, i) =>
    gzipSync(text, { level: i % 10 })
  );
  await assertLines(Buffer.concat(members), lines);
  await assertLines(Buffer.of(0x1f, 0x8b), ["\x1f‹"]);
  await assertLines("\x1fa", ["\x1fa"]);
});

slow.test("Damaged gzip shows what came, and says so", async () => {
  const lines = TEXT.split("\n");
  const whole = gzipSync(TEXT);
  const badSum = Buffer.from(whole);
  badSum[whole.length - 6] ^= 1;
  await assertLines(badSum, lines, "The gzip data is damaged");
  await assertLines(
    Buffer.concat([badSum, whole]),
    lines,
    "The gzip data is damaged",
  );
  await assertLines(
    Buffer.concat([whole, Buffer.from("junk")]),
    lines,
    "The gzip data is followed by bytes that are not gzip",
  );
  for (const source of sourcesOf(whole.subarray(0, whole.length >> 1))) {
    const { text, failure } = await read(source);
    assert(
      text.length > TEXT.length / 2 && withNumbers(lines).startsWith(text),
    );
    assert.equal(failure, "The gzip data is cut short or damaged");
  }
  using _ = stopClock();
  const { terminal, io } = setUp();
  await assert.rejects(
    page(gzipSync("a\nb\n").subarray(0, -4), io),
    /cut short/,
  );
  assert.deepEqual(terminal.screen(), ["a", "b"]);
});

Deno.test("Gzip is expanded only as far as it is wanted, and goes on after a close", async () => {
  const member = gzipSync(Buffer.alloc(10_000_000, "a"));
  for (const source of sourcesOf(Buffer.concat(Array(5).fill(member)))) {
    const document = documentOf(source);
    document.open(WATCHER);
    while (!await document.want(1));
    document.close();
    assert(document.end <= BLOCK_SIZE);
    document.open(WATCHER);
    while (!document.complete) await document.want(Infinity);
    document.close();
    assert.deepEqual([document.end, document.failure], [50_000_000, undefined]);
    assert(document.end - document.start <= 32 * 2 ** 20);
  }
});

Deno.test("Gzip and CRs are copied into a pipe byte for byte", async () => {
  for (
    const bytes of [
      gzipSync(TEXT),
      gzipSync("a").subarray(0, 9),
      Buffer.from("a\rb\r\x1b[m\n"),
    ]
  ) {
    for (const source of sourcesOf(bytes)) {
      const written = [];
      const output = new WritableStream({
        write: (chunk) => void written.push(chunk),
      });
      await page(source, { output });
      assert(Buffer.concat(written).equals(bytes));
    }
  }
});

Deno.test({
  name:
    "A named pipe is read to its end, and one that stays silent lets the process exit",
  ignore: Deno.build.os === "windows",
  async fn() {
    const folder = Deno.makeTempDirSync();
    const script = `
      import { page } from ${
      JSON.stringify(import.meta.resolve("../../../term/page.ts"))
    };
      const signal = Deno.args[0] ? AbortSignal.timeout(500) : undefined;
      await page({ path: "pipe" }, { signal }).catch(({ name }) => console.log(name));`;
    Deno.writeTextFileSync(`${folder}/show.ts`, script);
    const run = async (writer, stops = "") => {
      const { stdout, code } = await new Deno.Command("sh", {
        args: [
          "-c",
          `rm -f pipe; mkfifo pipe; ${writer} exec "$0" run -q --no-lock --allow-read=pipe show.ts ${stops}`,
          Deno.execPath(),
        ],
        cwd: folder,
        env: { DENO_AUDIT_PERMISSIONS: `${folder}/asked` },
        signal: AbortSignal.timeout(20_000),
      }).output();
      return [Buffer.from(stdout).toString(), code];
    };
    try {
      assert.deepEqual(await run("echo hi >pipe &"), ["hi\n", 0]);
      const asked = Deno.readTextFileSync(`${folder}/asked`).matchAll(
        /"permission":"(\w+)"/g,
      );
      assert.deepEqual(
        new Set(asked.map(([, name]) => name)),
        new Set(["read"]),
      );
      assert.deepEqual(await run(": >pipe &"), ["", 0]);
      assert.deepEqual(await run("", "stops"), ["TimeoutError\n", 0]);
      assert.deepEqual(await run("exec 3<>pipe;", "stops"), [
        "TimeoutError\n",
        0,
      ]);
    } finally {
      Deno.removeSync(folder, { recursive: true });
    }
  },
});

Deno.test("Zeros after gzip are padding only if nothing else follows", async () => {
  await assertLines(
    Buffer.concat([gzipSync("a"), Buffer.alloc(100), gzipSync("b")]),
    ["a"],
    "The gzip data is followed by bytes that are not gzip",
  );
});
