// The runtime's network errors, told in terms of the option that cures each.

import { reasonOf } from "../mime/check.ts";
import { Failure, lasting } from "./failure.ts";

export const PLAIN_ON_TLS_PORT =
  'if this port speaks TLS from the start, set "useTls" to "implicit"';

const TLS_ADVICE: readonly (readonly [RegExp, string])[] = [
  [
    /UnknownIssuer|BadSignature/,
    'its certificate comes from an unknown authority, pass that authority\'s certificate in "caCerts"',
  ],
  [
    /CaUsedAsEndEntity/,
    'its certificate is that of an authority, give the server one signed by it and pass the authority in "caCerts"',
  ],
  [
    /NotValidForName|not valid for name/,
    'its certificate is for another name, put that name in "servers"',
  ],
  [
    /Expired|expired|NotValidYet|not valid yet/,
    "its certificate is out of date, renew it or correct this machine's clock",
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
  if (cause instanceof Deno.errors.NotCapable) {
    return lasting(
      `${what}: run with --allow-net=${server}`,
      "next server",
      cause,
    );
  }
  return new Failure(
    `${what}: ${
      reasonOf(cause)
    }, check "servers" and "ports", and that no firewall blocks the port`,
    { remedy: "next server", temporary: true, cause },
  );
}

export function tlsFailure(server: string, cause: unknown): Failure {
  const reason = reasonOf(cause);
  const advice = TLS_ADVICE.find(([pattern]) => pattern.test(reason))?.[1];
  const what = `Cannot start TLS with ${server}`;
  if (advice) {
    return lasting(`${what}: ${advice} (${reason})`, "next server", cause);
  }
  const refused = cause instanceof Deno.errors.InvalidData;
  return new Failure(`${what}: ${reason}`, {
    remedy: refused ? "next server" : "new connection",
    temporary: !refused,
    cause,
  });
}
