// @ts-nocheck Tests need no type annotations.

// What senders that share a store are held to.

import assert from "node:assert/strict";
import { copiesIn } from "./checks.ts";
import { keyOf } from "./worker.ts";

/** No one has a mail twice, and each call, whenever it was made, tells the truth. */
export function checkOnce({ servers }, workers) {
  const copies = copiesIn(servers);
  for (const [address, { length }] of copies) {
    assert.equal(length, 1, `${length} copies for ${address}`);
  }
  const results = new Map();
  for (const call of workers.flatMap(({ calls }) => calls)) {
    const { message, result, error, signal } = call;
    const aborted = signal?.aborted && error === signal.reason;
    if (error && !aborted && error.name !== "SmtpError") throw error;
    const { accepted = [], messageId } = result ?? error;
    for (const address of accepted) {
      const [copy] = copies.get(address) ?? [];
      assert(copy, `No copy for ${address}`);
      assert(copy.data.includes(`Message-ID: ${messageId}\r\n`), "A wrong ID");
    }
    if (!result?.sent) continue;
    assert.equal(accepted.length + result.rejected.length, message.to.length);
    if (message.to.length > 3) continue;
    const first = results.get(message) ?? result;
    results.set(message, first);
    assert(result === first || result.replayed || first.replayed);
    assert.deepEqual({ ...result, replayed: true }, {
      ...first,
      replayed: true,
    });
  }
}

/** With all in good health, each of `calls` sends, replays, or says that it is in doubt. */
export function checkNoneLost({ servers }, calls) {
  const copies = copiesIn(servers);
  for (const { message, result, error } of calls) {
    const key = keyOf(message);
    assert(result?.sent || error?.maybeSent, `${key}: ${error?.message}`);
    if (result) continue;
    for (const address of message.to) {
      if (error.accepted.includes(address)) continue;
      const [copy] = copies.get(address) ?? [];
      assert(copy?.data.includes(error.messageId) ?? true, "A wrong ID");
    }
  }
}

/** The keys that a worker has left in doubt, other than those whose server gave no reply. */
export function doubtsOf(worker, store) {
  const unanswered = worker.calls
    .filter(({ error }) => error?.maybeSent && error.attempts > 0)
    .map(({ message }) => keyOf(message));
  return store.claimsOf(worker).filter((key) => !unanswered.includes(key));
}
