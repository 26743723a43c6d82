// Runs the benchmarks whose names contain one of the arguments, or all of them.

import * as mail from "./mail/jobs.ts";
import * as menu from "./menu/jobs.ts";
import * as pager from "./pager/jobs.ts";

for (const [suite, jobs] of Object.entries({ mail, menu, pager })) {
  for (const [job, run] of Object.entries(jobs)) {
    const name = `${suite}.${job}`;
    if (Deno.args.length === 0 || Deno.args.some((arg) => name.includes(arg))) {
      await run();
    }
  }
}
