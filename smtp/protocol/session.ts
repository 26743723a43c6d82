import { reasonOf } from "../mime/check.ts";
import type { SaslMechanism } from "../sasl/mechanism.ts";
import { PLAIN_ON_TLS_PORT } from "./advice.ts";
import {
  Connection,
  type ConnectionSettings,
  type Endpoint,
} from "./connection.ts";
import { DataBuffer } from "./data_buffer.ts";
import { type Failure, lasting, refusal } from "./failure.ts";
import { addressLiteral, hostName } from "./identity.ts";
import { logIn } from "./login.ts";
import { diagnosticOf, isPositive } from "./reply.ts";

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
  readonly verdictTimeout: number;
  readonly client: string | undefined;
  readonly queue: boolean;
  readonly useTls: boolean | "require" | "implicit";
  readonly tlsPolicy: TlsPolicy | undefined;
  readonly username: string;
  readonly password: string;
  readonly mechanisms: readonly SaslMechanism[];
}

const TIDY_TIMEOUT = 1000;

/** A connection that has been greeted, secured and logged in to. */
export class Session {
  readonly endpoint: Endpoint;
  readonly settings: SessionSettings;
  connection: Connection;
  /** The server's extensions in upper case, each with its parameters. */
  extensions: ReadonlyMap<string, readonly string[]> = new Map();
  /** The name that we gave in EHLO. */
  client = "";
  mechanism: string | undefined;
  /** How many transactions have been begun. */
  transactions = 0;
  /** The caller chose plain text, so credentials may travel in it. */
  #plainChosen: boolean;
  #abandoned = false;
  #data: DataBuffer | undefined;

  constructor(endpoint: Endpoint, settings: SessionSettings) {
    this.endpoint = endpoint;
    this.settings = settings;
    this.connection = new Connection(endpoint, settings);
    this.#plainChosen = settings.useTls === false;
  }

  get pipelining(): boolean {
    return this.extensions.has("PIPELINING");
  }

  get chunking(): boolean {
    return this.extensions.has("CHUNKING");
  }

  /** The buffer through which this session's messages go, one after another. */
  get data(): DataBuffer {
    return this.#data ??= new DataBuffer(this.chunking);
  }

  async open(): Promise<void> {
    await this.#greet();
    await this.#hello();
    if (await this.#secure()) await this.#hello();
    await this.#logIn();
    if (this.settings.queue && this.extensions.has("XQUE")) {
      await this.connection.ask("QUED", "the reply to QUED");
    }
  }

  /** Takes leave. Whatever the server makes of it, the connection is closed. */
  async quit(): Promise<void> {
    if (this.connection.closed) return;
    await this.tidy(this.demand("QUIT"));
    this.abandon();
  }

  /** Waits briefly for work that no message depends on, and hangs up if it fails. */
  async tidy(work: Promise<void>): Promise<void> {
    await this.connection.wait(work, "a reply", TIDY_TIMEOUT)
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
    throw refusal(what, reply, "next server");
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
    if (isPositive(reply)) return;
    throw refusal(
      `Cannot use ${connection.name}, which turned us away`,
      reply,
      "next server",
    );
  }

  async #hello(): Promise<void> {
    const { connection } = this;
    this.client = this.settings.client ?? hostName() ??
      addressLiteral(connection.localAddress);
    const reply = await connection.ask(
      `EHLO ${this.client}`,
      "the reply to EHLO",
    );
    this.extensions = parseExtensions(isPositive(reply) ? reply.lines : []);
    if (reply.code >= 500) return await this.demand(`HELO ${this.client}`);
    if (isPositive(reply)) return;
    throw refusal(
      `Cannot use ${connection.name}, which refused EHLO`,
      reply,
      "next server",
    );
  }

  /** Runs STARTTLS where it applies. Returns whether the server must be greeted anew. */
  async #secure(): Promise<boolean> {
    const { connection, settings } = this;
    const what = `Cannot start TLS with ${connection.name}`;
    if (connection.secure || this.#plainChosen) return false;
    if (!this.extensions.has("STARTTLS")) {
      if (settings.useTls !== "require") return false;
      throw lasting(
        `${what}: it does not offer STARTTLS, use its submission port (587 or 465)`,
        "next server",
      );
    }
    const reply = await connection.ask("STARTTLS", "the reply to STARTTLS");
    if (reply.code !== 220) {
      const failure = refusal(what, reply, "next server");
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

  /** Throws `failure` unless the policy allows plain text. */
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
    if (answer !== "insecure") {
      // Another connection to this server would only ask the policy again.
      failure.remedy = "next server";
      throw failure;
    }
    this.#plainChosen = true;
  }

  async #logIn(): Promise<void> {
    const { connection, settings: { username, password, mechanisms } } = this;
    if (mechanisms.length === 0) return;
    if (!connection.secure && !connection.onLoopback && !this.#plainChosen) {
      throw lasting(
        `Cannot log in to ${connection.name}: it offers no TLS, use a port that does (587 or 465), or set "useTls" to false to send credentials unencrypted`,
        "next server",
      );
    }
    const offered = this.extensions.get("AUTH") ?? [];
    const context = { username, password, ...this.endpoint };
    this.mechanism = await logIn(connection, offered, mechanisms, context);
  }
}

export function usesImplicitTls(
  { useTls }: Pick<SessionSettings, "useTls">,
  { port }: Endpoint,
): boolean {
  return useTls === "implicit" || (useTls !== false && port === 465);
}

/** Reads the lines of an EHLO reply. Old servers write `AUTH=LOGIN`. */
function parseExtensions(lines: readonly string[]): Map<string, string[]> {
  const extensions = new Map<string, Set<string>>();
  for (const line of lines.slice(1)) {
    const [keyword = "", ...parameters] = line.trim().toUpperCase().split(
      /[ =]+/,
    );
    const all = extensions.get(keyword) ?? new Set();
    for (const parameter of parameters) all.add(parameter);
    extensions.set(keyword, all);
  }
  return new Map([...extensions].map(([keyword, all]) => [keyword, [...all]]));
}
