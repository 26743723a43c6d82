import { requireProgram, run } from "../../interop/programs.ts";
import { drive, type Script } from "../drive.ts";
import { compare, denoRun, report } from "../report.ts";

const PAGERS = ["telex", "less"];
const FIRST = { until: "the-start" };
const END = { keys: "G", until: "the-end" };
const SEARCH = { keys: "/zanzibar\r", until: "the-end" };

/** A file of `megabytes` of log lines, or of one line, with a rare word near its end. */
async function log(
  megabytes: number,
  { lineEnd = "\n", worker = "worker" } = {},
) {
  const path = await Deno.makeTempFile();
  const line = (i: number) =>
    `2026-01-02T03:04:05Z INFO ${worker}-${i % 7} request ${
      100000 + i
    } done in ${i % 900} ms status=200`
      .padEnd(78, ".") + lineEnd;
  const block = Array.from(
    { length: Math.round(1e6 / new TextEncoder().encode(line(0)).length) },
    (_, i) => line(i),
  ).join("");
  await Deno.writeTextFile(path, `the-start ${lineEnd}`);
  for (let i = 0; i < megabytes; i++) {
    await Deno.writeTextFile(path, block, { append: true });
  }
  await Deno.writeTextFile(
    path,
    `${lineEnd}zanzibar café ${lineEnd}the-end\n`,
    {
      append: true,
    },
  );
  // Writing it back to the disk would otherwise slow the first contestant.
  using file = await Deno.open(path);
  await file.sync();
  return {
    path,
    show: (name: string, steps: Script["steps"]) =>
      drive({
        // -n spares less its counting of lines, and -i gives it smart case too.
        command: name === "less"
          ? [requireProgram("less", "less"), "-n", "-i", path]
          : denoRun("pager/show.ts", path),
        steps: [{ ...FIRST, settle: true }, ...steps],
      }),
    [Symbol.dispose]: () => Deno.removeSync(path),
  };
}

/** Beside a program that only prints a word, which is the least that Deno takes. */
export async function firstScreen(): Promise<void> {
  using file = await log(1);
  const program = "../../examples/page.ts";
  const scripts: Record<string, Omit<Script, "steps">> = {
    "bare Deno": { command: denoRun("pager/bare.ts") },
    "the program": { command: denoRun(program, file.path) },
    "the program, from a pipe": {
      command: denoRun(program),
      stdin: file.path,
      piped: true,
    },
    "the library": { command: denoRun("pager/show.ts", file.path) },
    "less": { command: [requireProgram("less", "less"), "-n", file.path] },
  };
  report(
    "The first screen of 1 MB",
    await compare(Object.keys(scripts), 41, async (name) => {
      const { steps } = await drive({ ...scripts[name]!, steps: [FIRST] });
      return { ms: steps[0]!.ms };
    }),
  );
}

export async function size(): Promise<void> {
  for (const megabytes of [1, 500]) {
    using file = await log(megabytes);
    report(
      `A log of ${megabytes} MB`,
      await compare(PAGERS, 5, async (name) => {
        const { steps: [first, end] } = await file.show(name, [END]);
        return { "first screen, ms": first!.ms, "G, ms": end!.ms };
      }),
    );
  }
}

export async function search(): Promise<void> {
  const searches = {
    "ASCII": {
      worker: "worker",
      patterns: ["zanzibar", "café", "\\<zanzibar\\>"],
    },
    "with an accent on each line": { worker: "employé", patterns: ["café"] },
  };
  for (const [kind, { worker, patterns }] of Object.entries(searches)) {
    using file = await log(500, { worker });
    for (const pattern of patterns) {
      report(
        `Searching for ${pattern} to the end of 500 MB, ${kind}`,
        await compare(PAGERS, 3, async (name) => {
          const { steps, peak } = await file.show(name, [{
            ...SEARCH,
            keys: `/${pattern}\r`,
          }]);
          return { ms: steps[1]!.ms, "peak MiB": peak };
        }),
      );
    }
  }
}

export async function gzip(): Promise<void> {
  using file = await log(500);
  const path = `${file.path}.gz`;
  await run(requireProgram("gzip", "gzip"), ["-k", file.path]);
  using _ = { [Symbol.dispose]: () => Deno.removeSync(path) };
  const commands: Record<string, string[]> = {
    "telex": denoRun("pager/show.ts", path),
    "telex, not compressed": denoRun("pager/show.ts", file.path),
    // As zless does, but with less as the process that is measured.
    "less behind gzip": [
      "bash",
      "-c",
      'exec "$0" -n < <(gzip -dc "$1")',
      requireProgram("less", "less"),
      path,
    ],
  };
  report(
    "A gzip file of 500 MB of text",
    await compare(Object.keys(commands), 3, async (name) => {
      const { steps: [first, end], peak } = await drive({
        command: commands[name]!,
        steps: [{ ...FIRST, settle: true }, END],
      });
      return {
        "first screen, ms": first!.ms,
        "G, ms": end!.ms,
        "peak MiB": peak,
      };
    }),
  );
}

export async function memory(): Promise<void> {
  const peaks: Record<string, Record<string, number>> = {};
  for (
    const [megabytes, lineEnd] of [[50, "\n"], [500, "\n"], [200, ""]] as const
  ) {
    using file = await log(megabytes, { lineEnd });
    const { steps, peak } = await file.show("telex", [END, {
      keys: "g",
      ...FIRST,
    }, SEARCH]);
    peaks[`${megabytes} MB${lineEnd ? "" : " in one line"}`] = {
      "peak MiB": peak,
      "first screen, ms": steps[0]!.ms,
    };
  }
  report("Telex through G, g and a search to the end", peaks);
}

export async function scroll(): Promise<void> {
  using file = await log(1);
  report(
    "Bytes written to scroll one line of 78 characters",
    await compare(PAGERS, 1, async (name) => {
      const { steps } = await file.show(
        name,
        Array(3).fill({ keys: "j", until: "INFO", settle: true }),
      );
      return { bytes: steps[3]!.bytes };
    }),
  );
}

export async function scrollWrapped(): Promise<void> {
  using file = await log(1, { worker: "worker-".repeat(20) });
  report(
    "Bytes written to scroll one row of lines that take three",
    await compare(PAGERS, 1, async (name) => {
      const { steps } = await file.show(
        name,
        Array(6).fill({ keys: "j", until: "\\w", settle: true }),
      );
      return {
        bytes: steps.slice(4).reduce((sum, { bytes }) => sum + bytes, 0) / 3,
      };
    }),
  );
}
