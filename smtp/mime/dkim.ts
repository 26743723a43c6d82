// DKIM signatures (RFC 6376, RFC 8463), with relaxed canonicalization.

import { toBase64 } from "../shared/base64.ts";
import {
  type Blocks,
  blocksOf,
  borrowUtf8,
  fromBinary,
  type Piece,
  sizeOf,
  toBinary,
} from "../shared/bytes.ts";
import { checkString, quote, wrongType } from "../shared/check.ts";
import { importSigner, type Signer } from "./dkim_signer.ts";
import { listOf, readShape, type Shape } from "../shared/shape.ts";
import { readText } from "../shared/text.ts";
import { toAsciiDomain } from "../shared/mailbox.ts";
import { RelaxedBody, relaxedField, relaxedHeader } from "./relaxed.ts";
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
   * The names of the fields to sign. `From` is always signed. Listing a name more
   * often than the message has it keeps anyone from adding such a field.
   * @default {the address, subject, date, thread, list and content fields}
   */
  headers?: readonly (string | null | undefined)[] | null | undefined;
}

export interface DkimKey extends Signer {
  readonly domain: string;
  readonly selector: string;
  /** Whether the field of this name, in lower case, is signed. */
  covers(name: string): boolean;
  /** The names that the user listed, in lower case and with their repeats. */
  readonly listed: readonly string[];
}

const NO_CACHE = "leave it out, files are read twice and never copied";

const OPTIONS: Shape<DkimOptions> = {
  name: '"dkim"',
  keys: ["domain", "selector", "privateKey", "headers"],
  replacements: {
    domainName: 'use "domain"',
    keySelector: 'use "selector"',
    headerFieldNames: 'use "headers", with an array of names',
    skipFields: 'list the fields to sign in "headers"',
    hashAlgo: "leave it out, the hash is SHA-256",
    cacheDir: NO_CACHE,
    cacheTreshold: NO_CACHE,
    keys: 'pass the array itself as "dkim"',
  },
};

const SIGNED_BY_DEFAULT_REGEXP =
  /^(?:(?:resent-)?(?:from|sender|to|cc|date|message-id)|reply-to|subject|in-reply-to|references|mime-version|content-.*|list-.*)$/;

/** Kept once loaded: even a repeated `import()` waits for the event loop. */
let nodeCrypto: typeof import("node:crypto") | undefined;

export async function loadDkimKey(given: DkimOptions): Promise<DkimKey> {
  const options = readShape(given, OPTIONS);
  const { headers } = options;
  if (headers !== undefined && !Array.isArray(headers)) {
    throw wrongType('"dkim.headers"', headers, {
      expected: "an array of field names",
    });
  }
  if ("passphrase" in Object(options.privateKey)) {
    throw new TypeError(
      'Cannot use a passphrase in "dkim.privateKey": decrypt the key with openssl pkey, and pass its PEM text',
    );
  }
  const pem = readText('"dkim.privateKey"', options.privateKey);
  const chosen = headers && listOf<string>(headers).map(fieldName);
  return {
    domain: dnsName('"dkim.domain"', options.domain),
    selector: dnsName('"dkim.selector"', options.selector),
    ...await importSigner(checkString('"dkim.privateKey"', pem)),
    listed: chosen ?? [],
    covers: (name) =>
      name === "from" ||
      (chosen?.includes(name) ?? SIGNED_BY_DEFAULT_REGEXP.test(name)),
  };
}

function fieldName(input: string): string {
  const name = checkString('a name in "dkim.headers"', input).trim();
  if (/^[!-9<-~]{1,76}$/.test(name)) return name.toLowerCase();
  throw new SyntaxError(
    `Cannot use ${quote(name)} in "dkim.headers": give each field's name alone`,
  );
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

/**
 * Reads a body for its hash. The pieces returned read it again, and fail at their
 * end if it has changed in between.
 */
export async function hashBody(
  pieces: readonly Piece[],
): Promise<{ hash: string; pieces: readonly Piece[] }> {
  const { createHash } = nodeCrypto ??= await import("node:crypto");
  const first = new RelaxedBody(createHash("sha256"));
  if (pieces.every((piece) => typeof piece === "string")) {
    for (const piece of pieces) first.update(borrowUtf8(piece));
    return { hash: first.digest(), pieces };
  }
  for await (const block of blocksOf(pieces)) first.update(block);
  const hash = first.digest();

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
export async function signatures(
  header: readonly (string | Uint8Array)[],
  { bodyHash, keys }: { bodyHash: string; keys: readonly DkimKey[] },
): Promise<string> {
  const fields = relaxedHeader(
    header.map((piece) => typeof piece === "string" ? piece : toBinary(piece))
      .join(""),
  );
  // A verifier takes the fields of one name from the bottom up.
  fields.reverse();
  const each = keys.map((key) => signature(fields, bodyHash, key));
  return (await Promise.all(each)).join("");
}

async function signature(
  fields: readonly string[],
  bodyHash: string,
  { domain, selector, algorithm, sign, covers, listed }: DkimKey,
): Promise<string> {
  const signed = fields.filter((field) => covers(nameOf(field)));
  const unsigned = fold("DKIM-Signature", [
    "v=1;",
    `a=${algorithm}-sha256;`,
    "c=relaxed/relaxed;",
    `d=${domain};`,
    `s=${selector};`,
    `t=${Math.floor(Date.now() / 1000)};`,
    ...`h=${oversigned(signed.map(nameOf), listed).join(": ")};`.split(" "),
    `bh=${bodyHash};`,
  ]) + " b=";
  const data = fromBinary([...signed, relaxedField(unsigned)].join("\r\n"));
  const lines = toBase64(await sign(data)).match(/.{1,72}/g)!;
  return `${unsigned}${lines.join("\r\n ")}\r\n`;
}

/**
 * Adds the listings that no field answers, which sign its absence (RFC 6376, section
 * 5.4). From always gets one.
 */
function oversigned(names: string[], listed: readonly string[]): string[] {
  const absent = [...listed];
  for (const name of names) {
    if (absent.includes(name)) absent.splice(absent.indexOf(name), 1);
  }
  // A verifier sees this signature as one of the message's fields.
  const extra = absent.filter((name) => name !== "dkim-signature");
  return names.concat(extra.includes("from") ? extra : [...extra, "from"]);
}

function nameOf(field: string): string {
  return field.slice(0, Math.max(0, field.indexOf(":")));
}
