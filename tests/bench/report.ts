// What every benchmark shares: repeating, starting contestants, and printing.

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

/**
 * Measures each contestant `rounds` times, taking turns so that a busy spell hits
 * all alike, and gives the median of each figure.
 */
export async function compare<Figures extends Record<string, number>>(
  contestants: string[],
  rounds: number,
  measure: (contestant: string) => Promise<Figures>,
): Promise<Record<string, Figures>> {
  const runs = new Map(contestants.map((name) => [name, [] as Figures[]]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, figures] of runs) figures.push(await measure(name));
  }
  return Object.fromEntries([...runs].map(([name, figures]) => [
    name,
    Object.fromEntries(
      Object.keys(figures[0]!).map((
        key,
      ) => [key, median(figures.map((f) => f[key]!))]),
    ) as Figures,
  ]));
}

/** Prints a Markdown table. Each figure of a later row is also given as a multiple of the first's. */
export function report(
  title: string,
  results: Record<string, Record<string, number>>,
): void {
  const rows = Object.entries(results);
  const first = rows[0]![1];
  const keys = Object.keys(first);
  const spell = (n: number) =>
    n.toLocaleString(
      "en",
      n >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
    );
  console.log(
    `\n### ${title}\n\n| | ${keys.join(" | ")} |\n|${
      " --- |".repeat(keys.length + 1)
    }`,
  );
  for (const [name, figures] of rows) {
    const cells = keys.map((key) =>
      figures === first
        ? spell(figures[key]!)
        : `${spell(figures[key]!)} (${spell(figures[key]! / first[key]!)}x)`
    );
    console.log(`| ${name} | ${cells.join(" | ")} |`);
  }
}

/** The command line that runs one of the benchmarks' programs with the peers at hand. */
export function denoRun(program: string, ...args: string[]): string[] {
  const here = import.meta.dirname;
  return [
    Deno.execPath(),
    "run",
    "-qA",
    `--config=${here}/deno.json`,
    `${here}/${program}`,
    ...args,
  ];
}

/** The most memory that a process has had resident, in MiB. */
export function peakMemory(pid: number | "self" = "self"): number {
  const status = Deno.readTextFileSync(`/proc/${pid}/status`);
  return Number(/VmHWM:\s*(\d+)/.exec(status)![1]) / 1024;
}
