/**
 * An SMTP client with STARTTLS, SASL, DKIM and a connection pool.
 *
 * ```ts
 * import { sendMessage } from "@telex/telex/smtp";
 * import { TestServer } from "@telex/telex/smtp/testing";
 *
 * await using server = await TestServer.start();
 * const result = await sendMessage(
 *   { from: "jo@example.com", to: "kim@example.com", text: "Hello" },
 *   server.options,
 * );
 * if (!result.sent) console.error(result.rejected);
 * ```
 *
 * @module
 */

export { SmtpClient } from "./client.ts";
export { SmtpError, type SmtpErrorOptions } from "./error.ts";
export type { DkimOptions } from "./mime/dkim.ts";
export type { Message } from "./mime/draft.ts";
export type {
  Address,
  Addresses,
  Attachment,
  Content,
  MessageHeaders,
  PlainMessage,
  RawMessage,
} from "./mime/message.ts";
export { MimePart, type MimePartInit } from "./mime/mime_part.ts";
export type {
  MessageOptions,
  SendOptions,
  SmtpClientOptions,
} from "./options.ts";
export type { DsnOptions } from "./protocol/commands.ts";
export type { TlsPolicy } from "./protocol/session.ts";
export type { Rejection } from "./protocol/transaction.ts";
export type { Progress } from "./protocol/upload.ts";
export { renderMessage, type RenderOptions } from "./render_message.ts";
export type { SendOutcome, SendResult } from "./result.ts";
export type {
  SaslContext,
  SaslExchange,
  SaslMechanism,
} from "./sasl/mechanism.ts";
export { sendMessage } from "./send_message.ts";
