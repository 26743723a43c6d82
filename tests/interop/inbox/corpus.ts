// Mail such as applications send. All people and firms in it are fictional.

import type { PlainMessage } from "../../../smtp/mod.ts";
import { ACCOUNTS } from "./corpus/accounts.ts";
import { CONVERSATIONS } from "./corpus/conversations.ts";
import { INVITATIONS } from "./corpus/invitations.ts";
import { NEWSLETTERS } from "./corpus/newsletters.ts";
import { RECEIPTS } from "./corpus/receipts.ts";
import { REPORTS } from "./corpus/reports.ts";

/** The messages by name. Each is from `example.com`, and can be sent many times. */
export const CORPUS: Record<string, PlainMessage> = {
  ...ACCOUNTS,
  ...RECEIPTS,
  ...NEWSLETTERS,
  ...REPORTS,
  ...INVITATIONS,
  ...CONVERSATIONS,
};
