// @ts-nocheck Tests need no type annotations.

// What every store is held to.

import assert from "node:assert/strict";
import { sendMessage, SmtpClient } from "../../../smtp/mod.ts";
import { writeRecord } from "../../../smtp/idempotency/record.ts";
import { replyingServer } from "../replying_server.ts";

const MAIL = { from: "jo@a.test", to: "kim@b.test", text: "Hello" };

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * `open(options)` gives another store over the same data, and `remove(key)` deletes a
 * record as the manual says.
 */
export async function checkStore(t, { open, remove }) {
  await t.step("sets a key only over the text that is expected", async () => {
    const [one, other] = [open(), open()];
    assert.equal(await one.get("k"), undefined);
    assert.equal(await one.compareAndSet("k", "a", "b"), false);
    assert.equal(await one.compareAndSet("k", undefined, "a"), true);
    assert.equal(await one.compareAndSet("k", undefined, "b"), false);
    assert.equal(await other.compareAndSet("k", "a", "b"), true);
    assert.equal(await one.compareAndSet("k", "a", "c"), false);
    assert.equal(await other.compareAndSet("k", "b", "b"), true);
    assert.equal(await one.compareAndSet("k", "b", "c"), true);
    assert.equal(await other.get("k"), "c");
  });

  await t.step("lets one of many that race win", async () => {
    const stores = Array.from({ length: 20 }, () => open());
    let expected;
    for (const round of ["first", "second"]) {
      const won = await Promise.all(
        stores.map((it, i) => it.compareAndSet("race", expected, round + i)),
      );
      assert.equal(won.filter(Boolean).length, 1);
      expected = await stores[0].get("race");
      assert.equal(expected, round + won.indexOf(true));
    }
  });

  await t.step("keeps any key apart, and as a value", async () => {
    const store = open();
    const keys = [
      "'); DROP TABLE telex_idempotency; --",
      '$1 $$ "\\ %_\n',
      "Case",
      "case",
      "case ",
      "\u00e9",
      "e\u0301",
      "null",
      "1",
      "01",
      "😀".repeat(256),
    ];
    for (const key of keys) {
      assert(await store.compareAndSet(key, undefined, `{"${key}"}`), key);
    }
    for (const key of keys) assert.equal(await store.get(key), `{"${key}"}`);
  });

  await t.step("holds the largest record", async () => {
    const recipients = Array.from({ length: 1e4 }, (_, i) => `r${i}@b.test`);
    const text = (i) => `${i}€${'"'.repeat(1000)}`;
    const rejected = recipients.slice(1).map((address, i) => ({
      address,
      code: 400 + i % 200,
      enhancedCode: `5.${i % 1000}.999`,
      diagnostic: text(i),
    }));
    const record = writeRecord({
      messageId: `<${"i".repeat(980)}@a.test>`,
      accepted: [recipients[0]],
      receipt: { server: "s".repeat(255), response: text(0), rejected },
    }, { recipients });
    const store = open();
    assert(await store.compareAndSet("large", undefined, record));
    assert.equal(await open().get("large"), record);
  });

  await t.step("forgets a key after expireIn, and no other", async () => {
    const [brief, lasting] = [open({ expireIn: 20 }), open({ expireIn: 1e7 })];
    assert(await brief.compareAndSet("brief", undefined, "a"));
    assert(await lasting.compareAndSet("lasting", undefined, "a"));
    await sleep(60);
    assert.equal(await brief.get("brief"), undefined);
    assert(await lasting.compareAndSet("brief", undefined, "b"));
    assert.equal(await brief.get("brief"), "b");
    assert.equal(await brief.get("lasting"), "a");
    assert.equal(await brief.get("k"), "c");
    for (const expireIn of [0, -1, NaN]) {
      assert.throws(() => open({ expireIn }), /as "expireIn": pass a number/);
    }
    assert.throws(() => open({ expiresIn: 1 }), /Cannot use "expiresIn"/);
  });

  await t.step("has three clients send one list once", async () => {
    await using server = await replyingServer({}, ["PIPELINING"]);
    const list = Array.from({ length: 30 }, (_, i) => `r${i}@b.test`);
    const runs = await Promise.all([1, 2, 3].map(async () => {
      const options = { ...server.options, idempotencyStore: open() };
      await using client = new SmtpClient(options);
      return await Array.fromAsync(client.sendAll(
        list.map((to) => ({ ...MAIL, to })),
        { idempotencyKey: ({ to }) => to },
      ));
    }));
    assert.deepEqual(runs.flat().filter(({ sent }) => !sent), []);
    assert.equal(runs.flat().filter(({ replayed }) => !replayed).length, 30);
    const arrived = server.messages.flatMap(({ recipients }) => recipients);
    assert.deepEqual(arrived.sort(), list.sort());
  });

  await t.step(
    "lets a mail in doubt go again once its record is deleted",
    async () => {
      const script = { end: "hang up" };
      await using server = await replyingServer(script);
      const options = {
        ...server.options,
        idempotencyStore: open(),
        idempotencyKey: "invoice/1042",
      };
      await assert.rejects(sendMessage(MAIL, options), { maybeSent: true });
      delete script.end;
      await remove("invoice/1042");
      const { sent, replayed } = await sendMessage(MAIL, options);
      assert.deepEqual([sent, replayed], [true, false]);
    },
  );
}
