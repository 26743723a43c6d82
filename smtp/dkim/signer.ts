// DKIM signatures (RFC 6376, RFC 8463), with relaxed canonicalization.

import type { Hash } from "node:crypto";
import type { HashedBody, Signer } from "../mime/body.ts";
import { fold } from "../mime/words.ts";
import { toBase64 } from "../shared/base64.ts";
import {
  type Chunk,
  chunksOf,
  fromBinary,
  type Piece,
  sizeOf,
  toBinary,
} from "../shared/bytes.ts";
import { type DkimKey, type DkimOptions, loadKey } from "./key.ts";
import { RelaxedBody, relaxedField, relaxedHeader } from "./relaxed.ts";

/** Gives a signer that writes a DKIM-Signature field for each key. */
export async function loadSigner(
  options: readonly DkimOptions[],
): Promise<Signer> {
  const keys = await Promise.all(options.map(loadKey));
  const { createHash } = await import("node:crypto");
  return {
    hash: (pieces) => hashBody(pieces, () => createHash("sha256")),
    sign: (header, bodyHash) => signatures(header, bodyHash, keys),
  };
}

async function hashBody(
  pieces: readonly Piece[],
  sha256: () => Hash,
): Promise<HashedBody> {
  const first = new RelaxedBody(sha256());
  if (pieces.every((piece) => typeof piece === "string")) {
    for (const piece of pieces) first.update(piece);
    return { hash: first.digest(), pieces };
  }
  for await (const chunk of chunksOf(pieces)) first.update(chunk);
  const hash = first.digest();

  async function* blocks(): AsyncIterable<Chunk> {
    const second = new RelaxedBody(sha256());
    for await (const chunk of chunksOf(pieces)) {
      second.update(chunk);
      yield chunk;
    }
    if (second.digest() === hash) return;
    throw new Error(
      "Cannot send the message: an attachment changed after it was signed, attach a copy that stays as it is",
    );
  }
  return { hash, pieces: [{ size: sizeOf(pieces), blocks }] };
}

async function signatures(
  header: readonly Chunk[],
  bodyHash: string,
  keys: readonly DkimKey[],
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
