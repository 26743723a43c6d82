// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { SmtpClient } from "../../smtp/mod.ts";
import { Postfix } from "./postfix.ts";

Deno.test("SmtpClient with a Postfix that forbids improper pipelining", async (t) => {
  await using postfix = await Postfix.start();

  for (const port of ["plain", "anyMechanism", "implicit"]) {
    await t.step(
      `delivers a pipelined run once each on the port ${port}`,
      async () => {
        await using client = new SmtpClient({
          ...postfix.options(port),
          maxConnections: 1,
        });
        const messages = Array.from({ length: 60 }, (_, i) => ({
          from: "jo@a.test",
          to: `r${100 + i}@b.test`,
          cc: i % 20 === 7 ? "refused@b.test" : undefined,
          subject: `For r${100 + i}@b.test`,
          attachments: i % 25 === 3 ? [{ content: new Uint8Array(1e6) }] : [],
        }));
        const outcomes = await Array.fromAsync(client.sendAll(messages));
        assert.deepEqual(
          outcomes.map((o) => o.error ?? o.sent),
          messages.map(({ cc }) => !cc),
        );
        const wanted = messages.filter(({ cc }) => !cc).map(({ to }) => to);
        const deliveries = await postfix.delivered(wanted.length);
        assert.deepEqual(deliveries.map(({ recipient }) => recipient), wanted);
        for (const { recipient, raw } of deliveries) {
          assert(
            new TextDecoder().decode(raw).includes(
              `Subject: For ${recipient}\r\n`,
            ),
          );
        }
        assert.doesNotMatch(await postfix.log(), /improper command pipelining/);
      },
    );
  }
});

Deno.test("SmtpClient gives 5,000 messages once each to a Postfix that restarts", async () => {
  await using postfix = await Postfix.start({ hold: true });
  await using client = new SmtpClient({
    ...postfix.options("PLAIN"),
    retries: 3,
  });
  const messages = Array.from({ length: 5000 }, (_, i) => ({
    from: "jo@a.test",
    to: `r${i}@b.test`,
    text: "Hello",
  }));
  const outcomes = [];
  let restarting;
  for await (const outcome of client.sendAll(messages)) {
    if (outcomes.push(outcome) === 2000) restarting = postfix.restart();
  }
  await restarting;

  const errors = outcomes.flatMap(({ error }) => error ?? []);
  assert.deepEqual(errors.filter(({ maybeSent }) => !maybeSent), []);
  assert(errors.length <= 5, "At most one on each connection is in doubt");
  assert(outcomes.some(({ attempts }) => attempts > 1), "The restart was met");
  const held = await postfix.held();
  assert.equal(new Set(held).size, held.length);
  const inDoubt = errors.map(({ messageId }) => messageId);
  assert.deepEqual(
    held.filter((id) => !inDoubt.includes(id)).sort(),
    outcomes.filter(({ sent }) => sent).map(({ messageId }) => messageId)
      .sort(),
  );
});
