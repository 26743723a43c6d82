import { reasonOf } from "../shared/check.ts";
import { type AddrSpec, domainOf } from "../shared/mailbox.ts";
import type { SaslMechanism } from "../sasl/mechanism.ts";
import { PLAIN_ON_TLS_PORT } from "./advice.ts";
import { Login } from "./authenticate.ts";
import { Connection, type ConnectionSettings } from "./connection.ts";
import { DataBuffer } from "./data_buffer.ts";
import type { Endpoint } from "./dial.ts";
import {
  type Extensions,
  type Limits,
  limitsOf,
  parseExtensions,
} from "./extensions.ts";
import { Failure, refusal } from "./failure.ts";
import { addressLiteral, hostName, userAt } from "./identity.ts";
import { SET_CLIENT } from "./refusals.ts";
import { diagnosticOf, isPositive, spellReply } from "./reply.ts";

/**
 * Decides what happens when STARTTLS fails: `"secure"` gives up on the server,
 * `"insecure"` goes on in plain text. `code` is that of the server's refusal, or
 * 0 if the handshake failed.
 */
export type TlsPolicy = (
  code: number,
  diagnostic: string,
) => "secure" | "insecure" | Promise<"secure" | "insecure">;

export interface SessionSettings extends ConnectionSettings {
  readonly dataTimeout: number;
  readonly pipelining: "auto" | "messages" | "envelope" | false;
  readonly client: string | undefined;
  readonly queue: boolean;
  readonly useTls: boolean | "require" | "implicit";
  readonly tlsPolicy: TlsPolicy | undefined;
  readonly username: string;
  readonly password: string;
  readonly mechanisms: readonly SaslMechanism[];
}

const CLEAN_UP_TIMEOUT = 1000;

/** A connection that has been greeted, secured and logged in to. */
export class Session {
  readonly endpoint: Endpoint;
  readonly settings: SessionSettings;
  connection: Connection;
  /** The text of the greeting, which often names the server's software. */
  greeting = "";
  extensions: Extensions = new Map();
  limits: Limits = limitsOf(this.extensions);
  mechanism: string | undefined;
  /** How many transactions have been begun. */
  transactions = 0;
  /** How many of them the server has accepted. */
  delivered = 0;
  /** How many have had their turn since the last that it accepted. */
  undelivered = 0;
  isSetUp = false;
  /** The caller chose plain text, so credentials may travel in it. */
  #plainChosen: boolean;
  #abandoned = false;
  #data: DataBuffer | undefined;
  #domains = new Set<string>();

  constructor(endpoint: Endpoint, settings: SessionSettings) {
    this.endpoint = endpoint;
    this.settings = settings;
    this.connection = new Connection(endpoint, settings);
    this.#plainChosen = settings.useTls === false;
  }

  /** Commands may be sent before the replies to earlier ones are in (RFC 2920). */
  get pipelining(): boolean {
    return this.settings.pipelining !== false &&
      this.extensions.has("PIPELINING");
  }

  /** The buffer through which this session's messages go, one after another. */
  get data(): DataBuffer {
    return this.#data ??= new DataBuffer();
  }

