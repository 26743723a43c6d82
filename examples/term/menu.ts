// Keeps a menu open until the user quits, and shows a text in a box below it.
//   deno run examples/term/menu.ts

import { Menu, Pager } from "@telex/telex/term";

const menu = new Menu({
  Versions: Deno.inspect(Deno.version, { compact: false }),
  System: Deno.inspect(Deno.build, { compact: false }),
  Memory: Deno.inspect(Deno.memoryUsage(), { compact: false }),
}, {
  line: "cursor", // Draws at the cursor, and not at the top of the screen.
  framed: true,
  keys: { q: (_, menu) => menu.cancel() },
});

console.log("Enter opens and closes an entry, and q quits.");
for (let text; (text = await menu.interact());) {
  const pager = new Pager(text, { line: "cursor", height: 6 });
  await pager.interact();
  await pager.clear();
  await menu.clear();
}
