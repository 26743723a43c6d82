// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { pathToFileURL } from "node:url";
import { MimePart, renderMessage, sendMessage } from "../../../smtp/mod.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { Random } from "../../random.ts";
import { crawlingClock } from "../patient_time.ts";
import { HANG_UP, MESSAGE, scriptedServer, until } from "../scripted_server.ts";
import { slow } from "../../slow.ts";

const ENVELOPE = { originator: "jo@a.test", recipients: "kim@b.test" };
const INVITATION = "BEGIN:VCALENDAR\nMETHOD:REQUEST\nEND:VCALENDAR\n";

const render = async (message) =>
  Buffer.from(await renderMessage(message)).toString("latin1");
const streamOf = (...chunks) =>
  ReadableStream.from(chunks.map((chunk) => Buffer.from(chunk)));

async function deliver(message, serverOptions = {}, options = {}) {
  await using server = await TestServer.start({ tls: false, ...serverOptions });
  await sendMessage(message, { ...server.options, ...options });
  return server.messages[0];
}

/** The tree of media types, as `mixed(plain, png)`. */
async function shape(message) {
  const marks = (await render(message)).matchAll(
    /^Content-Type: (\w+)\/([\w-]+)|^--=_.*--\r$/gm,
  );
  return [...marks].map(([, type, subtype]) =>
    !type ? ")" : type === "multipart" ? `${subtype}(` : subtype
  )
    .join(" ").replaceAll("( ", "(").replaceAll(" )", ")");
}

async function tempFile(name, content) {
  const folder = await Deno.makeTempDir();
  const path = `${folder}/${name}`;
  await Deno.writeFile(path, Buffer.from(content));
  return {
    path,
    folder,
    [Symbol.dispose]: () => Deno.removeSync(folder, { recursive: true }),
  };
}

Deno.test("a message gets the nesting that its ingredients call for", async () => {
  const image = { filename: "a.png", content: "x", cid: "a" };
  const file = { filename: "b.pdf", content: "x" };
  for (
    const [message, expected] of [
      [{}, "plain"],
      [{ html: "h" }, "html"],
      [{ text: "t", html: "h" }, "alternative(plain html)"],
      [{ html: "h", attachments: [image] }, "related(html png)"],
      [{ text: "t", attachments: [image] }, "mixed(plain png)"],
      [
        { text: "t", html: "h", attachments: [file, image] },
        "mixed(alternative(plain related(html png)) pdf)",
      ],
      [
        { text: "t", html: "h", calendar: INVITATION },
        "mixed(alternative(plain html calendar) ics)",
      ],
    ]
  ) {
    assert.equal(await shape(message), expected);
  }
  assert.match(
    await render({ calendar: INVITATION }),
    /text\/calendar; method=REQUEST/,
  );
  await assert.rejects(render({ calendar: "BEGIN:VCALENDAR" }), /METHOD/);
});

Deno.test("a body arrives as it was typed, line ends aside", async () => {
  for (
    const text of [
      "",
      "no end",
      "?id=7c995\n-- \n.\n",
      ".".repeat(75),
      "a\rb\nc\r\n",
      "tail \t",
      "\0\x1b",
    ]
  ) {
    for (const extensions of [[], ["CHUNKING"]]) {
      const mail = await deliver({ ...MESSAGE, text }, { extensions });
      assert.equal(mail.text, text.replace(/\r\n?/g, "\n"));
    }
  }
});

Deno.test("a subject arrives as it was typed", async () => {
  for (
    const subject of [
      "中".repeat(60),
      `${"a".repeat(37)}𠀀😀`,
      "=?utf-8?q?x?=",
      "w".repeat(1200),
      "a  b",
    ]
  ) {
    assert.equal((await deliver({ ...MESSAGE, subject })).subject, subject);
  }
});

Deno.test("an answer joins its thread", async () => {
  const date = new Date("2026-01-02T03:04:05Z");
  const mail = await deliver({
    ...MESSAGE,
    inReplyTo: "b@x",
    messageId: "c@x",
    date,
  });
  assert.deepEqual(
    ["In-Reply-To", "References", "Message-ID", "Date"].map((name) =>
      mail.header(name)
    ),
    [
      "<b@x>",
      "<b@x>",
      "<c@x>",
      "Fri, 02 Jan 2026 03:04:05 +0000",
    ],
  );
  assert.match(
    await render({ inReplyTo: "b@x", references: ["a@x", "<b@x>"] }),
    /References: <a@x> <b@x>\r/,
  );
});

