// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { PassThrough } from "node:stream";
import { Menu } from "@telex/telex/term";
import { setUp } from "../helpers.ts";

const choose = (input) =>
  new Menu(["a", "b"], { ...setUp().io, input }).interact();

Deno.test("Menu reads a Node stream, and leaves it flowing or not as it was", async () => {
  for (const prepare of [() => {}, (s) => s.pause(), (s) => s.resume()]) {
    const stream = new PassThrough();
    prepare(stream);
    const flowing = stream.readableFlowing;
    const chosen = choose(stream);
    setTimeout(() => stream.write("\x1b[B\r"));
    assert.equal(await chosen, "b");
    assert.equal(stream.readableFlowing, flowing);
    assert.equal(stream.listenerCount("data"), 0);
  }
});

Deno.test("Menu ends with a Node stream, and reports its error", async () => {
  assert.equal(await choose(new PassThrough().end()), undefined);
  const stream = new PassThrough();
  setTimeout(() => stream.destroy(new Error("on purpose")));
  await assert.rejects(choose(stream), /on purpose/);
});
