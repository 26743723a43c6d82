import { utf8 } from "../mime/bytes.ts";
import { reasonOf } from "../mime/check.ts";
import { connectFailure, tlsFailure } from "./advice.ts";
import { Failure, lasting, refusal } from "./failure.ts";
import { allowed } from "./identity.ts";
import { type Reply, ReplyParser } from "./reply.ts";
import { Watchdog } from "./watchdog.ts";

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

export interface ConnectionSettings {
  readonly timeout: number;
  readonly caCerts: string[] | undefined;
  readonly identity: Deno.TlsCertifiedKeyPem | undefined;
  readonly log: ((line: string) => void) | undefined;
}

/**
 * A socket that speaks in commands and replies. Every wait on it has a time limit
 * and ends when it is closed. It reads only on demand, so that TLS can start and
 * an idle connection keeps no process alive.
 *
 * A `step` names what is awaited, for errors: "the greeting".
 */
export class Connection {
  /** Host and port, for messages. */
  readonly name: string;
  secure = false;
  /** Text to keep out of replies, as servers echo what they cannot parse. */
  secrets: string[] = [];
  #endpoint: Endpoint;
  #settings: ConnectionSettings;
  #socket: Deno.Conn<Deno.NetAddr> | undefined;
  #parser = new ReplyParser();
  #inbox = new Uint8Array(8192);
  #watchdog = new Watchdog((step, limit) =>
    this.close(this.#timedOut(step, limit))
  );
  #dialing: AbortController | undefined;
  #failure: Failure | undefined;

  constructor(endpoint: Endpoint, settings: ConnectionSettings) {
    const { host, port } = endpoint;
    this.name = host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
    this.#endpoint = endpoint;
    this.#settings = settings;
  }

  get closed(): boolean {
    return this.#failure !== undefined;
  }

  get localAddress(): string {
    return this.#socket!.localAddr.hostname;
  }

  get onLoopback(): boolean {
    return /^(?:::1$|(?:::ffff:)?127\.)/.test(
      this.#socket!.remoteAddr.hostname,
    );
  }

  /** Connects, in plain text unless a client certificate calls for TLS at once. */
  async open(): Promise<void> {
    const { host: hostname, port } = this.#endpoint;
    const { identity, caCerts } = this.#settings;
    // Before Deno 2.9, a signal leaks a resource if the permission is refused.
    if (allowed({ name: "net", host: this.name })) {
      this.#dialing = new AbortController();
    }
    const signal = this.#dialing?.signal;
    const dial = async () => {
      if (identity) {
        return await Deno.connectTls({ hostname, port, caCerts, ...identity });
      }
      const socket = await Deno.connect({ hostname, port, signal });
      socket.setNoDelay(true);
      return socket;
    };
    await this.#adopt(dial(), "the connection", connectFailure);
    this.#dialing = undefined;
  }

