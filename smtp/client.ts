/**
 * Sending many messages over a pool of connections.
 *
 * @module
 */

import { inOrder } from "./delivery/in_order.ts";
import {
  MESSAGE_OPTIONS,
  type MessageSettings,
  messageSettings,
} from "./settings/message_settings.ts";
import { closedError, Pool } from "./delivery/pool.ts";
import {
  CLIENT_OPTIONS,
  closeSignal,
  resolveSettings,
} from "./settings/client_settings.ts";
import {
  checkKeyHasStore,
  checkKeyVaries,
} from "./settings/idempotency_key.ts";
import { reasonOf } from "./shared/check.ts";
import { isPresent, readShape } from "./shared/shape.ts";
import type { Message } from "./mime/input/message.ts";
import type {
  CloseOptions,
  MessageOptions,
  SmtpClientOptions,
} from "./options.ts";
import type { SendOutcome, SendResult, VerifyResult } from "./result.ts";

/** Messages under way for each connection: enough that the next envelope is always ready. */
const READ_AHEAD = 4;

/** The least under way with DKIM or keys, so that signatures and look-ups are done in time. */
const LONG_READ_AHEAD = 16;

/**
 * Sends many messages over a pool of connections, which it opens as needed.
 * Idle connections do not keep the process alive.
 *
 * It keeps a record of each server, so that a fault costs few messages and few
 * logins.
 *
 * **Pauses.** After a new connection fails, no other is opened for 0, 0.5, 1,
 * 2, 4 and then 8 seconds, by the number of failures in a row. One connection
 * then probes the server, and a success ends the pauses. Connections that fail
 * together count once, unless a server that has never been up refuses each of
 * them. If connecting, TLS or the login times out or is refused permanently,
 * the pause starts at 8 seconds. A failure at RCPT or later may be the
 * message's own, so its pause is at most 2 seconds, unless the reply is clearly
 * about the client.
 *
 * | During a pause | Messages |
 * | --- | --- |
 * | Open connections still work | Use those |
 * | A later server works | Go there, and return once a probe succeeds |
 * | The pause is up to 2 seconds, as in a restart | Wait |
 * | The pause is longer, so the server is down | Fail with its last error, no faster than `rateLimit`, or wait for their retry |
 *
 * A probe of a server that does not answer holds a connection, and the process,
 * for up to `timeout`, or until `close()`. If that was the last free
 * connection, the next probe waits four times as long.
 *
 * **Throttling.** A temporary refusal about the sending rate, such as Amazon
 * SES's `454 Throttling`, pauses open connections too. The rate then falls to
 * three quarters of what the server was accepting, doubles within 10 seconds,
 * and is no longer reduced after 30 seconds. The refused message needs
 * `retries`.
 *
 * **Limits.** A limit that a refusal shows holds for 30 seconds: on
 * connections, on messages in a session, or on recipients of a message. One
 * that `LIMITS` announces always holds.
 *
 * **Old connections.** A refusal on a connection that has been used before may
 * be the fault of that connection, so the message is tried on a new one. That
 * applies to 530, 503, a reply about a login or relaying, a temporary refusal,
 * and the third refusal in a row, but not to a reply about a mailbox or
 * greylisting. If the new connection gets the same refusal, Telex takes it as
 * the server's answer for 5 seconds.
 *
 * @example Send a few messages at once
 * ```ts
 * import { SmtpClient } from "@telex/telex/smtp";
 * import { TestServer } from "@telex/telex/smtp/testing";
 * import assert from "node:assert/strict";
 *
 * await using server = await TestServer.start();
 * await using client = new SmtpClient({ ...server.options, maxConnections: 2 });
 *
 * await Promise.all(["ann", "bob", "cy"].map((name) =>
 *   client.send({ from: "jo@example.com", to: `${name}@example.com`, text: "Hi" })
 * ));
 * assert.equal(server.messages.length, 3);
 * ```
 */
export class SmtpClient implements AsyncDisposable {
  #pool: Pool;
  #defaults: MessageSettings;
  #window: number;
  #closed = new AbortController();

  /**
   * Checks the options. Nothing connects until it is needed.
   *
   * @param options Those of `sendMessage`, and the limits of the pool.
   */
  constructor(options?: SmtpClientOptions | null) {
    const settings = resolveSettings(options, CLIENT_OPTIONS);
    checkKeyVaries(settings.messages.idempotencyKey);
    this.#pool = new Pool(settings);
    this.#defaults = settings.messages;
    this.#window = Math.min(settings.maxConnections, 256) * READ_AHEAD;
  }

  /**
   * Connects, starts TLS and logs in, and keeps the connection for the next
   * send. It sends no mail. It tries a server even if that is known to be down.
   *
   * @example Check the settings at start-up
   * ```ts
   * import { SmtpClient } from "@telex/telex/smtp";
   * import { TestServer } from "@telex/telex/smtp/testing";
   * import assert from "node:assert/strict";
   *
   * await using server = await TestServer.start({ username: "jo", password: "right" });
   * await using client = new SmtpClient({ ...server.options, password: "wrong" });
   * await assert.rejects(client.verify(), { code: 535 });
   * ```
   *
   * @returns What it found. It rejects with an `SmtpError` if no server can be used.
   */
  verify(): Promise<VerifyResult> {
    return this.#pool.verify();
  }

