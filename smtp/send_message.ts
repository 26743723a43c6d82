/**
 * Sending one message over a connection of its own.
 *
 * @module
 */

import { Pool } from "./delivery/pool.ts";
import { resolveSettings, SEND_OPTIONS } from "./settings/client_settings.ts";
import type { Message } from "./mime/input/message.ts";
import type { SendOptions } from "./options.ts";
import type { SendResult } from "./result.ts";

/**
 * Sends one message over a connection of its own.
 *
 * Refused recipients are a result, not an error, so check `sent`. Otherwise it
 * rejects:
 *
 * - with a `TypeError`, `RangeError` or `SyntaxError` for bad input, before
 *   connecting;
 * - with the signal's reason for an abort, as long as no one can have the
 *   message;
 * - with an `SmtpError` for all else.
 *
 * If the server limits the recipients of a message, by `452 4.5.3` or by
 * `LIMITS` (RFC 9422), the message goes in several transactions, and each
 * recipient gets one copy. Without `atLeastOne`, every address is checked
 * before any data is sent. A stream in such a message is held in memory. A
 * recipient who is refused after others have the message is in `rejected`, and
 * `sent` is true.
 *
 * @example Send text and HTML
 * ```ts
 * import { sendMessage } from "@telex/telex/smtp";
 * import { TestServer } from "@telex/telex/smtp/testing";
 * import assert from "node:assert/strict";
 *
 * await using server = await TestServer.start();
 * const result = await sendMessage({
 *   from: "Jo Roe <jo@example.com>",
 *   to: "kim@example.com",
 *   subject: "Grüße",
 *   text: "Hello",
 *   html: "<p>Hello</p>",
 * }, server.options);
 *
 * assert.deepEqual(result.accepted, ["kim@example.com"]);
 * ```
 *
 * @param message A plain object, a `MimePart`, or `{ raw }`.
 * @param options The servers, the login and the envelope.
 * @returns Whether it was sent, and whom the server accepted and refused.
 */
export async function sendMessage(
  message: Message,
  options?: SendOptions | null,
): Promise<SendResult> {
  const pool = new Pool(resolveSettings(options, SEND_OPTIONS));
  try {
    return await pool.send(message, pool.settings.messages);
  } finally {
    await pool.close();
  }
}
