/**
 * A real SMTP server on loopback, for testing code that sends mail. It keeps
 * what it gets and can never pass it on. It needs `--allow-net=127.0.0.1`.
 *
 * ```ts
 * import { sendMessage } from "@telex/telex/smtp";
 * import { TestServer } from "@telex/telex/smtp/testing";
 * import assert from "node:assert/strict";
 *
 * await using server = await TestServer.start({
 *   username: "ada",
 *   password: "secret",
 * });
 * await sendMessage(
 *   { from: "ada@a.test", to: "bo@b.test", subject: "Grüße", text: "Hello" },
 *   server.options,
 * );
 * assert.equal(server.messages[0]?.subject, "Grüße");
 * ```
 *
 * @module
 */

import {
  type Certificates,
  createCertificates,
} from "./server/certificates.ts";
import { Link, LOOPBACK } from "./server/link.ts";
import { Mailbox } from "./server/mailbox.ts";
import {
  cannotStart,
  type Settings,
  type TestServerOptions,
  toSettings,
} from "./server/options.ts";
import type {
  ReceivedAttachment,
  ReceivedMessage,
} from "./server/received_message.ts";
import type { ReplyContext } from "./server/reply.ts";
import { type Host, Session } from "./server/session.ts";

export type {
  ReceivedAttachment,
  ReceivedMessage,
  ReplyContext,
  TestServerOptions,
};

/**
 * An SMTP server on 127.0.0.1, with a certificate made at its start. Unless
 * `strict` is false, it refuses what it did not offer, bare CR or LF, and lines
 * over 998 bytes.
 *
 * @example Usage
 * ```ts
 * import { sendMessage } from "@telex/telex/smtp";
 * import { TestServer } from "@telex/telex/smtp/testing";
 * import assert from "node:assert/strict";
 *
 * await using server = await TestServer.start({
 *   refuse: (address) => address === "gone@b.test",
 * });
 * const result = await sendMessage(
 *   { from: "ada@a.test", to: "gone@b.test", text: "Hello" },
 *   server.options,
 * );
 * assert.equal(result.rejected[0]?.code, 550);
 * assert.deepEqual(server.messages, []);
 * ```
 */
export class TestServer implements AsyncDisposable {
  /** The port that it listens on. */
  readonly port: number;

  /** The options by which `sendMessage` reaches it, trusts it and logs in. */
  readonly options: {
    readonly servers: string;
    readonly ports: number;
    readonly useTls: boolean | "implicit";
    readonly caCerts: string[];
    readonly username?: string;
    readonly password?: string;
    readonly accessToken?: string;
  };

  /** The messages it accepted, oldest first. Remove any you are done with. */
  readonly messages: ReceivedMessage[];

  readonly #listener: Deno.TcpListener;
  readonly #host: Host;
  readonly #mailbox = new Mailbox();
  readonly #sessions = new Map<Link, Promise<void>>();
  readonly #accepting: Promise<void>;
  #failure: { error: unknown } | undefined;
  #closed = false;

  private constructor(settings: Settings, certificates: Certificates) {
    const { tls, account } = settings;
    this.#listener = listen(settings.port);
    this.#host = { settings, certificates, keep: (mail) => this.#keep(mail) };
    this.messages = this.#mailbox.messages;
    this.port = this.#listener.addr.port;
    this.options = {
      servers: LOOPBACK,
      ports: this.port,
      useTls: tls === "starttls" ? true : tls,
      caCerts: [certificates.ca],
      // A token alone is good for any user, and a client must name one.
      ...account.accessToken !== undefined && { username: "user" },
      ...Object.fromEntries(
        Object.entries(account).filter(([, value]) => value !== undefined),
      ),
    };
    this.#accepting = this.#watch(() => this.#accept());
  }

  /**
   * Starts a server.
   *
   * @example Usage
   * ```ts
   * import { TestServer } from "@telex/telex/smtp/testing";
   * import assert from "node:assert/strict";
   *
   * await using server = await TestServer.start({ tls: "implicit" });
   * assert.equal(server.options.useTls, "implicit");
   * ```
   *
   * @param options What it offers, requires and refuses.
   * @returns The server, listening.
   */
  static async start(options: TestServerOptions = {}): Promise<TestServer> {
    return new TestServer(toSettings(options), await createCertificates());
  }

  /**
   * Waits for mail. Each message is given once, oldest first, also if it
   * arrived before the call. It stays in `messages`.
   *
   * @example Usage
   * ```ts
   * import { sendMessage } from "@telex/telex/smtp";
   * import { TestServer } from "@telex/telex/smtp/testing";
   * import assert from "node:assert/strict";
   *
   * await using server = await TestServer.start();
   * const sending = sendMessage(
   *   { from: "ada@a.test", to: "bo@b.test", subject: "Hi", text: "Hello" },
   *   server.options,
   * );
   * assert.equal((await server.nextMessage()).subject, "Hi");
   * await sending;
   * ```
   *
   * @param options A `signal` that ends the wait.
   * @returns The message. Rejects if the signal aborts or the server closes
   * before there is one.
   */
  nextMessage(
    options: { signal?: AbortSignal | undefined } = {},
  ): Promise<ReceivedMessage> {
    return this.#mailbox.next(options.signal);
  }

  /**
   * Stops listening and cuts every open session. The messages stay.
   *
   * @example Usage
   * ```ts
   * import { sendMessage } from "@telex/telex/smtp";
   * import { TestServer } from "@telex/telex/smtp/testing";
   * import assert from "node:assert/strict";
   *
   * const server = await TestServer.start();
   * await sendMessage({ to: "kim@example.com", text: "Hi" }, server.options);
   * await server.close();
   * assert.equal(server.messages.length, 1);
   * ```
   *
   * @returns A promise that rejects with the first error that `refuse`,
   * `reply` or `onMessage` threw, so that an assertion in one of them fails
   * its test.
   */
  async close(): Promise<void> {
    if (!this.#closed) this.#listener.close();
    this.#closed = true;
    this.#mailbox.close();
    await this.#accepting;
    for (const link of this.#sessions.keys()) link.destroy();
    await Promise.all(this.#sessions.values());
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) throw failure.error;
  }

  /**
   * Closes the server at the end of an `await using` block.
   *
   * @returns The same as {@linkcode TestServer.close}.
   */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #accept(): Promise<void> {
    let connections = 0;
    for await (const conn of this.#listener) {
      const link = new Link(conn);
      const session = this.#watch(() =>
        new Session(link, this.#host, connections++).run()
      );
      this.#sessions.set(link, session);
      session.then(() => this.#sessions.delete(link));
    }
  }

  #keep(message: ReceivedMessage): void {
    this.#mailbox.add(message);
    this.#watch(() => this.#host.settings.onMessage(message));
  }

  /** Runs background work, and saves its error for `close`. */
  async #watch(work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.#failure ??= { error };
    }
  }
}

function listen(port: number): Deno.TcpListener {
  try {
    return Deno.listen({ hostname: LOOPBACK, port });
  } catch (cause) {
    if (!(cause instanceof Deno.errors.AddrInUse)) throw cause;
    throw new Deno.errors.AddrInUse(
      cannotStart(`port ${port} is in use, set "port" to 0 for a free one`),
      { cause },
    );
  }
}
