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
}

/**
 * A send that failed at a server, or on the way to one. Unless `maybeSent` is
 * set, no one got the message.
 *
 * @example Tell a lasting failure from a passing one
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
  /** The message was not sent, and sending it again later may work. */
  readonly retryable: boolean;
  /** The end of the data left and no verdict came, so sending again may deliver it twice. */
  readonly maybeSent: boolean;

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
  }
}
