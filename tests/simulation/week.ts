// @ts-nocheck Tests need no type annotations.

// A week in the life of a client, which its seed decides.

import assert from "node:assert/strict";
import { Random } from "../random.ts";
import {
  checkBackOff,
  checkEconomy,
  checkFlow,
  checkFullSpeed,
  checkRate,
  checkRestraint,
  checkReturn,
  checkSafety,
  checkSettling,
} from "./checks.ts";
import { FAULTS, HEALTHY, makeFault } from "./faults.ts";
import { World } from "./world.ts";

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const WEEK = 7 * 24 * HOUR;

/** Throws if a check fails. Otherwise gives a line for each episode, by which to compare runs. */
export async function simulateWeek(seed) {
  const random = new Random(seed);
  using world = new World(random, randomOptions(random));
  const history = [];
  let faults = [];

  async function live() {
    while (world.time.now < WEEK) {
      faults = world.servers.map((_, i) =>
        i === 0 || random.chance(0.3)
          ? makeFault(random.pick(Object.keys(FAULTS)), random)
          : HEALTHY
      );
      await episode(world, random, faults);
      await aftermath(world, random);
      checkSafety(world);
      checkRate(world);
      history.push(summarise(world));
    }
    await close(world);
  }

  try {
    await world.time.run(live(), () => {
      checkSettling(world);
      checkEconomy(world);
    });
  } catch (cause) {
    const scene = { ...world.options, faults: faults.map(({ name }) => name) };
    throw new Error(`Seed ${seed} fails with ${JSON.stringify(scene)}`, {
      cause,
    });
  }
  return history;
}

export function randomOptions(random) {
  const timeout = random.pick([SECOND, 10 * SECOND, MINUTE]);
  return {
    servers: random.pick([1, 1, 2, 2, 3]),
    maxConnections: random.pick([1, 2, 3, 5, 5, 8]),
    maxMessages: random.pick([undefined, undefined, undefined, 7]),
    rateLimit: random.pick([undefined, undefined, undefined, 0.5, 2, 10, 50]),
    idleTimeout: random.pick([SECOND, 30 * SECOND, 5 * MINUTE]),
    timeout,
    dataTimeout: 10 * timeout,
    retries: random.pick([0, 0, 1, 3]),
    retryDelay: random.pick([50, SECOND, 20 * SECOND]),
    pipelining: random.pick(["auto", "auto", "envelope", false]),
    atLeastOne: random.chance(0.5),
  };
}

/** The servers have `faults` for a while and then recover, while the callers go on. */
async function episode(world, random, faults) {
  const { time, servers } = world;
  const length = random.pick([300, 3 * SECOND, 40 * SECOND, 15 * MINUTE]);
  const calm = random.chance(0.4);
  const facts = { faults, calm, bursts: 0 };
  const gap = Math.max(length / 25, 4000 / (world.options.rateLimit ?? 40));
  const lists = [];

  function burst() {
    facts.bursts++;
    const length = random.pick([5, 40, 40, 150]);
    const messages = Array.from({ length }, () => letter(world, random));
    if (faults.every(({ kind }) => kind !== "outage") && random.chance(0.3)) {
      lists.push(world.sendAll(messages));
    } else for (const message of messages) send(world, random, message);
  }

  async function trickle(length, gap) {
    for (const end = time.now + length; time.now < end;) {
      if (random.chance(0.1)) world.verify();
      else if (!calm && random.chance(0.02)) burst();
      else send(world, random, letter(world, random));
      await time.sleep(Math.min(gap * (0.5 + random.next()), end - time.now));
    }
  }

  if (!calm) burst();
  await time.sleep(random.int(0, 300));
  facts.began = time.now;
  servers.forEach((server, i) => server.become(faults[i]));
  await trickle(length, gap);
  facts.ended = time.now;
  for (const server of servers) server.become(HEALTHY);
  checkRestraint(world, facts);

  if (random.chance(0.1)) {
    await Promise.all(lists);
    await close(world, random.pick([undefined, 0, 100, 5 * SECOND]));
    await time.sleep(MINUTE);
    return world.open();
  }
  await trickle(15 * SECOND, Math.max(gap, SECOND));
  await trickle(
    8 * world.options.timeout,
    Math.max(gap, world.options.timeout),
  );
  await Promise.all(lists);
  await world.drained();
  checkFlow(world, facts);
  checkReturn(world, facts);
}

/** Quiet hours, in which nothing of an episode may be left. */
async function aftermath(world, random) {
  const { time, options } = world;
  // What a server forgot in silence is found out, or idles away.
  await time.sleep(options.idleTimeout + MINUTE);
  assert.equal(world.sockets + time.timers.size, 0, "An idle client holds on");
  for (let i = 0; i < 3; i++) {
    await world.send();
    await time.sleep(MINUTE);
  }
  checkFullSpeed(world, await world.burst(30));
  await time.sleep(MINUTE);
  checkBackOff(world, await world.send(world.letter(["full"])));
  await time.sleep(random.int(HOUR, 20 * HOUR));
}

function letter(world, random) {
  const name = () =>
    random.chance(0.03) ? random.pick(["unknown", "full"]) : "good";
  return world.letter(random.list(1, random.pick([1, 1, 1, 2, 7]), name));
}

function send(world, random, message) {
  if (!random.chance(0.03)) return world.send(message);
  const controller = new AbortController();
  const delay = random.int(0, random.pick([10, 200, 5 * SECOND]));
  world.time.after(delay, () => controller.abort());
  return world.send(message, { signal: controller.signal });
}

/** Closes the client, and stops its draining after `patience` if that is given. */
async function close(world, patience) {
  const { time, options: { timeout, dataTimeout, rateLimit } } = world;
  const controller = new AbortController();
  const deadline = time.now + patience;
  if (patience !== undefined) time.after(patience, () => controller.abort());
  await world.client.close({ signal: controller.signal });
  const onTheWire = timeout + dataTimeout + 20_000 / (rateLimit ?? 10);
  assert(!(time.now > deadline + onTheWire), "close() ignores its signal");
  await time.sleep(SECOND);
  assert.equal(world.pending.size + world.sockets + time.timers.size, 0);
}

/** Also empties the records, which have been checked. */
function summarise({ calls, servers }) {
  const ends = calls.splice(0).map(({ ended, result, error }) =>
    `${ended} ${result?.port ?? error.code} ${(result ?? error).attempts}`
  );
  const steps = servers.map(({ log, kept }) => {
    kept.length = 0;
    return log.splice(0).map(({ at, step }) => `${at} ${step}`);
  });
  return [ends, ...steps].join();
}
