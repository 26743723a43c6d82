// The ports and configuration files of the private Postfix.

import { run } from "./programs.ts";
import { LOOPBACK } from "./servers/mail_server.ts";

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

/** A port. All but `implicit` and `noTls` offer STARTTLS. */
export type PortName =
  | "plain"
  | "noTls"
  | "sevenBit"
  | "small"
  | "recipientLimit"
  | "errorLimit"
  | "fqdnAtRcpt"
  | "fqdnAtEhlo"
  | "implicit"
  | "anyMechanism"
  | typeof MECHANISMS[number];

/** Options of {@linkcode Postfix.start}. */
export interface PostfixOptions {
  /** Accept and queue mail as ever, then throw it away. For benchmarks. */
  discard?: boolean | undefined;
  /** Keep mail in the queue. A delivery to the maildir that a restart cuts off is made twice. */
  hold?: boolean | undefined;
  /** Relay all mail to this port on loopback, converting its MIME as that server needs. */
  nextHop?: number | undefined;
}

interface Service {
  /** If there are any, a login by one of them is required. */
  mechanisms?: readonly string[];
  settings?: Record<string, string | number>;
}

export const REALM = "postfix.test";

const DEFAULT_ERROR_LIMITS = {
  smtpd_hard_error_limit: 20,
  smtpd_junk_command_limit: 100,
};
const FQDN_ONLY = { smtpd_helo_restrictions: "reject_non_fqdn_helo_hostname" };

export const SERVICES: Record<PortName, Service> = {
  "plain": {},
  "noTls": { settings: { smtpd_tls_security_level: "none" } },
  // A client takes SMTPUTF8 to imply 8BITMIME.
  "sevenBit": {
    settings: { smtpd_discard_ehlo_keywords: "8BITMIME,SMTPUTF8" },
  },
  "small": { settings: { message_size_limit: SMALL_SIZE_LIMIT } },
  "recipientLimit": {
    settings: { ...DEFAULT_ERROR_LIMITS, smtpd_recipient_limit: 100 },
  },
  "errorLimit": { settings: DEFAULT_ERROR_LIMITS },
  // By default, Postfix holds back its refusal of a name until RCPT.
  "fqdnAtRcpt": { settings: FQDN_ONLY },
  "fqdnAtEhlo": { settings: { ...FQDN_ONLY, smtpd_delay_reject: "no" } },
  "implicit": {
    mechanisms: MECHANISMS,
    settings: { smtpd_tls_wrappermode: "yes", smtpd_tls_ask_ccert: "yes" },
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

/** The client that a relay has besides. Its one destination is in `default_transport`. */
const SMTP_CLIENT = `
smtp     unix       - - n -     - smtp
scache   unix       - - n -     1 scache
`;

function transport({ discard, nextHop }: PostfixOptions): string {
  if (nextHop) return `smtp:[${LOOPBACK}]:${nextHop}`;
  return discard ? "discard" : "virtual";
}

export async function mainConfig(
  home: string,
  options: PostfixOptions,
): Promise<string> {
  const { hold, nextHop } = options;
  return `
compatibility_level = 3.6
myhostname = ${REALM}
queue_directory = ${home}/queue
data_directory = ${home}/data
maillog_file = ${home}/log
maillog_file_prefixes = ${home}

# Loopback alone, and every domain goes to one maildir or one next hop.
inet_interfaces = ${LOOPBACK}
inet_protocols = ipv4
mynetworks = ${LOOPBACK}
mydestination =
alias_maps =
alias_database =
local_recipient_maps =
smtpd_peername_lookup = no
smtp_dns_support_level = disabled
default_transport = ${transport(options)}
local_transport = $default_transport
virtual_mailbox_domains =
virtual_mailbox_base = ${home}/mail
virtual_mailbox_maps = static:box/
virtual_minimum_uid = 1
virtual_uid_maps = static:${await run("id", ["-u", "nobody"])}
virtual_gid_maps = static:${await run("id", ["-g", "nobody"])}
smtpd_recipient_restrictions =
  check_recipient_access regexp:{ { /^refused/ 550 5.1.1 No such user } }
smtpd_data_restrictions = ${hold ? "check_client_access static:HOLD" : ""}

# Strict with the client.
smtpd_forbid_bare_newline = reject
smtpd_forbid_bare_newline_exclusions =
smtpd_forbid_unauth_pipelining = yes
smtpd_helo_required = yes
strict_rfc821_envelopes = yes

# The message is left as it came, so that its faults show.
message_drop_headers =
local_header_rewrite_clients =
disable_mime_input_processing = ${nextHop ? "no" : "yes"}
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

export function masterConfig(
  ports: Record<string, number>,
  { nextHop }: PostfixOptions,
): string {
  const lines = Object.entries(SERVICES).map(([name, service]) => {
    const login = service.mechanisms && {
      smtpd_sasl_auth_enable: "yes",
      smtpd_sasl_path: name,
      smtpd_relay_restrictions: "permit_sasl_authenticated,reject",
    };
    const overrides = Object.entries({ ...login, ...service.settings })
      .map(([setting, value]) => ` -o ${setting}=${value}`).join("");
    return `${LOOPBACK}:${ports[name]} inet n - n - - smtpd${overrides}`;
  });
  return lines.join("\n") + DAEMONS + (nextHop ? SMTP_CLIENT : "");
}

/** Debian's Postfix looks for these in `sasl` beside `main.cf`. */
export function saslConfigs(home: string): Record<string, string> {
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
