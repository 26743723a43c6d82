// What users put in a message.

import assert from "node:assert/strict";
import { type Message, renderMessage } from "../../../smtp/mod.ts";
import {
  addressesIn,
  parseAddresses,
} from "../../../smtp/mime/address_list.ts";
import { readPem } from "../../../smtp/shared/pem.ts";
import { parseRecipient } from "../../../smtp/server/envelope.ts";
import type { Target } from "../target.ts";
import { bytesOf, CONTROL_REGEXP, readBack, unlessRefused } from "./outcome.ts";
import { MAIL_TOKENS, MAILS } from "./samples.ts";

const from = "jo@example.com";
const INJECTIONS = [
  "\r\nX-Injected: 1",
  "\nX-Injected: 1",
  "\r\n\r\n",
  ">\r\nRSET",
];
const OWN_FIELD_REGEXP =
  /^(?:from|date|message-id|mime-version|content-(?:type|transfer-encoding|disposition))$/;
const BARE_LINE_END_REGEXP = /\r(?!\n)|(?<!\r)\n/;

const RULES = {
  offered: new Set<string>(),
  onViolation: (reply: string) => assert.fail(reply),
};

function binaryOf(bytes: Uint8Array): string {
  return new TextDecoder("latin1").decode(bytes);
}

/** Renders `message`, which may have `fields` beyond the usual ones and no others. */
async function render(message: Message, ...fields: string[]) {
  const bytes = await unlessRefused(() => renderMessage(message));
  if (!bytes) return undefined;
  const text = binaryOf(bytes);
  assert.doesNotMatch(text, BARE_LINE_END_REGEXP);
  assert.ok(!text.includes("\0"), "NUL");
  assert.ok(text.split("\r\n").every((line) => line.length <= 998), "too long");
  const names = text.slice(0, text.indexOf("\r\n\r\n")).split(/\r\n(?![ \t])/)
    .map((line) => line.split(":", 1)[0]!.toLowerCase());
  assert.equal(new Set(names).size, names.length, "a field is repeated");
  assert.ok(names.includes("content-type"), "the header ends early");
  for (const name of names) {
    if (fields.some((field) => field.toLowerCase() === name)) continue;
    assert.match(name, OWN_FIELD_REGEXP);
  }
  return readBack(bytes);
}

/** Renders one attachment, and checks that it is the only one and is intact. */
async function attach(values: object) {
  const content = Uint8Array.of(0, 255, 10);
  const attachments = [{ content, filename: "a.bin", ...values }];
  const mail = await render({ from, text: "Hi", attachments });
  if (!mail) return;
  assert.doesNotMatch(binaryOf(mail.raw), /^X-Injected:/m);
  assert.equal(mail.attachments.length, 1);
  return mail.attachments[0]!;
}

const recipientsIn = (list: string) =>
  addressesIn(parseAddresses("to", [list]));

// deno-fmt-ignore
const FIELDS = [
  "X-Note", "List-Id", "List-Unsubscribe", "Received", "Return-Path", "Keywords",
  "Content-Language", "Disposition-Notification-To",
];

