// @ts-nocheck Tests need no type annotations.

/** What the terminal half parses: keys, styled text, paged bytes, queries, patterns and pastes. */

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { Chunks } from "../../term/document/chunks.ts";
import { BLOCK_SIZE, StringDocument } from "../../term/document/document.ts";
import { AUTO } from "../../term/document/encoding.ts";
import { Layout } from "../../term/document/layout.ts";
import { Lines } from "../../term/document/lines.ts";
import { Pattern } from "../../term/document/pattern.ts";
import { documentOf } from "../../term/document/text_source.ts";
import { allKeys } from "../../term/input/grammar.ts";
import { keyName, spellings } from "../../term/input/key_names.ts";
import { KeyQueue } from "../../term/input/key_queue.ts";
import { Query } from "../../term/matching/query.ts";
import { NO_MATCH } from "../../term/matching/scoring.ts";
import { fit, measure, parse, render, widthOf } from "../../term/text/text.ts";
import { skipCells, wrap } from "../../term/text/wrap.ts";
import {
  drawInputLine,
  EDIT_KEYS,
  inputLine,
  typeInto,
} from "../../term/widget/line_editor.ts";
import { type Target, unlessRefused, words } from "./target.ts";

const lettersOf = (spans) => spans.map(({ text }) => text).join("");

const CHARACTERS = words(
  "é e\u0301 \u0301 İ ß ς ǅ 日 𠀀 👩‍👧 👍🏽 🇳🇴 ❤\ufe0f \u200d \u1112\u1161\u11ab \u0600 \u202e \ufeff \ud83d \udc00",
);
const CONTROLS = words(
  "\x1b \x1b[ \x1b[0m \x1b[1;31m \x1b[38;5; \x1b[48;2;1;2;3m \x1b[4:3m \x1b[2J \x1b]8;; \x1b]52;c; \x1bP \x1b\\ \x07 \x9b \x9c \x7f \0 \b \t \r \n \r\n m ; :",
);
const STYLED = [
  "plain \x1b[1;31mred\x1b[0m\tand \x1b[38;5;208m日本語\x1b[39m",
  "\x1b]8;id=1;https://example.com/\x1b\\link\x1b]8;;\x07 \x1b]0;title\x07",
  "cafe\u0301 👩‍👩‍👧‍👦 1️⃣ \x1b[2J\x1b[?1049h\x9b31m\u202eabc",
];

// deno-lint-ignore no-control-regex
const COLOR_OR_LINK_REGEXP = /\x1b\[[\d;:]*m|\x1b\]8;;\P{Cc}*\x1b\\/gu;
const CONTROL_REGEXP = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/u;

function assertHarmless(spans) {
  const rest = render(spans).replace(COLOR_OR_LINK_REGEXP, "");
  assert.doesNotMatch(rest, CONTROL_REGEXP);
}

function assertRangesIn(text, ranges) {
  let last = 0;
  for (const [start, end] of ranges) {
    assert(last <= start && start < end && end <= text.length, "bad range");
    last = end;
  }
}

/**
 * What a user types, and the text after the first line end. Time may grow with
 * the product of their lengths, so only one of them is long.
 */
function typedAndText(input) {
  const [typed] = input.split("\n", 1);
  const text = input.slice(typed.length + 1).replace(/[\r\n]/g, " ");
  return [typed, typed.length > 200 ? text.slice(0, 200) : text];
}

/** All of a stream that comes in pieces, as the pager's document. */
async function readDocument(bytes, random) {
  const pieces = random.cut(bytes, 8 + (bytes.length >> random.int(0, 4)));
  const document = documentOf(ReadableStream.from(pieces));
  document.open({ changed() {}, replaced() {} });
  while (!document.complete) await document.want(Infinity);
  document.close();
  return document;
}

