// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { generateKeyPairSync } from "node:crypto";
import { createReadStream } from "node:fs";
import {
  MimePart,
  renderMessage,
  sendMessage,
  SmtpClient,
} from "../../../smtp/mod.ts";
import {
  CLIENT_OPTIONS,
  resolveSettings,
} from "../../../smtp/settings/client_settings.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { slow } from "../../slow.ts";

const MESSAGE = { from: "jo@a.test", to: "kim@b.test", text: "Hello\n" };

async function deliver(message, options = {}, serverOptions = {}) {
  await using server = await TestServer.start({ tls: false, ...serverOptions });
  const log = [];
  const result = await sendMessage(message, {
    ...server.options,
    log: (line) => log.push(line),
    ...options,
  });
  const [mail] = server.messages;
  const values = (name) =>
    mail.headers.filter(([n]) => n === name).map(([, value]) => value);
  return { mail, result, log, values, wire: Buffer.from(mail.raw).toString() };
}

const render = async (message, options) =>
  Buffer.from(await renderMessage(message, options)).toString();
const fieldOf = async (message, name, options) =>
  [
    ...(await render(message, options)).replaceAll("\r\n ", " ").matchAll(
      new RegExp(`^${name}: (.*)\r$`, "gm"),
    ),
  ]
    .map(([, value]) => value).join("\n");
const typesOf = async (message) =>
  (await fieldOf(message, "Content-Type")).replace(/^\w+\/|;.*/gm, "")
    .replaceAll("\n", " ");
const nulls = (keys) =>
  Object.fromEntries(keys.split(" ").map((key) => [key, null]));

Deno.test("a blank version of the body is left out", async () => {
  for (const blank of ["", " \n", new Uint8Array()]) {
    assert.equal(await typesOf({ text: "Code", html: blank }), "plain");
    assert.equal(await typesOf({ text: blank, html: "Code" }), "html");
    assert.equal(await typesOf({ text: blank, html: blank }), "plain");
    const alternatives = [{ contentType: "text/html", content: blank }];
    assert.equal(await typesOf({ text: "Code", alternatives }), "plain");
  }
  for (
    const content of [Buffer.from("\n"), new Blob(), ReadableStream.from([" "])]
  ) {
    const alternatives = [{ contentType: "text/html", content }];
    assert.equal(await typesOf({ text: "Code", alternatives }), "plain");
  }
});

Deno.test("a form's file input that was left empty attaches nothing", async () => {
  const none = new File([], "", { type: "application/octet-stream" });
  for (const file of [none, { content: none, filename: none.name }]) {
    assert.equal(await typesOf({ text: "Hi", attachments: [file] }), "plain");
  }
  const { mail } = await deliver({
    ...MESSAGE,
    attachments: [
      none,
      new File([], "empty.txt"),
      new File(["x"], ""),
      { content: none, filename: "named.bin" },
    ],
  });
  assert.deepEqual(
    mail.attachments.map(({ filename, content }) => [filename, content.length]),
    [["empty.txt", 0], [undefined, 1], ["named.bin", 0]],
  );
});

Deno.test("a mailbox whose address is missing is refused for that", async () => {
  for (
    const [address, kind] of [[null, "null"], [undefined, "undefined"], [
      7,
      "a number",
    ]]
  ) {
    await assert.rejects(
      renderMessage({ ...MESSAGE, replyTo: { name: "Zoe", address } }),
      {
        name: "TypeError",
        message:
          `Cannot use ${kind} as an "address" in the Reply-To header: pass a string such as name@domain, or leave that mailbox out`,
      },
    );
  }
});

