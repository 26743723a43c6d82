/** Runs the scene named by its argument, for the steps in `terminals/`. */

import { select } from "../../../term/mod.ts";

const FRUIT = ["apple", "banana", "blueberry", "cherry"];

const SCENES: Record<string, () => Promise<unknown>> = {
  fruit: () => select(FRUIT, { message: "Fruit" }),
};

await SCENES[Deno.args[0]!]!();
