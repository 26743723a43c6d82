// The rules that may cost the corpus points. None of them judges a choice of Telex's.
// They are those of Debian 12, which has rspamd 3.4 and SpamAssassin 4.0.

import { CORPUS } from "./corpus.ts";
import type { Filter } from "./filters.ts";

/** The messages on which a rule fires, and why no mailer could prevent it. */
export interface Allowance {
  messages: readonly string[];
  reason: string;
}

/** The allowances by the names of their rules. */
export type Allowances = Record<string, Allowance>;

const HTML_ONLY: Allowance = {
  messages: ["welcome-html-only"],
  reason: "The author gave HTML and no text.",
};

export const ALLOWED: Record<Filter, Allowances> = {
  rspamd: {
    MIME_HTML_ONLY: HTML_ONLY,
    R_MIXED_CHARSET: {
      messages: ["booking-hi", "note-short"],
      reason:
        "It judges the decoded words of the subject and the author's name, and mistakes Hindi and the ë of Zoë for disguises.",
    },
  },
  SpamAssassin: {
    APOSTROPHE_TOCC: {
      messages: ["minutes-to-many"],
      reason: "A recipient has an apostrophe in the address itself.",
    },
    HTML_IMAGE_ONLY_12: {
      messages: ["report-chart"],
      reason: "The author's HTML has an image and is under 1200 bytes.",
    },
    HTML_IMAGE_RATIO_06: {
      messages: ["report-chart"],
      reason: "The author's HTML has little text for the area of its image.",
    },
    HTML_MESSAGE: {
      messages: Object.keys(CORPUS).filter((name) => CORPUS[name]!.html),
      reason: "The author gave HTML, which is noted with 0.001 points.",
    },
    MIME_HTML_ONLY: HTML_ONLY,
  },
};

/** SpamAssassin's, for mail that has no signature and a bounce address of its own. */
export const ALLOWED_UNSIGNED: Allowances = {
  ...ALLOWED.SpamAssassin,
  TVD_SPACE_RATIO_MINFP: {
    messages: ["reset-ru", "dispatch-zh", "booking-hi"],
    reason:
      "It counts spaces per byte of the decoded text, and these scripts have few.",
  },
};