Deno.test("a file is inline only if the HTML refers to its cid", async () => {
  for (
    const [html, cid, inline] of [
      ["<p>Hi</p>", "doc", false],
      ['<img src="cid:doc2">', "doc", false],
      [undefined, "doc", false],
      ['<img src="cid:doc">', "doc", true],
      ["<img src='CID:Doc@a'/>", "<doc@a>", true],
      ["<img src=cid:doc%40a>", "doc@a", true],
      ['<p style="background:url(cid:doc&#64;a);x:y">', "doc@a", true],
    ]
  ) {
    const message = {
      html,
      attachments: [{ filename: "a.pdf", content: "x", cid }],
    };
    assert.match(await typesOf(message), inline ? /^related/ : /^mixed/, html);
    assert.match(
      await fieldOf(message, "Content-Disposition"),
      inline ? /^inline/ : /^attachment/,
    );
  }
  const image = {
    html: "h",
    attachments: [{ filename: "a.png", content: "x", cid: "a" }],
  };
  assert.match(await fieldOf(image, "Content-Disposition"), /^attachment/);
});

Deno.test("null is absent in every field, option and list", async () => {
  const { mail, result } = await deliver({
    ...nulls(
      "sender cc replyTo subject html calendar inReplyTo messageId date priority envelope raw",
    ),
    from: { name: null, address: "jo@a.test" },
    to: [null, "kim@b.test", undefined],
    bcc: [null],
    text: "Hi",
    references: [null],
    headers: { "X-A": null, "X-B": [null, "b"] },
    alternatives: [null],
    attachments: [null, {
      ...nulls(
        "path encoding filename contentType contentDisposition cid headers",
      ),
      content: "x",
    }],
  }, {
    ...Object.fromEntries(
      CLIENT_OPTIONS.keys.slice(0, -4).filter((key) =>
        !/^(servers|ports)$/.test(key)
      ).map((key) => [key, null]),
    ),
    caCerts: [null],
    dkim: [null],
    dsn: nulls("notify return envelopeId"),
  });
  assert.deepEqual(result.accepted, ["kim@b.test"]);
  assert.deepEqual(mail.headers.map(([name]) => name), [
    "From",
    "To",
    "X-B",
    "Date",
    "Message-ID",
    "MIME-Version",
    "Content-Type",
  ]);
  assert.equal(mail.attachments.length, 1);

  const leaf = new MimePart({
    type: "text/plain",
    body: "x",
    parts: null,
    headers: null,
  });
  const tree = new MimePart({
    type: "multipart/mixed",
    body: null,
    parts: [null, leaf],
  });
  assert.equal(await typesOf(tree), "mixed plain");
  assert.match(await render({ raw: "A: b", to: null }, null), /A: b/);
  await new SmtpClient(null).close();
  assert.throws(
    () => new SmtpClient({ username: "jo", password: null }),
    /"password"/,
  );
  assert.throws(
    () => new SmtpClient({ username: null, password: "x" }),
    /"username"/,
  );
});

Deno.test("an empty string is absent where it can mean nothing else", async () => {
  const message = {
    ...MESSAGE,
    calendar: "",
    messageId: "",
    date: "",
    priority: "",
    attachments: [{
      filename: "a.pdf",
      content: "x",
      path: "",
      contentType: "",
      cid: "",
      encoding: "",
    }],
  };
  assert.equal(await typesOf(message), "mixed plain pdf");
  const headers = { "Message-ID": "", Date: "" };
  for (const blank of [message, { ...MESSAGE, messageId: " ", headers }]) {
    assert.match(await fieldOf(blank, "Message-ID"), /^<[\w-]{36}@a\.test>$/);
    assert.match(await fieldOf(blank, "Date"), / \+0000$/);
  }
});

Deno.test("servers and ports stay paired, and a port may be a string", () => {
  for (
    const [servers, ports, expected] of [
      ["a", "587", "a:587"],
      [["a", "b"], [" 587\n", 26], "a:587 b:26"],
      [[null, "b"], [26, 27], "b:27"],
      [["a", "b"], [null, 27], "a:25 b:27"],
      [["a", null, "c"], 26, "a:26 c:26"],
      [null, null, "localhost:25"],
    ]
  ) {
    const { endpoints } = resolveSettings({ servers, ports }, CLIENT_OPTIONS);
    assert.equal(
      endpoints.map(({ host, port }) => `${host}:${port}`).join(" "),
      expected,
    );
  }
});