  /** Sets the session up. The `preferred` mechanism is tried first. */
  async open(preferred: string | undefined): Promise<void> {
    const { endpoint, settings } = this;
    const { username, password } = settings;
    const mechanisms = settings.mechanisms.toSorted((a, b) =>
      +(b.name === preferred) - +(a.name === preferred)
    );
    const login = new Login(mechanisms, { username, password, ...endpoint });
    do {
      await this.#greet();
      await this.#hello();
      if (await this.#secure()) await this.#hello();
    } while (mechanisms.length > 0 && !await this.#logIn(login));
    if (this.settings.queue && this.extensions.has("XQUE")) {
      await this.connection.ask("QUED", "the reply to QUED");
    }
    this.isSetUp = true;
  }

  /** The sender of a message that names none. */
  defaultSender(): AddrSpec {
    return userAt(
      this.settings.client ?? hostName() ??
        addressLiteral(this.connection.localAddress),
    );
  }

  /** Picks up to `most` recipients for a transaction, within the announced limits. */
  admit(recipients: readonly AddrSpec[], most: number): AddrSpec[] {
    const { limits } = this;
    const room = Math.min(most, limits.recipients);
    if (limits.domains === Infinity) return recipients.slice(0, room);
    const admitted = [];
    for (const address of recipients) {
      if (admitted.length === room) break;
      const domain = domainOf(address).toLowerCase();
      if (this.#domains.size < limits.domains) this.#domains.add(domain);
      if (this.#domains.has(domain)) admitted.push(address);
    }
    return admitted;
  }

  /** Sends QUIT, waits briefly for the reply, and closes the connection. */
  async quit(): Promise<void> {
    if (this.connection.closed) return;
    await this.cleanUp(this.demand("QUIT"));
    this.abandon();
  }

  /**
   * Like `quit`, but saves the round trip, unless the server expects each reply to
   * be read or a log is to show it.
   */
  async quitWithoutWaiting(): Promise<void> {
    if (!this.pipelining || this.settings.log) return await this.quit();
    await this.cleanUp(this.connection.send(["QUIT"], "room for QUIT"));
    this.abandon();
  }

  /** Waits briefly for work that no message depends on, and hangs up if it fails. */
  async cleanUp(work: Promise<void>): Promise<void> {
    await this.connection.wait(work, "a reply", CLEAN_UP_TIMEOUT)
      .catch(() => this.abandon());
  }

  /** Closes the connection at once, whatever step it is at. */
  abandon(): void {
    this.#abandoned = true;
    this.connection.close();
  }

  /** Sends a command that must succeed for the session to be of further use. */
  async demand(command: string): Promise<void> {
    const reply = await this.connection.ask(command, `the reply to ${command}`);
    if (isPositive(reply)) return;
    const what = `Cannot use ${this.connection.name}, which refused ${command}`;
    throw refusal(what, reply);
  }

  async #greet(): Promise<void> {
    const { connection } = this;
    await connection.open();
    if (usesImplicitTls(this.settings, this.endpoint)) {
      await connection.startTls();
    }
    const reply = await connection.read("the greeting").catch(
      (error: Failure) => {
        if (!connection.secure && !error.reply) {
          error.message += `; ${PLAIN_ON_TLS_PORT}`;
        }
        throw error;
      },
    );
    this.greeting = diagnosticOf(reply);
    if (isPositive(reply)) return;
    throw refusal(`Cannot use ${connection.name}, which turned us away`, reply);
  }

  /** EHLO, or HELO for a server that does not know it. */
  async #hello(): Promise<void> {
    const { connection } = this;
    // A name without a dot is no domain, and many servers refuse it (RFC 5321, 4.1.4).
    const host = hostName();
    const client = this.settings.client ??
      (host?.includes(".") ? host : addressLiteral(connection.localAddress));
    const reply = await connection.ask(`EHLO ${client}`, "the reply to EHLO");
    this.extensions = parseExtensions(isPositive(reply) ? reply.lines : []);
    this.limits = limitsOf(this.extensions);
    if (isPositive(reply)) return;
    const what = `Cannot use ${connection.name}, which refused EHLO ${client}`;
    if (reply.code < 500) throw refusal(what, reply);
    // Some servers hang up after refusing the name.
    const second = await connection.ask(`HELO ${client}`, "the reply to HELO")
      .catch((failure: Failure) => {
        if (failure.kind === "closed") return reply;
        throw failure;
      });
    if (isPositive(second)) return;
    const message = `${what}: ${spellReply(second)}; ${SET_CLIENT}`;
    throw new Failure("refused", message, { reply: second });
  }

  /** Runs STARTTLS where it applies. Returns whether the server must be greeted anew. */
  async #secure(): Promise<boolean> {
    const { connection, settings } = this;
    const what = `Cannot start TLS with ${connection.name}`;
    if (connection.secure || this.#plainChosen) return false;
    if (!this.extensions.has("STARTTLS")) {
      if (settings.useTls !== "require") return false;
      throw new Failure(
        "incompatible",
        `${what}: it does not offer STARTTLS, use its submission port (587 or 465)`,
      );
    }
    const reply = await connection.ask("STARTTLS", "the reply to STARTTLS");
    if (reply.code !== 220) {
      const failure = refusal(what, reply);
      await this.#askPolicy(failure, reply.code, diagnosticOf(reply));
      return false;
    }
    try {
      await connection.startTls();
    } catch (error) {
      if (this.#abandoned) throw error;
      this.connection = new Connection(this.endpoint, settings);
      await this.#askPolicy(error as Failure, 0, reasonOf(error));
      await this.#greet();
    }
    return true;
  }

  /** Throws unless `tlsPolicy` allows plain text after `failure`. */
  async #askPolicy(
    failure: Failure,
    code: number,
    diagnostic: string,
  ): Promise<void> {
    const { tlsPolicy, useTls } = this.settings;
    if (!tlsPolicy || useTls === "require") throw failure;
    // The policy may be asking a person, so it has no time limit.
    const asking = Promise.resolve(tlsPolicy(code, diagnostic));
    const answer = await this.connection.wait(asking, "a policy", Infinity);
    this.#plainChosen = answer === "insecure";
    if (this.#plainChosen) return;
    // A closed connection would be dialled again, and the policy asked again.
    throw failure.kind === "closed"
      ? new Failure("unreachable", failure.message, failure)
      : failure;
  }

  /** Returns false if the server hung up, and the login is to go on over a new connection. */
  async #logIn(login: Login): Promise<boolean> {
    const { connection } = this;
    if (!connection.secure && !connection.onLoopback && !this.#plainChosen) {
      throw new Failure(
        "incompatible",
        `Cannot log in to ${connection.name}: it offers no TLS, use a port that does (587 or 465), or set "useTls" to false to send credentials unencrypted`,
      );
    }
    const offered = this.extensions.get("AUTH") ?? [];
    this.mechanism = await login.run(connection, offered);
    if (this.#abandoned) throw connection.close();
    if (this.mechanism) return true;
    this.connection = new Connection(this.endpoint, this.settings);
    return false;
  }
}

export function usesImplicitTls(
  { useTls }: Pick<SessionSettings, "useTls">,
  { port }: Endpoint,
): boolean {
  return useTls === "implicit" || (useTls !== false && port === 465);
}
