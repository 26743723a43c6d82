// The options that concern servers and connections: checked, and with their defaults.

import {
  checkCount,
  checkDelay,
  checkNumber,
  checkObserver,
  checkType,
} from "./_check_option.ts";
import { MESSAGE_OPTIONS } from "./_message_settings.ts";
import { parseUrl } from "./_url.ts";
import {
  checkKeys,
  checkString,
  listOf,
  quote,
  wrongType,
} from "./mime/check.ts";
import { toAsciiDomain } from "./mime/mailbox.ts";
import type { SendOptions, SmtpClientOptions } from "./options.ts";
import type { Endpoint } from "./protocol/connection.ts";
import { addressLiteral } from "./protocol/identity.ts";
import { type SessionSettings, usesImplicitTls } from "./protocol/session.ts";
import { chooseMechanisms } from "./sasl/choose.ts";
import { checkToken } from "./sasl/oauth.ts";

export interface Settings extends SessionSettings {
  readonly endpoints: readonly Endpoint[];
  readonly maxConnections: number;
  readonly maxMessages: number;
  readonly idleTimeout: number;
  readonly rateLimit: number;
}

export const DEFAULT_TIMEOUT = 60_000;

export const SEND_OPTIONS: readonly (keyof SendOptions)[] = [
  "url",
  "servers",
  "ports",
  "client",
  "queue",
  "useTls",
  "tlsPolicy",
  "caCerts",
  "cert",
  "key",
  "username",
  "password",
  "accessToken",
  "mechanisms",
  "timeout",
  "log",
  ...MESSAGE_OPTIONS,
];

export const CLIENT_OPTIONS: readonly (keyof SmtpClientOptions)[] = [
  ...SEND_OPTIONS,
  "maxConnections",
  "maxMessages",
  "idleTimeout",
  "rateLimit",
];

/** Refuses any option that is not among the `known`. */
export function resolveSettings(
  given: SmtpClientOptions,
  known: readonly string[],
): Settings {
  checkKeys("the options", given, known);
  const options: SmtpClientOptions = given.url === undefined ? given : {
    ...parseUrl(given.url),
    ...Object.fromEntries(
      Object.entries(given).filter(([, v]) => v !== undefined),
    ),
  };
  const { useTls = true } = options;
  if (![true, false, "require", "implicit"].includes(useTls)) {
    throw new RangeError(
      `Cannot use ${
        JSON.stringify(useTls)
      } as "useTls": pass true, false, "require" or "implicit"`,
    );
  }
  const endpoints = endpointsOf(options);
  const timeout = checkDelay("timeout", options.timeout, 1);
  return {
    endpoints,
    client: clientName(options.client, endpoints),
    queue: checkType("queue", options.queue, "boolean") ?? false,
    useTls,
    tlsPolicy: checkType("tlsPolicy", options.tlsPolicy, "function"),
    caCerts: options.caCerts === undefined
      ? undefined
      : listOf(options.caCerts).map((cert) => checkPem("caCerts", cert)),
    identity: identityOf(options, endpoints),
    ...loginOf(options),
    timeout: timeout ?? DEFAULT_TIMEOUT,
    verdictTimeout: timeout ?? 600_000,
    log: checkObserver("log", options.log),
    maxConnections: checkCount("maxConnections", options.maxConnections, 1) ??
      5,
    maxMessages: checkCount("maxMessages", options.maxMessages, 1) ?? Infinity,
    idleTimeout: checkDelay("idleTimeout", options.idleTimeout, 0) ?? 30_000,
    rateLimit: checkNumber(
      "rateLimit",
      options.rateLimit,
      "a number above 0",
      (n) => n > 0,
    ) ?? Infinity,
  };
}

function endpointsOf({ servers, ports, useTls }: SendOptions): Endpoint[] {
  const hosts = listOf(servers ?? "localhost").map(hostOf);
  const numbers = listOf(ports ?? (useTls === "implicit" ? 465 : 25));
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
    host,
    port: checkNumber(
      "ports",
      numbers[i % numbers.length] ?? NaN,
      "a whole number from 1 to 65535",
      (n) => Number.isInteger(n) && n >= 1 && n <= 65535,
    )!,
  }));
}

function hostOf(input: string): string {
  const text = checkString('one of "servers"', input).trim();
  const bare = text.replace(/^\[(.*)\]$/, "$1");
  if (/^[\w.-]+$/.test(bare) || toAsciiDomain(addressLiteral(bare))) {
    return bare;
  }
  const host = bare.includes("[") ? undefined : toAsciiDomain(bare);
  if (host !== undefined) return host;
  // A URL given here by mistake may hold a password.
  const shown = text.includes("@") ? "a URL" : quote(text);
  throw new SyntaxError(
    `Cannot use ${shown} as one of "servers": pass a host name alone, a port in "ports" and a URL in "url"`,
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

function checkPem(name: string, value: string | undefined): string {
  if (checkString(`"${name}"`, value).includes("-----BEGIN ")) return value!;
  throw new SyntaxError(
    `Cannot read "${name}": pass the text of a PEM file, not its path`,
  );
}

function identityOf(
  { cert, key, useTls = true }: SendOptions,
  endpoints: readonly Endpoint[],
): Deno.TlsCertifiedKeyPem | undefined {
  if (cert === undefined && key === undefined) return undefined;
  if (!endpoints.every((endpoint) => usesImplicitTls({ useTls }, endpoint))) {
    throw new RangeError(
      'Cannot use "cert" with STARTTLS, as Deno does not support it: set "useTls" to "implicit" and use the server\'s TLS port',
    );
  }
  return { cert: checkPem("cert", cert), key: checkPem("key", key) };
}

function loginOf(
  options: SendOptions,
): Pick<Settings, "username" | "password" | "mechanisms"> {
  const username = checkCredential("username", options.username);
  const password = checkCredential("password", options.password);
  const accessToken = options.accessToken === ""
    ? undefined
    : options.accessToken;
  if (!["undefined", "string", "function"].includes(typeof accessToken)) {
    throw wrongType('"accessToken"', accessToken, "a string or a function");
  }
  if (typeof accessToken === "string") checkToken(accessToken);
  const mechanisms = chooseMechanisms(
    { password: password || undefined, accessToken },
    options.mechanisms === undefined ? undefined : listOf(options.mechanisms),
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
function checkCredential(name: string, value: string | undefined): string {
  const text = checkType(name, value, "string") ?? "";
  if (!/\p{Cc}/u.test(text.replaceAll("\t", ""))) return text;
  throw new SyntaxError(
    `Cannot use "${name}": it has a line end or another control character, remove that`,
  );
}
