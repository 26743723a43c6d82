/**
 * The bytes of a message, without sending it.
 *
 * @module
 */

import { messageSettings } from "./settings/message_settings.ts";
import { DEFAULT_TIMEOUT } from "./settings/client_settings.ts";
import { chunksOf, collect } from "./shared/bytes.ts";
import { makeDraft, makeOutline } from "./mime/draft.ts";
import { type Message, readMessage } from "./mime/input/message.ts";
import { readShape, type Shape } from "./shared/shape.ts";
import { Sources } from "./mime/source.ts";
import type { MessageOptions } from "./options.ts";
import { hostName, userAt } from "./protocol/identity.ts";

/** The options that change a message's bytes. */
export type RenderOptions = Pick<
  MessageOptions,
  "headers" | "originator" | "dkim"
>;

const OPTIONS: Shape<RenderOptions> = {
  name: "the options",
  keys: ["headers", "originator", "dkim"],
};

/**
 * Gives the bytes that sending a message would put on the wire, to save as an
 * `.eml` file, preview, or send later as `{ raw }`. They hold no `Bcc`.
 *
 * @example Preview a message
 * ```ts
 * import { renderMessage } from "@telex/telex/smtp";
 * import assert from "node:assert/strict";
 *
 * const bytes = await renderMessage({ from: "jo@example.com", subject: "Hello" });
 * assert.match(new TextDecoder().decode(bytes), /^Subject: Hello\r$/m);
 * ```
 *
 * @param message A plain object, a `MimePart`, or `{ raw }`.
 * @param options Further headers, and keys to sign with.
 * @returns The whole message, with CRLF line ends.
 */
export async function renderMessage(
  message: Message,
  options?: RenderOptions | null,
): Promise<ReturnType<Uint8Array["slice"]>> {
  const settings = messageSettings(readShape(options ?? {}, OPTIONS));
  const sources = new Sources(DEFAULT_TIMEOUT, settings.dkim !== undefined);
  try {
    const draft = await makeDraft(
      await makeOutline(readMessage(message), { settings, sources }),
    );
    const mail = await draft.write({
      eightBit: true,
      defaultSender: () => userAt(hostName() ?? "localhost"),
    });
    return await collect(chunksOf(mail.pieces));
  } finally {
    sources.release();
  }
}
