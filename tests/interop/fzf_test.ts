// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Random } from "../random.ts";
import { filteredLines, fzfFilter } from "./fzf.ts";

const PICK = [
  Deno.execPath(),
  "run",
  "-q",
  "--no-prompt",
  `${import.meta.dirname}/../../examples/pick.ts`,
];

const PIECES = [
  ..."src main Menu test lib a b AB .ts .md café 東京 42".split(" "),
  ..."////__-  \t!^$'|\\",
];

/** A word that is cut from a line, with operators around it. */
function word(random: Random, lines: readonly string[]): string {
  // fzf minds an accent in the query, and reads a tab there as a space.
  const line = random.pick(lines).replaceAll("é", "e").replaceAll("\t", " ");
  const length = random.int(0, 4);
  const at = random.int(0, line.length);
  const letters = random.pick([
    line.slice(0, length),
    line.slice(-length),
    line.slice(at, at + length),
    [...line].filter(() => random.chance(0.2)).join(""),
  ]).replaceAll(" ", "\\ ");
  return random.pick(["", "", "", "'", "^", "!", "!^", "!'"]) +
    (random.chance(0.5) ? letters.toLowerCase() : letters) +
    random.pick(["", "", "", "$"]);
}

for (const [seed, flags] of [[], ["-e"]].entries()) {
  Deno.test(`${["pick", ...flags, "-f"].join(" ")} prints the lines that fzf does`, async () => {
    const random = new Random(seed);
    const lines = random.list(
      600,
      600,
      () => random.list(1, 7, () => random.pick(PIECES)).join(""),
    );
    const input = `${lines.join("\n")}\n`;
    const rounds = 100;
    let telling = 0;
    for (let round = 0; round < rounds; round++) {
      const query = random.list(
        1,
        3,
        (i) =>
          random.pick(i ? [" ", " ", "  ", " | ", " | "] : ["", "", " "]) +
          word(random, lines),
      ).join("") + random.pick(["", "", "", " ", " |"]);
      const [ours, theirs] = await Promise.all([
        filteredLines([...PICK, ...flags, `--filter=${query}`], input),
        fzfFilter(input, query, { flags }),
      ]);
      assert.deepEqual(ours.sort(), theirs.sort(), JSON.stringify(query));
      if (theirs.length > 0 && theirs.length < lines.length) telling++;
    }
    assert(telling > rounds / 2, "Most queries must find some lines, not all");
  });
}

Deno.test("pick -f searches the fields that fzf does, in the same case", async () => {
  const random = new Random(2);
  const lines = random.list(
    300,
    300,
    () =>
      random.list(
        1,
        9,
        () => random.pick(["ab", "B", "cd", "e", " ", "  ", ":", "\t", "|"]),
      ).join(
        "",
      ),
  );
  const input = `${lines.join("\n")}\n`;
  const ranges = [
    "1",
    "2",
    "-1",
    "2..",
    "..-2",
    "1,3",
    "3,1",
    "2..,..",
    "2..3",
  ];
  const rounds = 30;
  let telling = 0;
  for (let round = 0; round < rounds; round++) {
    const flags = [
      ...random.pick([[], ["-d:"], ["-d", "\\t"], ["--delimiter=[:|]+"], [
        "-d ",
      ]]),
      ...random.pick([["--nth"], ["--with-nth"], ["--with-nth=2..", "-n"]]),
      random.pick(ranges),
      ...random.pick([[], ["-i"], ["+i"], ["--header-lines=9"]]),
    ];
    const query = random.pick([
      "ab",
      "b e",
      "^cd",
      "e$",
      "!ab",
      "B | ^e",
      "ac",
    ]);
    const [ours, theirs] = await Promise.all([
      filteredLines([...PICK, ...flags, `--filter=${query}`], input),
      fzfFilter(input, query, { flags }),
    ]);
    assert.deepEqual(ours.sort(), theirs.sort(), `${flags} ${query}`);
    if (theirs.length > 0 && theirs.length < lines.length) telling++;
  }
  assert(telling > rounds / 2, "Most queries must find some lines, not all");
});
