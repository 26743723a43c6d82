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
 * Refused recipients are a result, not an error. Bad input rejects with a
 * `TypeError`, `RangeError` or `SyntaxError` before connecting, an abort with
 * the signal's reason, and all else with an `SmtpError`. So does an abort once
 * the whole message has left, with `maybeSent` set.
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
 * @param message Its ingredients, a `MimePart`, or `{ raw }`.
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
