// @ts-nocheck Tests need no type annotations.
import { filterEntries } from "@telex/telex/term";
import assert from "node:assert/strict";
import { Entries } from "../../../term/list/entries.ts";
import { Matches } from "../../../term/list/matches.ts";
import { Random } from "../../random.ts";

/** Entries of which the first `length` have arrived, and which count how often they are read. */
function arriving(labels, length = labels.length) {
  const all = new Entries(labels);
  return {
    length,
    reads: 0,
    at: (index) => all.at(index),
    isSelectable: (index) => all.isSelectable(index),
    plainLabel(index) {
      this.reads++;
      return all.plainLabel(index);
    },
  };
}

function search(entries, options, earlier) {
  const matches = new Matches(entries, options);
  Array.from(matches.find(earlier));
  return matches;
}

function rows(matches) {
  return Array.from({ length: matches.length }, (_, i) => matches.indexAt(i));
}

/** The label with its marks in brackets, or `undefined` if it does not match. */
function marked(label, query, options) {
  const matches = search(new Entries([label]), { query, ...options });
  if (matches.length === 0) return undefined;
  return matches.rangesIn(label).reduceRight(
    (text, [start, end]) =>
      `${text.slice(0, start)}[${text.slice(start, end)}]${text.slice(end)}`,
    label,
  ).replaceAll("][", "");
}

Deno.test("Matches finds letters in either normal form, and marks whole graphemes", () => {
  for (
    const [expected, query] of [
      ["새 [한글] 문서.txt", "한글"],
      ["フォルダ/[ガイド].pdf", "ガイド"],
      ["がぎぐ [ぱ]", "ぱ"],
      ["[ΟΔΟΣ]", "οδος"],
      ["[ΟΔΟΣ]Α", "οδοσ"],
      ["η [οδός]", "οδοσ"],
      ["[Οδός]", "Οδοσ"],
      ["é [Việt] Nam", "viet"],
      ["[İstanbul]", "istanbul"],
      ["[Ёлка]", "ёлка"],
      ["[STRAẞE]", "straße"],
      ["[Straße] 1", "strasse"],
      ["[Strasse] 1", "straße"],
      ["B[œuf] à", "oeuf"],
      ["[Œuf]s", "Oeuf"],
      ["[Ǽg]ir", "aeg"],
      ["[L’Haÿ]-les-Roses", "l'hay"],
      ["a [\u0958]", "\u0958"],
      ["[\uf900] [\u{2f803}]", "\uf900 \u{2f803}"],
      ["𐐀 [𐐁𐐂]", "𐐩𐐪"],
      ["😁 [😀]", "😀"],
      ["a [👩‍👧] b", "👧"],
    ]
  ) {
    for (const labelForm of ["NFC", "NFD"]) {
      for (const queryForm of ["NFC", "NFD"]) {
        for (const exact of [false, true]) {
          const label = expected.replace(/[[\]]/g, "").normalize(labelForm);
          assert.equal(
            marked(label, query.normalize(queryForm), { exact }),
            expected.normalize(labelForm),
          );
        }
      }
    }
  }
});

Deno.test("Matches makes no letter from parts of others", () => {
  for (
    const [label, query] of [
      ["하나".normalize("NFD"), "한"],
      ["が".normalize("NFD"), "か"],
      ["😁 \u{1f200}", "😀"],
      ["𐐩", "𐐁"],
      ["οδος", "ΟΔΟΣ"],
      ["\u4e00", "\u4e80"],
    ]
  ) assert.equal(marked(label, query), undefined, query);
});

Deno.test("Matches marks the best place for each term, and nothing for a negated one", () => {
  const long = "x".repeat(200_000);
  for (
    const [expected, query] of [
      ["menu/src/[menu].ts", "menu"],
      ["menu/src/[menu].ts", "'menu"],
      ["[menu]/src/menu[.ts]", "^menu .ts$ !test"],
      ["[s]elect_re[v]ise", "sv"],
      ["[s]aved_[v]iew", "sv"],
      ["  [a b]  ", "^a\\ b$"],
      ["a [b]", "!a | b"],
      [`[é]${long}[B]`, "eb"],
    ]
  ) {
    const label = expected.replace(/[[\]]/g, "");
    assert.equal(marked(label, query, { operators: true }), expected);
  }
});

