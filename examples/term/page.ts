// Pages a long log from a stream. The keys are those of less; h lists them.
//   deno run examples/term/page.ts

import { page } from "@telex/telex/term";

// The pager reads a stream only a little ahead of what the user looks at.
function* log(): Generator<Uint8Array> {
  for (let job = 1; job <= 100_000; job++) {
    const state = job % 250 === 0 ? "\x1b[31mfailed\x1b[0m" : "done";
    yield new TextEncoder().encode(`job ${job} ${state}\n`);
  }
}

await page(ReadableStream.from(log()), {
  title: "jobs.log",
  lineNumbers: true,
  start: { search: "failed" }, // n finds the next.
});