Deno.test("an attachment arrives byte for byte from every kind of source", async () => {
  const bytes = new Random(1).bytes(700_000);
  using file = await tempFile("a b.PDF", bytes);
  const mail = await deliver({
    ...MESSAGE,
    attachments: [
      { path: file.path },
      { path: pathToFileURL(file.path), contentType: "image/png" },
      new File([bytes], "c.zip"),
      { content: new Blob([bytes], { type: "image/gif" }), filename: "d" },
      { content: bytes.buffer },
      { content: (await Deno.open(file.path)).readable, filename: "e.jpg" },
      {
        content: (async function* () {
          yield* new Random(2).cut(bytes, 9000);
        })(),
        filename: "f.what",
      },
    ],
  });
  assert.deepEqual(
    mail.attachments.map((a) => `${a.filename} ${a.contentType}`),
    [
      "a b.PDF application/pdf",
      "a b.PDF image/png",
      "c.zip application/zip",
      "d image/gif",
      "undefined application/octet-stream",
      "e.jpg image/jpeg",
      "f.what application/octet-stream",
    ],
  );
  for (const { content } of mail.attachments) {
    assert.equal(Buffer.compare(content, bytes), 0);
  }
});

Deno.test("a text attachment is labelled UTF-8 only if it is", async () => {
  const typeOf = async (content) =>
    /text\/csv[^\r]*/.exec(
      await render({ attachments: [{ filename: "a.csv", content }] }),
    )[0];
  assert.match(await typeOf("ä\n"), /charset=utf-8/);
  assert.match(
    await typeOf(Buffer.from(`x${"ä".repeat(40_000)}`)),
    /charset=utf-8/,
  );
  assert.doesNotMatch(await typeOf(Buffer.from("ä\n", "latin1")), /charset/);
});

Deno.test("a file name arrives whole, in both of its places", async () => {
  for (
    const filename of [
      `${"很长的文件名".repeat(12)}.pdf`,
      'say "hi"\\.txt',
      "ö 100%'*.txt",
      "=?utf-8?q?x?=",
      "n".repeat(1100),
    ]
  ) {
    const mail = await deliver({
      ...MESSAGE,
      attachments: [{ filename, content: "x" }],
    });
    assert.equal(mail.attachments[0].filename, filename);
    const raw = Buffer.from(mail.raw).toString().replace(
      /Content-Disposition:.*(?:\r\n .*)*/,
      "Content-Disposition: attachment",
    );
    assert.equal(
      (await deliver({ raw }, {}, ENVELOPE)).attachments[0].filename,
      filename,
    );
  }
});

Deno.test("an attachment that cannot be read is named before connecting", async () => {
  await using server = scriptedServer();
  using file = await tempFile("x", "");
  const locked = streamOf("x");
  locked.getReader();
  const drained = streamOf("x");
  await Array.fromAsync(drained);
  for (
    const [attachment, problem] of [
      [{ path: `${file.folder}/missing` }, /os error 2/],
      [{ path: file.folder }, /directory/],
      [{ path: "https://a.test/x" }, /never fetched/],
      [{ content: 7 }, /a number/],
      [{ content: null }, /null/],
      [{ content: locked }, /only once/],
      [{ content: drained }, /only once/],
      [{ content: "x", path: file.path }, /either/],
      [{}, /either/],
    ]
  ) {
    const attachments = [{ ...attachment, filename: "it.bin" }];
    await assert.rejects(
      sendMessage({ ...MESSAGE, attachments }, server.options),
      (error) => {
        assert.match(error.message, problem);
        return error instanceof TypeError && error.message.includes('"it.bin"');
      },
    );
  }
  assert.equal(server.connections, 0);
});

