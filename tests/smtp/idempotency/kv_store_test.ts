// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { kvStore } from "../../../smtp/idempotency.ts";
import { sendMessage } from "../../../smtp/mod.ts";
import { replyingServer } from "../replying_server.ts";
import { checkStore } from "./store_suite.ts";

Deno.test("kvStore()", async (t) => {
  using kv = await Deno.openKv(":memory:");
  await checkStore(t, {
    open: (options) => kvStore(kv, options),
    remove: (key) => kv.delete(["telex", "idempotency", key]),
  });
});

Deno.test("kvStore() reads once and commits twice for a message", async () => {
  using kv = await Deno.openKv(":memory:");
  await using server = await replyingServer();
  const calls = [];
  await sendMessage({ to: "kim@b.test" }, {
    ...server.options,
    idempotencyKey: "a",
    idempotencyStore: kvStore({
      get: (key) => (calls.push("get"), kv.get(key)),
      atomic: () => (calls.push("atomic"), kv.atomic()),
    }),
  });
  assert.deepEqual(calls, ["get", "atomic", "atomic"]);
});

Deno.test("kvStore() reads both forms of value that it has stored", async () => {
  using kv = await Deno.openKv(":memory:");
  await kv.set(["telex", "idempotency", "a"], "kept");
  const value = { record: "expiring", expiresAt: Date.UTC(2200) };
  await kv.set(["telex", "idempotency", "b"], value);
  assert.equal(await kvStore(kv).get("a"), "kept");
  assert.equal(await kvStore(kv).get("b"), "expiring");
});

Deno.test("kvStore() tries again while the file is locked, and after no other error", async () => {
  using kv = await Deno.openKv(":memory:");
  const errors = ["database is locked", "database is locked", "", "disk full"];
  const store = kvStore({
    get: (key) => kv.get(key),
    atomic() {
      const error = errors.shift();
      if (error) throw new TypeError(error);
      return kv.atomic();
    },
  });
  assert(await store.compareAndSet("k", undefined, "a"));
  await assert.rejects(store.compareAndSet("k", "a", "b"), /disk full/);
});

Deno.test("kvStore() names a missing await", () => {
  assert.throws(() => kvStore(Promise.resolve()), {
    message:
      "Cannot use a Promise as the database of kvStore(): await it first",
  });
});
