// Scoring with rspamd's local rules.

import { withoutNetwork } from "../no_network.ts";
import { requireProgram, run } from "../programs.ts";
import { until } from "../servers/mail_server.ts";
import { createFolder } from "../folder.ts";
import { type Arrival, ORIGIN } from "./routes.ts";
import { type Score, type Scores, withTrace } from "./score.ts";
import type { SigningKey } from "./signing.ts";

const USER = "_rspamd";
const PUBLIC_SUFFIXES = "/usr/share/rspamd/effective_tld_names.dat";

/** These judge the sender's reputation or DNS, and never the message's form. */
const NETWORK_MODULES = ["arc", "asn", "dmarc", "fuzzy_check", "rbl", "spf"];

/** Debian's rules and scores, with one worker on a Unix socket and no time limit. */
function config(home: string): string {
  return `
.include "$CONFDIR/common.conf"
options {
  .include "$CONFDIR/options.inc"
  .include(priority=10) "${home}/options.inc"
}
logging { type = console; level = warning; }
worker "normal" { bind_socket = "${home}/socket"; count = 1; task_timeout = 0; }
`;
}

function options(home: string, { record }: SigningKey): string {
  return `
url_tld = "${home}/suffixes";
check_all_filters = true;
disable_hyperscan = true;
disable_monitoring = true;
task_timeout = 0;
dns {
  nameserver = ["127.0.0.1"];
  timeout = 10ms;
  retransmits = 1;
  fake_records = [
    { name = "${record.name}"; type = txt; replies = ["${record.text}"]; },
    { name = "${ORIGIN.name}"; type = a; replies = ["${ORIGIN.ip}"]; },
    { name = "${ORIGIN.name}"; type = aaaa; rcode = norec; },
    { name = "example.com"; type = mx; replies = ["10 ${ORIGIN.name}"]; },
    { name = "example.com"; type = a; replies = ["${ORIGIN.ip}"]; },
  ];
}
`;
}

/** Starts an rspamd that knows the key, and stops it when it has scored each message. */
export async function scoreWithRspamd(
  arrivals: readonly Arrival[],
  key: SigningKey,
): Promise<Scores> {
  const rspamd = requireProgram("rspamd", "rspamd");
  await using folder = await createFolder();
  const home = folder.path;
  await Deno.mkdir(`${home}/local.d`);
  for (const name of NETWORK_MODULES) {
    await folder.write(`local.d/${name}.conf`, "enabled = false;\n");
  }
  await folder.write("options.inc", options(home, key));
  await folder.write("suffixes", await topLevelDomains());
  await folder.write("rspamd.conf", config(home));
  await run("chown", ["-R", USER, home]);

  const [program, args] = withoutNetwork(rspamd, [
    "--no-fork",
    `--user=${USER}`,
    `--group=${USER}`,
    `--config=${home}/rspamd.conf`,
    ...["LOCAL_CONFDIR", "DBDIR", "RUNDIR"].map((v) => `--var=${v}=${home}`),
  ]);
  await using _daemon = new Deno.Command("sh", {
    args: ["-c", 'exec "$@" >log 2>&1', "sh", program, ...args],
    cwd: home,
    stdin: "null",
  }).spawn();

  using client = Deno.createHttpClient({
    proxy: { transport: "unix", path: `${home}/socket` },
  });
  await until(() => answers(client), {
    what: "rspamd",
    log: () => Deno.readTextFile(`${home}/log`),
  });
  const scores: Scores = {};
  for (const arrival of arrivals) {
    scores[arrival.name] = await check(client, arrival);
  }
  return scores;
}

/** The whole list of public suffixes takes rspamd twenty seconds to compile. */
async function topLevelDomains(): Promise<string> {
  const all = await Deno.readTextFile(PUBLIC_SUFFIXES);
  return all.match(/^[a-z]+\n/gm)!.join("");
}

function answers(client: Deno.HttpClient): Promise<boolean> {
  return fetch("http://localhost/ping", { client })
    .then((response) => response.text())
    .then((text) => text.startsWith("pong"), () => false);
}

async function check(
  client: Deno.HttpClient,
  arrival: Arrival,
): Promise<Score> {
  const response = await fetch("http://localhost/checkv2", {
    client,
    method: "POST",
    headers: {
      "IP": ORIGIN.ip,
      "Helo": ORIGIN.name,
      "Hostname": ORIGIN.name,
      "From": arrival.originator,
      "Rcpt": arrival.recipient,
    },
    body: withTrace(arrival),
  });
  const { score, symbols, error } = await response.json();
  if (error) throw new Error(`Cannot score "${arrival.name}": ${error}`);
  const rules = Object.entries<{ score: number }>(symbols)
    .map(([rule, { score }]) => [rule, score]);
  return { total: score, rules: Object.fromEntries(rules) };
}