slow.test("the server keeps nothing of a message whose source fails halfway", async () => {
  using clock = crawlingClock();
  using file = await tempFile("x", new Uint8Array(2e6));
  const sources = [
    [/Disk on fire/, async function* () {
      yield new Uint8Array(1e6);
      throw new Error("Disk on fire");
    }],
    [/gave nothing for 300 ms/, async function* () {
      yield "x";
      clock.hurry();
      await new Promise(() => {});
    }],
    [/a number as a chunk/, async function* () {
      yield 7;
    }],
  ];
  for (const extensions of [[], ["PIPELINING", "CHUNKING"]]) {
    await using server = scriptedServer({
      MAIL: () => Deno.truncate(file.path, 1e6),
    }, extensions);
    const send = (attachment) =>
      sendMessage(
        { ...MESSAGE, attachments: [{ ...attachment, filename: "it.bin" }] },
        { ...server.options, timeout: 300 },
      );
    await Deno.truncate(file.path, 2e6);
    await assert.rejects(send({ path: file.path }), /"it.bin": it shrank/);
    const broken = Object.assign(new Blob(["x"]), {
      stream: () => ReadableStream.from(sources[0][1]()),
    });
    await assert.rejects(send({ content: broken }), { name: "SmtpError" });
    for (const [message, open] of sources) {
      await assert.rejects(send({ content: open() }), {
        name: "SmtpError",
        message,
        maybeSent: false,
      });
      clock.crawl();
    }
    await until(() => server.open === 0);
    assert.deepEqual(server.messages, []);
  }
});

Deno.test("a stream is read only as fast as it is sent, and cancelled by an abort", async () => {
  await using server = scriptedServer();
  const controller = new AbortController();
  let read = 0;
  let cancelled = false;
  const content = new ReadableStream({
    pull: (stream) => stream.enqueue(new Uint8Array((read += 50_000, 50_000))),
    cancel: () => void (cancelled = true),
  });
  await assert.rejects(
    sendMessage({ ...MESSAGE, attachments: [{ content }] }, {
      ...server.options,
      signal: controller.signal,
      onProgress: ({ sent }) => sent > 1e6 && controller.abort(),
    }),
    { name: "AbortError" },
  );
  assert(cancelled && read < 1.2e6);
});

Deno.test("a stream survives a failure before it is read, and says so after", async () => {
  const message = () => ({
    ...MESSAGE,
    attachments: [{ filename: "s.bin", content: streamOf("data") }],
  });
  await using early = scriptedServer({
    RCPT: (_, peer) => peer.index === 0 ? HANG_UP : undefined,
  });
  const once = message();
  await sendMessage(once, early.options);
  assert.match(early.messages[0].data, /ZGF0YQ==/);
  await assert.rejects(sendMessage(once, early.options), /"s.bin".*only once/);

  await using late = scriptedServer({ verdict: "421 Closing" });
  await assert.rejects(
    sendMessage(message(), late.options),
    /421 Closing.*"s.bin" is a stream that can be read only once/,
  );
  assert.equal(late.connections, 1);
});

Deno.test("a refused message's stream stays the caller's, to send again or to close", async () => {
  await using server = scriptedServer({
    RCPT: (line) => line.includes("gone") ? "550 No such user" : undefined,
  });
  using source = await tempFile("a.bin", "data");
  for (const recipients of [["gone"], ["gone", "kim"]]) {
    using file = await Deno.open(source.path);
    const message = { ...MESSAGE, attachments: [{ content: file.readable }] };
    for (const name of recipients) {
      const { sent } = await sendMessage(
        { ...message, to: `${name}@b.test` },
        server.options,
      );
      assert.equal(sent, name === "kim");
    }
  }
  assert.equal(server.messages.length, 1);
  assert.match(server.messages[0].data, /ZGF0YQ==/);
});

