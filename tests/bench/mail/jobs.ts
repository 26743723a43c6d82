import { generateKeyPairSync } from "node:crypto";
import { Postfix } from "../../interop/postfix.ts";
import { startPostgres } from "../../interop/postgres.ts";
import { run } from "../../interop/programs.ts";
import { compare, report } from "../report.ts";
import { send, TELEX, TELEX_MODES } from "./contestants.ts";
import { findOldDeno } from "./old_deno.ts";
import { freePort, startDelayingProxy, startSink } from "./servers.ts";
import type { Workload } from "./workload.ts";

export { spam } from "./spam.ts";

const PEERS = ["upyo", "nodemailer"];
const MAILERS = [...TELEX_MODES, ...PEERS];
const WITH_NODE = [...MAILERS, "nodemailer on Node"];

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

export async function newsletter(): Promise<void> {
  await compareWithCeiling("newsletters of 60 KB", {
    count: 10_000,
    newsletter: true,
  });
}

export async function sharedFile(): Promise<void> {
  await using pdf = await randomFile(300_000);
  for (const inMemory of [true, false]) {
    await compareWithCeiling(
      `messages with one file of 300 KB, given ${
        inMemory ? "as bytes" : "by its path"
      }`,
      { count: 3000, file: pdf.path, inMemory },
    );
  }
}

async function compareWithCeiling(
  what: string,
  workload: Omit<Workload, "port">,
): Promise<void> {
  await using sink = await startSink();
  report(
    `${workload.count} ${what}, on one connection`,
    await compare(["ceiling", ...WITH_NODE], 5, async (mailer) => {
      // With a fifth of the messages, a peer runs for about as long as the others.
      const count = workload.count / (/upyo|nodemailer/.test(mailer) ? 5 : 1);
      const { ms, peak } = await send(mailer, {
        ...workload,
        count,
        port: sink.port,
      });
      return { "messages/s": count / ms * 1000, "peak MiB": peak };
    }),
  );
}

export async function overlapping(): Promise<void> {
  await using sink = await startSink();
  const workload = { port: sink.port, count: 10_000, overlapping: true };
  report(
    `${workload.count} overlapping sends on one connection (upyo: sendMany)`,
    await compare(MAILERS, 7, async (mailer) => {
      const { ms, peak } = await send(mailer, workload);
      return { "messages/s": workload.count / ms * 1000, "peak MiB": peak };
    }),
  );
}

export async function outage(): Promise<void> {
  const workload = { count: 8000, overlapping: true, large: true, watch: true };
  for (const seconds of [0, 3, 10]) {
    report(
      `${workload.count} overlapping sends of 50 KB, the server down for ${seconds} s`,
      await compare(TELEX, 3, async (mailer) => {
        const port = freePort();
        const starting = new Promise((up) => setTimeout(up, seconds * 1000))
          .then(() => startSink(port));
        if (seconds === 0) await starting;
        const sending = send(mailer, { ...workload, port });
        await using _ = await starting;
        const { peak, eventLoop } = await sending;
        const stall = Math.max(eventLoop!.stallAtStart, eventLoop!.stallLater);
        return { "peak MiB": peak, "longest stall": stall };
      }),
    );
  }
}

export async function dkim(): Promise<void> {
  await using sink = await startSink();
  const dkimKey = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey
    .export({ type: "pkcs8", format: "pem" }).toString();
  const workload = { port: sink.port, count: 2000, dkimKey };
  report(
    `${workload.count} messages signed with RSA-2048, on one connection`,
    await compare(WITH_NODE, 7, async (mailer) => {
      const { ms } = await send(mailer, workload);
      return { "messages/s": workload.count / ms * 1000 };
    }),
  );
  report(
    "The event loop meanwhile",
    await compare([...TELEX, ...PEERS], 3, async (mailer) => {
      const { eventLoop } = await send(mailer, { ...workload, watch: true });
      return {
        "ms on the event loop a message": eventLoop!.busy / workload.count,
        "longest stall in the first 100 ms": eventLoop!.stallAtStart,
        "longest stall after": eventLoop!.stallLater,
      };
    }),
  );
}

