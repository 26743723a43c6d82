// Both spam filters at once.

import type { Arrival } from "./routes.ts";
import { scoreWithRspamd } from "./rspamd.ts";
import type { Scores } from "./score.ts";
import type { SigningKey } from "./signing.ts";
import { scoreWithSpamAssassin } from "./spamassassin.ts";

export const FILTERS = ["rspamd", "SpamAssassin"] as const;

export type Filter = typeof FILTERS[number];

/** Each filter takes seconds to start, so give all messages in one call, under distinct names. */
export async function scoreAll(
  arrivals: readonly Arrival[],
  key: SigningKey,
): Promise<Record<Filter, Scores>> {
  const rspamd = scoreWithRspamd(arrivals, key);
  const spamAssassin = scoreWithSpamAssassin(arrivals);
  // Neither is left running when the other fails.
  await Promise.allSettled([rspamd, spamAssassin]);
  return { rspamd: await rspamd, SpamAssassin: await spamAssassin };
}
