// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { CORPUS } from "./inbox/corpus.ts";
import { brokenSignatures } from "./inbox/opendkim.ts";
import { type Route, startRoutes, telex } from "./inbox/routes.ts";
import { createSigningKey } from "./inbox/signing.ts";

const UNQUOTED_NAME = `From: Joe's Books <orders@example.com>
To: <kim@example.org>
Subject: Your order

It is on its way.
`;

const EIGHT_BIT_TEXT = `From: <orders@example.com>
To: <kim@example.org>
Subject: Ihre Bestellung
MIME-Version: 1.0
Content-Type: text/plain; charset=utf-8
Content-Transfer-Encoding: 8bit

Schöne Grüße
`;

/** Each relay, with raw mail that it rewrites and what it makes of that. */
const RELAYS = [
  {
    relay: "sendmail",
    route: "sendmail",
    raw: UNQUOTED_NAME,
    rewritten: /^From: "Joe's Books" </m,
  },
  {
    relay: "a Postfix whose next hop lacks 8BITMIME",
    route: "sevenBit",
    raw: EIGHT_BIT_TEXT,
    rewritten: /^Sch=C3=B6ne Gr=C3=BC=C3=9Fe/m,
  },
] as const;

Deno.test("signatures after a relay", async (t) => {
  const key = createSigningKey();
  const mailer = telex({ dkim: key.dkim });
  await using routes = await startRoutes();

  for (const { relay, route, raw, rewritten } of RELAYS) {
    await t.step(`the corpus verifies after ${relay}`, async () => {
      const arrivals = await routes.deliver(CORPUS, mailer, route);
      assert.deepEqual(await brokenSignatures(arrivals, key), {});
    });

    await t.step(`raw mail breaks when ${relay} rewrites it`, async () => {
      const envelope = { from: "orders@example.com", to: "kim@example.org" };
      const send = (route: Route) =>
        routes.deliver({ control: { raw, envelope } }, mailer, route);
      assert.deepEqual(await brokenSignatures(await send("direct"), key), {});

      const relayed = await send(route);
      assert.match(new TextDecoder().decode(relayed[0]!.raw), rewritten);
      const { control = "" } = await brokenSignatures(relayed, key);
      assert.match(control, /failed: signature verification failed/);
    });
  }
});