const keySequences: Target = {
  name: "key sequences",
  corpus: [
    "a\x1b[A\x1bOP\x1b[1;5D\x1b\x1b[B\x1b[3$\x1b[[A\x1bx\r\n",
    "\x1b[200~pasted\r\x1b[A\x1b[201~\x1b[<0;12;3M\x1b[24;80R",
    "\x1b[97;5u\x1b[57399;129u\x1b[27;5;99~\x1b]11;rgb:0/0/0\x07\x1bP>|x\x1b\\",
  ],
  tokens: [
    ...CHARACTERS,
    ...CONTROLS,
    ...words("\x1bO \x1b[200~ \x1b[201~ \x1b[< \x03 u ~ $ 304 1114112 ;2u"),
  ],
  run(input, random) {
    const bytes = new TextEncoder().encode(input);
    const text = new TextDecoder().decode(bytes);
    const whole = allKeys(text);
    assert.equal(whole.join(""), text);

    const queue = new KeyQueue(-1);
    const keys = [];
    for (const piece of random.cut(bytes, random.pick([4, 1024]))) {
      for (const key of queue.decode(piece)) keys.push(key);
    }
    queue.flush();
    while (!queue.isEmpty) keys.push(queue.take());
    assert.deepEqual(keys, whole);

    for (const name of new Set(keys.map(keyName))) {
      if (name !== undefined) assert(spellings(name).length > 0, name);
    }
  },
};

const keyNames: Target = {
  name: "key names",
  corpus: ["ctrl+x ctrl+s", "Alt+Shift+PageUp", "g g", "alt++", "wheelup", "é"],
  tokens: [
    ...CHARACTERS,
    ...words("ctrl+ alt+ shift+ + esc enter space tab f5 up [ O constructor"),
    " ",
  ],
  run(input) {
    const sequences = unlessRefused(
      RangeError,
      /^Cannot map key/,
      () => spellings(input),
    );
    if (sequences) assert(sequences.length > 0 && !sequences.includes(""));
  },
};

const styledText: Target = {
  name: "styled text",
  corpus: STYLED,
  tokens: [...CHARACTERS, ...CONTROLS],
  run(input, random) {
    const width = random.int(2, 40);
    const spans = parse(input);
    assertHarmless(spans);
    assert.equal(measure(input), widthOf(spans));

    const fitted = fit(parse(input, { limit: width }), width);
    assertHarmless(fitted);
    assert.equal(widthOf(fitted), width);

    const rows = wrap(spans, width);
    assert.equal(lettersOf(rows.flat()), lettersOf(spans));
    assertHarmless(random.pick(rows));
    assertHarmless(skipCells(spans, width));
  },
};

const pagedBytes: Target = {
  name: "paged bytes",
  corpus: [
    STYLED.join("\n"),
    "one\r\ntwo\r\x1b[m\nN\bNA\bA _\bx\rover\n",
    "\xff\xfea\0\n\0b\0",
    "old\rMac caf\xe9\r",
  ],
  tokens: [...CHARACTERS, ...CONTROLS, "\xfe\xff", "\xef\xbb\xbf", "\xc3"],
  run(input, random) {
    const spelling = random.pick(["utf8", "latin1", "utf16le"]);
    let bytes = Buffer.from(input, spelling);
    // This lays the input across the edge between two chunks.
    if (random.chance(0.02)) {
      const filler = Buffer.from(
        random.pick(["x", "x".repeat(999) + "\n"]),
        spelling,
      );
      const length = BLOCK_SIZE - 2 * random.int(0, 20);
      bytes = Buffer.concat([Buffer.alloc(length, filler), bytes]);
    }
    const label = random.pick([AUTO, AUTO, AUTO, "utf-16be", "shift_jis"]);
    const chunks = new Chunks(new StringDocument(bytes), label);
    const lines = new Lines(chunks);
    const layout = new Layout(lines);
    const view = { width: 80, wrap: random.chance(0.5), left: 3 };
    const forward = lines.from({ chunk: 0, line: 0 }).toArray();
    for (const line of forward) {
      layout.rowsOf(line, view).forEach(assertHarmless);
    }

    const backward = lines.from({ chunk: Infinity, line: 0 }, -1).toArray();
    assert.deepEqual(backward.reverse(), forward);
    let end = 0;
    for (let index = 0; index <= chunks.last; index++) {
      assert.equal(chunks.at(index).start, end);
      end = chunks.at(index).end;
    }
    assert.equal(end, bytes.length);
  },
};

