// The messages that every contestant sends, and how it reports.

import { peakMemory } from "../report.ts";

export interface Workload {
  port: number;
  count: number;
  recipients?: number;
  /** The path of a file to attach. */
  file?: string;
}

export const workload: Workload = JSON.parse(Deno.args[0]!);

const LINE =
  "Grüße aus Köln: your order is on its way, and the invoice is 42 € in all.";

/** Distinct messages of 2 KB of text and 2 KB of HTML. */
export function* letters() {
  for (let i = 0; i < workload.count; i++) {
    yield {
      from: "Jörg Müller <jo@a.test>",
      to: Array.from(
        { length: workload.recipients ?? 1 },
        (_, n) => `r${i}.${n}@b.test`,
      ),
      subject: `Bestellung Nº ${i} für Sie`,
      text: `Nº ${i}\n${`${LINE}\n`.repeat(26)}`,
      html: `<h1>Nº ${i}</h1>\n${`<p>${LINE}</p>\n`.repeat(24)}`,
    };
  }
}

/** Times `send`, which returns how many messages the server accepted. */
export async function measure(send: () => Promise<number>): Promise<void> {
  const start = performance.now();
  const sent = await send();
  const ms = performance.now() - start;
  if (sent !== workload.count) {
    throw new Error(`Only ${sent} messages were sent`);
  }
  console.log(JSON.stringify({ ms, peak: peakMemory() }));
}
