// @ts-nocheck Tests need no type annotations.

// Single situations in virtual time, each with its right figures.

import assert from "node:assert/strict";
import { Random } from "../random.ts";
import { checkRate, checkSafety } from "./checks.ts";
import { HANG_UP, HEALTHY, makeFault, SILENCE } from "./faults.ts";
import { World } from "./world.ts";

function scenario(name, options, play) {
  Deno.test(`SmtpClient ${name}`, async () => {
    using world = new World(new Random(1), { distance: 1, ...options });
    await world.time.run((async () => {
      await play(world, ...world.servers);
      await world.client.close();
    })());
    checkSafety(world);
    assert.equal(world.sockets + world.time.timers.size, 0);
  });
}

const fault = (name) => makeFault(name, new Random(1));
const timesOf = ({ log }, step) =>
  log.filter((it) => it.step === step).map(({ at }) => at);
const unsent = (calls) => calls.filter(({ result }) => !result?.sent);
const letters = (world, length) => Array.from({ length }, () => world.letter());

async function everySecond(world, seconds) {
  const calls = [];
  for (let i = 0; i < seconds; i++) {
    calls.push(world.send());
    await world.time.sleep(1000);
  }
  return await Promise.all(calls);
}

for (
  const [step, reply] of [
    ["MAIL", "530 5.7.0 Authentication required"],
    ["RCPT", "530 5.7.0 Authentication required"],
    ["DATA", "530 5.7.0 Authentication required"],
    ["end", "451 4.7.0 Temporary server error"],
  ]
) {
  scenario(
    `replaces a session that has come to say ${parseInt(reply)} to ${step}`,
    { maxConnections: 1 },
    async (world, server) => {
      server.become({
        reply: (at, session) =>
          at === step && session.delivered === 25 ? reply : undefined,
      });
      assert.deepEqual(unsent(await world.burst(100)), []);
      assert.equal(timesOf(server, "dial").length, 4);
    },
  );
}

scenario("believes a refusal that a new session repeats", {
  maxConnections: 1,
}, async (world, server) => {
  server.become({ reply: (at) => at === "MAIL" ? "530 Log in" : undefined });
  const calls = await world.burst(100);
  assert(calls.every(({ error }) => error.code === 530));
  assert.equal(timesOf(server, "dial").length, 2);
});

scenario("does not dial for each message that a server defers", {
  maxConnections: 1,
  pipelining: false,
}, async (world, server) => {
  server.become({
    reply: (at) =>
      at === "MAIL" && server.kept.length > 0
        ? "451 4.7.1 Slow down"
        : undefined,
  });
  await world.sendAll(letters(world, 20));
  assert.deepEqual(
    world.calls.map(({ error }) => error?.retryable),
    [undefined, ...Array(19).fill(true)],
  );
  assert.equal(timesOf(server, "dial").length, 2);
});

scenario("retries on a new connection, which retries share", {
  maxConnections: 1,
  retries: 1,
}, async (world, server) => {
  let first;
  server.become({
    reply: (at, session) =>
      at === "RCPT" && session === (first ??= session)
        ? "450 4.2.0 Greylisted"
        : undefined,
  });
  const calls = await world.burst(20);
  assert(calls.every(({ result }) => result.sent && result.attempts === 2));
  assert.equal(timesOf(server, "dial").length, 2);
  const ids = calls.map(({ result }) => result.messageId);
  assert.equal(new Set(ids).size, 20);
});

for (const seconds of [1, 60]) {
  scenario(
    `is back at its first server within ten seconds of an outage of ${seconds} s`,
    { servers: 2 },
    async (world, first) => {
      first.become(fault("down"));
      const during = await everySecond(world, seconds);
      assert(during.every(({ result }) => result.port === 2));
      first.become(HEALTHY);
      const after = (await everySecond(world, 20)).slice(9);
      assert(after.every(({ result }) => result.port === 1));
    },
  );
}

scenario("does not wait behind a session that froze after the data", {
  servers: 2,
  timeout: 1000,
  dataTimeout: 600_000,
}, async (world, first) => {
  first.become(fault("freezes after some data"));
  const doubtful = world.send();
  await world.time.sleep(100);
  const { result, began, ended } = await world.send();
  assert.deepEqual([result.port, result.attempts], [2, 2]);
  assert(ended - began < 1100);
  const { error } = await doubtful;
  assert(error.maybeSent && /^<.+@a\.test>$/.test(error.messageId));
});