const gzip: Target = {
  name: "gzip",
  corpus: ["one member\n".repeat(9), "two\n|members\n", "||\0\0\0\0"],
  tokens: ["|", "\0\0\0\0", "\x1f\x8b\x08", "\n"],
  async run(input, random) {
    const texts = input.split("|", 4).map((text) =>
      Buffer.from(text, "latin1")
    );
    const level = random.pick([0, 6]);
    let bytes = Buffer.concat(texts.map((text) => gzipSync(text, { level })));
    const damage = random.pick(["none", "padding", "byte", "cut"]);
    const at = random.int(3, bytes.length - 1);
    if (damage === "padding") bytes = Buffer.concat([bytes, Buffer.alloc(at)]);
    if (damage === "byte") bytes[at] ^= random.int(1, 255);
    if (damage === "cut") bytes = bytes.subarray(0, at);

    const document = await readDocument(new Uint8Array(bytes), random);
    if (document.failure) {
      // Stored text can spell the start of a member, as gzip.ts says.
      const mimics = level === 0 && input.includes("\0\x1f\x8b\x08");
      if (!mimics && (damage === "none" || damage === "padding")) {
        throw document.failure.error;
      }
      return assert.match(document.failure.error.message, /^The gzip data is/);
    }
    const text = Buffer.concat(texts);
    const read = document.read(0, BLOCK_SIZE);
    assert(text.subarray(0, read.length).equals(read), "other bytes");
    if (damage !== "cut") assert.equal(document.end, text.length);
  },
};

const queries: Target = {
  name: "queries",
  corpus: [
    "mnu ts\nterm/list/Menu_view.ts",
    "^term 'list .ts$ !test a | b\nterm/list/a.ts",
    "cafe 한 👍 a\\ b\nCafe\u0301 \u1112\u1161\u11ab 👍🏽 İß a b",
  ],
  tokens: [...CHARACTERS, ...words("^ $ ! ' | \\ / a A"), " ", " | "],
  run(input, random) {
    const [typed, label] = typedAndText(input);
    const syntax = { operators: random.chance(0.7), exact: random.chance(0.3) };
    const query = new Query(typed, syntax);
    const score = query.score(label);
    assert(Number.isInteger(score));
    const marks = query.rangesIn(label);
    assertRangesIn(label, marks);
    assertHarmless(
      parse(label, { marks, limit: 80 }),
    );

    // Typing on searches only the earlier matches, if the query says that it may.
    const earlier = new Query(
      typed.slice(0, random.int(0, typed.length)).replace(
        /[\ud800-\udbff]$/,
        "",
      ),
      syntax,
    );
    if (score !== NO_MATCH && query.narrows(earlier)) {
      assert.notEqual(earlier.score(label), NO_MATCH);
    }
  },
};

const searchPatterns: Target = {
  name: "search patterns",
  corpus: [
    "err(or)?\\b|^warn\nwarn: an Error",
    "\\<[[:alpha:]][]a-c-]\\>\nab c] é-",
    "café\nCafe\u0301 or café",
    "\\p{Lu}\\d{2}$\nline A12",
  ],
  tokens: [
    ...CHARACTERS,
    ...words(
      "( ) [ ] [^ { } ? . ^ $ | \\ \\< \\> \\1 \\s (?= (?<! [:space:] -",
    ),
  ],
  run(input, random) {
    const [typed, text] = typedAndText(input);
    // A repetition may take more than linear time, and has a time limit instead.
    const line = /[*+{]/.test(typed) ? text.slice(0, 16) : text;
    const ignoreCase = random.pick(["smart", true, false]);
    const pattern = new Pattern(typed, { ignoreCase });
    const ranges = pattern.ranges(line);
    const selects = pattern.filter([line], String).length > 0;
    const mayMatch = pattern.mayMatch(`x\n${line}\ny\n`);
    assertRangesIn(line, ranges);
    if (pattern.isTooSlow) return;
    if (ranges.length > 0) assert(selects, "marked but not selected");
    if (selects) assert(mayMatch, "selected but skipped");
  },
};

const pastes: Target = {
  name: "pastes into a prompt",
  corpus: [...STYLED, "two\r\nlines\n"],
  tokens: [...CHARACTERS, ...CONTROLS],
  run(input, random) {
    let line = inputLine("ab");
    const editor = { edit: (change) => line = change(line) };
    typeInto(editor, `\x1b[200~${input}\x1b[201~`);
    random.pick(EDIT_KEYS).run(editor, "");
    assert(line.cursor >= 0 && line.cursor <= line.text.length);
    assert.doesNotMatch(line.text, /\p{Cc}/u);
    assertHarmless(drawInputLine(line, random.int(1, 40)));
  },
};

export const TARGETS: Target[] = [
  keySequences,
  keyNames,
  styledText,
  pagedBytes,
  gzip,
  queries,
  searchPatterns,
  pastes,
];
