import type { DkimOptions } from "../dkim/key.ts";
import type { Message } from "../mime/input/message.ts";
import type { Addresses, MessageHeaders } from "../mime/message.ts";
import type { DsnOptions } from "../protocol/commands.ts";
import type { Connect } from "../protocol/dial.ts";
import type { TlsPolicy } from "../protocol/session.ts";
import type { Progress } from "../protocol/upload.ts";
import type { SaslMechanism } from "../sasl/mechanism.ts";

/**
 * Keeps a text for each `idempotencyKey`. All senders that may get the same key share
 * one. `./smtp/idempotency` has stores for Deno KV and PostgreSQL.
 */
export interface IdempotencyStore {
  /** Gives the latest text under `key`, or null or `undefined` if there is none. */
  get(
    key: string,
  ): Promise<string | null | undefined> | string | null | undefined;
  /**
   * In one atomic step, puts `text` under `key` if that holds `expected`, which is
   * `undefined` for none. Gives whether it did, once the write would outlast a crash.
   */
  compareAndSet(
    key: string,
    expected: string | undefined,
    text: string,
  ): Promise<boolean> | boolean;
}

/**
 * The options that may differ from one message to the next. Null counts as absent.
 *
 * @typeParam T The type of the messages.
 */
export interface MessageOptions<T extends Message = Message> {
  /**
   * The envelope sender, to whom bounces go. `""` is the null sender.
   * @default {`From`}
   */
  originator?: Addresses | null | undefined;
  /**
   * The envelope recipients.
   * @default {`To`, `Cc` and `Bcc`}
   */
  recipients?: Addresses | null | undefined;
  /** Further header fields. They count for the envelope. */
  headers?: MessageHeaders | null | undefined;
  /**
   * Takes the envelope from the headers inside a `MimePart` or raw message too.
   * @default {false}
   */
  readHeaders?: boolean | null | undefined;
  /**
   * Sends if any recipient is accepted, instead of only if all are.
   * @default {false}
   */
  atLeastOne?: boolean | null | undefined;
  /** Signs the message, with one key or several. */
  dkim?:
    | DkimOptions
    | readonly (DkimOptions | null | undefined)[]
    | null
    | undefined;
  /** Asks for delivery status notifications. */
  dsn?: DsnOptions | null | undefined;
  /**
   * Asks that every later hop use TLS too (REQUIRETLS). For the first hop, see `useTls`.
   * @default {false}
   */
  requireTls?: boolean | null | undefined;
  /**
   * How often to try again after a temporary refusal or failure.
   * @default {0}
   */
  retries?: number | null | undefined;
  /**
   * The pause before the first retry, in milliseconds. It doubles each time.
   * @default {1000}
   */
  retryDelay?: number | null | undefined;
  /**
   * Up to 256 characters that name this one mail, such as `invoice/1042`, so that it
   * goes at most once however often it is sent. For `sendAll` or a whole client, pass a
   * function that gives each message's key. It needs an `idempotencyStore`.
   */
  idempotencyKey?: string | ((message: T) => string) | null | undefined;
  /** Is told how many bytes have been sent. What it throws is ignored. */
  onProgress?: ((progress: Progress) => void) | null | undefined;
  /** Stops the send. */
  signal?: AbortSignal | null | undefined;
}

