import type { Rejection } from "../protocol/transaction.ts";

/** The facts that a {@linkcode SmtpError} carries. */
export interface SmtpErrorOptions extends ErrorOptions {
  /** The server's reply code. */
  code?: number | undefined;
  /** The server's enhanced status code. */
  enhancedCode?: string | undefined;
  /**
   * Whether sending again later is safe and may work.
   * @default {false}
   */
  retryable?: boolean | undefined;
  /**
   * Whether the server may have accepted the message.
   * @default {false}
   */
  maybeSent?: boolean | undefined;
  /**
   * The recipients who are known to have the message.
   * @default {[]}
   */
  accepted?: readonly string[] | undefined;
  /**
   * The recipients who had been refused.
   * @default {[]}
   */
  rejected?: readonly Rejection[] | undefined;
  /** The Message-ID, with its angle brackets. */
  messageId?: string | undefined;
  /**
   * How often a server was tried.
   * @default {0}
   */
  attempts?: number | undefined;
}

/**
 * A send that failed at a server, or on the way to one. Unless `maybeSent` is
 * set, only those in `accepted` got the message.
 *
 * @example Tell a permanent failure from a temporary one
 * ```ts
 * import { sendMessage, SmtpError } from "@telex/telex/smtp";
 * import { TestServer } from "@telex/telex/smtp/testing";
 * import assert from "node:assert/strict";
 *
 * await using server = await TestServer.start({ username: "jo", password: "right" });
 * const error = await sendMessage(
 *   { from: "jo@example.com", to: "kim@example.com", text: "Hello" },
 *   { ...server.options, password: "wrong" },
 * ).catch((error) => error);
 *
 * assert(error instanceof SmtpError);
 * assert.equal(error.code, 535);
 * assert.equal(error.retryable, false);
 * ```
 */
export class SmtpError extends Error {
  /** The reply code, such as 535, if a reply was the cause. */
  readonly code: number | undefined;
  /** The enhanced status code, such as `5.7.8`, if the server gave one. */
  readonly enhancedCode: string | undefined;
  /** Sending again later may work, and is safe: no one got the message, or its `idempotencyKey` records who did. */
  readonly retryable: boolean;
  /**
   * The whole message was sent and no reply is known, so sending again may
   * deliver it twice.
   */
  readonly maybeSent: boolean;
  /**
   * Who has the message. It is empty unless the server's limit split the
   * recipients into several transactions, and a later one failed.
   *
   * `retryable` is then false: send again only to those who are in neither
   * `accepted` nor `rejected`, as `retries` does. With `maybeSent`, some of
   * those may have the message too. With an `idempotencyKey`, a temporary
   * failure stays `retryable`, as sending again reaches only the others.
   */
  readonly accepted: string[];
  /** Whom the server had refused when the error came. */
  readonly rejected: Rejection[];
  /** The Message-ID to look for in a server's log. A message that was never encoded has none. */
  readonly messageId: string | undefined;
  /** How often a server was tried. It is 0 if all were known to be down, or the client was closed first. */
  readonly attempts: number;

  /**
   * Makes an error, as your own tests may want to.
   *
   * @param message What failed, and why.
   * @param options The codes, and what a caller may do next.
   */
  constructor(message: string, options: SmtpErrorOptions = {}) {
    super(message, options.cause === undefined ? {} : { cause: options.cause });
    this.name = "SmtpError";
    this.code = options.code;
    this.enhancedCode = options.enhancedCode;
    this.retryable = options.retryable ?? false;
    this.maybeSent = options.maybeSent ?? false;
    this.accepted = [...options.accepted ?? []];
    this.rejected = [...options.rejected ?? []];
    this.messageId = options.messageId;
    this.attempts = options.attempts ?? 0;
  }
}
