// @ts-nocheck Tests need no type annotations.
import { TARGETS as MAIL } from "./mail_targets.ts";
import { TARGETS as PROGRAMS } from "./program_targets.ts";
import { attempt } from "./target.ts";
import { TARGETS as TERM } from "./term_targets.ts";

const ROUNDS = 100;

for (const target of [...MAIL, ...TERM, ...PROGRAMS]) {
  Deno.test(`fuzzing ${target.name} gives results and documented errors`, async () => {
    for (const input of target.corpus) await attempt(target, 0, input);
    for (let seed = 1; seed <= ROUNDS; seed++) await attempt(target, seed);
  });
}
