// @ts-nocheck Tests need no type annotations.

// A release fills each store, and the working tree repeats its sends. .ci/check-release
// runs this with a folder that holds the release's source as its argument.

import assert from "node:assert/strict";
import { HANG_UP, replyingServer } from "../smtp/replying_server.ts";
import { createFolder } from "./folder.ts";
import { startPostgres } from "./postgres.ts";
import { DRIVERS, LAX } from "./postgres_drivers.ts";

const load = async (root) => ({
  ...await import(`${root}/smtp/mod.ts`),
  ...await import(`${root}/smtp/idempotency.ts`),
});
const released = await load(Deno.args[0]);
const current = await load("../..");

const TO = ["kim", "ann", "old"].map((name) => `${name}@example.com`);

/** For each key: how the server answers the release, and what must follow from that record. */
const CASES = {
  "sent": {
    atLeastOne: true,
    script: {
      RCPT: (line) =>
        line.includes("old")
          ? "550 5.1.1 <old@example.com>: Unknown"
          : undefined,
    },
    check(first, again, arrived) {
      assert.deepEqual([first.accepted.length, first.rejected.length], [2, 1]);
      assert.deepEqual(arrived, []);
      for (const [field, value] of Object.entries(first)) {
        assert.deepEqual(again[field], field === "replayed" || value, field);
      }
    },
  },
  "in doubt": {
    script: { end: HANG_UP },
    check(first, again, arrived) {
      assert(first.maybeSent && again.maybeSent);
      assert.deepEqual([again.messageId, arrived], [first.messageId, []]);
    },
  },
  "partly sent": {
    script: {
      RCPT: (_, { recipients }) =>
        recipients.length === 2 ? "452 4.5.3 Too many recipients" : undefined,
      end: (_, { recipients }) =>
        recipients.length < 2 ? "451 4.3.0 Later" : undefined,
    },
    check(first, again, arrived) {
      assert.equal(first.accepted.length, 2);
      const others = TO.filter((to) => !first.accepted.includes(to));
      assert.deepEqual(
        [again.accepted, again.messageId, arrived],
        [TO, first.messageId, others],
      );
    },
  },
  "refused after the data": {
    script: { end: "451 4.3.0 Later" },
    check(first, again, arrived) {
      assert.deepEqual([first.code, again.replayed, arrived], [451, false, TO]);
    },
  },
};

/** Gives the result or the error, and whom the server got the mail for. */
async function send({ sendMessage }, { script, ...options }) {
  await using server = await replyingServer(script);
  const outcome = await sendMessage({ from: "jo@example.com", to: TO }, {
    ...server.options,
    ...options,
  }).catch((error) => error);
  return [outcome, server.messages.flatMap(({ recipients }) => recipients)];
}

/** `open` makes a store with the code of one version, over data that all share. */
async function checkRecords(open) {
  const checks = [{}, { expireIn: 3_600_000 }].flatMap((options, i) =>
    Object.entries(CASES).map(async ([name, { script, check, atLeastOne }]) => {
      const sendWith = (telex, script) =>
        send(telex, {
          script,
          atLeastOne,
          idempotencyKey: `${name} ${i}`,
          idempotencyStore: open(telex, options),
        });
      const [first] = await sendWith(released, script);
      check(first, ...await sendWith(current, {}));
    })
  );
  await Promise.all(checks);
}

Deno.test("Records that the release wrote to Deno KV open whole", async () => {
  await using folder = await createFolder();
  using kv = await Deno.openKv(`${folder.path}/keys.db`);
  await checkRecords(({ kvStore }, options) => kvStore(kv, options));
});

Deno.test(
  "Records in the release's PostgreSQL table open whole",
  LAX,
  async () => {
    await using server = await startPostgres();
    await using driver = DRIVERS.pg(server.url);
    await checkRecords(({ postgresStore }, options) =>
      postgresStore(driver.query, options)
    );
  },
);
