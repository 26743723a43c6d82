import { type Bytes, toBase64, utf8 } from "./bytes.ts";
import * as der from "./der.ts";

/** A server's identity and the root that signed it, all as PEM. */
export interface Certificates {
  /** The root for clients to trust. Its key is thrown away. */
  ca: string;
  /** The certificate of `localhost` and `127.0.0.1`. */
  cert: string;
  /** The private key of `cert`. */
  key: string;
}

interface Party {
  name: Bytes;
  keys: CryptoKeyPair;
  publicKey: Bytes;
  keyId: Bytes;
}

/** TLS reads the system's clock, and `Date` may be a test's fake one. The end means "never" (RFC 5280, 4.1.2.5). */
const VALIDITY = ["2000-01-01T00:00:00Z", "9999-12-31T23:59:59Z"];

const OID = {
  ecdsaWithSha256: "1.2.840.10045.4.3.2",
  serverAuth: "1.3.6.1.5.5.7.3.1",
  commonName: "2.5.4.3",
  subjectKeyId: "2.5.29.14",
  keyUsage: "2.5.29.15",
  subjectAltName: "2.5.29.17",
  basicConstraints: "2.5.29.19",
  authorityKeyId: "2.5.29.35",
  extendedKeyUsage: "2.5.29.37",
} as const;

/**
 * Makes a root and a leaf (RFC 5280) that never expire. One self-signed
 * certificate would not do: Deno refuses a root that is used as a leaf.
 */
export async function createCertificates(): Promise<Certificates> {
  // The name is unique so that a client can trust several roots at once.
  const root = await createParty(`Telex test root ${crypto.randomUUID()}`);
  const leaf = await createParty("localhost");

  const keyCertSign = der.bitString([0b0000_0100], 2);
  const ca = await issue(root, root, [
    criticalExtension(OID.basicConstraints, der.sequence(der.TRUE)),
    criticalExtension(OID.keyUsage, keyCertSign),
  ]);

  const dnsName = der.implicit(2, utf8("localhost"));
  const ipAddress = der.implicit(7, [127, 0, 0, 1]);
  const cert = await issue(root, leaf, [
    extension(OID.subjectAltName, der.sequence(dnsName, ipAddress)),
    extension(OID.extendedKeyUsage, der.sequence(der.objectId(OID.serverAuth))),
  ]);

  const key = await crypto.subtle.exportKey("pkcs8", leaf.keys.privateKey);
  return { ca, cert, key: pem("PRIVATE KEY", new Uint8Array(key)) };
}

async function createParty(commonName: string): Promise<Party> {
  const keys = await crypto.subtle.generateKey(
    { name: "ECDSA", namedCurve: "P-256" },
    true,
    ["sign", "verify"],
  );
  const publicKey = await crypto.subtle.exportKey("spki", keys.publicKey);
  const attribute = der.sequence(
    der.objectId(OID.commonName),
    der.utf8String(commonName),
  );
  return {
    name: der.sequence(der.setOf(attribute)),
    keys,
    publicKey: new Uint8Array(publicKey),
    keyId: new Uint8Array(await crypto.subtle.digest("SHA-1", publicKey)),
  };
}

async function issue(
  issuer: Party,
  subject: Party,
  extensions: Bytes[],
): Promise<string> {
  const version3 = der.explicit(0, der.integer([2]));
  const serial = der.integer(crypto.getRandomValues(new Uint8Array(16)));
  const algorithm = der.sequence(der.objectId(OID.ecdsaWithSha256));
  const validity = der.sequence(
    ...VALIDITY.map((time) => der.time(new Date(time))),
  );
  const keyIds = [
    extension(OID.subjectKeyId, der.octetString(subject.keyId)),
    extension(OID.authorityKeyId, der.sequence(der.implicit(0, issuer.keyId))),
  ];
  const tbsCertificate = der.sequence(
    version3,
    serial,
    algorithm,
    issuer.name,
    validity,
    subject.name,
    subject.publicKey,
    der.explicit(3, der.sequence(...extensions, ...keyIds)),
  );
  const signature = der.bitString(await sign(issuer, tbsCertificate));
  return pem("CERTIFICATE", der.sequence(tbsCertificate, algorithm, signature));
}

async function sign(signer: Party, data: Bytes): Promise<Bytes> {
  const pair = await crypto.subtle.sign(
    { name: "ECDSA", hash: "SHA-256" },
    signer.keys.privateKey,
    data,
  );
  // WebCrypto gives r and s side by side; X.509 wants them as two integers.
  return der.sequence(
    der.integer(new Uint8Array(pair, 0, 32)),
    der.integer(new Uint8Array(pair, 32)),
  );
}

function extension(id: string, value: Bytes): Bytes {
  return der.sequence(der.objectId(id), der.octetString(value));
}

function criticalExtension(id: string, value: Bytes): Bytes {
  return der.sequence(der.objectId(id), der.TRUE, der.octetString(value));
}

function pem(label: string, bytes: Uint8Array): string {
  const lines = toBase64(bytes).replace(/.{1,64}/g, "$&\n");
  return `-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`;
}
