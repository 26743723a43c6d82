// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { base64Flow } from "../../../smtp/mime/file_encoding.ts";
import { makeField, valueOf } from "../../../smtp/mime/field.ts";
import { encodeQuotedPrintable } from "../../../smtp/mime/quoted_printable.ts";
import { encodeText } from "../../../smtp/mime/text.ts";
import { DataBuffer } from "../../../smtp/protocol/data_buffer.ts";
import { ReplyParser } from "../../../smtp/protocol/reply.ts";
import { Random } from "../../random.ts";
import { randomBody, randomLine, withLf } from "../random_text.ts";

const ascii = (content) => Buffer.from(content).toString("latin1");

function decodeText({ encoding, content }) {
  const text = ascii(content);
  if (encoding === "base64") return Buffer.from(text, "base64").toString();
  if (encoding === "7bit") return text;
  // A decoder must drop white space at the end of a line.
  const binary = text.replace(/[ \t]+(?=\r|$)/g, "").replaceAll("=\r\n", "")
    .replace(
      /=([\dA-F]{2})/g,
      (_, hex) => String.fromCharCode(parseInt(hex, 16)),
    );
  return Buffer.from(binary, "latin1").toString();
}

Deno.test("encoded text has short ASCII lines and decodes to the input", () => {
  const random = new Random(1);
  const used = new Set();
  for (let round = 0; round < 2000; round++) {
    const text = randomBody(random).repeat(round % 100 ? 1 : 200);
    const last = random.chance(0.5);
    const encoded = encodeText(text, last);
    used.add(encoded.encoding);
    assert.equal(decodeText(encoded), withLf(text).replaceAll("\n", "\r\n"));
    const lines = ascii(encoded.content).split("\r\n");
    const longest = encoded.encoding === "7bit" ? 78 : 76;
    assert(
      lines.every((line) => line.length <= longest && /^[\t -~]*$/.test(line)),
    );
    if (last) assert.equal(lines.at(-1), "");
  }
  assert.equal(used.size, 3);
});

Deno.test("text is base64 only if it is not ASCII, and much shorter for it", () => {
  const ruler = "=".repeat(70);
  for (
    const [text, encoding] of [
      ["Plain\n", "7bit"],
      [`${ruler}\nTotal\n${ruler}`, "quoted-printable"],
      ["=".repeat(500_000), "quoted-printable"],
      [
        "Mostly Latin, mit Grüßen aus der Stadt\n".repeat(9000),
        "quoted-printable",
      ],
      ["Привет, мир\n".repeat(900), "quoted-printable"],
      ["Привет, мир\n".repeat(1200), "base64"],
      [
        "Привет, мир\n".repeat(1200) + `${"a".repeat(70)}\n`.repeat(900),
        "quoted-printable",
      ],
    ]
  ) {
    const encoded = encodeText(text, true);
    assert.equal(encoded.encoding, encoding);
    assert.equal(decodeText(encoded), text.replaceAll("\n", "\r\n"));
  }
});

Deno.test("long texts that are much alike each decode to themselves", () => {
  const random = new Random(6);
  const lines = random.list(
    400,
    400,
    (i) => `Zeile ${i}: Grüße aus der Stadt = 1\n`,
  );
  const edits = ["", "x", "x ", "x\r", "\n", "x\r\n", "two\nlines\n"];
  for (let round = 0; round < 500; round++) {
    const edited = lines.slice(0, random.pick([383, 384, 385]));
    for (const at of [0, 15, 16, random.int(0, 382), 382, edited.length - 1]) {
      if (random.chance(0.3)) edited[at] = random.pick(edits);
    }
    const text = edited.join("");
    const last = random.chance(0.5);
    const encoded = encodeText(text, last);
    assert.equal(decodeText(encoded), withLf(text).replaceAll("\n", "\r\n"));
    assert(encoded.content.split("\r\n").every((line) => line.length <= 76));
    if (last) assert(encoded.content.endsWith("\r\n"));
  }
  // Each text goes on where the one before it ended.
  for (const end of ["x", "x", "x\r", "x\r\n", "x\r\ny"]) {
    const text = lines.join("") + end;
    assert.equal(
      decodeText(encodeText(text, true)),
      withLf(text).replaceAll("\n", "\r\n"),
    );
  }
});

Deno.test("quoted-printable escapes each byte that needs it, wherever it stands", () => {
  const target = new Uint8Array(200);
  for (let byte = 0; byte < 256; byte++) {
    const plain = byte === 9 || byte >= 32 && byte < 127 && byte !== 61;
    const hex = byte.toString(16).toUpperCase().padStart(2, "0");
    const written = plain ? String.fromCharCode(byte) : `=${hex}`;
    for (const filler of "!<>~") {
      for (let at = 0; at < 8; at++) {
        const [before, after] = [filler.repeat(at), filler.repeat(9)];
        const bytes = Buffer.from(
          before + String.fromCharCode(byte) + after,
          "latin1",
        );
        assert.equal(
          ascii(encodeQuotedPrintable(bytes, target, { exact: true })),
          before + written + after,
        );
      }
    }
  }
});

