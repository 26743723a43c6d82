// @ts-nocheck Tests need no type annotations.

// The choices that spam filters and relays react to.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { renderMessage, sendMessage } from "../../../smtp/mod.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { Random } from "../../random.ts";
import { MESSAGE } from "../scripted_server.ts";

const render = async (message, options) =>
  Buffer.from(await renderMessage(message, options)).toString();

/** The values of a field as they are written, in the header and in every part. */
const valuesOf = (text, name) =>
  [
    ...text.replaceAll("\r\n ", " ").matchAll(
      new RegExp(`^${name}: ?(.*)\r$`, "gm"),
    ),
  ]
    .map(([, value]) => value);

Deno.test("a field is written in the form that filters and relays leave alone", async () => {
  const named = (name) => ({ from: { name, address: "jo@a.test" } });
  const [web, mail] = ["<https://a.test/leave>", "<mailto:leave@a.test>"];
  for (
    const [message, name, ...expected] of [
      [named("Joe's Books"), "From", `"Joe's Books" <jo@a.test>`],
      [{ cc: "O'Neil <o@a.test>" }, "Cc", `"O'Neil" <o@a.test>`],
      [
        { cc: "=?utf-8?Q?J=C3=B6?= J. O'Neil <o@a.test>" },
        "Cc",
        `=?utf-8?Q?J=C3=B6?= "J." "O'Neil" <o@a.test>`,
      ],
      [named(" Jo  Roe "), "From", "Jo Roe <jo@a.test>"],
      [named("=?x"), "From", "=?utf-8?B?PT94?= <jo@a.test>"],
      [named(" "), "From", "jo@a.test"],
      [named("Books & More!"), "From", "Books & More! <jo@a.test>"],
      [{ from: '"Jo Roe" <jo@a.test>' }, "From", "Jo Roe <jo@a.test>"],
      [
        { to: "a@b.test, Team: c@b.test;" },
        "To",
        "<a@b.test>, Team: <c@b.test>;",
      ],
      [{ priority: "high" }, "X-MSMail-Priority"],
      [{ priority: "low" }, "X-MSMail-Priority"],
      [{ subject: "Your order " }, "Subject", "Your order"],
      [{ subject: "\tYour  order" }, "Subject", "Your  order"],
      [{ subject: "6*7=? Find out" }, "Subject", "6*7=? Find out"],
      [{ subject: "Jö " }, "Subject", "=?utf-8?B?SsO2?="],
      [
        { headers: { "List-Unsubscribe": [web, mail] } },
        "List-Unsubscribe",
        `${web}, ${mail}`,
      ],
      [{ headers: { "List-Help": [web, "", web] } }, "List-Help", web],
    ]
  ) assert.deepEqual(valuesOf(await render(message), name), expected);
});

Deno.test("the list fields of a message and of the options stand once", async () => {
  const headers = (url) => ({
    "List-Unsubscribe": url,
    "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
  });
  const text = await render({ headers: headers("<https://a.test/7>") }, {
    headers: headers("<mailto:leave@a.test>"),
  });
  assert.deepEqual(valuesOf(text, "List-Unsubscribe(?:-Post)?"), [
    "<https://a.test/7>, <mailto:leave@a.test>",
    "List-Unsubscribe=One-Click",
  ]);
});

Deno.test("raw mail keeps its own way to unsubscribe", async () => {
  const raw = "List-Unsubscribe: <https://a.test/7>\n\nHi\n";
  const headers = { "List-Unsubscribe": "<mailto:leave@a.test>" };
  assert.match(await render({ raw }, { headers }), /<https:..a.test.7>/);
});

Deno.test("an invitation alone has no empty text part", async () => {
  const calendar = "BEGIN:VCALENDAR\nMETHOD:REQUEST\nEND:VCALENDAR\n";
  for (const text of [undefined, " "]) {
    assert.deepEqual(
      valuesOf(await render({ calendar, text }), "Content-Type").map((type) =>
        type.split(";")[0]
      ),
      ["multipart/mixed", "text/calendar", "application/ics"],
    );
  }
});

Deno.test("a text file goes as quoted-printable, byte for byte and of the size announced", async () => {
  await using server = await TestServer.start({ tls: false });
  const random = new Random(1);
  const pieces = [
    "\n",
    "\r\n",
    "\r",
    " ",
    "\t",
    "=",
    ".",
    "\x1b",
    "From ",
    "word",
  ];
  const ascii = (count) =>
    random.list(count, count, () => random.pick(pieces)).join("");
  for (
    const [content, encoding] of [
      ["", "quoted-printable"],
      [ascii(50), "quoted-printable"],
      [ascii(100_000), "quoted-printable"],
      [`${"x".repeat(57 * 1024 - 1)} \n`, "quoted-printable"],
      ["Grüße\n", "quoted-printable"],
      [Buffer.from("Grüße\n", "latin1"), "quoted-printable"],
      ["Привет\n".repeat(9000), "base64"],
      ["word\n".repeat(14_000) + "Привет\n".repeat(9000), "base64"],
      [`é\n${"a line of some length\n".repeat(9000)}`, "quoted-printable"],
      [Buffer.from("\ufeffHi\r\n", "utf16le"), "base64"],
    ]
  ) {
    let progress;
    await sendMessage({
      ...MESSAGE,
      attachments: [{ filename: "a.txt", content }],
    }, {
      ...server.options,
      onProgress: (latest) => progress = latest,
    });
    const { raw, attachments: [file] } = server.messages.at(-1);
    const text = Buffer.from(raw).toString("latin1");
    assert.equal(valuesOf(text, "Content-Transfer-Encoding").at(-1), encoding);
    assert(
      text.split("\r\n").every((line) =>
        /^(?:[\t -~]{0,75}[!-~])?$/.test(line)
      ),
    );
    assert.equal(Buffer.compare(file.content, Buffer.from(content)), 0);
    assert.deepEqual(progress, { sent: raw.length, total: raw.length });
  }
});
