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
   * The envelope sender, to whom bounces go. `""` is the null sender. It takes
   * precedence over a message's `envelope` and its header.
   *
   * @default {`From`}
   */
  originator?: Addresses | null | undefined;
  /**
   * The envelope recipients. They take precedence over a message's `envelope`
   * and its header. A header with any `Resent-*` field gives the envelope by
   * those fields.
   *
   * @default {`To`, `Cc` and `Bcc`}
   */
  recipients?: Addresses | null | undefined;
  /**
   * Further header fields, for any kind of message. They count for the
   * envelope.
   *
   * Repeated fields are kept, with two exceptions:
   *
   * - Lists of recipients are joined into one field. So are `References` and
   *   the URLs of the `List-*` fields, except those inside a `MimePart` or raw
   *   message.
   * - If a field can appear only once, such as `Subject`, the order of priority
   *   is: a plain message, this option, a `MimePart` or raw message.
   */
  headers?: MessageHeaders | null | undefined;
  /**
   * Takes the envelope from the headers inside a `MimePart` or raw message too.
   * @default {false}
   */
  readHeaders?: boolean | null | undefined;
  /**
   * Sends to the accepted recipients even if others are refused. Without it,
   * one refused recipient means that no one gets the message.
   *
   * With `retries`, a message that reached no one is tried again for the
   * recipients who were deferred. One that reached some is not tried again, and
   * the others are in `rejected`.
   *
   * @default {false}
   */
  atLeastOne?: boolean | null | undefined;
  /**
   * Signs the message, with one key or several. Canonicalization is relaxed.
   *
   * Signed mail is 7-bit, so that no relay has a reason to convert it. The body
   * of `{ raw }` stays as it is: with 8-bit bytes, it loses its signature at a
   * relay that converts it.
   *
   * The body is read twice, and the send fails if it changed in between. A
   * stream cannot be read twice, so it is held in memory.
   */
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
   * How often to try again after a temporary failure: a 4xx reply, no
   * connection, no token for now, or an `idempotencyStore` that is down. Each
   * retry uses a new connection. If every server is down, it also waits until
   * one may be tried again.
   *
   * @default {0}
   */
  retries?: number | null | undefined;
  /**
   * The pause before the first retry, in milliseconds. It doubles each time, up
   * to 10 minutes.
   *
   * @default {1000}
   */
  retryDelay?: number | null | undefined;
  /**
   * A name of 1 to 256 characters for this one mail, such as `invoice/1042`.
   * The mail then goes at most once, however often it is sent. For `sendAll` or
   * a whole client, pass a function that gives each message's key. It needs an
   * `idempotencyStore`.
   *
   * A mail that `atLeastOne` sent to some counts as sent: use a new key for
   * those in `rejected`. A replay reads no attached file, and closes the
   * message's streams.
   */
  idempotencyKey?: string | ((message: T) => string) | null | undefined;
  /**
   * Is told how many bytes have been sent. The total is unknown for a stream.
   * What it throws is ignored.
   */
  onProgress?: ((progress: Progress) => void) | null | undefined;
  /** Stops the send. */
  signal?: AbortSignal | null | undefined;
}

