// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { readRecord, writeRecord } from "../../../smtp/idempotency/record.ts";
import { sendMessage } from "../../../smtp/mod.ts";
import { replyingServer } from "../replying_server.ts";
import { memoryStore } from "./memory_store.ts";
// Users' stores hold such records. The file and what is expected of it never change.
import V1 from "./records_v1.json" with { type: "json" };

const TO = ["kim", "ann", "old", "jörg"].map((name) => `${name}@example.com`);
const messageId = "<first@example.com>";

/** Gives the result or the error, and whom the server got the mail for. */
async function sendOver(record) {
  await using server = await replyingServer({}, ["SMTPUTF8", "8BITMIME"]);
  const outcome = await sendMessage({ from: "jo@example.com", to: TO }, {
    ...server.options,
    idempotencyKey: "k",
    idempotencyStore: memoryStore([["k", record]]),
  }).catch((error) => error);
  return [outcome, server.messages.flatMap(({ recipients }) => recipients)];
}

Deno.test("A record of version 1 that reached no one lets all have the mail", async () => {
  const [result, arrived] = await sendOver(V1["reached no one"]);
  assert.deepEqual([result.replayed, arrived], [false, TO]);
});

Deno.test("A record of version 1 that is partly sent lets the others have it", async () => {
  const [result, arrived] = await sendOver(V1["partly sent"]);
  assert.deepEqual(arrived, TO.slice(1));
  assert.deepEqual([result.accepted, result.messageId], [TO, messageId]);
});

Deno.test("A record's Message-ID cannot become another header", async () => {
  const [result] = await sendOver(
    V1["partly sent"].replace(messageId, "<a@b>\\r\\nBcc: <c@d>"),
  );
  assert.match(result.messageId, /^<[\da-f-]+@example\.com>$/);
});

Deno.test("A record of version 1 that is claimed gives maybeSent", async () => {
  const [error, arrived] = await sendOver(V1["claimed"]);
  assert.deepEqual(
    [error.maybeSent, error.messageId, error.accepted, arrived],
    [true, messageId, [TO[0]], []],
  );
});

Deno.test("A record of version 1 that is sent gives its result", async () => {
  assert.deepEqual(await sendOver(V1["sent"]), [{
    sent: true,
    replayed: true,
    accepted: [TO[0], TO[1], TO[3]],
    rejected: [{
      address: TO[2],
      code: 550,
      enhancedCode: "5.1.1",
      diagnostic: "5.1.1 <old@example.com>: User unknown",
    }],
    messageId,
    server: "smtp.example.com",
    port: 587,
    secure: true,
    mechanism: "PLAIN",
    response: "2.0.0 Ok: queued as 4F2A1",
    attempts: 2,
  }, []]);
});

Deno.test("A record of an unknown version, or a damaged one, sends nothing", async () => {
  const damaged = /key "k": it is damaged/;
  for (
    const [record, message] of [
      ['{"version":2}', /key "k": it has version 2 .* upgrade Telex/],
      ["", damaged],
      ["null", damaged],
      [V1["sent"].slice(0, -1), damaged],
      [V1["sent"].replace('"states":"+', '"states":"'), damaged],
      [V1["sent"].replace('"refusals"', '"other"'), damaged],
    ]
  ) {
    const [error, arrived] = await sendOver(record);
    assert.match(error.message, message);
    assert.deepEqual(arrived, []);
  }
});

Deno.test("A record keeps 10,000 refusals whole if they differ only in the address", () => {
  const recipients = Array.from({ length: 1e4 }, (_, i) => `r${i}@b.test`);
  const roundTrip = (refusalOf) => {
    const rejected = recipients.slice(1).map((address, i) => (
      { address, ...refusalOf(address, i) }
    ));
    const accepted = [recipients[0]];
    const mail = { recipients };
    const text = writeRecord(
      { messageId, accepted, receipt: { rejected } },
      mail,
    );
    assert(text.length < 20_000);
    return [rejected, readRecord(text, mail).receipt.rejected];
  };
  assert.deepEqual(...roundTrip((address) => (
    { code: 550, diagnostic: `<${address}>: Unknown` }
  )));

  const [given, kept] = roundTrip((_, i) => (
    { code: i < 100 ? 552 : 400 + i % 200, diagnostic: `Session ${i}` }
  ));
  assert.deepEqual(kept.slice(0, 20), given.slice(0, 20));
  assert.deepEqual(kept[50], { ...given[50], diagnostic: "" });
  const classes = (list) => list.map(({ code }) => code < 500);
  assert.deepEqual(classes(kept), classes(given));
});
