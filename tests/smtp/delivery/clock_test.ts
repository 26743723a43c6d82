// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { now } from "../../../smtp/shared/clock.ts";

Deno.test("The clock follows a fake Date, and neither jumps nor goes back with it", () => {
  const real = Date.now;
  const before = now();
  let fake = Date.UTC(2020, 0, 1);
  Date.now = () => fake;
  const readings = [];
  try {
    for (const step of [0, 500, -86_400_000, 250]) {
      fake += step;
      readings.push(now());
    }
  } finally {
    Date.now = real;
  }
  const [start] = readings;
  assert.deepEqual(readings.map((time) => time - start), [0, 500, 500, 750]);
  assert(start >= before && start < before + 1);
  assert.equal(now(), start + 750);
});