Deno.test("identifiers are read as they were received", async () => {
  for (
    const [message, name, expected] of [
      [
        { inReplyTo: "<1@a.test> (a (nested) note)" },
        "In-Reply-To",
        "<1@a.test>",
      ],
      [
        { inReplyTo: 'Your note of "1 May" <1@a.test>' },
        "References",
        "<1@a.test>",
      ],
      [
        { references: "<1@a.test>\r\n\t<2@a.test>\n <3>\r\n" },
        "References",
        "<1@a.test> <2@a.test> <3>",
      ],
      [
        { headers: { References: ["<1@a.test>", "<2@a.test>"] } },
        "References",
        "<1@a.test> <2@a.test>",
      ],
      [
        { inReplyTo: "<1@a.test>; from jo@a.test on Monday" },
        "In-Reply-To",
        "<1@a.test>",
      ],
      [
        { references: "<1@a.test>; 2@a.test" },
        "References",
        "<1@a.test> <2@a.test>",
      ],
      [{ messageId: "order-17" }, "Message-ID", "<order-17@a.test>"],
      [
        { headers: { "Message-ID": "<order-17>" } },
        "Message-ID",
        "<order-17@a.test>",
      ],
      [
        { references: ["order-17", "<2@b.test>"] },
        "References",
        "<order-17@a.test> <2@b.test>",
      ],
    ]
  ) assert.equal(await fieldOf({ ...MESSAGE, ...message }, name), expected);
  for (
    const references of [
      "<1@a.test>\r\nBcc: spy@c.test",
      "<1@a.test> (open",
      "<a b@c>",
    ]
  ) {
    await assert.rejects(render({ references }), SyntaxError);
  }
  for (const messageId of ["order-17", undefined]) {
    const { result } = await deliver({ ...MESSAGE, messageId }, {
      originator: "",
    });
    assert.match(result.messageId, /@a\.test>$/);
  }
});

Deno.test("a field that may stand once is written once, in a part too", async () => {
  const headers = {
    Subject: ["a", "b"],
    "Content-ID": ["c@x", "d@x"],
    References: ["<1@x>", "<2@x>"],
  };
  const leaf = new MimePart({ type: "text/plain", body: "x", headers });
  for (
    const message of [
      { headers },
      leaf,
      new MimePart({ type: "multipart/mixed", parts: [leaf] }),
    ]
  ) {
    assert.equal(await fieldOf(message, "Subject"), "a");
    assert.equal(await fieldOf(message, "Content-ID"), "<c@x>");
    assert.equal(await fieldOf(message, "References"), "<1@x> <2@x>");
  }
});

Deno.test("the first of several authors is the Sender, unless one is given", async () => {
  const from = ["Jo <jo@a.test>", "al@a.test"];
  assert.equal(await fieldOf({ from }, "Sender"), "Jo <jo@a.test>");
  assert.equal(
    await fieldOf({ from, sender: "s@a.test" }, "Sender"),
    "s@a.test",
  );
  assert.equal(await fieldOf({ from: from[0] }, "Sender"), "");
  await assert.rejects(render({ sender: from }), /Sender header: give one/);
});

