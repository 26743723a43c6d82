import { fromBase64, toBase64 } from "../shared/base64.ts";
import { type Bytes, utf8 } from "../shared/bytes.ts";
import type { SaslContext, SaslExchange, SaslMechanism } from "./mechanism.ts";
import { notProven, randomNonce, textOf } from "./shared.ts";

type HashName = "SHA-1" | "SHA-256";

/** The server picks the count, so it could otherwise keep us computing for hours. */
const MOST_ITERATIONS = 1_000_000;

/** No channel binding and no second identity. */
const GS2_HEADER = "n,,";
const BASE64_REGEXP =
  /^(?:[a-z\d+/]{4})*(?:[a-z\d+/]{2}(?:==)?|[a-z\d+/]{3}=?)?$/i;

/** RFC 5802 and RFC 7677. */
export function scram(hash: HashName): SaslMechanism {
  return {
    name: `SCRAM-${hash}`,
    start: (context) =>
      startScram(context, { hash, clientNonce: randomNonce() }),
  };
}

export function startScram(
  { username, password }: SaslContext,
  { hash, clientNonce }: { hash: HashName; clientNonce: string },
): SaslExchange {
  const name = saslPrep(username).replaceAll("=", "=3D").replaceAll(",", "=2C");
  const first = `n=${name},r=${clientNonce}`;
  let signature: string | undefined;
  let proven = false;
  let refusal: string | undefined;

  async function prove(challenge: string): Promise<string> {
    const { nonce, salt, iterations } = parseChallenge(challenge, clientNonce);
    const salted = await deriveKey(hash, saslPrep(password), salt, iterations);
    const final = `c=${btoa(GS2_HEADER)},r=${nonce}`;
    const transcript = `${first},${challenge},${final}`;
    const clientKey = await hmac(hash, salted, "Client Key");
    const stored = new Uint8Array(await crypto.subtle.digest(hash, clientKey));
    const mask = await hmac(hash, stored, transcript);
    const serverKey = await hmac(hash, salted, "Server Key");
    signature = toBase64(await hmac(hash, serverKey, transcript));
    const proof = clientKey.map((byte, i) => byte ^ mask[i]!);
    return `${final},p=${toBase64(proof)}`;
  }

  return {
    initial: GS2_HEADER + first,
    respond(bytes) {
      const challenge = textOf(bytes);
      if (challenge.startsWith("e=")) {
        refusal = challenge.slice(2);
        return "";
      }
      if (signature === undefined) return prove(challenge);
      proven = challenge.split(",")[0] === `v=${signature}`;
      if (!proven) throw notProven();
      return "";
    },
    verify() {
      if (!proven) throw notProven();
    },
    explain: () => refusal,
  };
}

function parseChallenge(
  challenge: string,
  clientNonce: string,
): { nonce: string; salt: Bytes; iterations: number } {
  const [, nonce = "", salt = "", count] =
    /^r=([^,]+),s=([^,]+),i=([1-9]\d*)(?:,|$)/.exec(challenge) ?? [];
  const extended = nonce.startsWith(clientNonce) && nonce !== clientNonce;
  if (!extended || !BASE64_REGEXP.test(salt)) {
    throw new Error("The challenge is malformed or does not extend our nonce");
  }
  const iterations = Number(count);
  if (iterations > MOST_ITERATIONS) {
    throw new Error(
      `The server asks for ${count} iterations and the limit is ${MOST_ITERATIONS}, leave this one out of "mechanisms"`,
    );
  }
  return { nonce, salt: fromBase64(salt), iterations };
}

/** The mapping and normalization of RFC 4013. What it prohibits is left to the server. */
function saslPrep(text: string): string {
  return text
    .replace(
      /[\u00ad\u1806\u200b\u2060\ufeff]|\u034f|\p{Join_Control}|[\u180b-\u180d]|[\ufe00-\ufe0f]/gu,
      "",
    )
    .replace(/\p{Zs}/gu, " ")
    .normalize("NFKC");
}

async function deriveKey(
  hash: HashName,
  password: string,
  salt: Bytes,
  iterations: number,
): Promise<Bytes> {
  const { subtle } = crypto;
  const key = await subtle.importKey("raw", utf8(password), "PBKDF2", false, [
    "deriveBits",
  ]);
  const bits = hash === "SHA-1" ? 160 : 256;
  const algorithm = { name: "PBKDF2", hash, salt, iterations };
  return new Uint8Array(await subtle.deriveBits(algorithm, key, bits));
}

async function hmac(
  hash: HashName,
  secret: Bytes,
  text: string,
): Promise<Bytes> {
  const { subtle } = crypto;
  const algorithm = { name: "HMAC", hash };
  const key = await subtle.importKey("raw", secret, algorithm, false, ["sign"]);
  return new Uint8Array(await subtle.sign("HMAC", key, utf8(text)));
}
