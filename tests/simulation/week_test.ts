// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { simulateWeek } from "./week.ts";
import { slow } from "../slow.ts";

// `deno task fuzz MINUTES SEED simulation` runs many more.
for (const seed of [1, 2, 3, 4]) {
  Deno.test(`SmtpClient stays right for a simulated week [seed ${seed}]`, async () => {
    await simulateWeek(seed);
  });
}

slow.test("A seed gives the same week each time", async () => {
  const first = await simulateWeek(7);
  assert(first.length >= 7);
  assert(first.join() === (await simulateWeek(7)).join());
});