Deno.test("a value with one meaning is taken, and one with two is refused", async () => {
  const date = "Fri, 02 Jan 2026 03:04:05 +0000";
  for (
    const [message, name, expected] of [
      [{ to: "'c@a.test' <C@a.test>" }, "To", `"'c@a.test'" <C@a.test>`],
      [{ to: "c@a.test\n" }, "To", "<c@a.test>"],
      [{ subject: "\n  Hi there \r\n" }, "Subject", "Hi there"],
      [{ date: "2026-01-02T03:04:05.678Z" }, "Date", date],
      [{ date: "2026-01-02 04:04:05+01" }, "Date", date],
      [{ date: "Fri, 2 Jan 2026 04:04:05 +0100 (CET)" }, "Date", date],
      [{ date: "2 Jan 2026 06:04:05 +0300 (GMT+03:00)" }, "Date", date],
      [{ date: "2026-01-02" }, "Date", date.replace("03:04:05", "00:00:00")],
      [{ headers: { "X-Id": [0, 17n] } }, "X-Id", "0\n17"],
      [{ headers: [{ key: "X-Id", value: "a" }] }, "X-Id", "a"],
      [{ priority: "high" }, "Importance", "High"],
      [{ priority: "low", headers: { "X-Priority": 4 } }, "X-Priority", "4"],
      [{ priority: "normal" }, "X-Priority", ""],
    ]
  ) assert.equal(await fieldOf(message, name), expected);
  for (
    const [message, cause] of [
      [{ to: "'c@a.test' <d@a.test>" }, /comma between two addresses/],
      [{ subject: "a\nb\n" }, /line break/],
      [{ date: "2026-01-02T03:04:05" }, /no time zone/],
      [{ date: "2026-02-30" }, /a real one/],
      [{ date: "01/02/2026" }, /a real one/],
      [{ date: 1767323045 }, /a valid Date/],
      [{ html: Buffer.from("Grüße", "latin1") }, /not UTF-8/],
      [{ priority: "urgent" }, /"high", "normal" or "low"/],
    ]
  ) await assert.rejects(render(message), cause);
});

Deno.test("a body may be bytes", async () => {
  const { mail } = await deliver({
    ...MESSAGE,
    text: Buffer.from("\ufeffGrüße", "utf16le"),
    html: new TextEncoder().encode("\ufeff<p>€</p>").buffer,
  });
  assert.deepEqual([mail.text, mail.html], ["Grüße", "<p>€</p>"]);
});

Deno.test("UTF-16 without its mark, and UTF-32, never pass for other text", async () => {
  const unmarked = Buffer.from("a;b\n", "utf16le");
  for (const text of [unmarked, Uint8Array.of(255, 254, 0, 0, 97, 0, 0, 0)]) {
    await assert.rejects(render({ text }), /not UTF-8/);
  }
  const attachments = [{ filename: "a.csv", content: unmarked }];
  assert.match(
    await fieldOf({ attachments }, "Content-Type"),
    /^text\/csv; name="a.csv"$/m,
  );
});

Deno.test("PEM is taken with its line ends spelt out or lost, and never quoted", async () => {
  await using server = await TestServer.start();
  const [pem] = server.options.caCerts;
  for (const end of ["\\n", "\\r\\n", " "]) {
    const caCerts = pem.replaceAll("\n", end);
    assert((await sendMessage(MESSAGE, { ...server.options, caCerts })).secure);
  }
  const cut = pem.slice(0, 200);
  for (
    const options of [{ caCerts: cut }, {
      cert: pem,
      key: cut,
      useTls: "implicit",
    }]
  ) {
    assert.throws(
      () => new SmtpClient(options),
      ({ message }) => /cut short/.test(message) && !message.includes("BEGIN"),
    );
  }
});

Deno.test("a DKIM key is taken in the same forms as other PEM", async () => {
  const pem = generateKeyPairSync("ed25519").privateKey.export({
    type: "pkcs8",
    format: "pem",
  });
  const forms = ["\\r\\n", " "].map((end) => pem.replaceAll("\n", end));
  for (const privateKey of [...forms, Buffer.from(pem)]) {
    const dkim = { domain: "a.test", selector: "s", privateKey };
    assert.match(
      await fieldOf(MESSAGE, "DKIM-Signature", { dkim }),
      /a=ed25519-sha256/,
    );
  }
});

