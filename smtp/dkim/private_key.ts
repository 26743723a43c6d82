// The private key of a DKIM signature. Web Crypto computes RSA off the event loop,
// so the signatures of several messages use several cores.

import type { KeyObject } from "node:crypto";
import type { Bytes } from "../shared/bytes.ts";
import { readPem } from "../shared/pem.ts";

export interface PrivateKey {
  readonly algorithm: "rsa" | "ed25519";
  /** Calls that overlap resolve in order, so that signing reorders no messages. */
  sign(data: Bytes): Promise<Uint8Array>;
}

const WEB_ALGORITHMS = {
  rsa: { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" },
  ed25519: { name: "Ed25519" },
} as const;

export async function importPrivateKey(pem: string): Promise<PrivateKey> {
  // Web Crypto reads neither PEM nor PKCS#1.
  const { createHash, createPrivateKey } = await import("node:crypto");
  let parsed: KeyObject;
  try {
    parsed = createPrivateKey(readPem("dkim.privateKey", pem));
  } catch {
    throw new SyntaxError(
      'Cannot read "dkim.privateKey": pass the text of an unencrypted PEM private key, PKCS#1 or PKCS#8',
    );
  }
  const algorithm = algorithmOf(parsed);
  const key = await crypto.subtle.importKey(
    "pkcs8",
    new Uint8Array(parsed.export({ type: "pkcs8", format: "der" })),
    WEB_ALGORITHMS[algorithm],
    false,
    ["sign"],
  );

  let previous: Promise<unknown> = Promise.resolve();
  function sign(data: Bytes): Promise<Uint8Array> {
    // RFC 8463 has Ed25519 sign the hash of the data.
    const input = algorithm === "rsa"
      ? data
      : new Uint8Array(createHash("sha256").update(data).digest());
    const signing = crypto.subtle.sign(key.algorithm.name, key, input);
    const signed = Promise.allSettled([previous, signing])
      .then(async () => new Uint8Array(await signing));
    previous = signed;
    return signed;
  }
  return { algorithm, sign };
}

function algorithmOf(key: KeyObject): PrivateKey["algorithm"] {
  const type = key.asymmetricKeyType;
  if (type === "ed25519") return type;
  if (type === "rsa" && key.asymmetricKeyDetails!.modulusLength! >= 1024) {
    return type;
  }
  throw new RangeError(
    'Cannot sign with "dkim.privateKey": use an Ed25519 key, or an RSA key of 1024 bits or more',
  );
}
