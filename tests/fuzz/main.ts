// deno task fuzz [MINUTES] [SEED] [NAME]
//
// Fuzzes the targets whose names contain NAME, or all those of "mail", "term"
// or "programs". Each target's rounds count up from SEED, so a find's seed and
// name repeat it in the first round.

import process from "node:process";
import { Random } from "../random.ts";
import { simulateService } from "../simulation/service.ts";
import { simulateWeek } from "../simulation/week.ts";
import { TARGETS as MAIL } from "./mail_targets.ts";
import { pump, pumped } from "./mutate.ts";
import { TARGETS as PROGRAMS } from "./program_targets.ts";
import { attempt, inputOf, type Target } from "./target.ts";
import { TARGETS as TERM } from "./term_targets.ts";

const TURN_MS = 200;
const PUMP_EVERY = 50;
const SMALL = 4000;
const GROWTH = 8;
/** Times below this are mostly noise. */
const NOTICEABLE_MS = 40;
/** A target stops after this many finds, which tend to be the same one. */
const MOST_FINDS = 3;

const SIMULATIONS: Target[] = Object.entries({
  "simulation of a week": simulateWeek,
  "simulation of a service": simulateService,
}).map(([name, simulate]) => ({
  name,
  corpus: [],
  tokens: [],
  run: async (_input, _random, seed) => void await simulate(seed),
}));

/** Processor time in ms. The clock would count waiting on a busy machine. */
async function time(target: Target, seed: number, input: string) {
  const start = process.cpuUsage();
  await attempt(target, seed, input);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** Throws if time grows three times as fast as the input, in the best of five. */
async function checkLinear(target: Target, seed: number): Promise<void> {
  const shape = pump(inputOf(target, seed), target, new Random(seed + 1));
  let small = Infinity;
  let large = Infinity;
  for (let tries = 0; tries < 5; tries++) {
    small = Math.min(small, await time(target, seed, pumped(shape, SMALL)));
    const input = pumped(shape, SMALL * GROWTH);
    large = Math.min(large, await time(target, seed, input));
    if (large < NOTICEABLE_MS) return;
    if (tries > 0 && large < small * GROWTH * 3) return;
  }
  // Outgrowing the young generation costs one step. What is not linear goes on rising.
  const larger = await time(target, seed, pumped(shape, SMALL * GROWTH * 4));
  if (larger < large * 8) return;
  throw new Error(
    `"${target.name}" is not linear with seed ${seed}: ${
      small.toFixed(1)
    } ms, ` +
      `then ${large.toFixed(1)} ms for ${GROWTH} times as much of ` +
      JSON.stringify(shape),
  );
}

const [minutes = "10", first = String(Date.now() % 1e9), name = ""] = Deno.args;
const groups = new Map([["mail", MAIL], ["term", TERM], [
  "programs",
  PROGRAMS,
]]);
const all = [...groups.values(), SIMULATIONS].flat();
const targets = groups.get(name) ??
  all.filter((target) => target.name.includes(name));
if (!(Number(minutes) > 0) || !/^\d+$/.test(first) || targets.length === 0) {
  console.error("Usage: deno task fuzz [MINUTES] [SEED] [NAME]");
  const names = [...groups.keys(), ...all.map((target) => target.name)];
  console.error(`Names: ${names.join(", ")}`);
  Deno.exit(2);
}

console.log(`Fuzzing for ${minutes} minutes from seed ${first}`);
const round = new Float64Array(new SharedArrayBuffer(16));
new Worker(import.meta.resolve("./watchdog.ts"), { type: "module" })
  .postMessage({ round, names: targets.map((target) => target.name) });
const tallies = targets.map((target) => ({ target, inputs: 0, finds: 0 }));
const start = performance.now();
const end = start + Number(minutes) * 60_000;
for (let live = tallies; live.length > 0 && performance.now() < end;) {
  for (const tally of live) {
    const { target } = tally;
    const turnEnd = Math.min(end, performance.now() + TURN_MS);
    while (performance.now() < turnEnd && tally.finds < MOST_FINDS) {
      const seed = Number(first) + tally.inputs++;
      round.set([targets.indexOf(target), seed]);
      try {
        await attempt(target, seed);
        if (seed % PUMP_EVERY === 0 && target.corpus.length > 0) {
          await checkLinear(target, seed);
        }
      } catch (find) {
        tally.finds++;
        console.error(find);
      }
    }
  }
  live = live.filter(({ finds }) => finds < MOST_FINDS);
}

console.table(
  tallies.map(({ target, ...counts }) => ({ name: target.name, ...counts })),
);
console.log(`Ran for ${Math.round((performance.now() - start) / 1000)} s`);
Deno.exit(tallies.some(({ finds }) => finds > 0) ? 1 : 0);
