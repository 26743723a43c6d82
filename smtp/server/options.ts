import { type Logins, mechanismsFor } from "./login.ts";
import { ANY_LOGIN } from "./logins/any.ts";
import type { ReceivedMessage } from "./received_message.ts";
import type { ReplyContext } from "./reply.ts";

/** Options of {@linkcode TestServer.start}. */
export interface TestServerOptions {
  /**
   * The port to listen on, always at 127.0.0.1. Zero takes a free one.
   *
   * @default {0}
   */
  port?: number | undefined;
  /**
   * Offer STARTTLS, speak TLS from the first byte, or have no TLS. On Linux,
   * TLS adds about 40 ms to each connection.
   *
   * @default {"starttls"}
   */
  tls?: "starttls" | "implicit" | false | undefined;
  /**
   * `false` takes any login or none, with or without TLS. It also keeps mail
   * with LF line ends, long lines, a malformed address or EHLO name, or
   * parameters that were not offered, and lists each fault in the message's
   * `warnings`. `SIZE` still applies.
   *
   * @default {true}
   */
  strict?: boolean | undefined;
  /** The user who may log in. */
  username?: string | undefined;
  /** Makes a login necessary. It is offered after TLS, unless that is off. */
  password?: string | undefined;
  /** The same for an OAuth 2.0 token. With no `username`, any user has it. */
  accessToken?: string | undefined;
  /**
   * The SASL mechanisms to offer. By default, all that the secrets allow:
   * OAUTHBEARER and XOAUTH2 for a token; SCRAM-SHA-256, SCRAM-SHA-1,
   * DIGEST-MD5, CRAM-MD5, PLAIN and LOGIN for a password. With `strict: false`,
   * all but SCRAM and DIGEST-MD5.
   */
  mechanisms?: readonly string[] | undefined;
  /**
   * The lines of the reply to EHLO, STARTTLS and AUTH aside. What is not
   * offered is refused, `SIZE` is enforced, `REQUIRETLS` shows only under TLS,
   * and `XQUE` allows the command `QUED`.
   *
   * @default {["PIPELINING", "CHUNKING", "8BITMIME", "SMTPUTF8", "DSN", "ENHANCEDSTATUSCODES", "SIZE 268435456", "REQUIRETLS"]}
   */
  extensions?: readonly string[] | undefined;
  /**
   * Asked about each recipient. `true` refuses it with 550. A string is the
   * whole reply, such as `"450 4.2.0 Try later"`; a 421 also hangs up.
   */
  refuse?: ((address: string) => boolean | string | undefined) | undefined;
  /**
   * Answers in the server's place. It is called with each command line, with
   * `"CONNECT"` before the greeting, and with `"."` at the end of a message's
   * data. It gives, or resolves with, one of these:
   *
   * - a reply such as `"451 4.3.0 Try later"`, which the server then acts on:
   *   a refused message is not kept, and a 421 also hangs up;
   * - `"hang up"`, to close the connection with no reply;
   * - `"keep and hang up"` for `"."`, to keep the message and not confirm it;
   * - nothing or `false`, for the usual behaviour.
   *
   * A promise that never settles keeps the server silent, to test a timeout. If
   * this throws or gives anything else, the connection ends and `close()` rejects.
   */
  reply?:
    | ((
      command: string,
      context: ReplyContext,
    ) => string | false | void | Promise<string | false | void>)
    | undefined;
  /** Called with each message once it is kept. The reply does not wait. */
  onMessage?: ((message: ReceivedMessage) => unknown) | undefined;
}

/** The options, checked and with their defaults. */
export interface Settings extends Logins {
  port: number;
  tls: "starttls" | "implicit" | false;
  extensions: readonly string[];
  maxSize: number;
  strict: boolean;
  reply: TestServerOptions["reply"];
  refuse: NonNullable<TestServerOptions["refuse"]>;
  onMessage: NonNullable<TestServerOptions["onMessage"]>;
}

type Shape = [description: string, fits: (value: unknown) => boolean];

const DEFAULT_EXTENSIONS = [
  "PIPELINING",
  "CHUNKING",
  "8BITMIME",
  "SMTPUTF8",
  "DSN",
  "ENHANCEDSTATUSCODES",
  "SIZE 268435456",
  "REQUIRETLS",
];

const STRING: Shape = ["a string", isString];
const FUNCTION: Shape = ["a function", (value) => typeof value === "function"];
const STRINGS: Shape = [
  "an array of strings",
  (value) => Array.isArray(value) && value.every(isString),
];

