import type { SaslContext, SaslExchange, SaslMechanism } from "./mechanism.ts";
import { notProven, randomNonce, textOf } from "./shared.ts";
import { utf8 } from "../shared/bytes.ts";

const DIRECTIVE_REGEXP =
  /(?:^|,)\s*([\w-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^,\s]*))/g;

/** RFC 2831, for authentication alone. */
export const digestMd5: SaslMechanism = {
  name: "DIGEST-MD5",
  start: (context) =>
    startDigest(context, { service: "smtp", cnonce: randomNonce() }),
};

export function startDigest(
  context: SaslContext,
  { service, cnonce }: { service: string; cnonce: string },
): SaslExchange {
  let proof: string | undefined;
  let proven = false;
  return {
    async respond(challenge) {
      const directives = parseDirectives(textOf(challenge));
      if (proof === undefined) {
        const answer = await answerOf(directives, context, service, cnonce);
        proof = answer.proof;
        return answer.response;
      }
      proven = directives.get("rspauth") === proof;
      if (!proven) throw notProven();
      return "";
    },
    verify() {
      if (!proven) throw notProven();
    },
  };
}

async function answerOf(
  directives: Map<string, string>,
  { username, password, host }: SaslContext,
  service: string,
  cnonce: string,
): Promise<{ response: Uint8Array; proof: string }> {
  const nonce = directives.get("nonce");
  const protections = (directives.get("qop") ?? "auth").split(/[\s,]+/);
  if (!nonce || !protections.includes("auth")) {
    throw new Error(
      'The challenge lacks a nonce or qop "auth", leave this one out of "mechanisms"',
    );
  }
  const { createHash } = await import("node:crypto");
  const md5 = (...parts: (string | Uint8Array)[]) =>
    parts.reduce((hash, part) => hash.update(part), createHash("md5")).digest();

  const realm = directives.get("realm") ?? "";
  const uri = `${service}/${host}`;
  const secret = md5(...[username, ":", realm, ":", password].map(narrowed));
  const session = md5(secret, `:${nonce}:${cnonce}`).toString("hex");
  const digest = (method: string) =>
    md5(
      `${session}:${nonce}:00000001:${cnonce}:auth:`,
      md5(`${method}:${uri}`).toString("hex"),
    ).toString("hex");

  const unicode = directives.get("charset")?.toLowerCase() === "utf-8";
  const response = [
    ...unicode ? ["charset=utf-8"] : [],
    `username=${quoted(username)}`,
    ...realm ? [`realm=${quoted(realm)}`] : [],
    `nonce=${quoted(nonce)}`,
    "nc=00000001",
    `cnonce=${quoted(cnonce)}`,
    `digest-uri=${quoted(uri)}`,
    `response=${digest("AUTHENTICATE")}`,
    "qop=auth",
  ].join(",");
  return { response: (unicode ? utf8 : narrowed)(response), proof: digest("") };
}

/** Of a repeated directive, such as the realms on offer, the first counts. */
function parseDirectives(text: string): Map<string, string> {
  return new Map(
    [...text.matchAll(DIRECTIVE_REGEXP)].reverse().map((
      [, name, inQuotes, bare],
    ) => [
      name!.toLowerCase(),
      inQuotes?.replace(/\\(.)/g, "$1") ?? bare!,
    ]),
  );
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** The RFC hashes text as Latin-1 where it fits, and as UTF-8 otherwise. */
function narrowed(text: string): Uint8Array {
  return /[\u0100-\uffff]/.test(text)
    ? utf8(text)
    : Uint8Array.from(text, (char) => char.charCodeAt(0));
}
