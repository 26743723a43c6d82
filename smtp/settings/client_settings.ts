// The options that concern servers and connections: checked, and with their defaults.

import { checkNumber, OptionReader } from "./option_reader.ts";
import {
  MESSAGE_OPTIONS,
  type MessageSettings,
  messageSettings,
} from "./message_settings.ts";
import { checkKeyHasStore, checkStore } from "./idempotency_key.ts";
import { parseUrl } from "./url.ts";
import { checkString, quote, wrongType } from "../shared/check.ts";
import {
  isPresent,
  listOf,
  type Present,
  readShape,
  type Shape,
} from "../shared/shape.ts";
import { readPem } from "../shared/pem.ts";
import { REPLACED_OPTIONS } from "./replacements.ts";
import { toAsciiDomain } from "../shared/mailbox.ts";
import type {
  CloseOptions,
  IdempotencyStore,
  SmtpClientOptions,
} from "./options.ts";
import type { Endpoint } from "../protocol/dial.ts";
import { addressLiteral } from "../protocol/identity.ts";
import { type SessionSettings, usesImplicitTls } from "../protocol/session.ts";
import { chooseMechanisms } from "../sasl/choose.ts";
import type { SaslMechanism } from "../sasl/mechanism.ts";
import { checkToken } from "../sasl/oauth.ts";

export interface Settings extends SessionSettings {
  readonly endpoints: readonly Endpoint[];
  readonly maxConnections: number;
  readonly maxMessages: number;
  readonly idleTimeout: number;
  readonly rateLimit: number;
  readonly store: IdempotencyStore | undefined;
  /** What holds for each message that does not say otherwise. */
  readonly messages: MessageSettings;
}

export const DEFAULT_TIMEOUT = 60_000;

/** RFC 5321, section 4.5.3.2.6. Giving up sooner leaves a message in doubt. */
const DEFAULT_DATA_TIMEOUT = 600_000;

type Options = Present<SmtpClientOptions>;

export const SEND_OPTIONS: Shape<SmtpClientOptions> = {
  name: "the options",
  replacements: REPLACED_OPTIONS,
  keys: [
    "url",
    "servers",
    "ports",
    "client",
    "queue",
    "useTls",
    "tlsPolicy",
    "serverName",
    "connect",
    "caCerts",
    "cert",
    "key",
    "username",
    "password",
    "accessToken",
    "mechanisms",
    "timeout",
    "dataTimeout",
    "pipelining",
    "idempotencyStore",
    "log",
    ...MESSAGE_OPTIONS.keys,
  ],
};

export const CLIENT_OPTIONS: Shape<SmtpClientOptions> = {
  ...SEND_OPTIONS,
  keys: [
    ...SEND_OPTIONS.keys,
    "maxConnections",
    "maxMessages",
    "idleTimeout",
    "rateLimit",
  ],
};

const CLOSE_OPTIONS: Shape<CloseOptions> = {
  name: "the options of close()",
  keys: ["signal"],
};

export function closeSignal(
  given: CloseOptions | null | undefined,
): AbortSignal | undefined {
  if (given instanceof AbortSignal) {
    throw wrongType(CLOSE_OPTIONS.name, given, { expected: "{ signal }" });
  }
  // As a listener, close() is given an event or the name of a system signal.
  if (typeof given !== "object" || given instanceof Event) return undefined;
  return new OptionReader(readShape(given ?? {}, CLOSE_OPTIONS)).signal(
    "signal",
  );
}

/** Checks the options, and refuses any that `shape` does not have. */
export function resolveSettings(
  given: SmtpClientOptions | null | undefined,
  shape: Shape<SmtpClientOptions>,
): Settings {
  if (typeof given === "string" || given instanceof URL) {
    throw wrongType(shape.name, given, {
      expected: "an object, such as { url }",
    });
  }
  const own = readShape(given ?? {}, shape);
  const options = own.url === undefined
    ? own
    : { ...parseUrl(own.url), ...own };
  const read = new OptionReader(options);
  const useTls = read.choice("useTls", [
    true,
    false,
    "require",
    "implicit",
  ]) ?? true;
  const endpoints = endpointsOf(options);
  const timeout = read.delay("timeout", 1) ?? DEFAULT_TIMEOUT;
  checkKeyHasStore(options.idempotencyKey, options.idempotencyStore);
  return {
    endpoints,
    client: clientName(options.client, endpoints),
    queue: read.typed("queue", "boolean") ?? false,
    useTls,
    tlsPolicy: read.typed("tlsPolicy", "function"),
    serverName: options.serverName === undefined
      ? undefined
      : hostOf('"serverName"', options.serverName),
    connect: read.typed("connect", "function"),
    caCerts: options.caCerts === undefined
      ? undefined
      : listOf<string>(options.caCerts).map((cert) => readPem("caCerts", cert)),
    identity: identityOf(options, endpoints),
    ...loginOf(options),
    timeout,
    dataTimeout: read.delay("dataTimeout", 1) ??
      (timeout < DEFAULT_TIMEOUT
        ? timeout
        : Math.max(timeout, DEFAULT_DATA_TIMEOUT)),
    pipelining: read.choice("pipelining", [
      "auto",
      "messages",
      "envelope",
      false,
    ]) ?? "auto",
    log: read.observer("log"),
    maxConnections: read.count("maxConnections", 1) ??
      5,
    maxMessages: read.count("maxMessages", 1) ?? Infinity,
    idleTimeout: read.delay("idleTimeout", 0) ?? 30_000,
    rateLimit: read.number("rateLimit", {
      expected: "a number above 0",
      fits: (n) => n > 0,
    }) ?? Infinity,
    store: checkStore(options.idempotencyStore),
    messages: messageSettings(options),
  };
}

