/** A private Postfix with Cyrus SASL, and Python to read what it delivers. */

import { fileURLToPath } from "node:url";
import { createCertificates } from "../../smtp/server/certificates.ts";
import { requireProgram, run } from "./programs.ts";

/** The mechanisms that Cyrus checks, strongest first. Each has a port. */
export const MECHANISMS = [
  "SCRAM-SHA-256",
  "SCRAM-SHA-1",
  "DIGEST-MD5",
  "CRAM-MD5",
  "PLAIN",
  "LOGIN",
] as const;

/** The size limit of the port `small`, in bytes. */
export const SMALL_SIZE_LIMIT = 10_000;

/** A port. All but `implicit` offer STARTTLS. */
export type PortName =
  | "plain"
  | "noChunking"
  | "small"
  | "implicit"
  | "anyMechanism"
  | typeof MECHANISMS[number];

/** Options of {@linkcode Postfix.start}. */
export interface PostfixOptions {
  /** Accept and queue mail as ever, then throw it away. For benchmarks. */
  discard?: boolean | undefined;
}

/** The options by which `sendMessage` reaches a port. */
export interface PortOptions {
  servers: string;
  ports: number;
  useTls: true | "implicit";
  caCerts: string[];
  username?: string;
  password?: string;
}

/** A message as Postfix delivered it to one recipient. */
export interface Delivery {
  /** The envelope's sender; `""` is the null sender. */
  originator: string;
  recipient: string;
  /** Postfix's own `Received` header, which tells of TLS and the login. */
  received: string;
  /** The message without the headers of delivery, with CRLF line ends. */
  raw: Uint8Array;
}

/** A message or a part of one, as Python's `email` package reads it. */
export interface PythonPart {
  headers: [name: string, value: string][];
  /** The mailboxes of each address header, by its name in lower case. */
  addresses: Record<string, { name: string; address: string }[]>;
  type: string;
  params: Record<string, string>;
  filename: string | null;
  cid: string | null;
  disposition: string | null;
  encoding: string | null;
  /** The decoded bytes as base64; null where there are `parts`. */
  content: string | null;
  parts: PythonPart[];
}

/** A whole message, with the defects of all its parts and headers. */
export interface PythonMail extends PythonPart {
  defects: string[];
}

interface Service {
  /** If there are any, a login by one of them is required. */
  mechanisms?: readonly string[];
  settings?: Record<string, string | number>;
}

const LOOPBACK = "127.0.0.1";
const REALM = "postfix.test";
const ACCOUNT = { username: "ada", password: "correct horse" };
const PATIENCE = 30_000;

const SERVICES: Record<PortName, Service> = {
  "plain": {},
  "noChunking": { settings: { smtpd_discard_ehlo_keywords: "chunking" } },
  "small": { settings: { message_size_limit: SMALL_SIZE_LIMIT } },
  "implicit": {
    mechanisms: MECHANISMS,
    settings: { smtpd_tls_wrappermode: "yes" },
  },
  "anyMechanism": { mechanisms: MECHANISMS },
  "SCRAM-SHA-256": { mechanisms: ["SCRAM-SHA-256"] },
  "SCRAM-SHA-1": { mechanisms: ["SCRAM-SHA-1"] },
  "DIGEST-MD5": { mechanisms: ["DIGEST-MD5"] },
  "CRAM-MD5": { mechanisms: ["CRAM-MD5"] },
  "PLAIN": { mechanisms: ["PLAIN"] },
  "LOGIN": { mechanisms: ["LOGIN"] },
};

/** There is no `smtp` client among these, so no mail can leave. */
const DAEMONS = `
cleanup  unix       n - n -     0 cleanup
qmgr     unix       n - n 300   1 qmgr
tlsmgr   unix       - - n 1000? 1 tlsmgr
rewrite  unix       - - n -     - trivial-rewrite
bounce   unix       - - n -     0 bounce
defer    unix       - - n -     0 bounce
trace    unix       - - n -     0 bounce
proxymap unix       - - n -     - proxymap
error    unix       - - n -     - error
retry    unix       - - n -     - error
discard  unix       - - n -     - discard
virtual  unix       - n n -     - virtual
anvil    unix       - - n -     1 anvil
postlog  unix-dgram n - n -     1 postlogd
`;

/**
 * A Postfix of its own on loopback. It delivers all mail to one maildir, and
 * refuses with 550 the recipients that start with `refused`.
 */
export class Postfix implements AsyncDisposable {
  readonly #home: string;
  readonly #ca: string;
  readonly #ports: ReadonlyMap<string, number>;

  private constructor(home: string, ca: string, ports: Map<string, number>) {
    this.#home = home;
    this.#ca = ca;
    this.#ports = ports;
  }

