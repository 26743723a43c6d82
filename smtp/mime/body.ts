// A message's body, made ready for the wire: hashed if it is to be signed, or else read ahead.

import {
  type Chunk,
  chunksOf,
  coalesce,
  isFlow,
  type Piece,
  sizeOf,
} from "../shared/bytes.ts";
import type { Entity } from "./entity.ts";

/** What signs a message. */
export interface Signer {
  hash(body: readonly Piece[]): Promise<HashedBody>;
  /** Gives the fields that go on top of the header. */
  sign(
    header: readonly Chunk[],
    bodyHash: string,
  ): Promise<string>;
}

export interface HashedBody {
  readonly hash: string;
  /** They read the body again, and fail at their end if it has changed. */
  readonly pieces: readonly Piece[];
}

export interface Body {
  readonly header: string;
  readonly pieces: readonly Piece[];
  readonly size: number | undefined;
  readonly eightBit: boolean;
  /** Present if the message is to be signed. */
  readonly hash?: string;
}

/** The files of a body up to this size are read at once, so that no server waits for them. */
const READ_AHEAD = 1024 * 1024;

export async function writeBody(
  entity: Entity,
  { eightBit, signer }: { eightBit: boolean; signer: Signer | undefined },
): Promise<Body> {
  const written = entity({ eightBit, last: true });
  const pieces = coalesce(written.body);
  const body = {
    header: written.header,
    eightBit: written.eightBit,
    pieces,
    size: sizeOf(pieces),
  };
  if (signer) return { ...body, ...await signer.hash(pieces) };
  if (!pieces.some(isFlow) || (body.size ?? Infinity) > READ_AHEAD) return body;
  try {
    const chunks = [];
    for await (const chunk of chunksOf(pieces)) chunks.push(chunk.slice());
    return { ...body, pieces: chunks };
  } catch {
    // The upload reads it again, and reports the failure as for a file of any size.
    return body;
  }
}
