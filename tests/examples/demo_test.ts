// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { runExample } from "./run.ts";

Deno.test("demo prints what was delivered when there is no terminal", async () => {
  const { code, stdout } = await runExample("demo", ["--allow-net=127.0.0.1"]);
  assert.equal(code, 0);
  assert.match(
    stdout,
    /^4 messages delivered over STARTTLS, logged in with SCRAM-SHA-256$/m,
  );
  assert.match(stdout, /^ {2}配送センター: ご注文の品を発送しました$/m);
});
