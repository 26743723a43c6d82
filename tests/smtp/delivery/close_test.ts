// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { SmtpClient } from "../../../smtp/mod.ts";
import { replyingServer } from "../replying_server.ts";
import { MESSAGE } from "../scripted_server.ts";

Deno.test("SmtpClient.close() ends a sendAll() whose source is idle", async () => {
  await using server = await replyingServer();
  const client = new SmtpClient(server.options);
  const source = new ReadableStream({ start: (it) => it.enqueue(MESSAGE) });
  const outcomes = client.sendAll(source);
  assert((await outcomes.next()).value.sent);
  await Promise.all([
    assert.rejects(outcomes.next(), /has been closed/),
    client.close(),
  ]);
});

Deno.test("SmtpClient.close() lets a source end in the same breath", async () => {
  await using server = await replyingServer();
  const client = new SmtpClient(server.options);
  const { readable, writable } = new TransformStream();
  const outcomes = Array.fromAsync(client.sendAll(readable));
  await client.close();
  await writable.close();
  assert.deepEqual(await outcomes, []);
});

Deno.test("SmtpClient.close({ signal }) ends the reading of a stalled stream", async () => {
  await using server = await replyingServer();
  const client = new SmtpClient(server.options);
  const sending = client.send({ raw: new ReadableStream() });
  await Promise.all([
    assert.rejects(sending, { retryable: true, attempts: 0 }),
    client.close({ signal: AbortSignal.abort() }),
  ]);
});

Deno.test("SmtpClient.close() checks its options, and still serves as a listener", async () => {
  await using server = await replyingServer();
  const client = new SmtpClient(server.options);
  for (
    const [options, expected] of [
      [AbortSignal.abort(), /pass \{ signal \}/],
      [{ signal: 5000 }, /pass an AbortSignal/],
      [{ timeout: 5000 }, /"timeout" in the options of close\(\)/],
    ]
  ) await assert.rejects(client.close(options), expected);
  assert((await client.send(MESSAGE)).sent);
  for (const given of ["SIGTERM", new Event("unload"), null]) {
    await client.close(given);
  }
});
