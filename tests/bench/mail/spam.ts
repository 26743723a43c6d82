// How the same mail fares at the recipient's end, sent by Telex and by nodemailer.

import { Buffer } from "node:buffer";
import type { Attachment, PlainMessage } from "../../../smtp/mod.ts";
import { CORPUS } from "../../interop/inbox/corpus.ts";
import { FILTERS, scoreAll } from "../../interop/inbox/filters.ts";
import { brokenSignatures } from "../../interop/inbox/opendkim.ts";
import {
  type Arrival,
  type Mailer,
  ORIGIN,
  startRoutes,
  telex,
} from "../../interop/inbox/routes.ts";
import { penalties, type Score } from "../../interop/inbox/score.ts";
import {
  createSigningKey,
  type SigningKey,
} from "../../interop/inbox/signing.ts";
import { LOOPBACK } from "../../interop/servers/mail_server.ts";

const MAILERS = ["Telex", "nodemailer"] as const;
const RELAYS = [["sendmail", "sendmail"], ["sevenBit", "a 7-bit hop"]] as const;
const NAMES = Object.keys(CORPUS);

export async function spam(): Promise<void> {
  const key = createSigningKey();
  const mailers = {
    Telex: telex({ dkim: key.dkim }),
    nodemailer: await nodemailer(key),
  };
  const arrivals: Arrival[] = [];
  const broken = new Set<string>();
  {
    await using routes = await startRoutes();
    for (const mailer of MAILERS) {
      const send = mailers[mailer];
      for (const arrival of await routes.deliver(CORPUS, send, "direct")) {
        arrivals.push({ ...arrival, name: `${mailer} ${arrival.name}` });
      }
      for (const [route] of RELAYS) {
        const relayed = await routes.deliver(CORPUS, send, route);
        for (const name of Object.keys(await brokenSignatures(relayed, key))) {
          broken.add(`${route} ${mailer} ${name}`);
        }
      }
    }
  }
  const scores = await scoreAll(arrivals, key);

  printTable(
    `${NAMES.length} signed messages at the recipient's end`,
    [
      "",
      ...FILTERS.flatMap((filter) => [`${filter}, mean`, `${filter}, highest`]),
      ...RELAYS.map(([, relay]) => `Signatures that hold after ${relay}`),
    ],
    MAILERS.map((mailer) => [
      mailer,
      ...FILTERS.flatMap((filter) =>
        meanAndHighest(NAMES.map((n) => scores[filter][`${mailer} ${n}`]!))
      ),
      ...RELAYS.map(([route]) =>
        NAMES.filter((n) => !broken.has(`${route} ${mailer} ${n}`)).length
      ),
    ]),
  );

  const outcomes = NAMES.flatMap((name) => [
    ...FILTERS.map((filter) => [
      name,
      filter,
      ...MAILERS.map((mailer) => spell(scores[filter][`${mailer} ${name}`]!)),
    ]),
    ...RELAYS.map(([route, relay]) => [
      name,
      `DKIM after ${relay}`,
      ...MAILERS.map((mailer) =>
        broken.has(`${route} ${mailer} ${name}`) ? "breaks" : "holds"
      ),
    ]),
  ]);
  printTable(
    "Where the two differ",
    ["Message", "Check", ...MAILERS],
    outcomes.filter(([, , ours, theirs]) => ours !== theirs),
  );
}

/** It is loaded on first use, as the other jobs run it in processes of their own. */
async function nodemailer({ dkim }: SigningKey): Promise<Mailer<PlainMessage>> {
  const { createTransport } = (await import("nodemailer")).default;
  return async (message, port) => {
    const transport = createTransport({
      host: LOOPBACK,
      port,
      ignoreTLS: true,
      name: ORIGIN.name,
      dkim: {
        domainName: dkim.domain,
        keySelector: dkim.selector,
        privateKey: dkim.privateKey,
      },
    });
    return (await transport.sendMail(forNodemailer(message))).accepted;
  };
}

/** The message as a user of nodemailer would write it. */
function forNodemailer(
  { calendar, attachments, headers, ...rest }: PlainMessage,
): object {
  return {
    ...rest,
    ...calendar && { icalEvent: { method: "REQUEST", content: calendar } },
    attachments: (attachments as Attachment[] | undefined)?.map((file) => ({
      ...file,
      content: file.content instanceof Uint8Array
        ? Buffer.from(file.content)
        : file.content,
    })),
    // It would repeat the field for an array.
    headers: Object.fromEntries(
      Object.entries(headers ?? {})
        .map(([name, value]) => [name, [value].flat().join(", ")]),
    ),
  };
}

function meanAndHighest(scores: readonly Score[]): string[] {
  const totals = scores.map(({ total }) => total);
  const mean = totals.reduce((sum, total) => sum + total) / totals.length;
  return [mean.toFixed(2), Math.max(...totals).toFixed(2)];
}

/** The total, and the rules that show in it. */
function spell(score: Score): string {
  const rules = penalties(score)
    .filter((rule) => score.rules[rule]! >= 0.005)
    .map((rule) => `\`${rule}\` ${score.rules[rule]!.toFixed(2)}`);
  const total = score.total.toFixed(2);
  return rules.length > 0 ? `${total} (${rules.join(", ")})` : total;
}

function printTable(
  title: string,
  head: readonly string[],
  rows: readonly (string | number)[][],
): void {
  const lines = [head, head.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n### ${title}\n\n${lines.join("\n")}`);
}
