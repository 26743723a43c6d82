import { isAscii } from "./bytes.ts";
import { checkKeys, LIMITS, quote, wrongType } from "./check.ts";
import {
  type Entity,
  multipartEntity,
  sourceEntity,
  textEntity,
  textType,
  typeField,
} from "./entity.ts";
import { type Field, isBlind, readFields } from "./field.ts";
import { parseMediaType } from "./media_type.ts";
import type { Content, MessageHeaders } from "./message.ts";
import type { Parameterized } from "./parameters.ts";
import type { Sources } from "./source.ts";

/** What a {@linkcode MimePart} is made of: a `body`, or `parts` if it is a multipart. */
export interface MimePartInit {
  /** The media type, with any parameters. */
  type: string;
  /** The content, not yet encoded. */
  body?: Content | undefined;
  /** The parts of a `multipart/*` type, in order. */
  parts?: readonly MimePart[] | undefined;
  /** Further header fields. They never count for the envelope, unless `readHeaders` is set. */
  headers?: MessageHeaders | undefined;
}

interface Node {
  readonly type: Parameterized;
  readonly fields: readonly Field[];
  readonly body: Content | undefined;
  readonly children: readonly Node[];
  readonly depth: number;
  readonly count: number;
}

const nodes = new WeakMap<MimePart, Node>();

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
    checkKeys("a MimePart", init, ["type", "body", "parts", "headers"]);
    const type = parseMediaType(`a MimePart's "type"`, init.type);
    const children = childrenOf(type.value, init);
    const depth = children.reduce((n, c) => Math.max(n, c.depth + 1), 0);
    const count = children.reduce((n, c) => n + c.count, 1);
    if (depth > LIMITS.nesting || count > LIMITS.parts) {
      throw new RangeError(
        `Cannot make a MimePart of over ${LIMITS.nesting} levels or ${LIMITS.parts} parts: flatten it, or attach an archive`,
      );
    }
    const fields = readFields(init.headers);
    nodes.set(this, { type, fields, body: init.body, children, depth, count });
    this.type = type.value;
  }
}

function childrenOf(type: string, { body, parts }: MimePartInit): Node[] {
  const multipart = type.startsWith("multipart/");
  const fitting = multipart
    ? body === undefined && Array.isArray(parts) && parts.length > 0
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
  return (parts ?? []).map((part) => {
    const node = nodes.get(part);
    if (!node) throw wrongType('one of "parts"', part, "a MimePart");
    return node;
  });
}

/** The fields of the outermost part, which are those of the message. */
export function partFields(part: MimePart): readonly Field[] {
  return nodes.get(part)!.fields;
}

export function partEntity(part: MimePart, sources: Sources): Promise<Entity> {
  return toEntity({ ...nodes.get(part)!, fields: [] }, sources);
}

async function toEntity(node: Node, sources: Sources): Promise<Entity> {
  const { type, body } = node;
  const fields = node.fields.filter((field) => !isBlind(field))
    .map((field) => field.text).join("");
  if (!isAscii(fields)) {
    throw new SyntaxError(
      `Cannot use ${
        quote(fields)
      } inside a multipart: only the message's own header can hold an address that is not ASCII`,
    );
  }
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
    return multipartEntity(typeField({ ...type, parameters }), parts, fields);
  }
  if (typeof body === "string" && type.value.startsWith("text/")) {
    return textEntity(textType(type), body, fields);
  }
  const source = sources.fromContent(`the ${type.value} part`, body);
  return await sourceEntity(type, source, fields);
}
