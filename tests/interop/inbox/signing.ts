// The key that signs the corpus.

import { generateKeyPairSync } from "node:crypto";

/** An RSA-2048 key of `example.com`, and the TXT record that publishes it. */
export interface SigningKey {
  dkim: { domain: string; selector: string; privateKey: string };
  record: { name: string; text: string };
}

export function createSigningKey(): SigningKey {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", {
    modulusLength: 2048,
    publicKeyEncoding: { type: "spki", format: "der" },
    privateKeyEncoding: { type: "pkcs8", format: "pem" },
  });
  return {
    dkim: { domain: "example.com", selector: "mail", privateKey },
    record: {
      name: "mail._domainkey.example.com",
      text: `v=DKIM1; k=rsa; p=${publicKey.toString("base64")}`,
    },
  };
}
