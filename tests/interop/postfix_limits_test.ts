// @ts-nocheck Tests need no type annotations.

// Limits and restrictions that a Postfix in service has.

import assert from "node:assert/strict";
import { sendMessage } from "../../smtp/mod.ts";
import { Postfix } from "./postfix.ts";

const MESSAGE = { from: "ada@a.test", to: "bo@b.test", text: "Hello\n" };

/** Addresses that sort in the order given. */
function addresses(prefix: string, length: number): string[] {
  return Array.from({ length }, (_, i) => `${prefix}${100 + i}@b.test`);
}

/** Sends one message, and checks who is said to have it, who has it, and who was refused. */
async function checkSend(postfix, { port, to, atLeastOne, accepted }) {
  const options = { ...postfix.options(port), atLeastOne };
  const result = await sendMessage({ ...MESSAGE, to }, options);
  const deliveries = await postfix.delivered(result.accepted.length);
  assert.deepEqual(result.accepted, accepted);
  assert.equal(result.sent, accepted.length > 0);
  assert.deepEqual(deliveries.map(({ recipient }) => recipient), accepted);
  assert.deepEqual(
    result.rejected.map(({ address, code }) => [address, code]),
    to.filter((it) => it.startsWith("refused")).map((it) => [it, 550]),
  );
}

Deno.test("sendMessage() with a Postfix that takes 100 recipients at a time", async (t) => {
  await using postfix = await Postfix.start();
  const port = "recipientLimit";
  const good = addresses("r", 250);

  for (const atLeastOne of [false, true]) {
    await t.step(
      `gives 250 a copy each, with atLeastOne: ${atLeastOne}`,
      () => checkSend(postfix, { port, to: good, atLeastOne, accepted: good }),
    );
  }

  const to = [...good, "refused@b.test"];
  await t.step(
    "gives no one a copy if the last is unknown",
    () => checkSend(postfix, { port, to, atLeastOne: false, accepted: [] }),
  );
  await t.step(
    "gives the others a copy if the last is unknown, with atLeastOne",
    () => checkSend(postfix, { port, to, atLeastOne: true, accepted: good }),
  );
});

Deno.test("sendMessage() with a Postfix that hangs up after 20 errors", async (t) => {
  await using postfix = await Postfix.start();
  const good = addresses("r", 5);
  const unknown = addresses("refused", 21);
  const orders = {
    first: [...good, ...unknown],
    last: [...unknown, ...good],
    interleaved: unknown.flatMap((it, i) => i % 5 ? [it] : [it, good[i / 5]]),
  };

  for (const [order, to] of Object.entries(orders)) {
    await t.step(
      `reaches 5 good recipients and lists 21 unknown, the good ${order}`,
      () =>
        checkSend(postfix, {
          port: "errorLimit",
          to,
          atLeastOne: true,
          accepted: good,
        }),
    );
  }
});

Deno.test("sendMessage() with a Postfix that wants a full name in EHLO", async (t) => {
  await using postfix = await Postfix.start();

  for (const port of ["fqdnAtRcpt", "fqdnAtEhlo"] as const) {
    await t.step(
      `gives the address for a host name with no dot on the port ${port}`,
      async () => {
        using stubs = new DisposableStack();
        stubs.adopt(Deno.hostname, (original) => Deno.hostname = original);
        Deno.hostname = () => "box";
        const result = await sendMessage(MESSAGE, postfix.options(port));
        assert.deepEqual(result.rejected, []);
        const [delivery] = await postfix.delivered(1);
        assert.match(delivery!.received, /^from \[127\.0\.0\.1\] /);
      },
    );

    await t.step(
      `points to "client" when that is refused on the port ${port}`,
      async () => {
        const options = { ...postfix.options(port), client: "box" };
        await assert.rejects(sendMessage(MESSAGE, options), {
          name: "SmtpError",
          message: /"client"/,
          code: 504,
          retryable: false,
        });
        assert.deepEqual(await postfix.delivered(0), []);
      },
    );
  }
});