export const MESSAGE_TARGETS: Target[] = [{
  name: "address lists",
  corpus: [
    "kim@example.com",
    'Jo Roe <jo@example.com>, "Roe, \\"Al\\"" <al+x@example.com> (work (old))',
    "Team: a@example.com, Zoë <zoë@bücher.example>; b@[127.0.0.1]",
    '=?utf-8?q?Zo=C3=AB?= <"a b"@[IPv6:::1]>, <@a.example,@b.example:c@example.com>',
    "undisclosed-recipients:;, 'a@b.c' <a@b.c>",
  ],
  tokens: [...'<>@,;:"()[]\\. \t', "=?", "?=", "xn--", "。", ...INJECTIONS],
  async run(input, random) {
    const to = random.chance(0.8) ? input : { name: input, address: from };
    const mail = await render({ from, to }, "To");
    const given = typeof to === "string"
      ? await unlessRefused(() => recipientsIn(to))
      : [from];
    if (!mail || !given) return;
    const header = new TextDecoder().decode(mail.raw).replace(
      /\r\n(?=[ \t])/g,
      "",
    );
    const written = /(?:^|\n)To:([^\r]*)/.exec(header)?.[1] ?? "";
    assert.deepEqual(recipientsIn(written), given);
    for (const address of given) {
      assert.doesNotMatch(address, CONTROL_REGEXP);
      const path = parseRecipient(`TO:<${address}>`, RULES);
      assert.equal(path.address, address);
    }
  },
}, {
  name: "header fields",
  corpus: [
    "Hello, world",
    "Grüße aus Köln 日本語 😀, and enough further words to need a second line or even a third",
    "=?utf-8?q?not_encoded?= \t a",
    '"News" <news.example.com>',
    "<mailto:a@example.com?subject=ü>,<https://example.com/a b>",
  ],
  tokens: [...'<>,:"() \t_', "=?", "?=", "?b?", "https://", ...INJECTIONS],
  async run(input, random) {
    const name = random.pick(FIELDS);
    await render({ from, headers: [[name, input]] }, name);
    await render({ from, headers: [[input, from]] }, input);
    const mail = await render({ from, subject: input }, "Subject");
    if (!mail) return;
    assert.equal((mail.subject ?? "").trim(), input.toWellFormed().trim());
  },
}, {
  name: "bodies",
  corpus: [
    "Hello\n.\nFrom here \r\n--b\r\n",
    `Grüße=20 ${"word ".repeat(20)}\n`,
  ],
  tokens: [..." \t.=\r\n", "\r\n.\r\n", "--", "From ", ...INJECTIONS],
  async run(text) {
    // Beside HTML, a blank text is left out.
    if (text.trim() === "") return;
    const mail = await render({ from, text, html: "<p>Hi" });
    assert.equal(mail!.text ?? "", text.toWellFormed().replace(/\r\n?/g, "\n"));
  },
}, {
  name: "identifiers",
  corpus: [
    "<a.1@example.com>",
    "order-17",
    '<a@b.c>, <d@e.f>\r\n <g> (a (comment)) Your message of "today";',
  ],
  tokens: [...'<>@,;"()\\. ', "\r\n ", ...INJECTIONS],
  async run(input) {
    await render({ from, messageId: input });
    await render({ from, inReplyTo: input }, "In-Reply-To", "References");
    await render({ from, references: input }, "References");
    await attach({ cid: input });
  },
}, {
  name: "dates",
  corpus: [
    "2026-01-31",
    "2026-01-31T12:00:00.5+01:00",
    "Sat, 31 Jan 2026 12:00:00 -0500 (EST)",
    "Sat Jan 31 2026 12:00:00 GMT+0100 (Central European Time)",
  ],
  tokens: [..."-+:.TZ() 09", "0000", "9999", "24", "60", "Feb", ...INJECTIONS],
  async run(input) {
    await render({ from, headers: { Date: input } });
    const mail = await render({ from, date: input });
    if (!mail) return;
    const form = /^\w{3}, \d\d \w{3} \d{4,} \d\d:\d\d:\d\d \+0000$/;
    assert.match(mail.header("date")!, form);
  },
}, {
  name: "content types and file names",
  corpus: [
    "application/pdf",
    'text/plain; charset=utf-8; name="a \\"b\\".txt"',
    "attachment; filename*=utf-8''%C3%A9; size = 3",
    "Übersicht 日本語 (final), with a name that is too long for just one line.pdf",
  ],
  tokens: [
    ..."/;=\"\\*'% ",
    "multipart/",
    "message/rfc822",
    "boundary",
    ...INJECTIONS,
  ],
  async run(input, random) {
    const key = random.pick(["contentType", "contentDisposition", "filename"]);
    const file = await attach({ [key]: input });
    if (file) assert.deepEqual([...file.content], [0, 255, 10]);
  },
}, {
  name: "data: URLs and encoded content",
  corpus: [
    "image/png;base64,SGVsbG8=",
    ";charset=utf-8,a%20b%C3%A9",
    "SGVs bG8_",
    "00ff 10",
  ],
  tokens: [...";,=%/+-_ ", ";base64", "%0d%0a", "%f", ...INJECTIONS],
  async run(input, random) {
    // Without its comma it would be the path of a file.
    const path = `data:${input}${input.includes(",") ? "" : ","}`;
    await attach({ content: null, path });
    const encoding = random.pick(["base64", "hex", "latin1", "utf16le"]);
    await attach({ content: input, encoding });
  },
}, {
  name: "PEM",
  corpus: [
    "-----BEGIN CERTIFICATE-----\nAAAA\nBB==\n-----END CERTIFICATE-----\n",
    "Note\r\n-----BEGIN A-----\\nAAAA\\n-----END A----- -----BEGIN B----- AA -----END B-----",
  ],
  tokens: [
    "-----BEGIN ",
    "-----END ",
    "-----",
    "-",
    "=",
    "\\n",
    "\n",
    " ",
    "A",
  ],
  async run(input) {
    const pem = await unlessRefused(() => readPem("caCerts", input));
    if (pem !== undefined) assert.equal(readPem("caCerts", pem), pem);
  },
}, {
  name: "raw mail",
  corpus: MAILS,
  tokens: MAIL_TOKENS,
  async run(input, random) {
    const whole = bytesOf(input, random.chance(0.3));
    const pieces = random.cut(whole, random.pick([50, 5000]));
    const raw = random.chance(0.5) ? whole : ReadableStream.from(pieces);
    const bytes = await unlessRefused(() => renderMessage({ raw }));
    if (!bytes) return;
    assert.doesNotMatch(binaryOf(bytes), BARE_LINE_END_REGEXP);
    assert.equal(readBack(bytes).header("bcc"), undefined);
    assert.equal(readBack(bytes).header("resent-bcc"), undefined);
  },
}];
