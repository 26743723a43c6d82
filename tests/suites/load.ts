// `deno test` runs the suites of this folder, and each imports its test files
// as it runs. So Telex is loaded once for a suite and not once for each file, and
// the tests, which have no type annotations, are not type-checked.

import { filesIn, ROOT } from "../files.ts";

/** Imports the test files whose path below `tests/` matches `pattern`. */
export async function loadTests(pattern: RegExp): Promise<void> {
  const paths = filesIn("tests", "_test.ts").filter((path) =>
    pattern.test(path.slice("tests/".length))
  );
  if (paths.length === 0) throw new Error(`No test file matches ${pattern}`);
  for (const path of paths) await import(new URL(path, ROOT).href);
}
