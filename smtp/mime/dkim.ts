// DKIM signatures (RFC 6376, RFC 8463), with relaxed canonicalization.

import type { KeyObject } from "node:crypto";
import {
  type Blocks,
  blocksOf,
  fromBinary,
  type Piece,
  sizeOf,
  toBinary,
  utf8,
} from "./bytes.ts";
import { checkKeys, checkString, quote, wrongType } from "./check.ts";
import { toAsciiDomain } from "./mailbox.ts";
import { RelaxedBody, relaxedField } from "./relaxed.ts";
import { fold } from "./words.ts";

/** A key that signs messages. */
export interface DkimOptions {
  /** The signing domain, usually that of `From`. */
  domain: string;
  /** The name under which the public key stands in DNS, before `._domainkey`. */
  selector: string;
  /** An RSA or Ed25519 key in PEM form, PKCS#1 or PKCS#8, not encrypted. */
  privateKey: string;
  /**
   * The names of the fields to sign. `From` is always signed.
   * @default {the address, subject, date, thread, list and content fields}
   */
  headers?: readonly string[] | undefined;
}

export interface DkimKey {
  readonly domain: string;
  readonly selector: string;
  readonly algorithm: "rsa" | "ed25519";
  sign(data: Uint8Array): Uint8Array;
  /** Whether the field of this name, in lower case, is signed. */
  covers(name: string): boolean;
}

const SIGNED_BY_DEFAULT =
  /^(?:(?:resent-)?(?:from|sender|to|cc|date|message-id)|reply-to|subject|in-reply-to|references|mime-version|content-.*|list-.*)$/;

export async function loadDkimKey(options: DkimOptions): Promise<DkimKey> {
  checkKeys('"dkim"', options, ["domain", "selector", "privateKey", "headers"]);
  const { headers } = options;
  if (headers !== undefined && !Array.isArray(headers)) {
    throw wrongType('"dkim.headers"', headers, "an array of field names");
  }
  const chosen = headers?.map((name) =>
    checkString('a name in "dkim.headers"', name).toLowerCase()
  );
  return {
    domain: dnsName('"dkim.domain"', options.domain),
    selector: dnsName('"dkim.selector"', options.selector),
    ...await importKey(checkString('"dkim.privateKey"', options.privateKey)),
    covers: (name) =>
      name === "from" ||
      (chosen?.includes(name) ?? SIGNED_BY_DEFAULT.test(name)),
  };
}

function dnsName(name: string, input: string): string {
  const text = checkString(name, input);
  const ascii = /^[\w-]+(?:\.[\w-]+)*$/.test(text) ? text : toAsciiDomain(text);
  if (ascii === undefined || ascii.startsWith("[")) {
    throw new SyntaxError(
      `Cannot use ${quote(text)} as ${name}: pass a DNS name`,
    );
  }
  return ascii;
}

async function importKey(
  pem: string,
): Promise<Pick<DkimKey, "algorithm" | "sign">> {
  const { createHash, createPrivateKey, sign } = await import("node:crypto");
  let key: KeyObject;
  try {
    // Environment variables often hold a key with its line ends spelt out.
    key = createPrivateKey(pem.replaceAll("\\n", "\n").trim());
  } catch {
    throw new SyntaxError(
      'Cannot read "dkim.privateKey": pass the text of an unencrypted PEM private key, PKCS#1 or PKCS#8',
    );
  }
  const algorithm = key.asymmetricKeyType;
  if (algorithm === "rsa" && key.asymmetricKeyDetails!.modulusLength! >= 1024) {
    return { algorithm, sign: (data) => sign("sha256", data, key) };
  }
  if (algorithm === "ed25519") {
    const digest = (data: Uint8Array) =>
      createHash("sha256").update(data).digest();
    return { algorithm, sign: (data) => sign(null, digest(data), key) };
  }
  throw new RangeError(
    'Cannot sign with "dkim.privateKey": use an Ed25519 key, or an RSA key of 1024 bits or more',
  );
}

/**
 * Reads a body for its hash. The pieces returned read it again, and fail at their
 * end if it has changed in between.
 */
export async function hashBody(
  pieces: readonly Piece[],
): Promise<{ hash: string; pieces: readonly Piece[] }> {
  const { createHash } = await import("node:crypto");
  const first = new RelaxedBody(createHash("sha256"));
  for await (const block of blocksOf(pieces)) first.update(block);
  const hash = first.digest();
  if (pieces.every((piece) => typeof piece === "string")) {
    return { hash, pieces };
  }

  async function* blocks(): Blocks {
    const second = new RelaxedBody(createHash("sha256"));
    for await (const block of blocksOf(pieces)) {
      second.update(block);
      yield block;
    }
    if (second.digest() === hash) return;
    throw new Error(
      "Cannot send the message: an attachment changed after it was signed, attach a copy that stays as it is",
    );
  }
  return { hash, pieces: [{ size: sizeOf(pieces), blocks }] };
}

/** A DKIM-Signature field for each key. */
export function signatures(
  header: readonly (string | Uint8Array)[],
  bodyHash: string,
  keys: readonly DkimKey[],
): string {
  const fields = header
    .map((piece) => toBinary(typeof piece === "string" ? utf8(piece) : piece))
    .join("").split(/\r\n(?![ \t])/).map(relaxedField)
    // A verifier takes the fields of one name from the bottom up.
    .reverse();
  return keys.map(({ domain, selector, algorithm, sign, covers }) => {
    const signed = fields.filter((field) => covers(nameOf(field)));
    const unsigned = fold("DKIM-Signature", [
      "v=1;",
      `a=${algorithm}-sha256;`,
      "c=relaxed/relaxed;",
      `d=${domain};`,
      `s=${selector};`,
      `t=${Math.floor(Date.now() / 1000)};`,
      // From is named once more than it stands, so that none can be added.
      ...`h=${signed.map(nameOf).join(": ")}: from;`.split(" "),
      `bh=${bodyHash};`,
    ]) + " b=";
    const data = fromBinary([...signed, relaxedField(unsigned)].join("\r\n"));
    const lines = sign(data).toBase64().match(/.{1,72}/g)!;
    return `${unsigned}${lines.join("\r\n ")}\r\n`;
  }).join("");
}

function nameOf(field: string): string {
  return field.slice(0, Math.max(0, field.indexOf(":")));
}
