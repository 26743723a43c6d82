// Asks for several entries, and checks the answer. Space marks an entry.
//   deno run examples/term/multi_select.ts

import { multiSelect } from "@telex/telex/term";

const steps = await multiSelect(["format", "lint", "test", "publish"], {
  message: "Run which steps?",
  initial: ["lint"],
  required: true,
  validate(steps) {
    if (steps.includes("publish") && !steps.includes("test")) {
      return "Mark test too, as publish needs it";
    }
  },
  // The answer where there is no terminal, as in CI.
  fallback: ["lint", "test"],
});

for (const step of steps ?? []) console.log(`Running ${step}`);
