// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import {
  parseCommandLine,
  parseVariable,
} from "../../examples/_lib/less_flags.ts";
import { runExample } from "./run.ts";

const at = (start) => ({ follow: false, start });
const FOLLOW = { follow: true, start: undefined };

Deno.test("page takes the flags of less, joined or apart, and by their long names", () => {
  for (
    const [spellings, options] of [
      [["-NS", "--LINE-NUMBERS --chop-long-lines", "--line-numbers --chop"], {
        lineNumbers: true,
        wrap: false,
      }],
      [["-Rx4", "-x 4", "--tabs=4", "--tabs 4 --RAW-CONTROL-CHARS"], {
        tabWidth: 4,
      }],
      [["-FXK", "--quit-if-one-screen --no-init --quit-on-intr"], {
        printShort: true,
        inline: true,
        quitOnInterrupt: true,
      }],
      [["-N -+N"], { lineNumbers: false }],
      [["-+N -N"], { lineNumbers: true }],
      [["-+FX", "--+quit-if-one-screen -+X"], {
        printShort: false,
        inline: false,
      }],
      [["-is", "--ignore-case"], { ignoreCase: "smart" }],
      [["-I", "--IGNORE-CASE"], { ignoreCase: true }],
      [["--header 2", "--header=2"], { header: 2 }],
      [["+/a+", "-pa+", "-p a+", "--pattern=a+"], at({ search: "a+" })],
      [["-E", "-e", "-Q", "-q", "-EQ", "--quit-at-eof"], {}],
      [["-n", "-Nn"], { lineNumbers: false }],
      [["-p -e"], at({ search: "-e" })],
      [["-p +G"], at({ search: "+G" })],
      [["+12", "+12g"], at(12)],
      [["+G"], at("end")],
      [["+F", "-f", "--follow"], FOLLOW],
    ]
  ) {
    for (const words of spellings) {
      assert.deepEqual(
        parseCommandLine("", ["a", ...words.split(" "), "--", "+G", "-+F"]),
        { paths: ["a", "+G", "-+F"], options },
      );
    }
  }
});

Deno.test("page takes from $LESS what it knows, with the meaning of less", () => {
  for (
    const [variable, options] of [
      ["FRX", { printShort: true, inline: true }],
      ["FRSXMK +G", {
        printShort: true,
        wrap: false,
        inline: true,
        quitOnInterrupt: true,
        ...at("end"),
      }],
      [
        "-ix8RmPm Manual page X(1) ?ltline %lt (END) +F -N.$PM Such$S",
        { ignoreCase: "smart", tabWidth: 8, wrap: false },
      ],
      ["-f -h5 --force --follow-name --line-numbers --help", {}],
      ["--use-color -Dd+r$DS+K --color=NK -j.5 -z-4 --log-file FN -#8", {}],
      ["-x4,8 -x0 --header=1,2 +zap ++G -+Z --rscroll=S", {}],
      ["--mouse --header 1 --tabs=2", { mouse: true, header: 1, tabWidth: 2 }],
      ["-S -+S", { wrap: true }],
      ["+/two words$-N", { ...at({ search: "two words" }), lineNumbers: true }],
      ["--pattern=Fix", at({ search: "Fix" })],
    ]
  ) assert.deepEqual(parseVariable(variable), options, variable);
});

Deno.test("page refuses a bad flag on the command line, with status 2", async () => {
  for (
    const [args, message] of [
      [["-x0"], /'--tabs' needs one number from 1/],
      [["+x"], /give \+G, \+F, \+NUMBER or \+\/PATTERN/],
      [["-+Z"], /Unknown option '-\+Z'/],
    ]
  ) {
    const { code, stderr } = await runExample("page", [], args);
    assert.equal(code, 2);
    assert.match(stderr, message);
  }
});

Deno.test("page copies several files into a pipe, past one that is missing", async () => {
  const path = import.meta.filename;
  const { code, stdout, stderr } = await runExample(
    "page",
    ["--allow-read"],
    [path, "missing", "-"],
    { stdin: "last" },
  );
  assert.deepEqual([code, stdout], [1, `${Deno.readTextFileSync(path)}last`]);
  assert.match(stderr, /"missing"/);
});

Deno.test("page takes any number of letters after one dash", () => {
  const { options } = parseCommandLine("", [`-${"N".repeat(30_000)}x4`]);
  assert.deepEqual(options, { lineNumbers: true, tabWidth: 4 });
});