Deno.test("a forwarded message stays a message where it can, and else a file", async () => {
  const forward = async (text, extensions, wrap = (bytes) => bytes) => {
    const attachments = [{
      filename: "old.eml",
      content: wrap(Buffer.from(text)),
    }];
    const [{ contentType, content }] =
      (await deliver({ ...MESSAGE, attachments }, { extensions })).attachments;
    return [contentType, Buffer.from(content).toString()];
  };
  const file = (text) => ["application/octet-stream", text];
  assert.deepEqual(await forward("Subject: a\n\n.b", []), [
    "message/rfc822",
    "Subject: a\r\n\r\n.b",
  ]);
  for (const wrap of [undefined, streamOf]) {
    assert.deepEqual(await forward("Subject: a\n\nö\n", ["8BITMIME"], wrap), [
      "message/rfc822",
      "Subject: a\r\n\r\nö\r\n",
    ]);
    assert.deepEqual(
      await forward("Subject: a\n\nö\n", [], wrap),
      file("Subject: a\n\nö\n"),
    );
  }
  for (const text of [`Subject: a\n\n${"x".repeat(999)}\n`, "not mail"]) {
    assert.deepEqual(await forward(text, ["8BITMIME"]), file(text));
  }
});

const SAVED =
  "From: J\xf6 <jo@a.test>\nBcc: one@b.test,\n\ttwo@b.test\nDate: now\nMessage-ID: <1@a>\nMIME-Version: 1.0\n\nBcc: body\n.\n\xe4 \n";
const SENT = SAVED.replace(/Bcc.*\n.*\n/, "").replaceAll("\n", "\r\n");

Deno.test("raw mail goes out with CRLF, no Bcc, and all other bytes as they were", async () => {
  const random = new Random(3);
  for (const end of ["\n", "\r\n", "\r"]) {
    for (
      const start of [
        "",
        "\xef\xbb\xbf",
        "From jo@a.test Fri Jan  2 03:04:05 2026\n",
        "\n",
      ]
    ) {
      const bytes = Buffer.from(
        (start + SAVED).slice(0, random.pick([-1, Infinity])).replaceAll(
          "\n",
          end,
        ),
        "latin1",
      );
      for (
        const raw of [
          bytes,
          new Blob([bytes]),
          streamOf(...random.cut(bytes, 3)),
        ]
      ) {
        assert.equal(await render({ raw }), SENT);
      }
    }
  }
  const mail = await deliver({ raw: Buffer.from(SAVED, "latin1") }, {}, {
    readHeaders: true,
  });
  assert.equal(Buffer.from(mail.raw).toString("latin1"), SENT);
  assert.deepEqual(mail.recipients, ["one@b.test", "two@b.test"]);
});

Deno.test("raw mail keeps its header's end wherever that falls", async () => {
  for (const end of ["\n", "\r\n", "\r"]) {
    for (let length = 1010; length < 1026; length++) {
      const raw = `X: ${"x".repeat(length)}\n\nbody\n`.replaceAll("\n", end);
      assert.match(await render({ raw }), /x\r\n\r\nbody\r\n$/);
    }
  }
});

Deno.test("raw mail saved as UTF-16 goes out as UTF-8", async () => {
  const expected = await render({ raw: SAVED });
  assert.equal(
    await render({ raw: Buffer.from(`\ufeff${SAVED}`, "utf16le") }),
    expected,
  );
  assert.equal(
    await render({ raw: Buffer.from(SAVED, "utf16le").swap16() }),
    expected,
  );
});

Deno.test("raw mail gets the fields it lacks, and must have a header", async () => {
  const names = [
    ...(await render({ raw: "Subject: x" })).matchAll(/^[\w-]+(?=:)/gm),
  ].flat();
  assert.deepEqual(names, [
    "Date",
    "Message-ID",
    "MIME-Version",
    "From",
    "Subject",
  ]);
  await assert.rejects(render({ raw: "Dear Kim,\n" }), /not with a header/);
  await assert.rejects(render({ raw: "" }), SyntaxError);
  await assert.rejects(render({ raw: "A: b\r\r\nBcc: c\r\r\n" }), /CR CR LF/);
  await assert.rejects(
    render({ raw: "A: b", to: "k@b.test" }),
    /set by options/,
  );
  const raw = Buffer.from("To: j\xf6@a.test\n\n", "latin1");
  await assert.rejects(
    deliver({ raw }, {}, { readHeaders: true }),
    SyntaxError,
  );
});

Deno.test("a raw stream never puts 8-bit bytes on a 7-bit path", async () => {
  const send = (body) =>
    deliver({ raw: streamOf("Subject: x\n\n", "a\n".repeat(900), body) }, {
      extensions: [],
    }, ENVELOPE);
  assert.match((await send("plain\n")).text, /plain\n$/);
  await assert.rejects(send("ö\n"), /does not offer 8BITMIME/);
});