function endpointsOf(options: Options): Endpoint[] {
  const usual = options.useTls === "implicit" ? 465 : 25;
  const { servers = "localhost", ports = usual } = options;
  const [allHosts, allPorts] = [[servers].flat(), [ports].flat()];
  const hosts = listOf<string>(allHosts);
  // Lists of one length are pairs, which an absent item must not shift.
  const numbers = allPorts.length === allHosts.length
    ? allPorts.filter((_, i) => isPresent(allHosts[i]))
    : listOf<string | number>(allPorts);
  if (hosts.length === 0) {
    throw new RangeError(
      'Cannot use an empty list as "servers": name at least one',
    );
  }
  if (numbers.length !== 1 && numbers.length !== hosts.length) {
    throw new RangeError(
      `Cannot pair ${numbers.length} "ports" with ${hosts.length} "servers": give one port, or one for each server`,
    );
  }
  return hosts.map((host, i) => ({
    host: hostOf('one of "servers"', host),
    port: portOf(numbers[i % numbers.length] ?? usual),
  }));
}

/** A port from the environment is a string. */
function portOf(given: string | number): number {
  const digits = typeof given === "string" && /^\s*\d+\s*$/.test(given);
  return checkNumber("ports", digits ? Number(given) : given, {
    expected: "a whole number from 1 to 65535",
    fits: (n) => Number.isInteger(n) && n >= 1 && n <= 65535,
  })!;
}

function hostOf(name: string, input: string): string {
  const text = checkString(name, input).trim();
  const bare = text.replace(/^\[(.*)\]$/, "$1");
  if (/^[\w.-]+$/.test(bare) || toAsciiDomain(addressLiteral(bare))) {
    return bare;
  }
  const host = bare.includes("[") ? undefined : toAsciiDomain(bare);
  if (host !== undefined) return host;
  // A URL given here by mistake may hold a password.
  const shown = text.includes("@") ? "a URL" : quote(text);
  throw new SyntaxError(
    `Cannot use ${shown} as ${name}: pass a host name alone, a port in "ports" and a URL in "url"`,
  );
}

function clientName(
  client: string | undefined,
  endpoints: readonly Endpoint[],
): string | undefined {
  if (client === undefined) {
    const local = endpoints.some(({ host }) =>
      host.toLowerCase() === "localhost"
    );
    return local ? "localhost" : undefined;
  }
  if (typeof client === "object") {
    throw wrongType('"client"', client, {
      expected: "the name to give in EHLO, or leave it out",
    });
  }
  const name = /^[\w.-]{1,255}$/.test(checkString('"client"', client))
    ? client
    : toAsciiDomain(client);
  if (name !== undefined) return name;
  throw new SyntaxError(
    `Cannot use ${
      quote(client)
    } as "client": pass a host name, or an IP address in brackets`,
  );
}

function identityOf(
  { cert, key, useTls = true, connect, serverName }: Options,
  endpoints: readonly Endpoint[],
): Deno.TlsCertifiedKeyPem | undefined {
  if (cert === undefined && key === undefined) return undefined;
  if (!endpoints.every((endpoint) => usesImplicitTls({ useTls }, endpoint))) {
    throw new RangeError(
      'Cannot use "cert" with STARTTLS, as Deno does not support it: set "useTls" to "implicit" and use the server\'s TLS port',
    );
  }
  if (connect !== undefined || serverName !== undefined) {
    throw new RangeError(
      'Cannot use "cert" with "connect" or "serverName", as Deno presents a certificate only on a connection that it dials by name: leave one of them out',
    );
  }
  return { cert: readPem("cert", cert), key: readPem("key", key) };
}

function loginOf(
  options: Options,
): Pick<Settings, "username" | "password" | "mechanisms"> {
  const username = credentialOf(options, "username");
  const password = credentialOf(options, "password");
  const accessToken = options.accessToken === ""
    ? undefined
    : options.accessToken;
  if (!["undefined", "string", "function"].includes(typeof accessToken)) {
    throw wrongType('"accessToken"', accessToken, {
      expected: "a string or a function",
    });
  }
  if (typeof accessToken === "string") checkToken(accessToken);
  const mechanisms = chooseMechanisms(
    { password: password || undefined, accessToken },
    options.mechanisms === undefined
      ? undefined
      : listOf<string | SaslMechanism>(options.mechanisms),
  );
  if (username && mechanisms.length === 0) {
    throw new TypeError(
      'Cannot log in with "username" alone: add "password" or "accessToken"',
    );
  }
  if (!username && (password || accessToken !== undefined)) {
    throw new TypeError('Cannot log in without "username": add it');
  }
  return { username, password, mechanisms };
}

/** An empty one counts as none. */
function credentialOf(options: Options, name: "username" | "password"): string {
  const text = new OptionReader(options).typed(name, "string") ?? "";
  if (!/\p{Cc}/u.test(text.replaceAll("\t", ""))) return text;
  throw new SyntaxError(
    `Cannot use "${name}": it has a line end or another control character, remove that`,
  );
}
