// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Random } from "../random.ts";
import { checkRate } from "./checks.ts";
import { HEALTHY, makeFault } from "./faults.ts";
import { checkNoneLost, checkOnce, doubtsOf } from "./key_checks.ts";
import { simulateService } from "./service.ts";
import { Store, STORE_FAULTS } from "./store.ts";
import { Worker } from "./worker.ts";
import { World } from "./world.ts";
import { slow } from "../slow.ts";

/** Runs `play` in a world with a store, and gives its result. */
async function inWorld(options, play) {
  const random = new Random(1);
  using world = new World(random, { distance: 1, timeout: 10_000, ...options });
  const store = new Store(world.time, random);
  const workers = [];
  const hire = () => workers[workers.push(new Worker(world, store)) - 1];
  return await world.time.run((async () => {
    const result = await play({ world, store, hire });
    await Promise.all(workers.map(({ client }) => client.close()));
    await world.time.sleep(1000);
    checkOnce(world, workers);
    assert.equal(world.sockets + world.time.timers.size, 0);
    return result;
  })());
}

function scenario(name, options, play) {
  Deno.test(`idempotencyKey ${name}`, () => inWorld(options, play));
}

const letters = (world, length) => Array.from({ length }, () => world.letter());
const count = ({ log }, step) => log.filter((it) => it.step === step).length;

/** The first end of data gets `reply`. */
function once(reply) {
  let left = 1;
  return { reply: (step) => step === "end" && left-- > 0 ? reply : undefined };
}

/** Each sets its servers up, and gives the mails to send. */
const SHAPES = {
  "overlapping messages": [{ maxConnections: 2 }, (world) => letters(world, 5)],
  "a split message": [
    { maxConnections: 1, atLeastOne: true },
    (world) => [world.letter([...Array(6).fill("good"), "unknown"])],
  ],
  "a retry": [{ maxConnections: 1, retries: 2 }, (world) => {
    world.servers[0].become(once("451 4.3.0 Later"));
    return letters(world, 2);
  }],
  "a failover": [{ maxConnections: 1, servers: 2 }, (world) => {
    world.servers[0].become(once("421 4.3.2 Closing"));
    return letters(world, 1);
  }],
};

/** Each is done to the first worker, and gives how many mails it may leave in doubt. */
const UPSETS = {
  "a crash": ({ first, world }) => {
    first.crash();
    return world.options.maxConnections;
  },
  "an abort": ({ controller }) => (controller.abort(), 0),
  "close()": ({ first }) => {
    first.client.close({ signal: AbortSignal.abort() });
    return 0;
  },
  "a rival": ({ hire, mails, pending }) => {
    pending.push(
      hire().sendEach(mails).then((calls) => {
        for (const { result, error } of calls) assert(result?.sent, error);
      }),
    );
    return 0;
  },
};

/**
 * Sends the mails of each shape once for each step that `arm` has something happen at,
 * and then again in peace. `arm` gives a function that says how many mails may be in
 * doubt, or nothing if there was no such step.
 */
async function atEveryStep(arm) {
  for (const [shape, [options, setUp]] of Object.entries(SHAPES)) {
    let step = 1;
    try {
      while (await inWorld(options, (it) => play(it, setUp, step))) step++;
    } catch (cause) {
      throw new Error(`Step ${step} of ${shape} fails`, { cause });
    }
    assert(step > 5, `Only ${step} steps in ${shape}`);
  }

  async function play({ world, store, hire }, setUp, step) {
    const mails = setUp(world);
    const [first, controller, pending] = [hire(), new AbortController(), []];
    const scene = { world, store, hire, first, controller, mails, pending };
    const allowance = arm(step, scene);
    for (const call of await first.sendEach(mails, controller.signal)) {
      const { error } = call ?? {};
      assert(!error || error.retryable || controller.signal.aborted, error);
    }
    const allowed = allowance();
    await Promise.all(pending);
    await world.time.sleep(60_000);
    assert(doubtsOf(first, store).length <= (allowed ?? 0), "Needless doubt");

    store.fault = undefined;
    for (const server of world.servers) server.become(HEALTHY);
    const next = hire();
    checkNoneLost(world, await next.sendEach(mails));
    const { length } = world.servers[0].log;
    for (const { result, error } of await next.sendEach(mails)) {
      assert(result?.replayed ?? error.maybeSent);
    }
    assert.equal(world.servers[0].log.length, length);
    return allowed !== undefined;
  }
}

