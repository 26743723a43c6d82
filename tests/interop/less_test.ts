// @ts-nocheck Tests need no type annotations.

/** Plays seeded keys to `page` and to less, and compares what they show. */

import assert from "node:assert/strict";
import { Random } from "../random.ts";
import { requireProgram } from "./programs.ts";
import { example } from "./scene.ts";
import { quote, Tmux } from "./tmux.ts";

const SIZE = { columns: 60, rows: 12 };
const LINES = 3000;
const STEPS = 60;
const WORDS = ["alpha", "Beta", "beta", "gamma", "café", "\x1b[31mred\x1b[m"];

/** Options that make up for differences in the manual: smart case, and a page less a row. */
const LESS_OPTIONS = "-R -i -z-2 -Psready";

const CANCELLED_SEARCH = "/zzz\x03";

type Step = (random: Random) => string;

const any = (...keys: string[]): Step => (random) => random.pick(keys);
const counted = (...keys: string[]): Step => (random) =>
  random.pick(["", "", random.int(1, 30)]) + random.pick(keys);

const MOVES: Step[] = [
  counted("j", "e", "\r", "\x05", "\x0e", "\x1bOB"),
  counted("k", "y", "\x19", "\x10", "\x0b", "\x1bOA"),
  counted(" ", "f", "\x06", "\x1b[6~"),
  counted("b", "\x02", "\x1bv", "\x1b[5~"),
  counted("d", "u", "\x04"),
  counted("z"),
  // After a count, less takes these two for editing keys.
  any("\x15", "\x16"),
  any("g", "<", "G", ">", "'^", "'$", "r", "\x12", "x"),
  (random) => random.int(1, LINES) + random.pick(["g", "G", "<", ">"]),
  (random) => random.int(0, 99) + random.pick(["%", "p", ".5%"]),
  any("ma", "mB", "'a", "'B"),
  // Only a far jump is one that less goes back from.
  (random) => `${random.int(1, 900)}g${random.int(1000, 2000)}g''`,
  any("500gG''"),
];

const SEARCHES: Step[] = [
  (random) =>
    random.pick(["", "", "3"]) + random.pick(["/", "?"]) +
    random.pick(["beta", "Beta", "red café", "7 (al|ga)", "!a", "!beta"]) +
    "\r",
  counted("n", "N"),
  any("n", "N", "/\r", "?\r"),
  any(
    "/gamma\r/café\r/\x1bOA\x1bOA\r",
    "/lphx\x7fa\x1bOD\x1bOD\x1bOD\x1bODa\r",
  ),
  any(CANCELLED_SEARCH, "-i"),
];

function textOf(random: Random, longest: number): string {
  return Array.from(
    { length: LINES },
    (_, i) =>
      [i + 1, ...random.list(0, longest, () => random.pick(WORDS))].join(" ") +
      "\n",
  ).join("");
}

/** Types keys, and gives the rows of text but for less's `~`, with its mark of a cut line as ours. */
async function play(tmux: Tmux, keys: string, step: number) {
  // Ctrl+C overtakes other keys, so it is sent by itself.
  if (keys === CANCELLED_SEARCH) {
    await tmux.type("x/zzz");
    await tmux.waitFor("/zzz");
    await tmux.type("\x03");
    await tmux.waitFor((rows) => !rows.at(-1)!.includes("zzz"));
    // In less, the prompt has changed the direction of `n` all the same.
    keys = "/gamma\r";
  }
  // Both show a count as it is typed, and so tell that they are done. `x` drops it.
  const count = 1000 + step;
  await tmux.type(`x${keys}${count}`);
  const rows = await tmux.waitFor((rows) => rows.at(-1) === `:${count}`);
  return rows.slice(0, -1).filter((row) => row !== "~")
    .map((row) => row.replace(/>$/, "…"));
}

async function compare(
  seed: number,
  { steps, longest, start = "", piped = false }: {
    steps: Step[];
    longest: number;
    start?: string;
    piped?: boolean;
  },
): Promise<void> {
  const random = new Random(seed);
  // Where a filter hides the first line, less leaves an empty row for it.
  const text = textOf(random, longest).replace(/.*/, "1 beta");
  const less = quote(requireProgram("less", "less"));
  await using ours = await Tmux.start(SIZE);
  await using theirs = await Tmux.start(SIZE);
  for (
    const [tmux, command] of [
      [ours, example("page", "--allow-read")],
      [
        theirs,
        `env -i TERM=$TERM LANG=C.UTF-8 LESSHISTFILE=- ${less} ${LESS_OPTIONS}`,
      ],
    ] as const
  ) {
    await Deno.writeTextFile(`${tmux.folder}/text`, text);
    await tmux.run(piped ? `cat text | ${command}` : `${command} text`);
  }
  await ours.waitFor("h help");
  await theirs.waitFor((rows) => rows.at(-1) === "ready");

  const played: string[] = [];
  const tops = new Set<string>();
  // The half page differs by a row until a count sets it.
  let next: string | undefined = `4dmamB/alpha\r${start}`;
  while (played.length < STEPS) {
    const keys: string = next ?? random.pick(steps)(random);
    const step = played.push(keys);
    const [actual, expected]: string[][] = await Promise.all(
      [ours, theirs].map((tmux) => play(tmux, keys, step)),
    );
    assert.deepEqual(
      actual.slice(-expected.length),
      expected,
      `seed ${seed}, keys ${JSON.stringify(played)}:\n` +
        `${actual.join("\n")}\n\nless shows:\n${expected.join("\n")}`,
    );
    tops.add(actual[0]);
    // Only less scrolls past the end, so both start afresh from there.
    next = expected.length < actual.length ? "g" : undefined;
  }
  assert(tops.size > 10, "The keys must lead somewhere");
}

Deno.test("page() moves through wrapped lines as less does", async () => {
  await compare(1, { steps: MOVES, longest: 25 });
});

Deno.test("page() moves and searches as less does", async () => {
  await compare(2, { steps: [...MOVES, ...SEARCHES, ...SEARCHES], longest: 6 });
});

Deno.test("page() moves and searches in a pipe as less does", async () => {
  const steps = [...MOVES, ...SEARCHES, ...SEARCHES];
  await compare(3, { steps, longest: 6, piped: true, start: "Gg" });
});

Deno.test("page() chops lines as less does", async () => {
  const steps = [...MOVES, any("9\x1bOC", "\x1bOD", "99\x1bOD")];
  await compare(4, { steps, longest: 40, start: "-S9\x1bOD" });
});

Deno.test("page() filters as less does", async () => {
  // A new filter replaces the last, which less does only after an empty one.
  const filters = any("g&\r&beta\rg", "g&\r&!red\rg", "g&\rg");
  const steps = [...MOVES.slice(0, 7), filters, filters];
  await compare(5, { steps, longest: 6 });
});