/** The options of {@linkcode sendMessage}. An unknown option is an error. */
export interface SendOptions extends MessageOptions {
  /**
   * Server, port, TLS and login, as `smtp://user:password@host:port` or
   * `smtps://…`. It is percent-encoded, and may end in
   * `?useTls=require&client=name`. Other options take precedence over it.
   *
   * If it is `undefined`, the defaults apply and mail goes to `localhost:25`.
   * An empty string is an error, so `Deno.env.get("SMTP_URL") ?? ""` reports a
   * variable that is not set.
   */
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
   * The name given in EHLO. The host name is read only with
   * `--allow-sys=hostname`.
   *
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
  /**
   * A client certificate chain in PEM form. Deno presents it only with implicit
   * TLS, and not with `connect` or `serverName`.
   */
  cert?: string | null | undefined;
  /** The private key of `cert`, in PEM form. */
  key?: string | null | undefined;
  /** The name to log in with. */
  username?: string | null | undefined;
  /** The password to log in with. */
  password?: string | null | undefined;
  /**
   * An OAuth 2 token, or a function that gives a current one for each login. If
   * the server refuses a token, the function is called once more, and a
   * different token gets one more try.
   */
  accessToken?: string | (() => string | Promise<string>) | null | undefined;
  /**
   * The SASL mechanisms to try, in order: names, or your own. Only those that
   * the server offers are tried. If the server hangs up after refusing one,
   * Telex reconnects once for the others, PLAIN first. A client tries the one
   * that last worked first.
   *
   * @default {all that fit the credentials, strongest first}
   */
  mechanisms?:
    | readonly (string | SaslMechanism | null | undefined)[]
    | null
    | undefined;
  /**
   * The longest wait without progress, in milliseconds. A reply that arrives
   * while your code blocks the event loop is still read.
   *
   * @default {60000}
   */
  timeout?: number | null | undefined;
  /**
   * The longest wait for the reply to the end of the data, in milliseconds.
   * Keep it long: the server may be scanning the message, and giving up leaves
   * the message `maybeSent`.
   *
   * @default {10 minutes; but `timeout` if that is under 1 minute or over 10}
   */
  dataTimeout?: number | null | undefined;
  /**
   * What is sent without waiting for replies, where the server offers
   * PIPELINING.
   *
   * | Value | What is sent together | Round trips for a message |
   * | --- | --- | --- |
   * | `"messages"` | The end of the data, and the next message's envelope | 1 |
   * | `"envelope"` | One message's MAIL, RCPT and DATA | 2 |
   * | `false` | Nothing | 2, and one for each RCPT and for DATA |
   *
   * `"auto"` is `"messages"` if the greeting names Postfix or Exim, until that
   * server objects or leaves a message in doubt. Otherwise it is `"envelope"`.
   * Haraka refuses `"messages"`, and Dovecot 2.3 crashes on it and leaves the
   * message in doubt.
   *
   * A message always goes by DATA. BDAT (CHUNKING) saves no round trip, and
   * fails behind some proxies.
   *
   * @default {"auto"}
   */
  pipelining?: "auto" | "messages" | "envelope" | false | null | undefined;
  /**
   * Records what became of each `idempotencyKey`. A message costs one read and
   * two writes, or two writes for each transaction if its recipients are split.
   * Each call must finish within `timeout`.
   *
   * A result waits up to 2 seconds for its outcome to be written. A write that
   * fails is tried again for an hour, and once more by `close()`, which waits
   * up to 2 seconds. A claim that fails is withdrawn in the same way, as it may
   * have been written. If the process ends before the store is back, such a key
   * may be left in doubt.
   */
  idempotencyStore?: IdempotencyStore | null | undefined;
  /** Gets each line of the dialogue, without secrets or content. What it throws is ignored. */
  log?: ((line: string) => void) | null | undefined;
}

/** The options of {@linkcode SmtpClient}. */
export interface SmtpClientOptions extends SendOptions {
  /**
   * The most connections open at once. If the server refuses a further one, the
   * others do the work.
   *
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
   * The most messages that a server gets in a second, evenly spaced. It may be
   * a fraction.
   *
   * The limit holds both at MAIL and at the end of the data, as servers count
   * at either. Every attempt counts, and so does each transaction of a split
   * message. Up to 5% of the rate is left unused, to allow for delays in the
   * network.
   *
   * @default {Infinity}
   */
  rateLimit?: number | null | undefined;
}

/** The options of {@linkcode SmtpClient.close}. */
export interface CloseOptions {
  /**
   * Ends the wait for the remaining messages. Transactions that have begun
   * still finish. All other messages reject with an `SmtpError`, also those
   * that wait for a retry. It is `retryable`, unless some recipients have the
   * message already and no key records that.
   *
   * A `sendAll` whose source has not ended yields its outcomes, and then
   * throws.
   */
  signal?: AbortSignal | null | undefined;
}
