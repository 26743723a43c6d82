// Lends the terminal to an editor while a list is open.
//   deno run --allow-read --allow-run --allow-env=EDITOR examples/term/editor.ts

import { select, suspend } from "@telex/telex/term";

const editor = Deno.env.get("EDITOR") || "vi";
const files = Array.from(Deno.readDirSync(".")).filter(({ isFile }) => isFile);

const name = await select(files.map(({ name }) => name).sort(), {
  message: "File (Ctrl+O edits it)",
  keys: {
    async "ctrl+o"(_, { value }) {
      if (value === undefined) return;
      // The shell splits an editor such as "code --wait". The name stays one argument.
      const args = ["-c", `${editor} "$1"`, "sh", `./${value}`];
      await suspend(() => new Deno.Command("sh", { args }).spawn().status);
    },
  },
});
if (name) console.log(`You chose ${name}`);
