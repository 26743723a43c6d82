// @ts-nocheck Tests need no type annotations.

// Runs the code in the manual and in JSDoc. `deno test --doc` does the same, but
// starts a runtime for each block, which takes ten times as long as the blocks.

import assert from "node:assert/strict";
import { filesIn, readText } from "./files.ts";
import "./no_proxy.ts";

const BLOCK_REGEXP = /^( +\* )?```ts\n([^]*?)^\1```$/gm;

const paths = ["docs", "term", "smtp"].flatMap((folder) =>
  [".md", ".ts"].flatMap((ending) => filesIn(folder, ending))
);

for (const path of ["mod.ts", ...paths.sort()]) {
  const text = readText(path);
  const blocks = [...text.matchAll(BLOCK_REGEXP)];
  // Those marked "ignore" need other programs, and tests/interop runs them.
  assert.equal(blocks.length, text.split(/```ts(?! ignore)/).length - 1, path);
  for (const { 1: margin, 2: body, index } of blocks) {
    const place = `${path}:${text.slice(0, index).split("\n").length}`;
    const code = margin ? body.replace(/^ +\* ?/gm, "") : body;
    const source = encodeURIComponent(`${code}// ${place}`);
    const run = () => import(`data:application/typescript,${source}`);
    if (code.includes("Deno.test(")) await run();
    else {Deno.test(`The example at ${place} runs`, async () =>
        void await run());}
  }
}
