// @ts-nocheck Tests need no type annotations.

// The README's program and commands, in a project that installs Telex as it says.

import assert from "node:assert/strict";
import { TestServer } from "../../smtp/testing.ts";
import { startJsr } from "./jsr.ts";
import { assertEnds, open } from "./scene.ts";
import { quote } from "./tmux.ts";

const ROOT = `${import.meta.dirname}/../..`;
const README = Deno.readTextFileSync(`${ROOT}/README.md`);
const [, PROGRAM, RUN] = /^```ts\n(\/\/ (deno run .*)[^]*?)^```/m.exec(README);
const [, LINKS] = /`(\{ "links".*?\})`/.exec(README);
const [, ADD, DEMO] = /^(deno add .*)\n(deno run .*)/m.exec(README);

/** Runs a script in a terminal, where `deno` is this Deno and JSR is the stand-in. */
function openScript(script, { env }) {
  const exports = Object.entries(env).map(([name, value]) =>
    `export ${name}=${quote(value)}; `
  );
  const deno = `deno() { ${quote(Deno.execPath())} "$@"; }`;
  return open(`${exports.join("")}${deno}; ${script}`, { rows: 40 });
}

const INSTALLS = {
  "a clone": `echo ${quote(LINKS.replace("../telex", ROOT))} >deno.json`,
  "JSR": ADD,
};

for (const [source, install] of Object.entries(INSTALLS)) {
  Deno.test(`The README's program asks and sends, with Telex from ${source}`, async () => {
    await using jsr = await startJsr();
    await using server = await TestServer.start({
      tls: false,
      username: "jo",
      password: "secret",
    });
    const SMTP_URL = `smtp://jo:secret@127.0.0.1:${server.port}`;
    await using tmux = await openScript(
      `${install}; printf %s ${quote(PROGRAM)} >main.ts; ${RUN} main.ts`,
      { env: { ...jsr.env, SMTP_URL } },
    );
    await tmux.waitFor("type to filter");
    await tmux.type("kim\r");
    assert((await assertEnds(tmux, 0)).includes("Sent"));
    assert.deepEqual(server.messages[0].recipients, ["kim@example.com"]);
    assert.equal(jsr.downloads.length > 0, source === "JSR");
  });
}

Deno.test("The README's line shows the demo from JSR", async () => {
  await using jsr = await startJsr();
  await using tmux = await openScript(DEMO, jsr);
  await tmux.waitFor("Nightly build passed");
  await tmux.press("Enter");
  await tmux.waitFor("Nothing left this machine");
  await tmux.press("Enter", "q");
  await assertEnds(tmux, 0);
});
