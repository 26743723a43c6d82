// Verifying signatures with OpenDKIM.

import { withoutNetwork } from "../no_network.ts";
import { requireProgram, run } from "../programs.ts";
import { createFolder } from "../folder.ts";
import type { Arrival } from "./routes.ts";
import type { SigningKey } from "./signing.ts";

/** What OpenDKIM says of each message whose signature does not hold, by name. */
export async function brokenSignatures(
  arrivals: readonly Arrival[],
  { record }: SigningKey,
): Promise<Record<string, string>> {
  const opendkim = requireProgram("opendkim", "opendkim");
  await using folder = await createFolder();
  const keys = await folder.write("keys", `${record.name} ${record.text}\n`);
  const config = await folder.write(
    "opendkim.conf",
    `Mode v\nTestPublicKeys ${keys}\n`,
  );
  const broken: Record<string, string> = {};
  for (const { name, raw } of arrivals) {
    const file = await folder.write("mail", raw);
    const said = await run(
      ...withoutNetwork(opendkim, ["-x", config, "-t", file]),
    );
    const verdict = said.replace(`opendkim: ${file}: `, "").trim();
    if (!/^verification \(.*\) succeeded$/.test(verdict)) {
      broken[name] = verdict;
    }
  }
  return broken;
}
