// @ts-nocheck Tests need no type annotations.

// A service in the hands of its seed: workers that crash, a queue that delivers jobs
// again, and servers and a store that fail.

import assert from "node:assert/strict";
import { Random } from "../random.ts";
import { FAULTS, HEALTHY, makeFault } from "./faults.ts";
import { checkNoneLost, checkOnce, doubtsOf } from "./key_checks.ts";
import { Store, STORE_FAULTS } from "./store.ts";
import { randomOptions } from "./week.ts";
import { Worker } from "./worker.ts";
import { World } from "./world.ts";

const WORKERS = 3;
const JOBS = 120;

/** Longer than a client goes on trying to write an outcome. */
const QUIET = 60 * 60_000;

/** Throws if a check fails. Otherwise gives counts of what the seed has met. */
export async function simulateService(seed) {
  const random = new Random(seed);
  using world = new World(random, {
    ...randomOptions(random),
    atLeastOne: true,
  });
  try {
    return await world.time.run(serve(world, random));
  } catch (cause) {
    const scene = JSON.stringify(world.options);
    throw new Error(`Seed ${seed} fails with ${scene}`, { cause });
  }
}

async function serve(world, random) {
  const { time, servers, options } = world;
  const store = new Store(time, random);
  const storeFails = random.chance(0.6);
  const everyone = [];
  const hire = () => everyone[everyone.push(new Worker(world, store)) - 1];
  const workers = Array.from({ length: WORKERS }, hire);
  const closings = [];
  const jobs = Array.from({ length: JOBS }, () => {
    const others = random.list(
      0,
      random.pick([0, 0, 1, 7]),
      () => random.chance(0.1) ? random.pick(["unknown", "full"]) : "good",
    );
    return world.letter(["good", ...others]);
  });

  async function deliver(job) {
    for (let tries = 0; tries < 4; tries++) {
      const controller = new AbortController();
      if (random.chance(0.05)) {
        time.after(random.int(0, 200), () => controller.abort());
      }
      const call = await random.pick(workers).send(job, controller.signal);
      if (call?.result?.sent && random.chance(0.8)) return;
      await time.sleep(random.int(0, 3000));
    }
  }

  function replace(end) {
    const place = random.int(0, WORKERS - 1);
    end(workers[place]);
    workers[place] = hire();
  }

  function close({ client }) {
    const controller = new AbortController();
    time.after(random.int(0, 100), () => controller.abort());
    closings.push(client.close({ signal: controller.signal }));
  }

  function upset() {
    const chosen = random.int(0, 9);
    if (chosen < 2) replace((worker) => worker.crash());
    else if (chosen < 3) replace(close);
    else if (chosen < 6) {
      const name = random.pick(Object.keys(FAULTS));
      random.pick(servers).become(
        random.chance(0.4) ? makeFault(name, random) : HEALTHY,
      );
    } else if (storeFails) {
      const fault = random.pick(Object.values(STORE_FAULTS));
      const share = random.pick([0, 0, 0.1, 1]);
      store.fault = (method) => random.chance(share) ? fault(method) : {};
    }
  }

  const deliveries = [];
  for (const job of jobs) {
    deliveries.push(deliver(job));
    if (random.chance(0.2)) deliveries.push(deliver(job));
    if (random.chance(0.3)) upset();
    if (random.chance(0.4)) await time.sleep(random.int(0, 300));
  }
  store.fault = undefined;
  for (const server of servers) server.become(HEALTHY);
  await Promise.all([...deliveries, ...closings]);
  await time.sleep(QUIET);

  for (const worker of everyone) {
    // What a store could not take is lost with the process that knew it.
    if (storeFails && !workers.includes(worker)) continue;
    const { length } = doubtsOf(worker, store);
    const most = worker.crashed ? options.maxConnections : 0;
    assert(length <= most, `A worker left ${length} in doubt`);
  }
  const last = await hire().sendEach(jobs);
  checkNoneLost(world, last);
  checkOnce(world, everyone);
  await Promise.all(everyone.map(({ client }) => client.close()));
  await time.sleep(1000);
  assert.equal(world.sockets + time.timers.size, 0, "Something is left");
  return {
    crashes: everyone.filter(({ crashed }) => crashed).length,
    replayed: last.filter(({ result }) => result?.replayed).length,
    inDoubt: last.filter(({ error }) => error).length,
  };
}
