// @ts-nocheck Tests need no type annotations.

/** What the example programs parse: flags, piped lines and mail to show or send. */

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { findMislabelledLine } from "../../examples/_lib/charset.ts";
import { UsageError } from "../../examples/_lib/flags.ts";
import { rowsOf } from "../../examples/_lib/pick_flags.ts";
import { htmlToText } from "../../examples/_lib/html_text.ts";
import {
  parseCommandLine,
  parseVariable,
} from "../../examples/_lib/less_flags.ts";
import {
  bytesOf,
  readLines,
  withoutColors,
} from "../../examples/_lib/lines.ts";
import { MAIL_TOKENS, MAILS } from "./mail/samples.ts";
import { type Target, unlessRefused, words } from "./target.ts";

const flags: Target = {
  name: "flags and $LESS",
  corpus: [
    "-FRX -x4 --header=2 +G file",
    "-+F --+no-init -p text -- -file",
    "FRSX Pprompt$ -Dd+r --tabs=4,8 +/a b$ --mouse",
    "~40%",
  ],
  tokens: [...words("- -- + -+ = $ N x p 0 999 % --tabs --__proto__"), " "],
  run(input) {
    // These two end the process.
    const args = words(input).filter((word) => !/^(-h|--help)$/.test(word));
    const usage = (job) => unlessRefused(UsageError, /./, job);
    const parsed = usage(() => parseCommandLine("", args));
    for (const options of [parseVariable(input), parsed?.options ?? {}]) {
      const { tabWidth = 1, header = 0, start = 1 } = options;
      assert(tabWidth >= 1 && header >= 0);
      assert(start >= 1 || start === "end" || start.search.length > 0);
    }
    assert((usage(() => rowsOf(input)) ?? 1) >= 1);
  },
};

const pipedLines: Target = {
  name: "piped lines",
  corpus: [
    "one\ncaf\xe9\n\n\x1b[31mred\x1b[0m\n",
    "a\rb\n\x1b]8;;https://example.com/\x1b\\link\x1b]8;;\x07\0\xef\xbf\xbd",
  ],
  tokens: words("\n \r \0 \xc3 \xa9 \xed\xa0\x80 \x1b[ \x1b] \x1b\\ m"),
  async run(input, random) {
    const separator = random.pick(["\n", "\0"]);
    // The first line decides on a byte-order mark and on CRLF.
    const text = `first${separator}${input}${separator}`;
    const bytes = Buffer.from(text, random.pick(["utf8", "latin1"]));
    const pieces = random.cut(new Uint8Array(bytes), random.pick([7, 4096]))
      .reverse();
    function read(buffer) {
      const piece = pieces.pop();
      if (piece) buffer.set(piece);
      return Promise.resolve(piece?.length ?? null);
    }
    const lines = await Array.fromAsync(readLines({ read }, { separator }));
    const values = lines.flat().map((line) => line.value ?? line);
    assert(bytes.equals(bytesOf(values.join(separator) + separator)));
    assert(values.every((line) => withoutColors(line).length <= line.length));
  },
};

const htmlMail: Target = {
  name: "HTML in the inbox",
  corpus: [
    '<!doctype html><title>T</title><p>Hi &amp; <a href="https://example.com/?a=1">bye</a><br>&#233;',
    "<ul><li><img alt='A b' src=x><!-- note --></ul><pre> a\n b</pre><td>&#x1f600;",
  ],
  tokens: [
    ...`<>/="' &;#`,
    ...words("<a <!-- --> <script <pre> <p> href= &# &#x"),
  ],
  run(input) {
    assert.match(htmlToText(`start ${input}`), /^start/);
  },
};

const charsets: Target = {
  name: "charsets of raw mail",
  corpus: MAILS,
  tokens: MAIL_TOKENS,
  run(input) {
    assert.equal(findMislabelledLine(Buffer.from(input)), undefined);
    const line = findMislabelledLine(Buffer.from(input, "latin1")) ?? 1;
    assert(line >= 1 && line <= input.length + 1);
  },
};

export const TARGETS: Target[] = [flags, pipedLines, htmlMail, charsets];