Deno.test("another mailer's name gets an error that names its replacement", async () => {
  for (
    const [key, cure] of Object.entries({
      host: '"servers"',
      port: '"ports"',
      auth: '"username"',
      secure: '"useTls"',
      useTLS: '"useTls"',
    })
  ) {
    assert.throws(
      () => new SmtpClient({ [key]: 1 }),
      ({ message }) => message.includes(cure) && !message.includes("one of"),
    );
  }
  for (
    const [key, cure] of Object.entries({
      list: '"headers"',
      icalEvent: '"calendar"',
      content: '"text"',
      reply_to: '"replyTo"',
    })
  ) {
    await assert.rejects(
      render({ [key]: 1 }),
      ({ message }) => message.includes(`use ${cure}`),
    );
  }
});

Deno.test("envelope sets each message's own sender and recipients, under the options", async () => {
  const envelope = {
    from: "bounce+7@a.test",
    to: "x@b.test",
    bcc: [{ address: "y@b.test" }],
  };
  for (
    const [message, options, expected] of [
      [{ ...MESSAGE, envelope }, {}, "bounce+7@a.test x@b.test,y@b.test"],
      [{ raw: "A: b", envelope }, {}, "bounce+7@a.test x@b.test,y@b.test"],
      [{ ...MESSAGE, envelope: { from: "" } }, {}, " kim@b.test"],
      [{ ...MESSAGE, envelope }, {
        originator: "o@a.test",
        recipients: "r@b.test",
      }, "o@a.test r@b.test"],
    ]
  ) {
    const { mail } = await deliver(message, options);
    assert.equal(`${mail.originator} ${mail.recipients}`, expected);
  }
});

Deno.test("alternatives stand after the HTML", async () => {
  const alternatives = [{ contentType: "text/markdown", content: "# Hi" }, {
    filename: "a.json",
    content: "{}",
  }];
  assert.equal(
    await typesOf({ text: "t", html: "h", alternatives }),
    "alternative plain html markdown json",
  );
  assert.equal(
    await typesOf({ alternatives: alternatives.slice(0, 1) }),
    "markdown",
  );
  assert.doesNotMatch(await render({ alternatives }), /Disposition|name=/);
});

Deno.test("AMP and the version for watches stand before the HTML", async () => {
  const alternatives = ["text/watch-html", "text/x-amp-html"]
    .map((contentType) => ({ contentType, content: "a" }));
  assert.equal(
    await typesOf({ text: "t", html: "h", alternatives }),
    "alternative plain watch-html x-amp-html html",
  );
});

Deno.test("HTML among the alternatives has its images inline, in any form", async () => {
  const html = '<img src="cid:logo">é';
  const attachments = [{ filename: "a.png", content: "x", cid: "logo" }];
  for (
    const content of [html, Buffer.from(html), ReadableStream.from([html])]
  ) {
    const alternatives = [{ contentType: "text/html", content }];
    const { mail, wire } = await deliver({
      ...MESSAGE,
      alternatives,
      attachments,
    });
    assert.equal(mail.html, html);
    assert.match(
      wire,
      /related;[^]*text\/html; charset=utf-8[^]*Disposition: inline/,
    );
  }
});

Deno.test("a Node stream that fails while its message waits is that send's error", async () => {
  const missing = () => createReadStream(`${import.meta.dirname}/missing`);
  await using server = await TestServer.start({ tls: false });
  const options = { ...server.options, recipients: "kim@b.test" };
  for (
    const message of [
      () => ({ ...MESSAGE, attachments: [{ content: missing() }] }),
      () => ({ raw: missing() }),
      () => new MimePart({ type: "image/png", body: missing() }),
    ]
  ) {
    await assert.rejects(
      sendMessage(message(), options),
      /Cannot read.*missing/,
    );
  }
  assert.deepEqual(server.messages, []);
});

Deno.test("a Node stream that has been read is refused", async () => {
  const content = createReadStream(import.meta.filename);
  await Array.fromAsync(content);
  await assert.rejects(render({ attachments: [{ content }] }), /used up/);
});