const SHAPES = new Map<string, Shape>([
  ["port", ["a number", (value) => typeof value === "number"]],
  ["tls", [
    `"starttls", "implicit" or false`,
    (value) => value === "starttls" || value === "implicit" || value === false,
  ]],
  ["strict", ["true or false", (value) => typeof value === "boolean"]],
  ["username", STRING],
  ["password", STRING],
  ["accessToken", STRING],
  ["mechanisms", STRINGS],
  ["extensions", STRINGS],
  ["refuse", FUNCTION],
  ["reply", FUNCTION],
  ["onMessage", FUNCTION],
]);

/** Checks the options and fills in their defaults. */
export function toSettings(options: TestServerOptions): Settings {
  checkShapes(options);
  const { port = 0, tls = "starttls", strict = true, reply } = options;
  const { refuse = () => false, onMessage = () => {} } = options;
  if (!Number.isInteger(port) || port < 0 || port > 65535) {
    throw new RangeError(
      cannotStart(`"port" is ${port}, give a whole number from 0 to 65535`),
    );
  }
  const extensions = [...options.extensions ?? DEFAULT_EXTENSIONS];
  extensions.forEach(checkExtension);
  const maxSize = maxSizeOf(extensions);
  const logins = toLogins(options);
  const callbacks = { refuse, reply, onMessage };
  return { port, tls, strict, extensions, maxSize, ...callbacks, ...logins };
}

/** The lines of the reply to EHLO on a plain or a secure connection. */
export function extensionsOf(settings: Settings, secure: boolean): string[] {
  const { tls, strict, extensions, mechanisms } = settings;
  const lines = extensions.filter((line) =>
    secure || keywordOf(line) !== "REQUIRETLS"
  );
  const canUpgrade = tls && !secure;
  if (canUpgrade) lines.push("STARTTLS");
  if (mechanisms.size > 0 && !(strict && canUpgrade)) {
    lines.push(["AUTH", ...mechanisms.keys()].join(" "));
  }
  return lines;
}

/** The keyword of a line of the reply to EHLO. */
export function keywordOf(extension: string): string {
  return extension.replace(/ .*/, "").toUpperCase();
}

/** The message of an error in starting. */
export function cannotStart(reason: string): string {
  return `Cannot start the test server: ${reason}`;
}

function checkShapes(options: TestServerOptions): void {
  if (typeof options !== "object" || options === null) {
    throw new TypeError(cannotStart("its options must be an object"));
  }
  for (const [name, value] of Object.entries(options)) {
    const [description, fits] = SHAPES.get(name) ?? [];
    if (!fits) {
      const names = [...SHAPES.keys()].join(", ");
      throw new TypeError(cannotStart(`"${name}" is no option, use ${names}`));
    }
    if (value !== undefined && !fits(value)) {
      throw new TypeError(cannotStart(`"${name}" must be ${description}`));
    }
  }
}

function checkExtension(line: string): void {
  const problem = (cure: string) =>
    new RangeError(cannotStart(`extension ${JSON.stringify(line)} ${cure}`));
  if (!/^[a-z\d][ -~]*$/i.test(line)) {
    throw problem(`is no EHLO line, give printable ASCII such as "SIZE 1000"`);
  }
  switch (keywordOf(line)) {
    case "STARTTLS":
      throw problem(`is the server's own, set "tls" instead`);
    case "AUTH":
      throw problem(`is the server's own, set "mechanisms" instead`);
    case "SIZE":
      if (!/^SIZE(?: \d+)?$/i.test(line)) {
        throw problem(`has a bad limit, give bytes as in "SIZE 1000"`);
      }
  }
}

function maxSizeOf(extensions: readonly string[]): number {
  const line = extensions.find((line) => keywordOf(line) === "SIZE");
  // No number, or zero, means that there is no limit (RFC 1870).
  return Number(line?.slice("SIZE".length)) || Infinity;
}

function toLogins(options: TestServerOptions): Logins {
  const { username, password, accessToken } = options;
  if (password !== undefined && username === undefined) {
    throw new TypeError(cannotStart(`"password" needs a "username"`));
  }
  const account = { username, password, accessToken };
  const possible = options.strict === false
    ? ANY_LOGIN
    : mechanismsFor(account);
  const wanted = username !== undefined || options.mechanisms !== undefined;
  if (wanted && possible.size === 0) {
    throw new TypeError(
      cannotStart(`a login needs a "password" or an "accessToken"`),
    );
  }
  const names = options.mechanisms ?? [...possible.keys()];
  const mechanisms = names.map((name) => {
    const mechanism = possible.get(name.toUpperCase());
    if (mechanism) return [name.toUpperCase(), mechanism] as const;
    const choice = [...possible.keys()].join(", ");
    throw new RangeError(
      cannotStart(
        `it cannot offer "${name}" with these secrets, use ${choice}`,
      ),
    );
  });
  return { account, mechanisms: new Map(mechanisms) };
}

function isString(value: unknown): boolean {
  return typeof value === "string";
}
