import { LIMITS } from "./limits.ts";
import { quote, wrongType } from "../shared/check.ts";
import {
  type Entity,
  multipartEntity,
  sourceEntity,
  textEntity,
  textType,
  typeField,
} from "./entity.ts";
import { type Field, makeFields } from "./field.ts";
import { partHeader, settle } from "./header.ts";
import {
  listOf,
  type Present,
  readShape,
  type Shape,
} from "../shared/shape.ts";
import { readContent, readHeaders } from "./input/values.ts";
import { parseMediaType } from "./media_type.ts";
import type { Content, MessageHeaders } from "./message.ts";
import type { Parameterized } from "./parameters.ts";
import type { Sources } from "./source.ts";

/** What a {@linkcode MimePart} is made of: a `body`, or `parts` if it is a multipart. */
export interface MimePartInit {
  /** The media type, with any parameters. */
  type: string;
  /** The content, not yet encoded. */
  body?: Content | null | undefined;
  /** The parts of a `multipart/*` type, in order. */
  parts?: readonly (MimePart | null | undefined)[] | null | undefined;
  /** Further header fields. They never count for the envelope, unless `readHeaders` is set. */
  headers?: MessageHeaders | null | undefined;
}

export interface PartNode {
  readonly type: Parameterized;
  readonly fields: readonly Field[];
  readonly body: Content | undefined;
  readonly children: readonly PartNode[];
  readonly depth: number;
  readonly count: number;
}

const nodes = new WeakMap<MimePart, PartNode>();

const INIT: Shape<MimePartInit> = {
  name: "a MimePart",
  keys: ["type", "body", "parts", "headers"],
};

/**
 * A node of a MIME tree, for messages whose structure you want to choose. It is
 * checked when it is made, never changes, and can be sent many times.
 *
 * @example Send a part as a whole message
 * ```ts
 * import { MimePart, sendMessage } from "@telex/telex/smtp";
 * import { TestServer } from "@telex/telex/smtp/testing";
 * import assert from "node:assert/strict";
 *
 * await using server = await TestServer.start();
 * const report = new MimePart({
 *   type: "multipart/mixed",
 *   parts: [
 *     new MimePart({ type: "text/plain", body: "All is well." }),
 *     new MimePart({ type: "application/json", body: '{"failures":0}' }),
 *   ],
 * });
 * await sendMessage(report, {
 *   ...server.options,
 *   headers: { From: "cron@example.com", To: "ops@example.com" },
 * });
 * assert.equal(server.messages[0]?.text, "All is well.");
 * ```
 */
export class MimePart {
  /** The media type in lower case, without parameters. */
  readonly type: string;

  /**
   * Makes a part.
   *
   * @param init Its type, content and further header fields.
   */
  constructor(init: MimePartInit) {
    const given = readShape(init, INIT);
    const type = parseMediaType(`a MimePart's "type"`, given.type);
    const children = childrenOf(type.value, given);
    const depth = children.reduce((n, c) => Math.max(n, c.depth + 1), 0);
    const count = children.reduce((n, c) => n + c.count, 1);
    if (depth > LIMITS.nesting || count > LIMITS.parts) {
      throw new RangeError(
        `Cannot make a MimePart of over ${LIMITS.nesting} levels or ${LIMITS.parts} parts: flatten it, or attach an archive`,
      );
    }
    const fields = settle(makeFields(readHeaders(given.headers) ?? []));
    nodes.set(this, {
      type,
      fields,
      body: readContent(given.body),
      children,
      depth,
      count,
    });
    this.type = type.value;
  }
}

function childrenOf(
  type: string,
  { body, parts }: Present<MimePartInit>,
): PartNode[] {
  const multipart = type.startsWith("multipart/");
  const fitting = multipart
    ? body === undefined && Array.isArray(parts) && listOf(parts).length > 0
    : body !== undefined && parts === undefined;
  if (!fitting) {
    throw new TypeError(
      `Cannot make a MimePart of type ${quote(type)}: give it ${
        multipart
          ? 'one or more "parts" and no "body"'
          : 'a "body" and no "parts"'
      }`,
    );
  }
  return listOf(parts).map((part) => {
    const node = nodes.get(part);
    if (!node) {
      throw wrongType('one of "parts"', part, { expected: "a MimePart" });
    }
    return node;
  });
}

export function nodeOf(part: MimePart): PartNode {
  return nodes.get(part)!;
}

/** The fields of the outermost part are left out, as they are those of the message. */
export function partEntity(node: PartNode, sources: Sources): Promise<Entity> {
  return toEntity({ ...node, fields: [] }, sources);
}

async function toEntity(node: PartNode, sources: Sources): Promise<Entity> {
  const { type, body } = node;
  const fields = partHeader(node.fields);
  if (body === undefined) {
    const parts = [];
    for (const child of node.children) {
      parts.push(await toEntity(child, sources));
    }
    const parameters = { ...type.parameters };
    delete parameters.boundary;
    // RFC 2387 requires a multipart/related to name the type of its root.
    if (type.value === "multipart/related") {
      parameters.type ??= node.children[0]!.type.value;
    }
    return multipartEntity(parts, {
      type: typeField({ ...type, parameters }),
      fields,
    });
  }
  if (typeof body === "string" && type.value.startsWith("text/")) {
    return textEntity(body, { type: textType(type), fields });
  }
  const source = sources.fromContent(`the ${type.value} part`, body);
  return await sourceEntity(source, { type, fields });
}
