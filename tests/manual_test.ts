// @ts-nocheck Tests need no type annotations.

// The text of the manual. docs_test.ts runs its code.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { filesIn, readText, ROOT } from "./files.ts";

const proseOf = (path) => readText(path).replace(/^```[^]*?^```/gm, "");

const DOCS = filesIn("docs", ".md");
const PAGES = ["README.md", ...DOCS];

Deno.test("Each link in the manual leads to a file and a heading, and each page and example has one", () => {
  const linked = new Set();
  for (const page of PAGES) {
    for (const [, link] of proseOf(page).matchAll(/\]\((?!http)(.*?)\)/g)) {
      const url = new URL(link, new URL(page, ROOT));
      const [path, anchor] = url.href.slice(ROOT.href.length).split("#");
      assert(existsSync(new URL(path, ROOT)), `${page}: ${link}`);
      linked.add(path);
      if (!anchor) continue;
      const anchors = proseOf(path).match(/(?<=^#+ ).*/gm).map((heading) =>
        heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
      );
      assert(anchors.includes(anchor), `${page}: ${link}`);
    }
  }
  const examples = filesIn("examples", ".ts").filter((path) =>
    !path.includes("_lib")
  );
  assert.deepEqual([...DOCS, ...examples].filter((p) => !linked.has(p)), []);
});

Deno.test("Each source file that the guide for contributors names exists", () => {
  const names = proseOf("docs/contributing.md").match(/(?<=`)[\w/]+\.ts/g);
  const exists = (name) =>
    ["", "term/", "smtp/"].some((half) =>
      existsSync(new URL(half + name, ROOT))
    );
  assert.deepEqual(names.filter((name) => !exists(name)), []);
});

Deno.test("No sample sends to localhost:25 when its variable is not set", () => {
  const sources = ["smtp", "examples"].flatMap((name) => filesIn(name, ".ts"));
  const reads = ["mod.ts", ...PAGES, ...sources].flatMap((path) =>
    readText(path).match(/\b(?:url|servers): Deno\.env\.get\(.*/g) ?? []
  );
  assert(reads.length > 5);
  assert.deepEqual(reads.filter((line) => !line.includes('?? ""')), []);
});