export async function keys(): Promise<void> {
  await using sink = await startSink();
  for (
    const [count, connections, rounds] of [[10_000, 1, 3], [10_000, 5, 3], [
      100_000,
      5,
      1,
    ]] as const
  ) {
    report(
      `${count} messages with keys, maxConnections: ${connections}`,
      await compare(
        ["kvStore", "postgresStore", "no keys"],
        rounds,
        async (name) => {
          await using stack = new AsyncDisposableStack();
          const store = await freshStore(name, stack);
          const pass = (replay: boolean) =>
            send("keyed", {
              port: sink.port,
              count,
              keys: { store, connections, replay },
            });
          const { ms, peak, calls } = await pass(false);
          return {
            "messages/s": count / ms * 1000,
            "peak MiB": peak,
            "reads a message": calls!.reads / count,
            "writes a message": calls!.writes / count,
            "replays/s": store ? count / (await pass(true)).ms * 1000 : 0,
          };
        },
      ),
    );
  }
}

async function freshStore(
  name: string,
  stack: AsyncDisposableStack,
): Promise<string | undefined> {
  if (name === "postgresStore") return stack.use(await startPostgres()).url;
  if (name !== "kvStore") return undefined;
  const folder = await Deno.makeTempDir();
  stack.defer(() => Deno.remove(folder, { recursive: true }));
  return `${folder}/sent.db`;
}

export async function oneMessage(): Promise<void> {
  const roundTrip = 200;
  await using postfix = await Postfix.start({ discard: true });
  const { ports, caCerts, username, password } = postfix.options("PLAIN");
  // The proxy does not delay TCP's handshake, which costs everyone one more.
  using proxy = startDelayingProxy(ports, roundTrip);
  const submission = { caCerts, username: username!, password: password! };
  const workload = { port: proxy.port, count: 1, submission };
  report(
    `One message with STARTTLS and PLAIN to Postfix, ${roundTrip} ms away`,
    await compare([...TELEX, "nodemailer"], 3, async (mailer) => {
      const { ms, startedAt } = await send(mailer, workload);
      return {
        "round trips until it resolves": ms / roundTrip,
        "until the process exits": (Date.now() - startedAt) / roundTrip,
      };
    }),
  );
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
  await compareAttachment(250, [...TELEX_MODES, "nodemailer", "ceiling"]);
  await compareAttachment(25, [...TELEX_MODES, "nodemailer"]);
}

export async function oldDeno(): Promise<void> {
  await using old = await findOldDeno();
  await compareAttachment(25, ["telex", "nodemailer"], old.path);
}

async function compareAttachment(
  megabytes: number,
  mailers: string[],
  deno = Deno.execPath(),
): Promise<void> {
  await using sink = await startSink();
  const [release] = /[\d.]+/.exec(await run(deno, ["--version"]))!;
  await using file = await randomFile(megabytes * 1e6);
  const workload = { port: sink.port, count: 1, file: file.path };
  report(
    `An attachment of ${megabytes} MB, on Deno ${release}`,
    await compare(mailers, 3, async (mailer) => {
      const { ms, peak } = await send(mailer, workload, { deno });
      return { ms, "peak MiB": peak };
    }),
  );
}

async function randomFile(size: number) {
  const path = await Deno.makeTempFile();
  await run("dd", [
    "if=/dev/urandom",
    `of=${path}`,
    "bs=1kB",
    `count=${size / 1000}`,
  ]);
  return { path, [Symbol.asyncDispose]: () => Deno.remove(path) };
}

export async function startUp(): Promise<void> {
  await using sink = await startSink();
  report(
    "Start a script, send one message, exit",
    await compare([...TELEX, ...PEERS], 15, async (mailer) => {
      const start = performance.now();
      await send(mailer, { port: sink.port, count: 1 });
      return { ms: performance.now() - start };
    }),
  );
}

export async function longRun(): Promise<void> {
  await using sink = await startSink();
  await using pdf = await randomFile(300_000);
  const lists: Record<string, Omit<Workload, "port">> = {
    "10,000": { count: 10_000 },
    "100,000": { count: 100_000 },
    "400,000": { count: 400_000 },
    "2,000 newsletters with a file": {
      count: 2000,
      newsletter: true,
      file: pdf.path,
    },
    "10,000 of those": { count: 10_000, newsletter: true, file: pdf.path },
  };
  report(
    "Messages through sendAll",
    await compare(Object.keys(lists), 1, async (list) => {
      const workload = { ...lists[list]!, port: sink.port };
      // V8 enlarges its young generation as a busy process runs on, whatever it keeps.
      const capped = { DENO_V8_FLAGS: "--max-semi-space-size=4" };
      return {
        "peak MiB": (await send("telex", workload)).peak,
        "with the young generation capped":
          (await send("telex", workload, { env: capped })).peak,
      };
    }),
  );
}