  static async start(options: PostfixOptions = {}): Promise<Postfix> {
    const program = requireProgram("postfix", "postfix");
    requireProgram("saslpasswd2", "sasl2-bin libsasl2-modules");
    if (Deno.uid() !== 0) {
      throw new Error("Cannot start Postfix: it needs root, run under sudo");
    }
    const { ca, cert, key } = await createCertificates();
    const ports = findFreePorts(Object.keys(SERVICES));
    const home = await Deno.makeTempDir({ prefix: "telex-postfix-" });
    const postfix = new Postfix(home, ca, ports);
    try {
      await furnish(home, {
        "main.cf": await mainConfig(home, options),
        "master.cf": masterConfig(ports),
        "identity.pem": key + cert,
        ...saslConfigs(home),
      });
      await run(program, ["-c", `${home}/etc`, "start"]);
      return postfix;
    } catch (cause) {
      const log = await postfix.log();
      await Deno.remove(home, { recursive: true });
      throw new Error(`Cannot start Postfix\n${log}`, { cause });
    }
  }

  /** Options to spread into those of `sendMessage`. */
  options(name: PortName = "plain"): PortOptions {
    return {
      servers: LOOPBACK,
      ports: this.#ports.get(name)!,
      useTls: name === "implicit" ? "implicit" : true,
      caCerts: [this.#ca],
      ...SERVICES[name].mechanisms && ACCOUNT,
    };
  }

  /**
   * Waits for `count` deliveries, one for each recipient of each message, and
   * for the queue to empty; takes them out of the maildir, sorted by recipient.
   * Throws if there are more, so `delivered(0)` proves that nothing came.
   */
  async delivered(count: number): Promise<Delivery[]> {
    const maildir = `${this.#home}/mail/box/new`;
    await this.#until(
      `${count} deliveries`,
      async () => await this.#isIdle() && (await list(maildir)).length >= count,
    );
    const deliveries: Delivery[] = [];
    for (const path of await list(maildir)) {
      deliveries.push(parseDelivery(await Deno.readFile(path)));
      await Deno.remove(path);
    }
    if (deliveries.length > count) {
      const recipients = deliveries.map(({ recipient }) => recipient);
      throw new Error(`Expected ${count} deliveries, got: ${recipients}`);
    }
    return deliveries.sort((a, b) => a.recipient.localeCompare(b.recipient));
  }

  /** What Postfix has logged so far. */
  log(): Promise<string> {
    return Deno.readTextFile(`${this.#home}/log`).catch(() => "");
  }

  /** Stops every process of this Postfix and removes its files. */
  async [Symbol.asyncDispose](): Promise<void> {
    const program = requireProgram("postfix", "postfix");
    await run(program, ["-c", `${this.#home}/etc`, "abort"]);
    const master = `${await this.#setting("daemon_directory")}/master`;
    // With -t, the master succeeds only if no other holds the lock.
    await this.#until(
      "its end",
      () =>
        run(master, ["-c", `${this.#home}/etc`, "-t"])
          .then(() => true, () => false),
    );
    await Deno.remove(this.#home, { recursive: true });
  }

  async #setting(name: string): Promise<string> {
    const postconf = requireProgram("postconf", "postfix");
    return (await run(postconf, ["-c", `${this.#home}/etc`, "-h", name]))
      .trim();
  }

  /** Mail moves from `incoming` to `active`, so they are read in that order. */
  async #isIdle(): Promise<boolean> {
    return (await list(`${this.#home}/queue/incoming`)).length === 0 &&
      (await list(`${this.#home}/queue/active`)).length === 0;
  }

  async #until(what: string, isMet: () => Promise<boolean>): Promise<void> {
    const deadline = Date.now() + PATIENCE;
    while (!await isMet()) {
      if (Date.now() > deadline) {
        const log = (await this.log()).split("\n").slice(-30).join("\n");
        throw new Error(`Gave up waiting on Postfix for ${what}\n${log}`);
      }
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  }
}

