// @ts-nocheck Tests need no type annotations.

// One suite for five real servers. What the client reports is compared with what the server kept.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { sendMessage, SmtpClient } from "../../smtp/mod.ts";
import { memoryStore } from "../smtp/idempotency/memory_store.ts";
import { Postfix } from "./postfix.ts";
import { MECHANISMS } from "./postfix_config.ts";
import { readMail } from "./read_mail.ts";
import { startDovecot } from "./servers/dovecot.ts";
import { startExim } from "./servers/exim.ts";
import { startHaraka } from "./servers/haraka.ts";
import { startOpenSmtpd } from "./servers/opensmtpd.ts";

const SIMPLE_MECHANISMS = ["CRAM-MD5", "PLAIN", "LOGIN"];

/**
 * `mechanisms` are strongest first; a server without any has no TLS either.
 * `pipelining` lists the values that must work besides the default, and has
 * `"messages"` for each server that `"auto"` trusts with it.
 */
const SERVERS = {
  "Postfix": {
    start: () => Postfix.start(),
    mechanisms: MECHANISMS,
    pipelining: ["messages", "envelope", false],
  },
  "Exim": {
    start: startExim,
    mechanisms: SIMPLE_MECHANISMS,
    pipelining: ["messages", "envelope", false],
  },
  "OpenSMTPD": {
    start: startOpenSmtpd,
    mechanisms: [],
    pipelining: ["messages"],
  },
  "Dovecot": {
    start: startDovecot,
    mechanisms: MECHANISMS,
    pipelining: [false],
  },
  "Haraka": {
    start: startHaraka,
    mechanisms: SIMPLE_MECHANISMS,
    pipelining: [false],
  },
};

const MESSAGE = {
  from: "Ada Lovelace <ada@a.test>",
  to: "bo@b.test",
  subject: "Hello",
  text: "One\n.\n..Two\n",
};

/** Sixty messages, each with a recipient of its own that its subject and text repeat. */
const SIXTY = Array.from({ length: 60 }, (_, i) => `r${100 + i}@b.test`)
  .map((to) => ({ ...MESSAGE, to, subject: `For ${to}`, text: `To ${to}\n` }));

/** The same with refusals, alone and in a row, and some messages of many writes. */
const MIXED = SIXTY.map((message, i) => ({
  ...message,
  ...[0, 17, 18, 59].includes(i) && { cc: "refused@b.test" },
  ...[9, 19, 40].includes(i) && { to: "refused@b.test" },
  ...[3, 17, 39].includes(i) && {
    attachments: [{ content: new Uint8Array(300_000) }],
  },
}));

/** More refusals than servers commonly allow errors or RSETs in a session. */
const MOSTLY_REFUSED = SIXTY.map((message, i) => ({
  ...message,
  ...i % 15 < 7 && { to: "refused@b.test" },
  ...i % 15 > 7 && i % 15 < 14 && { cc: "refused@b.test" },
}));

const WAYS = {
  "sendAll": (client, messages) => Array.fromAsync(client.sendAll(messages)),
  "overlapping sends": (client, messages) =>
    Promise.all(
      messages.map((message) =>
        client.send(message).catch((error) => ({ error }))
      ),
    ),
};

const recipientsOf = ({ to, cc }) => cc ? [to, cc] : [to];
const isRefused = (address) => address.startsWith("refused");

/** Sends a run, and checks each outcome and that the server has one copy of the right message for each. */
async function checkRun(server, { messages, send = WAYS.sendAll, ...options }) {
  const expected = messages.map((message) => {
    const rejected = recipientsOf(message).filter(isRefused);
    const sent = !isRefused(message.to) &&
      (rejected.length === 0 || options.atLeastOne === true);
    return { sent, accepted: sent ? [message.to] : [], rejected };
  });
  const client = new SmtpClient({
    ...server.options("anyMechanism"),
    ...options,
  });
  const outcomes = await send(client, messages).finally(() => client.close());

  // The mail is taken before any assertion, so that none is left for the next step.
  const accepted = outcomes.flatMap((outcome) => outcome.accepted ?? []);
  const deliveries = await server.delivered(accepted.length).catch((e) => e);
  assert.deepEqual(
    outcomes.map(({ error, sent, accepted, rejected }) =>
      error?.message ??
        { sent, accepted, rejected: rejected.map(({ address }) => address) }
    ),
    expected,
  );
  if (deliveries instanceof Error) throw deliveries;
  assert.deepEqual(
    deliveries.map(({ originator, recipient, raw }) => [
      originator,
      recipient,
      ...new TextDecoder().decode(raw).match(/(?<=^(Subject: For|To) )\S+/gm),
    ]),
    accepted.map((address) => ["ada@a.test", address, address, address]),
  );
}

async function testLogins(t, { server, mechanisms }) {
  for (const port of ["anyMechanism", "implicit"]) {
    await t.step(`has TLS and a login on the port ${port}`, async () => {
      const result = await sendMessage(MESSAGE, server.options(port));
      const [{ received, raw }] = await server.delivered(1);
      assert.equal(result.secure, true);
      assert.equal(result.mechanism, mechanisms[0]);
      // RFC 3848. Dovecot's header is below that of the server behind it.
      assert.match(received + new TextDecoder().decode(raw), /with ESMTPSA/i);
    });

    await t.step(`distrusts an unknown root on the port ${port}`, async () => {
      const options = { ...server.options(port), caCerts: [] };
      await assert.rejects(sendMessage(MESSAGE, options), /caCerts/);
      assert.deepEqual(await server.delivered(0), []);
    });
  }

  for (const mechanism of mechanisms) {
    await t.step(`logs in by ${mechanism}`, async () => {
      const result = await sendMessage(MESSAGE, {
        ...server.options("anyMechanism"),
        mechanisms: [mechanism],
      });
      const [{ recipient }] = await server.delivered(1);
      assert.equal(result.mechanism, mechanism);
      assert.deepEqual(result.accepted, [recipient]);
    });
  }

  await t.step("fails for good with a wrong password", async () => {
    const options = {
      ...server.options("anyMechanism"),
      password: "wrong",
      mechanisms: ["PLAIN"],
    };
    await assert.rejects(sendMessage(MESSAGE, options), {
      name: "SmtpError",
      code: 535,
      retryable: false,
      maybeSent: false,
    });
    assert.deepEqual(await server.delivered(0), []);
  });
}

