import type { Message } from "../mime/input/message.ts";
import type { Session } from "../protocol/session.ts";
import type { Rejection } from "../protocol/transaction.ts";

/** What a server made of a message. */
export interface SendResult {
  /** Whether the server took the message. If not, no one gets it. */
  readonly sent: boolean;
  /** The recipients for whom the server took it. Empty unless `sent`. */
  readonly accepted: string[];
  /** The recipients whom the server refused. */
  readonly rejected: Rejection[];
  /** The Message-ID, with its angle brackets. */
  readonly messageId: string;
  /** The one of `servers` that answered. */
  readonly server: string;
  /** The port at which it answered. */
  readonly port: number;
  /** Whether the connection had TLS. */
  readonly secure: boolean;
  /** The SASL mechanism of the login, if there was one. */
  readonly mechanism: string | undefined;
  /** The text with which the server took the message, often holding its queue ID. */
  readonly response: string | undefined;
  /** How often a server was tried: 1, and one more for each reconnection, failover and retry. */
  readonly attempts: number;
  /** Nothing was sent: this is the result of an earlier call with the same `idempotencyKey`. */
  readonly replayed: boolean;
}

/** What `verify` found. */
export interface VerifyResult {
  /** The one of `servers` that answered. */
  readonly server: string;
  /** The port at which it answered. */
  readonly port: number;
  /** Whether the connection has TLS. */
  readonly secure: boolean;
  /** The SASL mechanism of the login, if there was one. */
  readonly mechanism: string | undefined;
  /** What the server offers, in upper case, such as `PIPELINING` and `SIZE 10240000`. */
  readonly extensions: string[];
}

/** What became of one message of `sendAll`: a result, or what `send` would have thrown. */
export type SendOutcome<T extends Message = Message> =
  | SendResult & { readonly message: T; readonly error?: undefined }
  | { readonly sent: false; readonly message: T; readonly error: Error };

export function sendResult(
  { endpoint, connection, mechanism }: Session,
  { accepted, rejected, messageId, response, attempts }: Omit<
    SendResult,
    "sent" | "replayed" | keyof VerifyResult
  >,
): SendResult {
  return {
    sent: accepted.length > 0,
    accepted,
    rejected,
    messageId,
    server: endpoint.host,
    port: endpoint.port,
    secure: connection.secure,
    mechanism,
    response,
    attempts,
    replayed: false,
  };
}

export function verifyResult(
  { endpoint, connection, mechanism, extensions }: Session,
): VerifyResult {
  return {
    server: endpoint.host,
    port: endpoint.port,
    secure: connection.secure,
    mechanism,
    extensions: [...extensions].map((entry) => entry.flat().join(" ")),
  };
}
