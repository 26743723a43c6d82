// The runtime's network errors, told in terms of the option that cures each.

import { reasonOf } from "../shared/check.ts";
import { Failure } from "./failure.ts";

export const PLAIN_ON_TLS_PORT =
  'if this port speaks TLS from the start, set "useTls" to "implicit"';

const SKIP_CHECK =
  "or skip the check by running Deno with --unsafely-ignore-certificate-errors=HOST";
const AVOID_TLS =
  'or reach it through a tunnel such as stunnel, or on a trusted network set "useTls" to false';

const HANGS_UP =
  `if that happens every time, it may have only old ciphers; ask for TLS 1.2 with ECDHE, ${AVOID_TLS}`;

/** `HOST` stands for the name that the certificate must have. */
const TLS_ADVICE: readonly (readonly [RegExp, string])[] = [
  [
    /UnknownIssuer|BadSignature/,
    `its certificate comes from an unknown authority, pass that authority's certificate in "caCerts", ${SKIP_CHECK}`,
  ],
  [
    /CaUsedAsEndEntity/,
    `its certificate is self-signed and marked as an authority, which Deno takes from no server, even through "caCerts"; ask for one with CA:FALSE and a subjectAltName, ${SKIP_CHECK}`,
  ],
  [
    /UnsupportedCertVersion/,
    `its certificate is of X.509 version 1, which Deno cannot read; ask for a version 3 one with a subjectAltName, ${AVOID_TLS}`,
  ],
  [
    /not valid for any names/,
    `its certificate has no subjectAltName, and Deno ignores the common name; ask for one that has it, ${SKIP_CHECK}`,
  ],
  [
    /NotValidForName|not valid for name/,
    `its certificate is for another name, or has no subjectAltName; put its name in "serverName", ${SKIP_CHECK}`,
  ],
  [
    /Expired|expired|NotValidYet|not valid yet/,
    `its certificate is out of date, have it renewed or correct this machine's clock, ${SKIP_CHECK}`,
  ],
  [
    /HandshakeFailure|InsufficientSecurity|ProtocolVersion|peer is incompatible/,
    `it has no cipher or TLS version in common with Deno, which needs TLS 1.2 with ECDHE and AES-GCM or ChaCha20; ask for those, ${AVOID_TLS}`,
  ],
  [
    /InvalidContentType|corrupt message/,
    'it answered in plain text, set "useTls" to "require" for STARTTLS, or use its TLS port, usually 465',
  ],
  [
    /CertificateRequired/,
    'it asks for a client certificate, pass "cert" and "key"',
  ],
];

export function connectFailure(server: string, cause: unknown): Failure {
  const what = `Cannot connect to ${server}`;
  if (isNotCapable(cause)) return permissionFailure(what, cause, server);
  return new Failure(
    "unreachable",
    `${what}: ${
      reasonOf(cause)
    }, check "servers" and "ports", and that no firewall blocks the port`,
    { cause },
  );
}

/** A firewall that drops packets gives no answer at all. */
export function connectTimeout(server: string, limit: number): Failure {
  return new Failure(
    "timeout",
    `Cannot connect to ${server}: timed out after ${limit} ms, check "servers", and that no firewall blocks the port; cloud hosts often block 25 and 587, so try 465, or another port that your provider offers, such as 2525 or 2587`,
  );
}

export function tlsFailure(
  { name, serverName }: { name: string; serverName: string },
  cause: unknown,
): Failure {
  const what = `Cannot start TLS with ${name}`;
  if (isNotCapable(cause)) return permissionFailure(what, cause, serverName);
  const reason = reasonOf(cause);
  const advice = TLS_ADVICE.find(([pattern]) => pattern.test(reason))?.[1]
    .replace("HOST", serverName);
  const refused = advice || cause instanceof Deno.errors.InvalidData;
  return new Failure(
    refused ? "incompatible" : "closed",
    `${what}: ${advice ? `${advice} (${reason})` : `${reason}; ${HANGS_UP}`}`,
    { cause },
  );
}

/** Deno.errors lacks this class in some hosts' runtimes. */
function isNotCapable(cause: unknown): cause is Error {
  return cause instanceof Error && cause.name === "NotCapable";
}

function permissionFailure(
  what: string,
  cause: Error,
  target: string,
): Failure {
  // To start TLS, an older Deno asks for port 0, which a host without a port grants.
  const host = /net access to "([^"]+?)(?::0)?"/.exec(cause.message)?.[1] ??
    target;
  const message = `${what}: run with --allow-net=${host}`;
  return new Failure("incompatible", message, { cause });
}
