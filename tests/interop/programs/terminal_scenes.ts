/** Runs the scene named by its argument, for the steps in `terminals/`. */

import { Menu, select } from "../../../term/mod.ts";

const FRUIT = ["apple", "banana", "blueberry", "cherry"];
/** Terminals disagree on the width of all but the first. */
const ODD = ["a label in plain letters", "हिन्दी किताब", "go 🚀 go", "oh 🫠 oh"];

const numbered = (count: number, text: (number: number) => string) =>
  Array.from({ length: count }, (_, index) => text(index + 1));
const preview = () => numbered(50, (number) => `note ${number}.`).join("\n");

const SCENES: Record<string, () => Promise<unknown>> = {
  fruit: () => select(FRUIT, { message: "Fruit" }),
  long: () =>
    select(numbered(6, (number) => `label ${number} ${"wide ".repeat(12)}end`)),
  preview: () => select(ODD, { preview }),
  menu: () => new Menu(ODD, { framed: true }).interact(),
  family: () =>
    new Menu(["one", "family 👨‍👩‍👧‍👦", "two"], { framed: true, line: 5, column: 10 })
      .interact(),
};

await SCENES[Deno.args[0]!]!();
