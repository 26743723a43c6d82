// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { SmtpClient } from "../../../smtp/mod.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { Random } from "../../random.ts";
import { HANG_UP, replyingServer } from "../replying_server.ts";
import { slow } from "../../slow.ts";

const letter = (i) => ({
  from: "j@a.test",
  to: `r${i}@b.test`,
  messageId: `${i}@a`,
  text: `.${i}\n`,
});

/** Checks the promise, and counts the outcomes of each kind. */
function audit(
  outcomes,
  arrivals,
  tally = { sent: 0, failed: 0, maybeSent: 0 },
) {
  const copies = Map.groupBy(arrivals, (address) => address);
  for (const { sent, error, message } of outcomes) {
    const kind = sent ? "sent" : error?.maybeSent ? "maybeSent" : "failed";
    const allowed = { sent: [1], failed: [0], maybeSent: [0, 1] }[kind];
    const count = copies.get(message.to)?.length ?? 0;
    assert(
      allowed.includes(count),
      `${message.to} is ${kind} and came ${count} times`,
    );
    assert(!error || error.name === "SmtpError", error?.stack);
    tally[kind]++;
  }
  return tally;
}

/** Passes bytes both ways, and cuts the next connection once `budget` of them have passed. */
function cuttingProxy(port) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const links = [];
  const proxy = {
    port: listener.addr.port,
    budget: Infinity,
    cut: false,
    /** Waits until the server has dealt with all that reached it. */
    quiet: () => Promise.all(links.splice(0)),
    async [Symbol.asyncDispose]() {
      listener.close();
      await accepting;
    },
  };

  async function link(near, budget) {
    using _ = near;
    using far = await Deno.connect({ hostname: "127.0.0.1", port });
    async function pump(from, to) {
      const buffer = new Uint8Array(4096);
      from.setNoDelay(true);
      for (let length; (length = await from.read(buffer).catch(() => null));) {
        const passing = buffer.subarray(0, Math.min(length, budget));
        budget -= passing.length;
        if (passing.length > 0) await to.write(passing).catch(() => {});
        if (budget > 0) continue;
        proxy.cut = true;
        await Promise.allSettled([near.closeWrite(), far.closeWrite()]);
      }
      await to.closeWrite().catch(() => {});
    }
    await Promise.all([pump(near, far), pump(far, near)]);
  }

  const accepting = (async () => {
    for await (const conn of listener) {
      links.push(link(conn, proxy.budget));
      proxy.budget = Infinity;
    }
  })();
  return proxy;
}

for (const extensions of [[], ["PIPELINING"]]) {
  slow.test(`SmtpClient keeps its word when a session is cut at any byte [${extensions}]`, async () => {
    const account = { username: "j", password: "p", mechanisms: ["LOGIN"] };
    await using server = await TestServer.start({
      tls: false,
      extensions,
      ...account,
    });
    await using proxy = cuttingProxy(server.port);
    const random = new Random(extensions.length);
    const tally = audit([], []);
    for (let budget = 0; budget === 0 || proxy.cut; budget++) {
      Object.assign(proxy, { budget, cut: false });
      const client = new SmtpClient({
        ...server.options,
        ports: proxy.port,
        maxConnections: 1,
        pipelining: "messages",
      });
      const messages = [letter(0), letter(1)];
      const outcomes = await Array.fromAsync(
        client.sendAll(messages, { atLeastOne: random.chance(0.5) }),
      );
      await client.close();
      await proxy.quiet();
      for (const { text, recipients } of server.messages) {
        assert.equal(text, `.${recipients[0][1]}\n`);
      }
      audit(
        outcomes,
        server.messages.splice(0).flatMap((m) => m.recipients),
        tally,
      );
    }
    assert(tally.sent > 1000 && tally.maybeSent > 100);
    assert.equal(tally.failed, 0);
  });
}

slow.test("SmtpClient keeps its word over 10,000 messages and a server that drops and defers", async () => {
  const random = new Random(7);
  const mischief = () =>
    random.chance(0.02)
      ? random.pick([HANG_UP, "421 Closing", "451 Later"])
      : undefined;
  await using server = await replyingServer({
    greeting: mischief,
    EHLO: () =>
      mischief() ??
        random.pick(["250 s.test", "250-s.test\r\n250 PIPELINING", undefined]),
    MAIL: mischief,
    RCPT: mischief,
    DATA: mischief,
    RSET: mischief,
    end(_, { recipients }) {
      // By chance alone, a run may have no message that uses up its retries.
      if (recipients[0].includes("000@")) return "451 Later";
      return random.chance(0.005) ? "keep and hang up" : mischief();
    },
  }, ["PIPELINING", "CHUNKING"]);
  await using client = new SmtpClient({
    ...server.options,
    maxConnections: 4,
    pipelining: "messages",
    retries: 1,
    retryDelay: 1,
  });
  const messages = Array.from({ length: 10_000 }, (_, i) => letter(i));
  const outcomes = await Array.fromAsync(client.sendAll(messages));
  assert.deepEqual(outcomes.map(({ message }) => message), messages);
  const tally = audit(outcomes, server.messages.flatMap((m) => m.recipients));
  assert(
    tally.sent > 9500 && tally.maybeSent > 50 && tally.failed > 0,
    JSON.stringify(tally),
  );
});

