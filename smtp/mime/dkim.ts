// DKIM signatures (RFC 6376, RFC 8463), with relaxed canonicalization.

import type { KeyObject } from "node:crypto";
import {
  type Blocks,
  blocksOf,
  collect,
  fromBinary,
  type Piece,
  sizeOf,
  toBinary,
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
  readonly key: KeyObject;
  readonly signs: (name: string) => boolean;
}

interface Sections {
  header: Piece[];
  body: readonly Piece[];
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
    key: await importKey(checkString('"dkim.privateKey"', options.privateKey)),
    signs: (name) =>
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

async function importKey(pem: string): Promise<KeyObject> {
  const { createPrivateKey } = await import("node:crypto");
  let key;
  try {
    // Environment variables often hold a key with its line ends spelt out.
    key = createPrivateKey(pem.replaceAll("\\n", "\n").trim());
  } catch {
    throw new SyntaxError(
      'Cannot read "dkim.privateKey": pass the text of an unencrypted PEM private key, PKCS#1 or PKCS#8',
    );
  }
  const usable = key.asymmetricKeyType === "rsa"
    ? key.asymmetricKeyDetails!.modulusLength! >= 1024
    : key.asymmetricKeyType === "ed25519";
  if (!usable) {
    throw new RangeError(
      'Cannot sign with "dkim.privateKey": use an Ed25519 key, or an RSA key of 1024 bits or more',
    );
  }
  return key;
}

/**
 * Puts a signature for each key on top of the header. The body is read now and
 * again when it is sent, and must not change in between.
 */
export async function sign(
  header: readonly Piece[],
  body: readonly Piece[],
  keys: readonly DkimKey[],
): Promise<Sections> {
  const { createHash, sign } = await import("node:crypto");
  const first = new RelaxedBody(createHash("sha256"));
  for await (const block of blocksOf(body)) first.update(block);
  const bodyHash = first.digest();
  const fields = toBinary(await collect(blocksOf(header)))
    .split(/\r\n(?![ \t])/).map(relaxedField).reverse();

  const signatures = keys.map(({ domain, selector, key, signs }) => {
    // A verifier takes fields of one name from the bottom up.
    const signed = fields.filter((field) => signs(nameOf(field)));
    const rsa = key.asymmetricKeyType === "rsa";
    const unsigned = fold("DKIM-Signature", [
      "v=1;",
      `a=${rsa ? "rsa" : "ed25519"}-sha256;`,
      "c=relaxed/relaxed;",
      `d=${domain};`,
      `s=${selector};`,
      `t=${Math.floor(Date.now() / 1000)};`,
      // From is named once more than it stands, so that none can be added.
      ...`h=${signed.map(nameOf).join(": ")}: from;`.split(" "),
      `bh=${bodyHash};`,
    ]) + " b=";
    const data = fromBinary([...signed, relaxedField(unsigned)].join("\r\n"));
    const signature = rsa
      ? sign("sha256", data, key)
      : sign(null, createHash("sha256").update(data).digest(), key);
    const lines = signature.toString("base64").match(/.{1,72}/g)!;
    return `${unsigned}${lines.join("\r\n ")}\r\n`;
  });

  async function* unchanged(): Blocks {
    const second = new RelaxedBody(createHash("sha256"));
    for await (const block of blocksOf(body)) {
      second.update(block);
      yield block;
    }
    if (second.digest() === bodyHash) return;
    throw new Error(
      "Cannot send the message: an attachment changed after it was signed, attach a copy that stays as it is",
    );
  }

  const fixed = body.every((p) => typeof p === "string" || !("blocks" in p));
  return {
    header: [...signatures, ...header],
    body: fixed ? body : [{ size: sizeOf(body), blocks: unchanged }],
  };
}

function nameOf(field: string): string {
  return field.slice(0, Math.max(0, field.indexOf(":")));
}