Deno.test("base64 is the same under any chunking, and of the size it promised", async () => {
  const random = new Random(2);
  const all = random.bytes(2 * 57 * 1024 + 2);
  for (
    const size of [
      0,
      1,
      2,
      3,
      56,
      57,
      58,
      114,
      58367,
      58368,
      58369,
      116736,
      116738,
    ]
  ) {
    for (const known of [size, undefined]) {
      const bytes = all.subarray(0, size);
      const chunks = random.cut(bytes, random.pick([50, 5000, 100_000]));
      const flow = base64Flow({
        size: known,
        blocks: () => ReadableStream.from(chunks),
      });
      const expected = Buffer.from(bytes).toString("base64").replace(
        /.{1,76}/g,
        "$&\r\n",
      );
      assert.equal((await Array.fromAsync(flow.blocks())).join(""), expected);
      assert.equal(
        flow.size,
        known === undefined ? undefined : expected.length,
      );
    }
  }
});

Deno.test("a folded field has lawful lines and decodes to the input", () => {
  const random = new Random(3);
  const strict = new TextDecoder("utf-8", { fatal: true });
  for (let round = 0; round < 2000; round++) {
    const value = randomLine(random);
    const field = makeField(
      random.pick(["Subject", "X-A-Rather-Long-Field-Name"]),
      value,
    );
    const encoded = field.text.includes("=?");
    for (const [i, line] of field.text.slice(0, -2).split("\r\n").entries()) {
      assert(line.length <= (encoded ? 76 : 998) && /^[\t -~]*$/.test(line));
      assert(i === 0 || /^ .*\S/.test(line));
    }
    const decoded = valueOf(field).replace(
      /=\?utf-8\?B\?(.*?)\?= ?/g,
      (_, word) => strict.decode(Buffer.from(word, "base64")),
    );
    assert.equal(decoded, value.trim());
  }
});

Deno.test("list and thread fields are never encoded", () => {
  const url = `<https://a.test/u?=?${"x".repeat(190)}>`;
  const text = (name, value) => makeField(name, value).text;
  assert.equal(
    text("List-Unsubscribe", `${url},<mailto:u@a.test>`),
    `List-Unsubscribe: ${url},\r\n <mailto:u@a.test>\r\n`,
  );
  assert.equal(
    text("List-Help", "<https://bücher.test/ö x>"),
    "List-Help: <https://xn--bcher-kva.test/%C3%B6%20x>\r\n",
  );
  assert.equal(
    text("List-Id", "Jö <news.a.test>"),
    "List-Id: =?utf-8?B?SsO2?= <news.a.test>\r\n",
  );
  assert.equal(
    text("References", "a@x <b@x><c@x>"),
    "References: <a@x> <b@x> <c@x>\r\n",
  );
  assert.throws(
    () => text("List-Help", `<https://a.test/${"x".repeat(990)}>`),
    RangeError,
  );
  assert.throws(() => text("Date", "Früh"), /ASCII/);
});

Deno.test("dots are stuffed alike under any chunking", () => {
  const random = new Random(4);
  const buffer = new DataBuffer();
  for (let round = 0; round < 2000; round++) {
    const text = random.list(0, 20, () =>
      random.pick([".", ".", "a", "\r\n"])).join("") + "\r\n";
    let wire = "";
    for (const block of random.cut(Buffer.from(text), 4)) {
      buffer.add(random.chance(0.5) ? block : ascii(block));
      if (random.chance(0.3)) {
        wire += ascii(buffer.take());
      }
    }
    buffer.end([]);
    wire += ascii(buffer.take());
    assert.equal(wire, `${text.replace(/^\./gm, "..")}.\r\n`);
  }
});

Deno.test("replies parse alike under any chunking", () => {
  const random = new Random(5);
  for (let round = 0; round < 200; round++) {
    const parser = new ReplyParser();
    const replies = [];
    for (
      const block of random.cut(Buffer.from("250-ä\r\n250-\n250 b\r\n354\n"), 6)
    ) {
      parser.push(block);
      for (let reply; (reply = parser.next());) replies.push(reply);
    }
    assert.deepEqual(replies, [{ code: 250, lines: ["ä", "", "b"] }, {
      code: 354,
      lines: [""],
    }]);
  }
});

Deno.test("a reply's limit is in bytes, wherever it is cut", () => {
  const parse = (count) => {
    const parser = new ReplyParser();
    const bytes = new TextEncoder().encode(
      `250 ${"中".repeat(count)}\r\n`.repeat(3),
    );
    const replies = [];
    for (const block of new Random(1).cut(bytes, 8192)) {
      parser.push(block);
      for (let reply; (reply = parser.next());) replies.push(reply.lines[0]);
    }
    return replies;
  };
  assert.deepEqual(parse(21_000), Array(3).fill("中".repeat(21_000)));
  assert.throws(() => parse(22_000), /limit of 65536 bytes/);
});