/**
 * Its transaction is always deferred, so a short list that ends with it fails and a long
 * one is partly sent. The random faults fall as the sockets are served, and may do neither.
 */
const DEFERRED = "deferred@b0.test";

/** Mail to the first alone is refused, and to the second left in doubt, which chance may never do. */
const FATED = ["unknown", "doubtful"];

for (const [seed, atLeastOne] of [[1, false], [2, true]]) {
  slow.test(`SmtpClient says who has each message, over split envelopes and every fault [atLeastOne: ${atLeastOne}]`, async () => {
    const random = new Random(seed);
    const faults = [
      HANG_UP,
      "421 Closing",
      "451 Later",
      "452 4.4.5 Too many messages this session",
      "432 4.3.2 Concurrent connections limit exceeded",
      "503 Out of sequence",
    ];
    const mischief = () =>
      random.chance(0.02) ? random.pick(faults) : undefined;
    const script = (greeting) => ({
      greeting: () => random.chance(0.02) ? "421 Busy" : greeting,
      EHLO: () =>
        [
          "250-s.test",
          "250-AUTH PLAIN",
          ...[
            "250-PIPELINING",
            "250-CHUNKING",
            `250-LIMITS ${
              random.pick(["MAILMAX=3", "RCPTMAX=2", "RCPTDOMAINMAX=2"])
            }`,
          ].filter(() => random.chance(0.6)),
          "250 HELP",
        ].join("\r\n"),
      AUTH: () => random.chance(0.02) ? "454 4.7.0 Later" : "235 OK",
      MAIL: mischief,
      RCPT(line, peer) {
        if (line.includes("unknown")) return "550 5.1.1 No such user";
        if (peer.recipients.length === 4) return "452 4.5.3 Too many";
        return random.chance(0.3) ? mischief() : undefined;
      },
      DATA: mischief,
      RSET: mischief,
      end(_, { recipients }) {
        if (recipients.includes(DEFERRED)) return "451 Later";
        if (recipients[0].startsWith("doubtful")) return "keep and hang up";
        return random.chance(0.01) ? "keep and hang up" : mischief();
      },
    });
    await using first = await replyingServer(
      script("220 s.test ESMTP Postfix"),
    );
    await using second = await replyingServer(script("220 s.test"));
    await using client = new SmtpClient({
      ...first.options,
      servers: ["127.0.0.1", "127.0.0.1"],
      ports: [first.options.ports, second.options.ports],
      username: "j",
      password: "p",
      atLeastOne,
      retries: 1,
      retryDelay: 1,
    });
    const messages = Array.from({ length: 750 }, (_, i) => ({
      ...letter(i),
      to: Array.from(
        { length: random.pick([1, 2, 5, 11]) },
        (_, n) =>
          `${random.chance(0.02) ? "unknown" : "r"}${i}.${n}@b${n % 3}.test`,
      ).concat(i % 25 === 0 ? [DEFERRED] : []),
    })).flatMap((message, i) => [
      message,
      ...(i % 100 === 0 ? FATED : []).map((name) => ({
        ...letter(`${name}${i}`),
        to: [`${name}${i}@b.test`],
      })),
    ]);
    const outcomes = await Array.fromAsync(client.sendAll(messages));
    await client.close();

    const copies = Map.groupBy(
      [...first.messages, ...second.messages].flatMap((m) => m.recipients),
      (address) => address,
    );
    const tally = { sent: 0, refused: 0, failed: 0, partly: 0, maybeSent: 0 };
    for (const outcome of outcomes) {
      const { sent, error, message: { to } } = outcome;
      assert(!error || error.name === "SmtpError", error?.stack);
      const { accepted, rejected } = error ?? outcome;
      const refused = rejected.map(({ address }) => address);
      for (const address of to) {
        const count = copies.get(address)?.length ?? 0;
        if (accepted.includes(address)) assert.equal(count, 1, address);
        else if (refused.includes(address)) assert.equal(count, 0, address);
        else assert(!sent && count <= (error?.maybeSent ? 1 : 0), address);
      }
      if (!atLeastOne && to.some((address) => address.startsWith("unknown"))) {
        assert(!to.some((address) => copies.has(address)));
      }
      if (error?.retryable) assert(!to.some((address) => copies.has(address)));
      if (!error) tally[sent ? "sent" : "refused"]++;
      else if (error.maybeSent) tally.maybeSent++;
      else tally[accepted.length > 0 ? "partly" : "failed"]++;
    }
    assert(
      tally.sent > 550 && Object.values(tally).every((count) => count > 0),
      JSON.stringify(tally),
    );
  });
}