  /**
   * Sends a message, with the result and the errors of `sendMessage`. Calls
   * that overlap share connections and round trips.
   *
   * You may change the message object as soon as this returns. Its files and
   * bytes are read shortly before each attempt, so leave those as they are
   * until the send has ended.
   *
   * @param message A plain object, a `MimePart`, or `{ raw }`.
   * @param overrides Options for this message alone.
   * @returns Whether it was sent, and whom the server accepted and refused.
   */
  send(
    message: Message,
    overrides?: MessageOptions | null,
  ): Promise<SendResult> {
    // An async method would cost each waiting message a second promise and a frame.
    try {
      return this.#pool.send(message, this.#settingsWith(overrides));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * Sends every message, and yields an outcome for each, in order. A failure is
   * an outcome and does not end the run, also for a malformed message.
   *
   * It reads four messages ahead for each connection, and at least 16 with
   * `dkim` or `idempotencyKey`. While one message waits for a retry, up to
   * 1,000 behind it are sent.
   *
   * If you leave the loop early, the messages already read are still sent, with
   * no outcome. An item that an async source yields only afterwards is not
   * sent. To stop and still get every outcome, abort a `signal`: the loop
   * yields them and then throws.
   *
   * @example Send to a list, and keep the failures
   * ```ts
   * import { SmtpClient } from "@telex/telex/smtp";
   * import { TestServer } from "@telex/telex/smtp/testing";
   * import assert from "node:assert/strict";
   *
   * await using server = await TestServer.start();
   * await using client = new SmtpClient(server.options);
   * const letters = ["ann@example.com", "bob at example.com"]
   *   .map((to) => ({ from: "jo@example.com", to, text: "Hi" }));
   *
   * const failed = [];
   * for await (const outcome of client.sendAll(letters)) {
   *   if (!outcome.sent) failed.push(outcome.message.to);
   * }
   * assert.deepEqual(failed, ["bob at example.com"]);
   * ```
   *
   * @typeParam T The type of the messages, which each outcome hands back.
   * @param messages Any iterable, which may be asynchronous or endless.
   * @param overrides Options for these messages alone. `idempotencyKey` must be a function.
   * @returns The outcomes. After the last, it throws if an abort, `close` or `messages` cut the run short.
   */
  sendAll<T extends Message>(
    messages: Iterable<T> | AsyncIterable<T>,
    overrides?: MessageOptions<NoInfer<T>> | null,
  ): AsyncGenerator<SendOutcome<T>, void, undefined> {
    const settings = this.#settingsWith(overrides as MessageOptions);
    checkKeyVaries(settings.idempotencyKey);
    const send = async (
      message: T,
      onBackOff: () => void,
    ): Promise<SendOutcome<T>> => {
      try {
        const result = await this.#pool.send(message, settings, onBackOff);
        return Object.assign(result, { message });
      } catch (cause) {
        const error = cause instanceof Error
          ? cause
          : new Error(reasonOf(cause), { cause });
        return { sent: false, message, error };
      }
    };
    return inOrder(messages, {
      work: send,
      window: Math.max(
        this.#window,
        settings.dkim || settings.idempotencyKey ? LONG_READ_AHEAD : 0,
      ),
      signals: settings.signals,
      closed: this.#closed.signal,
      check: () => this.#pool.checkOpen(),
    });
  }

  /**
   * Takes no more messages, finishes those it has, retries included, and closes
   * its connections.
   *
   * @example Stop waiting for a server that is down
   * ```ts
   * import { SmtpClient } from "@telex/telex/smtp";
   * import { TestServer } from "@telex/telex/smtp/testing";
   * import assert from "node:assert/strict";
   *
   * await using server = await TestServer.start({ reply: () => "421 Busy" });
   * const client = new SmtpClient({ ...server.options, retries: 10 });
   * const sending = client.send({ from: "jo@example.com", to: "kim@example.com" });
   *
   * await Promise.all([
   *   client.close({ signal: AbortSignal.timeout(50) }),
   *   assert.rejects(sending, { retryable: true, maybeSent: false }),
   * ]);
   * ```
   *
   * @param options A signal that limits the wait.
   * @returns A promise that resolves when all is done, also after an abort.
   */
  async close(options?: CloseOptions | null): Promise<void> {
    await this.#pool.close(closeSignal(options));
    this.#closed.abort(closedError());
  }

  /**
   * Closes the client at the end of an `await using` block.
   *
   * @returns The promise of {@linkcode SmtpClient.close}.
   */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #settingsWith(overrides: MessageOptions | null | undefined): MessageSettings {
    if (!isPresent(overrides)) return this.#defaults;
    const options = readShape(overrides, MESSAGE_OPTIONS);
    checkKeyHasStore(options.idempotencyKey, this.#pool.settings.store);
    return messageSettings(options, this.#defaults);
  }
}
