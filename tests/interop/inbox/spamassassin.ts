// Scoring with SpamAssassin's local rules.

import { withoutNetwork } from "../no_network.ts";
import { requireProgram, run } from "../programs.ts";
import { createFolder } from "../folder.ts";
import type { Arrival } from "./routes.ts";
import { type Scores, withTrace } from "./score.ts";

/** The rules that came with the package, whatever `sa-update` has fetched since. */
const RULES = "/usr/share/spamassassin";

const PREFERENCES = `
use_bayes 0
report_safe 0
fold_headers 0
clear_headers
add_header all Verdict _TESTSSCORES(,)_
`;

export async function scoreWithSpamAssassin(
  arrivals: readonly Arrival[],
): Promise<Scores> {
  const program = requireProgram("spamassassin", "spamassassin");
  await using folder = await createFolder();
  const preferences = await folder.write("preferences", PREFERENCES);
  const files = await Promise.all(
    arrivals.map((arrival, i) => folder.write(`${i}.eml`, withTrace(arrival))),
  );
  // It takes seconds to start, so one run marks all the files, in their order.
  const marked = await run(
    ...withoutNetwork(program, [
      "--local",
      "--nocreate-prefs",
      `--configpath=${RULES}`,
      `--prefspath=${preferences}`,
      "--cf=time_limit 0",
      ...files,
    ]),
    { env: { HOME: folder.path } },
  );
  const verdicts = [...marked.matchAll(/^X-Spam-Verdict: (\S+)/gm)];
  if (verdicts.length !== arrivals.length) {
    throw new Error(
      `Expected ${arrivals.length} verdicts of SpamAssassin, got ${verdicts.length}`,
    );
  }
  return Object.fromEntries(verdicts.map(([, verdict], i) => {
    const rules = [...verdict!.matchAll(/(\w+)=([^,]+)/g)]
      .map(([, rule, points]) => [rule, Number(points)] as const);
    const total = rules.reduce((sum, [, points]) => sum + points, 0);
    return [arrivals[i]!.name, { total, rules: Object.fromEntries(rules) }];
  }));
}