/** Has Python's `email` package read messages, all in one run. */
export async function readMail(
  messages: readonly { raw: Uint8Array }[],
): Promise<PythonMail[]> {
  const python = requireProgram("/usr/bin/python3", "python3");
  const script = fileURLToPath(import.meta.resolve("./read_mail.py"));
  const folder = await Deno.makeTempDir({ prefix: "telex-mail-" });
  try {
    const paths: string[] = [];
    for (const [index, { raw }] of messages.entries()) {
      paths.push(`${folder}/${index}.eml`);
      await Deno.writeFile(paths.at(-1)!, raw);
    }
    return JSON.parse(await run(python, [script, ...paths]));
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

async function mainConfig(
  home: string,
  { discard }: PostfixOptions,
): Promise<string> {
  return `
compatibility_level = 3.6
myhostname = ${REALM}
queue_directory = ${home}/queue
data_directory = ${home}/data
maillog_file = ${home}/log
maillog_file_prefixes = ${home}

# Loopback alone, and every domain goes to one maildir.
inet_interfaces = ${LOOPBACK}
inet_protocols = ipv4
mynetworks = ${LOOPBACK}
mydestination =
alias_maps =
alias_database =
local_recipient_maps =
smtpd_peername_lookup = no
default_transport = ${discard ? "discard" : "virtual"}
local_transport = $default_transport
virtual_mailbox_domains =
virtual_mailbox_base = ${home}/mail
virtual_mailbox_maps = static:box/
virtual_minimum_uid = 1
virtual_uid_maps = static:${await run("id", ["-u", "nobody"])}
virtual_gid_maps = static:${await run("id", ["-g", "nobody"])}
smtpd_recipient_restrictions =
  check_recipient_access regexp:{ { /^refused/ 550 5.1.1 No such user } }

# Strict with the client.
smtpd_forbid_bare_newline = reject
smtpd_forbid_bare_newline_exclusions =
smtpd_forbid_unauth_pipelining = yes
smtpd_helo_required = yes
strict_rfc821_envelopes = yes

# The message is left as it came, so that its faults show.
message_drop_headers =
local_header_rewrite_clients =
disable_mime_input_processing = yes
smtputf8_enable = yes
header_size_limit = 10000000
message_size_limit = 1000000000
virtual_mailbox_limit = 0
queue_minfree = 0

# No waiting.
in_flow_delay = 0
smtpd_error_sleep_time = 0
smtpd_soft_error_limit = 100000
smtpd_hard_error_limit = 100000
smtpd_junk_command_limit = 100000

smtpd_tls_security_level = may
smtpd_tls_chain_files = ${home}/etc/identity.pem
smtpd_tls_received_header = yes
smtpd_sasl_authenticated_header = yes
smtpd_sasl_local_domain = ${REALM}
cyrus_sasl_config_path = ${home}/etc/sasl
`;
}

function masterConfig(ports: ReadonlyMap<string, number>): string {
  const lines = Object.entries(SERVICES).map(([name, service]) => {
    const login = service.mechanisms && {
      smtpd_sasl_auth_enable: "yes",
      smtpd_sasl_path: name,
      smtpd_relay_restrictions: "permit_sasl_authenticated,reject",
    };
    const overrides = Object.entries({ ...login, ...service.settings })
      .map(([setting, value]) => ` -o ${setting}=${value}`).join("");
    return `${LOOPBACK}:${ports.get(name)} inet n - n - - smtpd${overrides}`;
  });
  return lines.join("\n") + DAEMONS;
}

/** Debian's Postfix looks for these in `sasl` beside `main.cf`. */
function saslConfigs(home: string): Record<string, string> {
  const files: Record<string, string> = {};
  for (const [name, { mechanisms }] of Object.entries(SERVICES)) {
    if (!mechanisms) continue;
    files[`sasl/${name}.conf`] = `pwcheck_method: auxprop
auxprop_plugin: sasldb
sasldb_path: ${home}/sasldb
mech_list: ${mechanisms.join(" ")}
`;
  }
  return files;
}

/** Makes the folders, the files of `etc` and the account. */
async function furnish(
  home: string,
  files: Record<string, string>,
): Promise<void> {
  for (const folder of ["etc", "etc/sasl", "queue", "mail"]) {
    await Deno.mkdir(`${home}/${folder}`);
  }
  for (const [name, text] of Object.entries(files)) {
    const path = `${home}/etc/${name}`;
    await Deno.writeTextFile(path, text);
    // Postfix waits for a file that has only just been written to settle.
    await Deno.utime(path, 0, 0);
  }
  await run(
    requireProgram("saslpasswd2", "sasl2-bin"),
    ["-c", "-p", "-f", `${home}/sasldb`, "-u", REALM, ACCOUNT.username],
    { stdin: ACCOUNT.password },
  );
  await run("chmod", ["-R", "a+rX", home]);
  await run("chown", ["nobody", `${home}/mail`]);
}

function findFreePorts(names: string[]): Map<string, number> {
  const listeners = names.map((name) =>
    [name, Deno.listen({ hostname: LOOPBACK, port: 0 })] as const
  );
  const ports = new Map(listeners.map(([name, { addr }]) => [name, addr.port]));
  for (const [, listener] of listeners) listener.close();
  return ports;
}

/** The paths in a folder, which Postfix may not have made yet. */
async function list(folder: string): Promise<string[]> {
  try {
    const entries = await Array.fromAsync(Deno.readDir(folder));
    return entries.map(({ name }) => `${folder}/${name}`);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return [];
    throw error;
  }
}

const DELIVERY_HEADERS =
  /^Return-Path: <([^\n]*)>\nX-Original-To: ([^\n]*)\nDelivered-To: [^\n]*\nReceived: ([^\n]*(?:\n\t[^\n]*)*)\n/;

function parseDelivery(file: Uint8Array): Delivery {
  const start = new TextDecoder().decode(file.subarray(0, 8192));
  const [headers, originator = "", recipient = "", received = ""] =
    DELIVERY_HEADERS.exec(start) ?? [];
  if (!headers) throw new Error(`Cannot read the delivery:\n${start}`);
  const message = file.subarray(new TextEncoder().encode(headers).length);
  return { originator, recipient, received, raw: withCrlf(message) };
}

/** A maildir holds messages with LF line ends. */
function withCrlf(bytes: Uint8Array): Uint8Array {
  const restored = new Uint8Array(bytes.length * 2);
  let length = 0;
  for (const byte of bytes) {
    if (byte === 0x0a) restored[length++] = 0x0d;
    restored[length++] = byte;
  }
  return restored.slice(0, length);
}