Deno.test("Matches gives the same rows afresh, after any other query, and by extending", () => {
  const random = new Random(2);
  const text = (letters, most) =>
    random.list(0, most, () => random.pick(letters)).join("");
  const typed = [..."aabbAéÉ  !|'^$\\/か\u3099", " | "];
  for (let round = 0; round < 1500; round++) {
    const labels = random.list(20, 40, () => text("aabbAéÉ $\\|/かが", 6));
    const options = {
      query: text(typed, 7),
      operators: random.chance(0.8),
      exact: random.chance(0.3),
      sort: random.chance(0.8),
      reverse: random.chance(0.3),
    };
    const afresh = rows(search(arriving(labels), options));
    const entries = arriving(labels, random.int(0, 20));
    const cut = options.query.slice(0, -random.int(1, 2));
    const query = random.pick([cut, cut, options.query + text(typed, 2)]);
    const earlier = search(entries, { ...options, query });
    entries.length += random.int(0, 20 - entries.length);
    const matches = search(entries, options, earlier);
    entries.length = labels.length;
    Array.from(matches.extend());
    assert.deepEqual(rows(matches), afresh, JSON.stringify([query, options]));
    assert.deepEqual(
      labels.map((_, index) => matches.rowOf(index)),
      labels.map((_, index) => afresh.indexOf(index)),
    );
  }
});

Deno.test("Matches reads only earlier matches when it narrows, and only new entries when it extends", () => {
  const entries = arriving(["ab", "ax", "b", "c", "abc"], 4);
  const earlier = search(entries, { query: "a" });
  entries.reads = 0;
  const matches = search(entries, { query: "ab" }, earlier);
  assert.equal(entries.reads, 2);
  entries.length++;
  assert.deepEqual([rows(matches), matches.rowOf(4)], [[0], -1]);
  Array.from(matches.extend());
  assert.deepEqual([rows(matches), entries.reads], [[0, 4], 3]);
});

Deno.test("Matches pauses often, and can be read at each pause", () => {
  const labels = Array.from({ length: 150_000 }, (_, i) => i % 9 ? "xa" : "a");
  const entries = arriving(labels);
  const matches = new Matches(entries, { query: "a" });
  for (const _ of matches.extend()) {
    assert(entries.reads < 5000);
    const last = matches.length - 1;
    assert.equal(matches.rowOf(matches.indexAt(last)), last);
    entries.reads = 0;
  }
  assert.deepEqual(
    rows(matches),
    [...labels.keys()].sort((a, b) => labels[a].length - labels[b].length),
  );
});

Deno.test("filterEntries() takes operators only when asked", () => {
  const labels = ["a b", " ab ", "b-a", "!a", "^a$", "A|c"];
  for (
    const [query, expected, options] of [
      ["!a", ["!a"], { operators: false }],
      ["^a$", ["^a$"], { operators: false }],
      ["ab", [" ab "], { operators: false, exact: true }],
      ["'ab", [" ab "]],
      ["'ab", ["a b", " ab "], { exact: true }],
      ["^a", ["a b", " ab ", "A|c"]],
      ["^A", ["A|c"]],
      ["^\\ a", [" ab "]],
      ["b$", ["a b", " ab "]],
      ["^ab$", [" ab "]],
      ["$", ["^a$"]],
      ["!b !$", ["!a", "A|c"]],
      ["!^a !a$", ["^a$"]],
      ["b !'ab", ["b-a"]],
      ["^b | c$ a", ["b-a", "A|c"]],
      ["| a", ["A|c"]],
      ["! ^ '", labels],
    ]
  ) {
    const settings = { operators: true, sort: false, ...options };
    assert.deepEqual(filterEntries(labels, query, settings), expected, query);
  }
});

Deno.test("filterEntries() favours the file's name", () => {
  for (
    const [query, ...paths] of [
      ["menu", "term/list/menu.ts", "term/menu_view.ts", "menu/keys.ts"],
      ["menu", "C:\\term\\menu.ts", "C:\\menu\\a.ts"],
      ["list", "src/term/list/", "list/a.ts"],
    ]
  ) assert.deepEqual(filterEntries(paths.toReversed(), query), paths);
});

Deno.test("filterEntries() orders by sort and reverse", () => {
  const labels = ["xa", "a1", "b", "a2"];
  for (
    const [query, options, expected] of [
      ["a", {}, "a1 a2 xa"],
      ["a", { reverse: true }, "a2 a1 xa"],
      ["a", { sort: false }, "xa a1 a2"],
      ["a", { sort: false, reverse: true }, "a2 a1 xa"],
      ["", { reverse: true }, "a2 b a1 xa"],
      ["!1", { operators: true }, "xa b a2"],
    ]
  ) assert.equal(filterEntries(labels, query, options).join(" "), expected);
});

Deno.test("filterEntries() gives the values that can be chosen, if any", () => {
  const off = { label: "a", value: 2, disabled: true };
  const entries = [{ separator: "a" }, ["a", 1], off];
  assert.deepEqual(filterEntries(entries, "!b", { operators: true }), [1]);
  assert.deepEqual(filterEntries({ a: 1, b: 2 }, "b"), [2]);
  assert.deepEqual(filterEntries([off], "a"), []);
  assert.deepEqual(filterEntries([], ""), []);
  assert.throws(() => filterEntries(["a"]), /give a string/);
  assert.throws(() => filterEntries(["a"], "a", { exact: 1 }), /a boolean/);
  assert.throws(() => filterEntries([1], "a"), /entry 0 is 1/);
});