for (const [name, upset] of Object.entries(UPSETS)) {
  slow.test(`idempotencyKey sends once after ${name} at every step`, () =>
    atEveryStep((step, scene) => {
      let allowed;
      scene.first.onStep = (steps) => {
        if (steps === step) allowed = upset(scene);
      };
      return () => (scene.first.onStep = () => {}, allowed);
    }));
}

for (const [name, fault] of Object.entries(STORE_FAULTS)) {
  Deno.test(`idempotencyKey loses nothing to a store that ${name}, from any call on`, () =>
    atEveryStep((step, { world: { time }, store }) => {
      store.fault = (method) => {
        const start = store.log[step - 1]?.at;
        return time.now < start + 200 ? fault(method) : {};
      };
      return () => store.log.length >= step ? 0 : undefined;
    }));
}

// `deno task fuzz MINUTES SEED service` runs many more.
Deno.test("idempotencyKey holds in simulated services", async () => {
  const runs = [];
  for (let seed = 1; seed <= 5; seed++) runs.push(await simulateService(seed));
  for (const fact of ["crashes", "replayed", "inDoubt"]) {
    assert(runs.some((run) => run[fact] > 0), `No seed has any ${fact}`);
  }
});

scenario("costs one read and two writes, and reads ahead", {
  maxConnections: 1,
}, async ({ world, store, hire }) => {
  const mails = letters(world, 100);
  await Array.fromAsync(hire().client.sendAll(mails));
  const methods = store.log.map(({ method }) => method);
  assert.equal(methods.filter((it) => it === "get").length, 100);
  assert.equal(methods.length, 300);
  assert.equal(methods.indexOf("compareAndSet"), 16);
  assert.equal(count(world.servers[0], "dial"), 1);
});

scenario(
  "waits five seconds for a fresh claim, and not for an old one",
  {},
  async ({ world, store, hire }) => {
    const [first, mail] = [hire(), world.letter()];
    first.onStep = () => store.claimsOf(first).length > 0 && first.crash();
    await first.send(mail);
    for (const [pause, wait] of [[0, 5], [30_000, 0]]) {
      await world.time.sleep(pause);
      const began = world.time.now;
      const { error } = await hire().send(mail);
      assert.deepEqual([error.maybeSent, error.retryable], [true, false]);
      assert.equal(Math.floor((world.time.now - began) / 1000), wait);
    }
  },
);

scenario(
  "replays while every server is down",
  { retries: 3 },
  async ({ world, hire }) => {
    const [worker, mail] = [hire(), world.letter()];
    await worker.send(mail);
    world.servers[0].become(makeFault("down", new Random(1)));
    for (let i = 0; i < 3; i++) await worker.send(world.letter());
    const began = world.time.now;
    assert((await worker.send(mail)).result.replayed);
    assert(world.time.now - began < 10);
  },
);

scenario(
  "fails a backlog after one timeout of a store that hangs",
  {},
  async ({ world, store, hire }) => {
    const worker = hire();
    store.fault = STORE_FAULTS["hangs"];
    for (const { error } of await worker.sendEach(letters(world, 500))) {
      assert(error.retryable);
      assert.match(
        error.message,
        /store for "mail\/\d+": timed out after 10000/,
      );
    }
    assert.equal(world.time.now, 10_000);
    assert.equal(count(world.servers[0], "dial"), 0);
    store.fault = undefined;
    assert((await worker.send(world.letter())).result.sent);
  },
);

scenario(
  "spares the server while the store takes no writes",
  {},
  async ({ world, store, hire }) => {
    const worker = hire();
    store.fault = STORE_FAULTS["is read-only"];
    const mails = letters(world, 500);
    assert(
      (await worker.sendEach(mails)).every(({ error }) => error.retryable),
    );
    assert(count(world.servers[0], "dial") < 30);
    store.fault = undefined;
    assert((await worker.sendEach(mails)).every(({ result }) => result.sent));
  },
);