for (
  const [name, { start, mechanisms, pipelining }] of Object.entries(SERVERS)
) {
  Deno.test(`SmtpClient with ${name}`, async (t) => {
    await using server = await start();
    const options = server.options("anyMechanism");

    if (mechanisms.length > 0) await testLogins(t, { server, mechanisms });

    await t.step("verify() describes the session", async () => {
      await using client = new SmtpClient(options);
      const { extensions, ...session } = await client.verify();
      assert.deepEqual(session, {
        server: options.servers,
        port: options.ports,
        secure: mechanisms.length > 0,
        mechanism: mechanisms[0],
      });
      assert.match(Deno.inspect(extensions), /8BITMIME/);
    });

    await t.step("sends to all or none, or to atLeastOne", async () => {
      const message = { ...MESSAGE, cc: "refused@b.test", bcc: "cy@c.test" };
      for (const atLeastOne of [false, true]) {
        const wanted = atLeastOne ? ["bo@b.test", "cy@c.test"] : [];
        const result = await sendMessage(message, { ...options, atLeastOne });
        const deliveries = await server.delivered(wanted.length);
        assert.equal(result.sent, atLeastOne);
        assert.deepEqual(result.accepted, wanted);
        assert.deepEqual(deliveries.map(({ recipient }) => recipient), wanted);
        assert.deepEqual(
          result.rejected.map(({ address, code }) => [address, code]),
          [["refused@b.test", 550]],
        );
      }
    });

    await t.step("delivers text and an attachment intact", async () => {
      const content = Uint8Array.from({ length: 2e6 }, (_, i) => i % 257);
      const message = {
        ...MESSAGE,
        subject: "Grüße aus 世界",
        text: `${MESSAGE.text}Schöne Grüße\n`,
        attachments: [{ filename: "table.bin", content }],
      };
      await sendMessage(message, options);
      const [mail] = await readMail(await server.delivered(1));
      const [text, file] = mail.parts;
      assert.deepEqual(mail.defects, []);
      assert.equal(new Map(mail.headers).get("Subject"), message.subject);
      assert.equal(
        new TextDecoder().decode(Buffer.from(text.content, "base64"))
          .replaceAll("\r\n", "\n"),
        message.text,
      );
      assert.equal(file.filename, "table.bin");
      assert(
        file.content === Buffer.from(content).toString("base64"),
        "The attachment differs",
      );
    });

    await t.step(
      "the loser of a claim delivers nothing, small or large",
      async () => {
        for (const size of [1, 300_000]) {
          const attachments = [{ content: new Uint8Array(size) }];
          const message = { ...MESSAGE, attachments };
          await using client = new SmtpClient({
            ...options,
            idempotencyStore: memoryStore(),
            idempotencyKey: () => "k",
          });
          // All three look the key up before any has claimed it.
          const results = await Promise.all(
            [1, 2, 3].map(() => client.send(message)),
          );
          await server.delivered(1);
          assert.equal(results.filter(({ replayed }) => replayed).length, 2);
        }
      },
    );

    for (const [way, send] of Object.entries(WAYS)) {
      await t.step(
        `default settings deliver 60 of 60 by ${way}, each reported as sent`,
        () => checkRun(server, { messages: SIXTY, send }),
      );
    }

    await t.step(
      "default settings report the refusals in a run",
      () => checkRun(server, { messages: MIXED }),
    );

    await t.step(
      "one connection in the clear reports a run of mostly refusals",
      () =>
        checkRun(server, {
          messages: MOSTLY_REFUSED,
          useTls: false,
          maxConnections: 1,
        }),
    );

    for (const value of pipelining) {
      for (const atLeastOne of [false, true]) {
        await t.step(
          `one connection reports the refusals in a run, with pipelining: ${value} and atLeastOne: ${atLeastOne}`,
          async () => {
            const lines = [];
            await checkRun(server, {
              messages: MIXED,
              pipelining: value,
              atLeastOne,
              maxConnections: 1,
              log: (line) => lines.push(line),
            });
            // A second greeting would mean that the server objected and the client recovered.
            // Without atLeastOne, hanging up is also how a pipelined DATA is abandoned.
            const greetings = lines.filter((line) =>
              line.includes(".test ") && line.startsWith("S: 220")
            );
            if (atLeastOne) assert.equal(greetings.length, 1);
          },
        );
      }
    }
  });
}

Deno.test("SmtpClient with a Haraka whose greeting names Postfix", async (t) => {
  await using server = await startHaraka({ greeting: "Postfix" });

  for (const [way, send] of Object.entries(WAYS)) {
    await t.step(`delivers 60 of 60 once each by ${way}`, async () => {
      const lines = [];
      const log = (line) => lines.push(line);
      await checkRun(server, { messages: SIXTY, send, log });
      assert.match(lines.join("\n"), /220 haraka.test ESMTP Postfix/);
      assert.match(lines.join("\n"), /503 .*pipelined after end of DATA/);
    });
  }
});