  async startTls(): Promise<void> {
    const { identity, caCerts } = this.#settings;
    const step = "the TLS handshake";
    // Whatever came before the handshake is open to forgery.
    this.#parser = new ReplyParser();
    if (!identity) {
      const options = { hostname: this.#endpoint.host, caCerts };
      const upgrade = Deno.startTls(this.#socket as Deno.TcpConn, options);
      await this.#adopt(upgrade, step, tlsFailure);
    }
    const handshake = (this.#socket as Deno.TlsConn).handshake();
    await this.wait(this.#translated(handshake, tlsFailure), step);
    this.secure = true;
  }

  /** Sends a command and reads its reply. The log gets `shown`. */
  async ask(command: string, step: string, shown = command): Promise<Reply> {
    this.log("C:", shown);
    await this.write(utf8(`${command}\r\n`), step).catch(this.#ignore);
    return await this.read(step);
  }

  /** Sends commands without waiting for their replies. */
  async tell(commands: readonly string[], step: string): Promise<void> {
    for (const command of commands) this.log("C:", command);
    await this.write(utf8(`${commands.join("\r\n")}\r\n`), step)
      .catch(this.#ignore);
  }

  /** A failed write leaves the connection open: the server's last words may be unread. */
  async write(bytes: Uint8Array, step: string): Promise<void> {
    try {
      for (let at = 0; at < bytes.length;) {
        if (this.#failure) throw this.#failure;
        at += await this.wait(
          this.#socket!.write(at === 0 ? bytes : bytes.subarray(at)),
          step,
        );
      }
    } catch (error) {
      throw this.#failure ?? this.#hangUp(step, error);
    }
  }

  /** Reads one reply. A 421 is thrown, as it ends the connection. */
  async read(step: string, limit?: number): Promise<Reply> {
    let reply;
    try {
      while (!(reply = this.#parser.next())) {
        if (this.#failure) throw this.#failure;
        const length = await this.wait(
          this.#socket!.read(this.#inbox),
          step,
          limit,
        );
        if (length === null) throw this.#hangUp(step);
        this.#parser.push(this.#inbox.subarray(0, length));
      }
    } catch (error) {
      throw this.close(this.#readFailure(step, error));
    }
    if (this.secrets.length > 0) reply = this.#redacted(reply);
    if (this.#settings.log) {
      // A server's proof that it knows the password would let guesses be tested.
      const lines = reply.code === 334 ? ["***"] : reply.lines;
      for (const line of lines) this.log("S:", `${reply.code} ${line}`);
    }
    if (reply.code !== 421) return reply;
    const what = `Cannot get ${step} from ${this.name}`;
    const closing = refusal(what, reply, "new connection");
    this.close(closing);
    throw closing;
  }

  /** Waits for `work`, for at most `limit` ms and only while the connection is open. */
  wait<T>(
    work: Promise<T>,
    step: string,
    limit: number = this.#settings.timeout,
  ): Promise<T> {
    const watched = this.#watchdog.watch(work, step, limit);
    if (this.#failure) this.#watchdog.end(this.#failure);
    return watched;
  }

  /** Call this before leaving the connection idle. */
  rest(): void {
    this.#watchdog.rest();
  }

  /** Ends every wait with `failure`. Returns the failure that first closed it. */
  close(failure?: Failure): Failure {
    if (this.#failure) return this.#failure;
    this.#failure = failure ?? this.#hangUp("its next reply");
    this.#watchdog.end(this.#failure);
    this.#dialing?.abort();
    this.#closeSocket();
    return this.#failure;
  }

  log(who: string, text: string): void {
    this.#settings.log?.(`${who} ${text}`.trimEnd());
  }

  async #adopt(
    opening: Promise<Deno.Conn<Deno.NetAddr>>,
    step: string,
    translate: typeof connectFailure,
  ): Promise<void> {
    const adopted = opening.then((socket) => {
      this.#socket = socket;
      if (this.closed) this.#closeSocket();
    });
    await this.wait(this.#translated(adopted, translate), step);
  }

  #translated<T>(
    work: Promise<T>,
    translate: typeof connectFailure,
  ): Promise<T> {
    return work.catch((error) => {
      throw this.close(translate(this.name, error));
    });
  }

  #closeSocket(): void {
    try {
      this.#socket?.close();
    } catch {
      // A TLS upgrade has consumed it.
    }
  }

  /** The read that follows a failed write tells more than the write does. */
  #ignore(): void {}

  #redacted({ code, lines }: Reply): Reply {
    if (code === 334) return { code, lines };
    const hide = (line: string) =>
      this.secrets.reduce(
        (text, secret) => text.replaceAll(secret, "***"),
        line,
      );
    return { code, lines: lines.map(hide) };
  }

  #readFailure(step: string, error: unknown): Failure {
    if (error instanceof Failure) return error;
    if (error instanceof Deno.errors.InvalidData) {
      return tlsFailure(this.name, error);
    }
    if (!(error instanceof SyntaxError)) return this.#hangUp(step, error);
    const reason = this.secrets.length > 0 ? "it is not SMTP" : error.message;
    return lasting(
      `Cannot get ${step} from ${this.name}: ${reason}`,
      "next server",
    );
  }

  #hangUp(step: string, cause?: unknown): Failure {
    const detail = cause === undefined ? "" : ` (${reasonOf(cause)})`;
    return new Failure(
      `Cannot get ${step} from ${this.name}: the connection was closed${detail}`,
      { remedy: "new connection", temporary: true, cause },
    );
  }

  #timedOut(step: string, limit: number): Failure {
    return new Failure(
      `Cannot get ${step} from ${this.name}: timed out after ${limit} ms, raise "timeout" if the server is slow`,
      { remedy: "next server", temporary: true },
    );
  }
}