Deno.test("an attachment may be encoded text or a data: URL", async () => {
  const bytes = Buffer.from([0xfb, 0xff, 0x00, 0x41]);
  const forms = [
    ...["base64", "base64url", "hex", "binary", "utf16le"].map((encoding) => ({
      content: bytes.toString(encoding),
      encoding,
    })),
    { content: "+/8A\r\nQQ==\r\n", encoding: "BASE64" },
    { content: bytes, encoding: "base64" },
    { path: "data:;base64,%2B/8AQQ" },
    { path: new URL("data:image/png,%fb%FF%00A") },
  ];
  const { mail } = await deliver({ ...MESSAGE, attachments: forms });
  assert.deepEqual(
    mail.attachments.map((a) => Buffer.from(a.content)),
    forms.map(() => bytes),
  );
  assert.deepEqual([
    mail.attachments.at(-1).contentType,
    mail.attachments.at(-1).filename,
  ], ["image/png", undefined]);
  for (
    const [attachment, cause] of [
      [{ content: "not base64!", encoding: "base64" }, /not in the encoding/],
      [{ content: "abc", encoding: "hex" }, /not in the encoding/],
      [{ content: "€", encoding: "binary" }, /not in the encoding/],
      [{ content: "data:;base64,QQ==", encoding: "base64" }, /as "path"/],
      [{ content: "x", encoding: "constructor" }, /use one of utf8/],
      [{ href: "https://a.test/" }, /never fetched/],
    ]
  ) await assert.rejects(render({ attachments: [attachment] }), cause);
});

Deno.test("a data: URL's type may have commas, and so may its text", async () => {
  for (
    const [path, type, content] of [
      [
        "data:video/webm;codecs=vp8,opus;base64,AAEC",
        'video/webm; codecs="vp8,opus"',
        "\0\x01\x02",
      ],
      [
        'data:video/mp4; codecs="a.1, b, c";base64,AAEC',
        'video/mp4; codecs="a.1, b, c"',
        "\0\x01\x02",
      ],
      [
        "data:text/csv;header=absent,a;base64,QQ",
        "text/csv; header=absent; charset=utf-8",
        "a;base64,QQ",
      ],
      ["data:image/x,a=1,b;c,%4%zz%41%", "image/x", "a=1,b;c,%4%zzA%"],
    ]
  ) {
    const { mail, wire } = await deliver({
      ...MESSAGE,
      attachments: [{ path }],
    });
    assert.equal(Buffer.from(mail.attachments[0].content).toString(), content);
    assert(wire.includes(`Content-Type: ${type}\r\n`));
  }
});

Deno.test("an upload is attached whatever type the browser gave it", async () => {
  const { mail } = await deliver({
    ...MESSAGE,
    attachments: [
      new File(["x"], "page.mhtml", { type: "multipart/related" }),
      new File(["x"], "a.pdf", { type: "pdf" }),
      { path: "data:multipart/related;base64,eA==" },
    ],
  });
  assert.deepEqual(
    mail.attachments.map((file) =>
      `${file.contentType} ${Buffer.from(file.content)}`
    ),
    [
      "application/octet-stream x",
      "application/pdf x",
      "application/octet-stream x",
    ],
  );
});

Deno.test("a promise in place of any value is told to be awaited", async () => {
  const promise = Promise.resolve("x");
  const fields = [
    "html",
    "text",
    "subject",
    "to",
    "date",
    "headers",
    "attachments",
    "envelope",
    "raw",
  ];
  for (
    const message of [
      promise,
      ...fields.map((field) => ({ [field]: promise })),
      { attachments: [promise] },
      { attachments: [{ content: promise }] },
      { attachments: [{ path: promise }] },
    ]
  ) await assert.rejects(render(message), /a Promise as .*: await it first$/);
});

slow.test("memory is in step with the size of an input, however many pieces it has", async () => {
  const { stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: [
      "run",
      "--v8-flags=--max-old-space-size=40",
      `${import.meta.dirname}/large_input.ts`,
    ],
  }).output();
  assert.equal(Buffer.from(stderr).toString(), "");
  assert.deepEqual(JSON.parse(Buffer.from(stdout)), {
    percent: "2.7 MB",
    hex: "2.7 MB",
    base64url: "4.1 MB",
    chunks: "0.5 MB",
    lines: "6.0 MB",
    cid: "6.2 MB",
    date: "SyntaxError",
    references: "RangeError",
  });
});

