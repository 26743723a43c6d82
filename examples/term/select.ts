// Asks for one entry of a list. Typing filters it.
//   deno run examples/term/select.ts

import { select } from "@telex/telex/term";

const port = await select([
  { label: "Development", value: 3000 },
  { label: "Staging", value: 8080, hint: "rebuilt every night" },
  { separator: "Careful" },
  { label: "Production", value: 443, description: "Customers see this one." },
  { label: "Legacy", value: 80, disabled: "shut down" },
], { message: "Deploy to" });

// Esc gives undefined.
console.log(port === undefined ? "Nothing to do" : `Using port ${port}`);
