/**
 * The options of `sendMessage` and `SmtpClient`, and the types of their values.
 *
 * @module
 */

export type { DkimOptions } from "./dkim/key.ts";
export type { DsnOptions } from "./protocol/commands.ts";
export type { Connect } from "./protocol/dial.ts";
export type { TlsPolicy } from "./protocol/session.ts";
export type { Progress } from "./protocol/upload.ts";
export type {
  SaslContext,
  SaslExchange,
  SaslMechanism,
} from "./sasl/mechanism.ts";
export type {
  CloseOptions,
  IdempotencyStore,
  MessageOptions,
  SendOptions,
  SmtpClientOptions,
} from "./settings/options.ts";
