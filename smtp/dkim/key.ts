// The option `dkim`: a key, whose it is, and which fields it signs.

import { checkString, quote, wrongType } from "../shared/check.ts";
import { toAsciiDomain } from "../shared/mailbox.ts";
import { listOf, readShape, type Shape } from "../shared/shape.ts";
import { readText } from "../shared/text.ts";
import { importPrivateKey, type PrivateKey } from "./private_key.ts";

/** A key that signs messages. */
export interface DkimOptions {
  /** The signing domain, usually that of `From`. */
  domain: string;
  /** The name under which the public key stands in DNS, before `._domainkey`. */
  selector: string;
  /** An RSA or Ed25519 key in PEM form, PKCS#1 or PKCS#8, not encrypted. */
  privateKey: string;
  /**
   * The names of the fields to sign. A name covers every field that has it. If
   * you list a name more often than the message has it, no one can add such a
   * field (oversigning). `From` is always signed and oversigned.
   *
   * @default {the address, subject, date, thread, list and content fields, and `Feedback-ID`}
   */
  headers?: readonly (string | null | undefined)[] | null | undefined;
}

export interface DkimKey extends PrivateKey {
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
  /^(?:(?:resent-)?(?:from|sender|to|cc|date|message-id)|reply-to|subject|in-reply-to|references|mime-version|feedback-id|content-.*|list-.*)$/;

export async function loadKey(given: DkimOptions): Promise<DkimKey> {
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
    ...await importPrivateKey(checkString('"dkim.privateKey"', pem)),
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
