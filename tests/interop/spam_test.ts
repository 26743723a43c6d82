// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { type Allowances, ALLOWED, ALLOWED_UNSIGNED } from "./inbox/allowed.ts";
import { CORPUS } from "./inbox/corpus.ts";
import { FILTERS, scoreAll } from "./inbox/filters.ts";
import { startRoutes, telex } from "./inbox/routes.ts";
import { penalties, type Scores } from "./inbox/score.ts";
import { createSigningKey } from "./inbox/signing.ts";

const NAMES = Object.keys(CORPUS);

const BARE_TO = `From: Larkspur Notes <hello@example.com>
To: kim@example.com
Subject: Your first notebook is ready
Content-Type: text/html; charset=utf-8

${CORPUS["welcome-html-only"]!.html}`;

/** Forms that Telex avoids, forced on it. */
const CONTROLS = {
  "outlook-priority": {
    ...CORPUS["alert-high"],
    headers: { "X-MSMail-Priority": "High" },
  },
  "bare-to": { raw: BARE_TO, envelope: { to: "kim@example.com" } },
};

/** Where the rules that cost points differ from those allowed, a line for each. */
function surprises(
  allowances: Allowances,
  scores: Scores,
  prefix = "",
): string[] {
  const fired = NAMES.flatMap((name) =>
    penalties(scores[prefix + name]!).map((rule) => `${rule} on ${name}`)
  );
  const allowed = Object.entries(allowances).flatMap((
    [rule, { messages }],
  ) => messages.map((name) => `${rule} on ${name}`));
  return [
    ...fired.filter((hit) => !allowed.includes(hit))
      .map((hit) => `${hit} is not allowed`),
    ...allowed.filter((hit) => !fired.includes(hit))
      .map((hit) => `${hit} no longer fires`),
  ];
}

Deno.test("spam filters", async (t) => {
  const key = createSigningKey();
  await using routes = await startRoutes();
  const signed = await routes.deliver(
    CORPUS,
    telex({ dkim: key.dkim }),
    "direct",
  );
  // SpamAssassin waives many rules for a signature, or for an author who gets the bounces.
  const unsigned = await routes.deliver(
    { ...CORPUS, ...CONTROLS },
    telex({ originator: "bounces@example.com" }),
    "direct",
  );
  const scores = await scoreAll([
    ...signed,
    ...unsigned.map((mail) => ({ ...mail, name: `unsigned ${mail.name}` })),
  ], key);

  for (const filter of FILTERS) {
    await t.step(
      `${filter} faults only the content of signed mail`,
      () => {
        assert.deepEqual(surprises(ALLOWED[filter], scores[filter]), []);
      },
    );
  }

  await t.step("SpamAssassin does so for unsigned mail too", () => {
    assert.deepEqual(
      surprises(ALLOWED_UNSIGNED, scores.SpamAssassin, "unsigned "),
      [],
    );
  });

  await t.step("rspamd verifies each signature", () => {
    const verified = Object.keys(scores.rspamd)
      .filter((name) => "R_DKIM_ALLOW" in scores.rspamd[name]!.rules);
    assert.deepEqual(verified, NAMES);
  });

  for (
    const [filter, control, rule] of [
      ["rspamd", "outlook-priority", "MISSING_MIMEOLE"],
      ["SpamAssassin", "bare-to", "TO_NO_BRKTS_HTML_ONLY"],
    ] as const
  ) {
    await t.step(`${filter} would fail a message with ${rule}`, () => {
      const score = scores[filter][`unsigned ${control}`]!;
      const found = surprises(ALLOWED[filter], {
        ...scores[filter],
        reset: score,
      });
      assert(found.includes(`${rule} on reset is not allowed`), `${found}`);
    });
  }
});
