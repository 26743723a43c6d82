// @ts-nocheck Tests need no type annotations.

// The package as JSR would serve it, from a folder that knows nothing of the clone.

import assert from "node:assert/strict";
import { createFolder } from "./folder.ts";
import { startJsr } from "./jsr.ts";
import { run } from "./programs.ts";

/** Gives a function that runs Deno in `folder`, with the stand-in as its JSR. */
const denoIn = (folder, { env }) => (args, stdin) =>
  run(Deno.execPath(), args.split(" "), { cwd: folder.path, env, stdin });

Deno.test("A project adds the package from JSR, and its program checks and runs", async () => {
  await using jsr = await startJsr();
  await using folder = await createFolder();
  const deno = denoIn(folder, jsr);
  await Deno.copyFile(
    `${import.meta.dirname}/../consumer.ts`,
    `${folder.path}/main.ts`,
  );
  await deno("add jsr:@telex/telex");
  assert.equal(
    await deno("run --check=all --no-prompt --allow-net=127.0.0.1 main.ts"),
    "Sent, chose and paged a message\n",
  );
  assert(jsr.downloads.includes("/mod.ts"));
});

/** How to run each program, what it prints, and what it has no use for. */
const PROGRAMS = {
  demo: ["", /^4 messages delivered/, /idempotency\.ts|oauth2\.ts|select/],
  inbox: ["--help", /^Usage: inbox/, /smtp\/(?:delivery|mime)|select/],
  keys: ["--help", /^Usage: keys/, /smtp|list\/|paging|document/],
  page: ["-", /^ant\nbee\n$/, /smtp|list\/|matching/],
  pick: ["-f be", /^bee\n$/, /smtp|paging|document/],
  send: [
    "-n -f a@a.test -t b@b.test",
    /\r\n\r\nant\r\nbee\r\n$/,
    /smtp\/server|oauth2\.ts|list\/|paging|document/,
  ],
};

for (const [name, [args, output, unused]] of Object.entries(PROGRAMS)) {
  Deno.test(`${name} runs from JSR, and downloads only what it uses`, async () => {
    await using jsr = await startJsr();
    await using folder = await createFolder();
    const program = `jsr:@telex/telex/examples/${name} ${args}`.trim();
    assert.match(
      await denoIn(folder, jsr)(
        `run --no-prompt --allow-net=127.0.0.1 ${program}`,
        "ant\nbee\n",
      ),
      output,
    );
    assert(jsr.downloads.includes(`/examples/${name}.ts`));
    assert.deepEqual(jsr.downloads.filter((path) => unused.test(path)), []);
  });
}
