/** What a mechanism is told when a login starts. */
export interface SaslContext {
  /** The `username` option, or `""`. */
  readonly username: string;
  /** The `password` option, or `""`. */
  readonly password: string;
  /** The server's name, as it stands in `servers`. */
  readonly host: string;
  /** The server's port. */
  readonly port: number;
}

/** The client's side of one login. Strings are sent as UTF-8; base64 is done for you. */
export interface SaslExchange {
  /** The first response, for a mechanism in which the client speaks first. */
  readonly initial?: string | Uint8Array | undefined;
  /** Text to keep out of errors and the log, should the server repeat it. */
  readonly secrets?: readonly string[] | undefined;
  /** Answers a challenge. Throwing ends the login, with no other mechanism tried. */
  respond(
    challenge: Uint8Array,
  ): string | Uint8Array | Promise<string | Uint8Array>;
  /** Called when the server reports success. Throw if it has not proved itself. */
  verify?(): void;
  /** Called when the server refuses, for detail to add to the error. */
  explain?(): string | undefined;
}

/**
 * A way to log in. Put your own in the `mechanisms` option.
 *
 * @example A mechanism that sends a key of its own
 * ```ts
 * import { type SaslMechanism, sendMessage } from "@telex/telex/smtp";
 * import { TestServer } from "@telex/telex/smtp/testing";
 *
 * await using server = await TestServer.start({ username: "jo", password: "key" });
 * const fromVault: SaslMechanism = {
 *   name: "PLAIN",
 *   start: () => ({ initial: "\0jo\0key", respond: () => "" }),
 * };
 * await sendMessage(
 *   { from: "jo@example.com", to: "kim@example.com", text: "Hello" },
 *   { ...server.options, password: undefined, mechanisms: [fromVault] },
 * );
 * ```
 */
export interface SaslMechanism {
  /** The name that servers list after `AUTH`. */
  readonly name: string;
  /** Begins a login. It is called once for each connection. */
  start(context: SaslContext): SaslExchange | Promise<SaslExchange>;
}
