// @ts-nocheck Tests need no type annotations.

// The recipe of docs/testing.md, with the fake timers that it names.

import assert from "node:assert/strict";
import { readText } from "../files.ts";
import { createProject } from "./folder.ts";
import { run } from "./programs.ts";

Deno.test("The manual's test under fake timers checks and passes", async () => {
  const page = readText("docs/testing.md");
  const [, code] = /^```ts ignore\n([^]*?)^```/m.exec(page);
  const timers = "npm:@sinonjs/fake-timers@15.5.0";
  await using folder = await createProject();
  await folder.write("retry_test.ts", code.replace(/npm:[^"]+/, timers));
  const output = await run(
    Deno.execPath(),
    ["test", "--allow-net=127.0.0.1"],
    { cwd: folder.path, env: { NO_COLOR: "1" } },
  );
  assert.match(output, /^ok \| 1 passed/m);
});