scenario("frees the message whose envelope went behind frozen data", {
  maxConnections: 2,
  timeout: 1000,
  dataTimeout: 600_000,
}, async (world, server) => {
  let ends = 0;
  server.become({
    reply: (at) => at === "end" && ends++ === 0 ? SILENCE : undefined,
  });
  const late = (await world.burst(10)).filter(({ ended }) => ended > 1100);
  assert.deepEqual(late.map(({ error }) => error?.maybeSent), [true]);
  assert.equal(unsent(world.calls).length, 1);
});

scenario(
  "fails over from a frozen server although verify() keeps dialling it",
  {
    servers: 2,
  },
  async (world, first) => {
    first.become(fault("frozen"));
    const calls = [];
    for (let i = 0; i < 20; i++) {
      calls.push(world.verify(), world.send());
      await world.time.sleep(50_000);
    }
    for (const { result, began, ended } of await Promise.all(calls)) {
      assert(result.port === 2 && ended - began < 61_000);
    }
  },
);

scenario("fails over for callers who abort before the timeout", {
  servers: 2,
}, async (world, first) => {
  first.become(fault("drops packets"));
  const ports = [];
  for (let i = 0; i < 4; i++) {
    const controller = new AbortController();
    world.time.after(5000, () => controller.abort());
    const call = await world.send(world.letter(), {
      signal: controller.signal,
    });
    ports.push(call.result?.port);
  }
  assert.deepEqual(ports, [undefined, 2, 2, 2]);
});

scenario("answers 421 to every MAIL with a few logins, ever further apart", {
  retries: 3,
}, async (world, server) => {
  server.become(fault("closes at MAIL"));
  const calls = await world.burst(300);
  assert(calls.every(({ error }) => error.retryable && error.code === 421));
  const logins = timesOf(server, "AUTH").slice(5);
  const pauses = logins.slice(1).map((at, i) => at - logins[i]);
  assert.deepEqual(
    pauses.map((pause) => Math.floor(pause / 100) * 100),
    [500, 1000, 2000, 4000, 8000, 8000],
  );
});

for (const step of ["AUTH", "DATA"]) {
  scenario(`holds its rate as the server counts it, after a slow ${step}`, {
    rateLimit: 2,
  }, async (world, server) => {
    const delays = [900, 500];
    server.become({
      reply() {},
      delay: (at) => at === step ? delays.shift() : 0,
    });
    assert.deepEqual(unsent(await world.burst(20)), []);
    checkRate(world);
    assert(world.time.now < 11_000);
  });
}

scenario("slows down at a throttle, and speeds up again", {
  retries: 3,
}, async (world, server) => {
  server.become(fault("throttles"));
  assert.deepEqual(unsent(await world.burst(300)), []);
  assert(timesOf(server, "end").length <= 320);
  assert(world.time.now < 300 / 10 * 1000);
  server.become(HEALTHY);
  await world.time.sleep(30_000);
  const { began, ended } = (await world.burst(300)).at(-1);
  assert(ended - began < 1000);
});

scenario("sends more slowly after one throttle than it did before", {
  rateLimit: 10,
  retries: 1,
}, async (world, server) => {
  let throttledAt;
  server.become({
    reply(step) {
      if (step !== "end" || server.kept.length < 50 || throttledAt) return;
      throttledAt = world.time.now;
      return "454 Throttling failure: Maximum sending rate exceeded.";
    },
  });
  assert.deepEqual(unsent(await world.burst(100)), []);
  const timeOf20From = (i) => server.kept[i + 20].at - server.kept[i].at;
  assert(timeOf20From(50) > 1.2 * timeOf20From(29));
});

scenario("keeps its pace when every tenth address has a rate limit", {
  maxConnections: 1,
}, async (world, server) => {
  server.become({
    reply: (_step, _session, _server, line) =>
      line?.includes("limited") ? "451 4.7.1 Rate limit exceeded" : undefined,
  });
  const names = Array.from(
    { length: 500 },
    (_, i) => i % 10 ? "good" : "limited",
  );
  await world.sendAll(names.map((name) => world.letter([name])));
  assert.equal(unsent(world.calls).length, 50);
  assert(world.time.now < 5000);
});