scenario(
  "outlasts a store's outage with retries",
  { retries: 4 },
  async ({ world, store, hire }) => {
    const sending = hire().sendEach(letters(world, 200));
    await world.time.sleep(100);
    store.fault = STORE_FAULTS["acts and then fails"];
    await world.time.sleep(5000);
    store.fault = undefined;
    for (const { result, error } of await sending) assert(result?.sent, error);
  },
);

scenario("keeps to rateLimit although the store's delay varies", {
  rateLimit: 10,
}, async ({ world, store, hire }) => {
  let calls = 0;
  store.fault = () => ({ delay: calls++ % 7 === 0 ? 350 : 0 });
  await hire().sendEach(letters(world, 200));
  checkRate(world);
  assert(world.time.now < 25_000);
});

scenario(
  "lets an abort end the wait for a store that hangs",
  {},
  async ({ world, store, hire }) => {
    const [worker, controller] = [hire(), new AbortController()];
    store.fault = STORE_FAULTS["hangs"];
    world.time.after(100, () => controller.abort());
    await worker.send(world.letter(), controller.signal);
    await worker.client.close();
    assert.equal(world.time.now, 100);
  },
);

/** The most keys that `worker` holds claims on while it sends `mails`. */
async function mostClaims(worker, store, mails) {
  let most = 0;
  worker.onStep = () => most = Math.max(most, store.claimsOf(worker).length);
  await worker.sendEach(mails);
  return most;
}

scenario("holds one claim a connection although outcomes are slow to write", {
  maxConnections: 2,
}, async ({ world, store, hire }) => {
  store.fault = (method) => {
    const { key } = store.log.at(-1);
    return { delay: method !== "get" && store.entries.has(key) ? 500 : 0 };
  };
  assert.equal(await mostClaims(hire(), store, letters(world, 20)), 2);
});

scenario("holds no claim for a message that waits for its turn", {
  rateLimit: 1,
}, async ({ world, store, hire }) => {
  const delay = (step) =>
    step === "DATA" ? Math.max(6000 - world.time.now, 0) : 0;
  world.servers[0].become({ ...HEALTHY, delay });
  assert.equal(await mostClaims(hire(), store, letters(world, 5)), 1);
});

scenario("is freed by an abort between the claim and the end of the data", {
  rateLimit: 1,
}, async ({ world, store, hire }) => {
  const [worker, controller] = [hire(), new AbortController()];
  // The first message's slow claim makes the second wait after its own.
  store.fault = () => ({ delay: store.log.length === 3 ? 900 : 0 });
  const sending = worker.sendEach(letters(world, 2), controller.signal);
  await world.time.sleep(1500);
  assert.equal(store.claimsOf(worker).length, 1);
  controller.abort();
  await sending;
  await worker.client.close();
  assert.deepEqual(store.claimsOf(worker), []);
});

scenario("writes an outcome after half an hour without the store", {
  timeout: 300,
}, async ({ world, store, hire }) => {
  const [worker, mail] = [hire(), world.letter()];
  store.fault = () => store.entries.size > 0 ? STORE_FAULTS["is down"]() : {};
  assert((await worker.send(mail)).result.sent);
  await world.time.sleep(30 * 60_000);
  store.fault = undefined;
  await world.time.sleep(31_000);
  assert((await hire().send(mail)).result.replayed);
});

scenario("asks the store afresh for a retry that wakes long after a timeout", {
  retries: 1,
  retryDelay: 60_000,
}, async ({ world, store, hire }) => {
  const worker = hire();
  world.servers[0].become(once("451 4.7.1 Greylisted"));
  const sending = worker.send(world.letter());
  await world.time.sleep(1000);
  store.fault = STORE_FAULTS["hangs"];
  const other = worker.send(world.letter());
  await world.time.sleep(20_000);
  store.fault = undefined;
  for (const { result } of [await sending, await other]) assert(result.sent);
});
