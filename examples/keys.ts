/**
 * Shows the name and the bytes of each key that is pressed. It needs no permission.
 *
 * @module
 */

import { Bind, keyName } from "../term/bind.ts";
import { parseFlags, run } from "./_lib/cli.ts";

const USAGE = `Usage: keys [--mouse]

Shows each key's name for Bind.key(), its sequence for Bind.map(), and its bytes.
Ctrl+C ends it.

      --mouse  show clicks and the wheel too

Permissions: none.
Exit status: 0 done, 1 an error, 2 bad usage.`;

function show(sequence: string): void {
  const literal = JSON.stringify(sequence).replaceAll("\\u001b", "\\x1b")
    .replace(/\p{Cc}/gu, (char) => `\\x${char.charCodeAt(0).toString(16)}`);
  const bytes = new TextEncoder().encode(sequence).toHex().replace(
    /..(?!$)/g,
    "$& ",
  );
  console.log(
    `${(keyName(sequence) ?? "(no name)").padEnd(18)} ${
      literal.padEnd(18)
    } ${bytes}`,
  );
}

async function main(): Promise<number> {
  const { values } = parseFlags(USAGE, {
    options: { mouse: { type: "boolean" } },
  });
  const bind = new Bind({}, { timeout: 50, mouse: values.mouse });
  bind.default(show);
  bind.key("ctrl+c", () => bind.unlisten());
  const listening = bind.listen();
  if (Deno.stdin.isTerminal()) console.error("Press keys; Ctrl+C ends.");
  await listening;
  return 0;
}

if (import.meta.main) await run("keys", main);