for (const name of ["down", "busy"]) {
  for (const [rateLimit, most] of [[10, 3], [undefined, 12]]) {
    scenario(
      `loses few of a list to a server that is ${name} for 300 ms, with a rateLimit of ${rateLimit}`,
      { rateLimit },
      async (world, server) => {
        world.time.after(200, () => server.become(fault(name)));
        world.time.after(500, () => server.become(HEALTHY));
        await world.sendAll(letters(world, 500));
        const { length } = unsent(world.calls);
        assert(length <= most, `${length} failed`);
        assert(timesOf(server, "dial").some((at) => at >= 200 && at < 500));
      },
    );
  }
}

scenario("fails a list at its rate while the server is down", {
  rateLimit: 10,
}, async (world, server) => {
  server.become(fault("down"));
  world.time.after(15_000, () => server.become(HEALTHY));
  await world.sendAll(letters(world, 500));
  const failed = unsent(world.calls);
  assert(failed.length <= 150, `${failed.length} failed`);
  assert.equal(failed.at(-1).error.attempts, 0);
});

scenario("uses idle connections while new ones are refused", {
  timeout: 1000,
  idleTimeout: 60_000,
}, async (world, server) => {
  await world.burst(2);
  server.become(fault("takes no new connections"));
  for (let i = 0; i < 5; i++) {
    await world.time.sleep(20_000);
    assert.deepEqual(unsent(await world.burst(30)), []);
  }
});

for (const name of ["is down", "greylists"]) {
  scenario(
    `holds few of 2,000 messages encoded, and few timers, while the server ${name}`,
    { retries: 5 },
    async (world, server) => {
      const reply = (at) => at === "RCPT" ? "450 4.2.0 Greylisted" : undefined;
      server.become(name === "is down" ? fault("down") : { reply });
      const sending = world.burst(2000);
      await world.time.sleep(6000);
      assert(world.encoded <= 31 && world.time.timers.size <= 16);
      server.become(HEALTHY);
      assert.deepEqual(unsent(await sending), []);
    },
  );
}

for (
  const reply of [
    HANG_UP,
    SILENCE,
    "421 4.4.1 No route",
    "451 4.7.1 Rate limit",
  ]
) {
  scenario(`sends the rest of a list after 30 addresses that get "${reply}"`, {
    maxConnections: 1,
  }, async (world, server) => {
    server.become({
      reply: (_step, _session, _server, line) =>
        line?.includes("poison") ? reply : undefined,
    });
    for (let i = 0; i < 30; i++) world.send(world.letter(["poison"]));
    assert.deepEqual(unsent(await world.burst(50)), []);
  });
}

scenario("close({ signal }) finishes transactions, and gives the rest back", {
  maxConnections: 2,
  pipelining: "envelope",
  retries: 5,
}, async (world, server) => {
  const deferred = world.send(world.letter(["full"]));
  await world.time.sleep(100);
  const controller = new AbortController();
  let begun = 0;
  server.become({
    reply: (at) => void (at === "MAIL" && ++begun === 10 && controller.abort()),
  });
  const sending = world.burst(100);
  await world.client.close({ signal: controller.signal });
  assert(world.time.now < 200);
  const left = unsent([await deferred, ...await sending]);
  assert.equal(left.length, 101 - begun);
  assert(begun <= 11);
  for (const { error } of left) {
    assert.deepEqual([error.retryable, error.maybeSent, error.cause], [
      true,
      false,
      controller.signal.reason,
    ]);
  }
});

scenario("close({ signal }) ends a set-up, also on a second call", {}, async (
  world,
  server,
) => {
  server.become(fault("frozen"));
  const calls = Promise.all([world.send(), world.verify()]);
  const draining = world.client.close();
  await world.time.sleep(100);
  await world.client.close({ signal: AbortSignal.abort() });
  await draining;
  assert((await calls).every(({ error }) => error.retryable));
  assert.equal(world.time.now, 100);
});