Deno.test("MimePart nests freely and encodes each part", async () => {
  const part = new MimePart({
    type: "multipart/mixed",
    headers: { Subject: "Grüße" },
    parts: [
      new MimePart({
        type: "multipart/related",
        parts: [
          new MimePart({
            type: "text/html; charset=iso-8859-1",
            body: "<p>€</p>",
          }),
        ],
      }),
      new MimePart({
        type: "application/json",
        body: "{\n}",
        headers: { "Content-Disposition": 'attachment; filename="ö;.json"' },
      }),
    ],
  });
  assert.equal(await shape(part), "mixed(related(html) json)");
  assert.match(await render(part), /related; type="text\/html"/);
  const { subject, html, attachments: [file] } = await deliver(
    part,
    {},
    ENVELOPE,
  );
  assert.deepEqual([
    subject,
    html,
    file.filename,
    Buffer.from(file.content).toString(),
  ], ["Grüße", "<p>€</p>", "ö;.json", "{\n}"]);
});

Deno.test("MimePart refuses a shape that is none", () => {
  for (
    const [init, pattern] of [
      [{ type: "text/plain" }, /a "body"/],
      [{ type: "multipart/mixed", body: "x" }, /"parts"/],
      [{ type: "multipart/mixed", parts: [] }, /one or more/],
      [{ type: "multipart/mixed", parts: [{}] }, /a MimePart/],
      [{ type: "text/plain; charset", body: "" }, /name="text"/],
      [{ type: "text/plain\r\nBcc: x", body: "" }, /line break/],
    ]
  ) {
    assert.throws(() => new MimePart(init), pattern);
  }
});

Deno.test("a message has limits on nesting, parts and header size", async () => {
  const nest = (levels, width) =>
    levels === 0
      ? new MimePart({ type: "text/plain", body: "x" })
      : new MimePart({
        type: "multipart/mixed",
        parts: Array(width).fill(nest(levels - 1, width)),
      });
  assert.equal(
    (await deliver(nest(50, 1), {}, ENVELOPE)).raw.length > 5000,
    true,
  );
  assert.throws(() => nest(51, 1), /50 levels/);
  assert.throws(() => nest(40, 2), /10000 parts/);
  await assert.rejects(
    render({ attachments: Array(10_001).fill({ content: "" }) }),
    /over 10000/,
  );
  for (
    const message of [{ subject: "x".repeat(2e6) }, {
      subject: "ö".repeat(9e5),
    }, { raw: "X: y\n".repeat(3e5) }]
  ) {
    await assert.rejects(render(message), {
      name: "RangeError",
      message: /header of over/,
    });
  }
});

Deno.test("a stream of strings may be cut inside a character", async () => {
  const header = "Subject: x\n\n";
  for (
    const [chunks, body] of [
      [["a\ud83d", "", "\ude00\ud83d", "\ude00"], "a😀😀"],
      [["\ud83d", Uint8Array.of(0x61), "\ud83d"], "\ufffda\ufffd"],
    ]
  ) {
    const raw = ReadableStream.from([header, ...chunks]);
    const text = new TextDecoder().decode(await renderMessage({ raw }));
    assert.equal(text.split("\r\n\r\n")[1], `${body}\r\n`);
  }
});

Deno.test("sendMessage() reads no further once it is aborted", async () => {
  await using server = scriptedServer();
  let reads = 0;
  const counted = () =>
    new ReadableStream({
      pull(controller) {
        if (++reads === 100) controller.close();
        else controller.enqueue(Buffer.from("X: y\n\n"));
      },
    }, { highWaterMark: 0 });
  const blob = Object.assign(new Blob(), { stream: counted });
  for (const [content, most] of [[counted(), 0], [blob, 1]]) {
    const controller = new AbortController();
    const attachments = [
      { path: new URL(import.meta.url) },
      { filename: "a.eml", content },
    ];
    const sending = sendMessage({ ...MESSAGE, attachments }, {
      ...server.options,
      signal: controller.signal,
    });
    controller.abort();
    await assert.rejects(sending, { name: "AbortError" });
    assert(reads <= most);
  }
});
