// The messages that every contestant sends, and how it reports.

import { peakMemory } from "../report.ts";
import { newsletterFor } from "./newsletter.ts";

export interface Workload {
  port: number;
  count: number;
  recipients?: number;
  /** The path of a file to attach. */
  file?: string;
  /** Read that file once, and attach its bytes. */
  inMemory?: boolean;
  /** Send a newsletter of 60 KB. */
  newsletter?: boolean;
  /** Build every message first, then hand them all over at once. */
  overlapping?: boolean;
  /** For Telex: about 50 KB of text in each message, and five retries. */
  large?: boolean;
  /** Watch the event loop, which takes processor time of its own. */
  watch?: boolean;
  /** An RSA key to sign with, in PKCS#8. */
  dkimKey?: string;
  /** Use the mailer's call for a single message, with STARTTLS and this login. */
  submission?: { username: string; password: string; caCerts: string[] };
  /** For Telex: its option of that name. */
  pipelining?: "messages" | "envelope";
  /** For keyed.ts. The store is a URL of PostgreSQL or a path of Deno KV. */
  keys?: { store: string | undefined; connections: number; replay: boolean };
}

export interface Figures {
  /** When the first call was made, in milliseconds since 1970. */
  startedAt: number;
  ms: number;
  /** The peak memory in MiB. */
  peak: number;
  /** For `watch`: its thread's processor time and its longest stalls, in milliseconds. */
  eventLoop:
    | { busy: number; stallAtStart: number; stallLater: number }
    | undefined;
  /** The calls of an idempotency store. */
  calls: { reads: number; writes: number } | undefined;
}

export const workload: Workload = JSON.parse(Deno.args[0]!);

const { file, inMemory } = workload;

/** What every message attaches. */
const attachments = file === undefined ? undefined : [{
  filename: "catalogue.pdf",
  ...inMemory ? { content: Deno.readFileSync(file) } : { path: file },
}];

const LINE =
  "Grüße aus Köln: your order is on its way, and the invoice is 42 € in all.";

/** Distinct messages, by default of 2 KB of text and 2 KB of HTML. */
export function* letters() {
  for (let i = 0; i < workload.count; i++) {
    yield {
      from: "Jörg Müller <jo@a.test>",
      to: Array.from(
        { length: workload.recipients ?? 1 },
        (_, n) => `r${i}.${n}@b.test`,
      ),
      subject: `Bestellung Nº ${i} für Sie`,
      ...workload.newsletter ? newsletterFor(i) : {
        text: `Nº ${i}\n${`${LINE}\n`.repeat(workload.large ? 640 : 26)}`,
        html: `<h1>Nº ${i}</h1>\n${`<p>${LINE}</p>\n`.repeat(24)}`,
      },
      attachments,
    };
  }
}

/** Times `send`, which returns how many messages the server accepted. */
export async function measure(
  send: () => Promise<number>,
  calls?: Figures["calls"],
): Promise<void> {
  const stopWatching = workload.watch ? watchEventLoop() : undefined;
  const startedAt = Date.now();
  const start = performance.now();
  const sent = await send();
  const ms = performance.now() - start;
  const eventLoop = stopWatching?.();
  if (sent !== workload.count) {
    throw new Error(`Only ${sent} messages were sent`);
  }
  const figures: Figures = {
    startedAt,
    ms,
    peak: peakMemory(),
    eventLoop,
    calls,
  };
  console.log(JSON.stringify(figures));
}

function watchEventLoop(): () => Figures["eventLoop"] {
  const busyBefore = threadTime();
  const longest = { stallAtStart: 0, stallLater: 0 };
  const start = performance.now();
  let last = start;
  function tick(): void {
    const now = performance.now();
    // The start is when a mailer loads its key, and any module that it put off.
    const phase = last - start < 100 ? "stallAtStart" : "stallLater";
    longest[phase] = Math.max(longest[phase], now - last);
    last = now;
  }
  const timer = setInterval(tick, 1);
  return () => {
    clearInterval(timer);
    tick();
    return { busy: threadTime() - busyBefore, ...longest };
  };
}

/** The processor time that this thread has used, in milliseconds. */
function threadTime(): number {
  return parseInt(Deno.readTextFileSync("/proc/thread-self/schedstat")) / 1e6;
}
