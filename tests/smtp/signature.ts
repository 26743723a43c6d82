// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash, verify } from "node:crypto";
import { relaxedField } from "../../smtp/dkim/relaxed.ts";

export const sha256 = (text) =>
  createHash("sha256").update(text, "latin1").digest();

export function relaxedBody(body) {
  const text = body.replace(/[ \t]+/g, " ").replaceAll(" \r\n", "\r\n").replace(
    /(?:\r\n)*$/,
    "",
  );
  return text && `${text}\r\n`;
}

/** Checks signature number `index`, and returns the names that it signs. */
export function assertSigned(message, { publicKey }, index = 0) {
  const [, header, body] = /^(.*?)\r\n\r\n(.*)$/s.exec(message);
  const fields = header.split(/\r\n(?!\s)/).map(relaxedField);
  const signature = fields[index];
  const tag = (name) =>
    new RegExp(`[; ]${name}=([^;]*)`).exec(signature)[1].replaceAll(" ", "");
  assert.equal(tag("bh"), sha256(relaxedBody(body)).toString("base64"));
  const signed = tag("h").split(":").flatMap((name) => {
    const at = fields.findLastIndex((field) => field.startsWith(`${name}:`));
    return at === -1 ? [] : fields.splice(at, 1);
  });
  const data = [...signed, signature.replace(/ b=.*/, " b=")].join("\r\n");
  const bytes = Buffer.from(tag("b"), "base64");
  assert(
    publicKey.asymmetricKeyType === "rsa"
      ? verify("sha256", Buffer.from(data, "latin1"), publicKey, bytes)
      : verify(null, sha256(data), publicKey, bytes),
  );
  return tag("h");
}
