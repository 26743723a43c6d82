import { Postfix } from "../../interop/postfix.ts";
import { run } from "../../interop/programs.ts";
import { compare, denoRun, report } from "../report.ts";
import { startDelayingProxy, startSink } from "./servers.ts";
import type { Workload } from "./workload.ts";

const MAILERS = ["telex", "upyo", "nodemailer"];

async function send(
  mailer: string,
  workload: Workload,
  env: Record<string, string> = {},
): Promise<{ ms: number; peak: number }> {
  const [deno, ...args] = denoRun(
    `mail/${mailer}.ts`,
    JSON.stringify(workload),
  );
  return JSON.parse(await run(deno!, args, { env }));
}

export async function throughput(): Promise<void> {
  await using sink = await startSink();
  for (const [count, rounds] of [[2000, 7], [20_000, 3]] as const) {
    report(
      `${count} messages on one connection`,
      await compare([...MAILERS, "ceiling"], rounds, async (mailer) => {
        const { ms } = await send(mailer, { port: sink.port, count });
        return { ms, "messages/s": count / ms * 1000 };
      }),
    );
  }
}

export async function roundTrips(): Promise<void> {
  await using postfix = await Postfix.start({ discard: true });
  using proxy = startDelayingProxy(postfix.options("noTls").ports, 50);
  // What 20 more messages cost, which leaves the session's set-up out.
  async function cost(mailer: string, recipients: number) {
    const runs = [];
    for (const count of [2, 22]) {
      proxy.trips = 0;
      const { ms } = await send(mailer, {
        port: proxy.port,
        count,
        recipients,
      });
      runs.push({ ms, trips: proxy.trips });
    }
    const [few, many] = runs;
    return {
      trips: (many!.trips - few!.trips) / 20,
      ms: (many!.ms - few!.ms) / 20,
    };
  }
  report(
    "A message to Postfix, 50 ms away",
    await compare(MAILERS, 1, async (mailer) => {
      const one = await cost(mailer, 1);
      const five = await cost(mailer, 5);
      return {
        "round trips, 1 recipient": one.trips,
        "round trips, 5 recipients": five.trips,
        "ms, 1 recipient": one.ms,
      };
    }),
  );
}

export async function attachment(): Promise<void> {
  await using sink = await startSink();
  const file = await Deno.makeTempFile();
  try {
    for (
      const [megabytes, others] of [[250, ["nodemailer", "ceiling"]], [25, [
        "nodemailer",
      ]]] as const
    ) {
      await run("dd", [
        "if=/dev/urandom",
        `of=${file}`,
        "bs=1MB",
        `count=${megabytes}`,
      ]);
      report(
        `An attachment of ${megabytes} MB`,
        await compare(["telex", ...others], 3, async (mailer) => {
          const { ms, peak } = await send(mailer, {
            port: sink.port,
            count: 1,
            file,
          });
          return { ms, "peak MiB": peak };
        }),
      );
    }
  } finally {
    await Deno.remove(file);
  }
}

export async function startUp(): Promise<void> {
  await using sink = await startSink();
  report(
    "Start a script, send one message, exit",
    await compare(MAILERS, 15, async (mailer) => {
      const start = performance.now();
      await send(mailer, { port: sink.port, count: 1 });
      return { ms: performance.now() - start };
    }),
  );
}

export async function longRun(): Promise<void> {
  await using sink = await startSink();
  report(
    "Messages through sendAll",
    await compare(["10000", "100000", "400000"], 1, async (count) => {
      const workload = { port: sink.port, count: +count };
      // V8 enlarges its young generation as a busy process runs on, whatever it keeps.
      const capped = { DENO_V8_FLAGS: "--max-semi-space-size=4" };
      return {
        "peak MiB": (await send("telex", workload)).peak,
        "with the young generation capped":
          (await send("telex", workload, capped)).peak,
      };
    }),
  );
}
