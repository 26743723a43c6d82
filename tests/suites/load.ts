// `deno test` runs the suites of this folder, and each imports its test files
// as it runs. So Telex is loaded once for a suite and not once for each file, and
// the tests, which have no type annotations, are not type-checked.

import { readdirSync } from "node:fs";

const TESTS = new URL("..", import.meta.url);

/** Imports the test files whose path below `tests/` matches `pattern`. */
export async function loadTests(pattern: RegExp): Promise<void> {
  const paths = readdirSync(TESTS, { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => path.endsWith("_test.ts") && pattern.test(path));
  if (paths.length === 0) throw new Error(`No test file matches ${pattern}`);
  for (const path of paths.sort()) await import(new URL(path, TESTS).href);
}