/** The options of {@linkcode sendMessage}. */
export interface SendOptions extends MessageOptions {
  /** Server, port, TLS and login as `smtp://` or `smtps://user:password@host:port`. Other options win. */
  url?: string | URL | null | undefined;
  /**
   * Host names or IP addresses, tried in order.
   * @default {"localhost"}
   */
  servers?: string | readonly (string | null | undefined)[] | null | undefined;
  /**
   * One port for all servers, or one for each.
   * @default {25, or 465 if `useTls` is "implicit"}
   */
  ports?:
    | number
    | string
    | readonly (number | string | null | undefined)[]
    | null
    | undefined;
  /**
   * The name given in EHLO.
   * @default {"localhost" if a server is, else the host name if it has a dot, else the local address}
   */
  client?: string | null | undefined;
  /**
   * Asks a server that offers `XQUE` to queue the message instead of delivering at once.
   * @default {false}
   */
  queue?: boolean | null | undefined;
  /**
   * `true` uses STARTTLS where it is offered and `"require"` insists on it; both
   * mean TLS from the start on port 465, as `"implicit"` does on any port.
   * @default {true}
   */
  useTls?: boolean | "require" | "implicit" | null | undefined;
  /**
   * Is asked when STARTTLS fails and `useTls` is `true`.
   * @default {answers "secure"}
   */
  tlsPolicy?: TlsPolicy | null | undefined;
  /**
   * The name that the server's certificate must have.
   * @default {the name in `servers`}
   */
  serverName?: string | null | undefined;
  /**
   * Opens each connection, for a proxy or a tunnel. TLS runs over it.
   * @default {`Deno.connect`}
   */
  connect?: Connect | null | undefined;
  /** Further trusted root certificates, in PEM form. */
  caCerts?: string | readonly (string | null | undefined)[] | null | undefined;
  /** A client certificate chain in PEM form. Deno supports it with implicit TLS only. */
  cert?: string | null | undefined;
  /** The private key of `cert`, in PEM form. */
  key?: string | null | undefined;
  /** The name to log in with. */
  username?: string | null | undefined;
  /** The password to log in with. */
  password?: string | null | undefined;
  /** An OAuth 2 token, or a function that gives a current one for each login. */
  accessToken?: string | (() => string | Promise<string>) | null | undefined;
  /**
   * The SASL mechanisms to try, in order: names, or your own.
   * @default {all that fit the credentials, strongest first}
   */
  mechanisms?:
    | readonly (string | SaslMechanism | null | undefined)[]
    | null
    | undefined;
  /**
   * The longest wait without progress, in milliseconds.
   * @default {60000}
   */
  timeout?: number | null | undefined;
  /**
   * The longest wait for the reply to the end of the data, in milliseconds.
   * @default {10 minutes, or `timeout` if that is longer, or under a minute}
   */
  dataTimeout?: number | null | undefined;
  /**
   * What is sent without waiting for replies, where the server offers PIPELINING:
   * one message's commands (`"envelope"`), also the next envelope behind the data
   * (`"messages"`), or nothing. `"auto"` is `"messages"` for Postfix and Exim,
   * and `"envelope"` for others.
   * @default {"auto"}
   */
  pipelining?: "auto" | "messages" | "envelope" | false | null | undefined;
  /** Records what became of each `idempotencyKey`. A call to it may take `timeout`. */
  idempotencyStore?: IdempotencyStore | null | undefined;
  /** Gets each line of the dialogue, without secrets or content. What it throws is ignored. */
  log?: ((line: string) => void) | null | undefined;
}

/** The options of {@linkcode SmtpClient}. */
export interface SmtpClientOptions extends SendOptions {
  /**
   * The most connections open at once.
   * @default {5}
   */
  maxConnections?: number | null | undefined;
  /**
   * The most messages sent on one connection.
   * @default {Infinity}
   */
  maxMessages?: number | null | undefined;
  /**
   * How long an unused connection is kept, in milliseconds.
   * @default {30000}
   */
  idleTimeout?: number | null | undefined;
  /**
   * The most transactions that a server gets in a second, evenly spaced. Every
   * attempt counts. It may be a fraction.
   * @default {Infinity}
   */
  rateLimit?: number | null | undefined;
}

/** The options of {@linkcode SmtpClient.close}. */
export interface CloseOptions {
  /**
   * Ends the draining. Transactions that have begun still finish. All other messages,
   * those that wait for a retry too, reject with an `SmtpError` that is `retryable`,
   * unless some of their recipients have them already and no key records that.
   */
  signal?: AbortSignal | null | undefined;
}