Deno.test("an attachment takes a disposition and headers of its own", async () => {
  const attachments = [
    {
      filename: "a.txt",
      content: "x",
      contentDisposition: "inline",
      headers: { "X-Id": 7 },
    },
    {
      filename: "b.txt",
      content: "x",
      headers: { "Content-Disposition": "inline" },
    },
  ];
  assert.equal(
    await fieldOf({ attachments }, "Content-Disposition"),
    'inline; filename="a.txt"\ninline',
  );
  assert.equal(await fieldOf({ attachments }, "X-Id"), "7");
});

Deno.test("a text file in UTF-16 is labelled, and an invitation's file has CRLF", async () => {
  const content = Buffer.from("\ufeffa;b\n", "utf16le");
  const { mail, wire } = await deliver({
    ...MESSAGE,
    calendar: "METHOD:REQUEST\nEND\n",
    attachments: [{ filename: "a.csv", content }],
  });
  assert.match(wire, /text\/csv;.*charset=utf-16\r/);
  assert.equal(
    Buffer.from(mail.attachments.at(-1).content).toString(),
    "METHOD:REQUEST\r\nEND\r\n",
  );
});

Deno.test("raw mail with UTF-8 in its header goes with SMTPUTF8 where that is offered", async () => {
  const envelope = { from: "jo@a.test", to: "kim@b.test" };
  for (
    const [charset, extensions, expected] of [
      ["utf8", ["8BITMIME", "SMTPUTF8"], true],
      ["utf8", ["8BITMIME"], false],
      ["latin1", ["8BITMIME", "SMTPUTF8"], false],
    ]
  ) {
    const raw = Buffer.from("Subject: Grüße\n\nHi\n", charset);
    const { log } = await deliver({ raw, envelope }, {}, { extensions });
    assert.equal(
      log.some((line) => /^C: MAIL.* SMTPUTF8/.test(line)),
      expected,
    );
  }
});

slow.test("a forwarded stream with an overlong line goes as a file", async () => {
  const start = `Subject: a\n\n${"line\n".repeat(1000)}`;
  for (const rest of ["x".repeat(2000), "line\n".repeat(7e6)]) {
    const attachments = [{
      filename: "a.eml",
      content: ReadableStream.from([start, rest]),
    }];
    const text = await render({ attachments });
    const [, encoded] = /octet-stream.*?\r\n\r\n([^-]*)/s.exec(text);
    assert(Buffer.from(encoded, "base64").toString() === start + rest);
  }
});

slow.test("limits are counted in bytes, as they are sent", async () => {
  const list = "a@b.test,".repeat(10_000);
  const wide = "中".repeat(300_000);
  for (
    const [message, limit] of [
      [{ replyTo: [list, list] }, /10000 addresses/],
      [{ replyTo: list, headers: { "Reply-To": list } }, /10000 addresses/],
      [
        { attachments: [{ content: "", contentType: `a/b; c="${wide}"` }] },
        /header of over/,
      ],
      [
        { attachments: [{ content: "", filename: "n".repeat(7e5) }] },
        /header of over/,
      ],
      [
        new MimePart({
          type: `a/b; c="${"c".repeat(6e5)}"`,
          body: "",
          headers: { A: "a ".repeat(25e4) },
        }),
        /header of over/,
      ],
      [{ headers: { A: Array(1e5).fill(wide) } }, /header of over/],
      [
        { to: Array(4000).fill(`${"中".repeat(100)}@b.test`) },
        /header of over/,
      ],
    ]
  ) {
    await assert.rejects(render(message), {
      name: "RangeError",
      message: limit,
    });
  }
  assert.throws(
    () => new SmtpClient({ dsn: { envelopeId: "=".repeat(34) } }),
    /count as three/,
  );
});
