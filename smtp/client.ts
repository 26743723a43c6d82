import { inOrder } from "./_in_order.ts";
import {
  MESSAGE_OPTIONS,
  type MessageSettings,
  messageSettings,
} from "./_message_settings.ts";
import { Pool } from "./_pool.ts";
import { CLIENT_OPTIONS, resolveSettings } from "./_settings.ts";
import { checkKeys, reasonOf } from "./mime/check.ts";
import type { Message } from "./mime/draft.ts";
import type { MessageOptions, SmtpClientOptions } from "./options.ts";
import type { SendOutcome, SendResult } from "./result.ts";

/** Messages under way for each connection: enough that the next envelope is always ready. */
const READ_AHEAD = 4;

/**
 * Sends many messages over a pool of connections, which it opens as needed.
 * Idle connections do not keep the process alive.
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

  /**
   * Checks the options. Nothing connects until it is needed.
   *
   * @param options Those of `sendMessage`, and the limits of the pool.
   */
  constructor(options: SmtpClientOptions = {}) {
    const settings = resolveSettings(options, CLIENT_OPTIONS);
    this.#pool = new Pool(settings);
    this.#defaults = messageSettings(options);
    this.#window = Math.min(settings.maxConnections, 256) * READ_AHEAD;
  }

  /**
   * Connects, secures and logs in, and keeps the connection for the next send.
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
   * @returns A promise that rejects with an `SmtpError` if no server can be used.
   */
  verify(): Promise<void> {
    return this.#pool.verify(this.#defaults);
  }

  /**
   * Sends a message, with the result and the errors of `sendMessage`. Calls that
   * overlap share connections and round trips.
   *
   * @param message Its ingredients, a `MimePart`, or `{ raw }`.
   * @param overrides Options for this message alone.
   * @returns Whether it was sent, and whom the server accepted and refused.
   */
  async send(
    message: Message,
    overrides?: MessageOptions,
  ): Promise<SendResult> {
    return await this.#pool.send(message, this.#settingsWith(overrides));
  }

  /**
   * Sends every message, reading only a few ahead, and yields an outcome for each,
   * in order. A failure is an outcome and does not end the run. If you leave the
   * loop early, the messages already read are still sent.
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
   * @param overrides Options for these messages alone.
   * @returns The outcomes. After the last, it throws if an abort, `close` or `messages` cut the run short.
   */
  sendAll<T extends Message>(
    messages: Iterable<T> | AsyncIterable<T>,
    overrides?: MessageOptions,
  ): AsyncGenerator<SendOutcome<T>, void, undefined> {
    const settings = this.#settingsWith(overrides);
    const send = (message: T): Promise<SendOutcome<T>> =>
      this.#pool.send(message, settings).then(
        (result) => Object.assign(result, { message }),
        (cause) => ({
          sent: false,
          message,
          error: cause instanceof Error
            ? cause
            : new Error(reasonOf(cause), { cause }),
        }),
      );
    return inOrder(messages, send, {
      window: this.#window,
      signals: settings.signals,
      check: () => this.#pool.checkOpen(),
    });
  }

  /**
   * Takes no more messages, finishes those it has, and closes its connections.
   *
   * @returns A promise that resolves when all is done. It never rejects.
   */
  close(): Promise<void> {
    return this.#pool.close();
  }

  /**
   * Closes the client at the end of an `await using` block.
   *
   * @returns The promise of {@linkcode SmtpClient.close}.
   */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #settingsWith(overrides: MessageOptions | undefined): MessageSettings {
    if (overrides === undefined) return this.#defaults;
    checkKeys("the options of one send", overrides, MESSAGE_OPTIONS);
    return messageSettings(overrides, this.#defaults);
  }
}
