import { utf8 } from "../shared/bytes.ts";
import { reasonOf } from "../shared/check.ts";
import { Alarm, now } from "../shared/clock.ts";
import { Watchdog } from "../shared/watchdog.ts";
import { connectFailure, connectTimeout, tlsFailure } from "./advice.ts";
import { dial, type DialSettings, type Endpoint, nameOf } from "./dial.ts";
import { Failure, refusal } from "./failure.ts";
import { type Reply, ReplyParser } from "./reply.ts";

export interface ConnectionSettings extends DialSettings {
  readonly serverName: string | undefined;
  readonly timeout: number;
  readonly log: ((line: string) => void) | undefined;
}

/** The step whose time limit is `dataTimeout`. */
export const END_OF_DATA = "the reply to the end of the data";

const CONNECTION = "the connection";

const LOOPBACK_REGEXP = /^(?:::1|(?:::ffff:)?127(?:\.\d+){3}|localhost)$/i;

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
  /** The name that the certificate must have. */
  readonly serverName: string;
  secure = false;
  /** When the server last answered or took a large block of data, or else when this was made. */
  progressAt: number = now();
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
  #onWait: (() => void) | undefined;

  constructor(endpoint: Endpoint, settings: ConnectionSettings) {
    this.name = nameOf(endpoint);
    this.serverName = settings.serverName ?? endpoint.host;
    this.#endpoint = endpoint;
    this.#settings = settings;
  }

  get closed(): boolean {
    return this.#failure !== undefined;
  }

  get localAddress(): string {
    return this.#socket!.localAddr.hostname;
  }

  /** With `connect`, the socket may end at a local proxy, so the server's name counts too. */
  get onLoopback(): boolean {
    return LOOPBACK_REGEXP.test(this.#socket!.remoteAddr.hostname) &&
      (!this.#settings.connect || LOOPBACK_REGEXP.test(this.#endpoint.host));
  }

  /** Connects, in plain text unless a client certificate calls for TLS at once. */
  async open(): Promise<void> {
    this.#dialing = new AbortController();
    await this.#adopt(
      dial(this.#endpoint, this.#settings, { signal: this.#dialing.signal }),
      CONNECTION,
      (error) => connectFailure(this.name, error),
    );
    this.#dialing = undefined;
  }

  async startTls(): Promise<void> {
    const { identity, caCerts } = this.#settings;
    const step = "the TLS handshake";
    const translate = (error: unknown) => tlsFailure(this, error);
    // Whatever came before the handshake is open to forgery.
    this.#parser = new ReplyParser();
    if (!identity) {
      const options = { hostname: this.serverName, caCerts };
      const upgrade = Deno.startTls(this.#socket as Deno.TcpConn, options);
      await this.#adopt(upgrade, step, translate);
    }
    const handshake = (this.#socket as Deno.TlsConn).handshake();
    await this.wait(this.#translated(handshake, translate), step);
    this.secure = true;
  }

  /** Sends a command and reads its reply. The log gets `shown`. */
  async ask(command: string, step: string, shown = command): Promise<Reply> {
    this.log("C:", shown);
    await this.write(utf8(`${command}\r\n`), step).catch(this.#ignore);
    return await this.read(step);
  }

  /** Sends commands without waiting for their replies. */
  async send(commands: readonly string[], step: string): Promise<void> {
    for (const command of commands) this.log("C:", command);
    await this.write(utf8(`${commands.join("\r\n")}\r\n`), step)
      .catch(this.#ignore);
  }

  /** A failed write leaves the connection open: a reply that gives the reason may be unread. */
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
        this.noteProgress();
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
    const closing = refusal(what, reply);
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
    this.#callOnWait();
    return watched;
  }

  /** Waits until the time `until`, and only while the connection is open. */
  sleep(until: number): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    const alarm = new Alarm(resolve);
    alarm.set(until);
    return this.wait(promise, "a pause", Infinity).finally(() => alarm.clear());
  }

  noteProgress(): void {
    this.progressAt = now();
  }

  /** Calls `callback` once the next read or write is under way, or the connection has closed. */
  onNextWait(callback: () => void): void {
    this.#callOnWait();
    this.#onWait = callback;
    if (this.closed) this.#callOnWait();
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
    this.#callOnWait();
    return this.#failure;
  }

  log(who: string, text: string): void {
    this.#settings.log?.(`${who} ${text}`.trimEnd());
  }

  #callOnWait(): void {
    const callback = this.#onWait;
    this.#onWait = undefined;
    callback?.();
  }

  async #adopt(
    opening: Promise<Deno.Conn<Deno.NetAddr>>,
    step: string,
    translate: (error: unknown) => Failure,
  ): Promise<void> {
    const adopted = opening.then((socket) => {
      this.#socket = socket;
      if (this.closed) this.#closeSocket();
    });
    await this.wait(this.#translated(adopted, translate), step);
  }

  #translated<T>(
    work: Promise<T>,
    translate: (error: unknown) => Failure,
  ): Promise<T> {
    return work.catch((error) => {
      throw this.close(error instanceof Failure ? error : translate(error));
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
      return tlsFailure(this, error);
    }
    if (!(error instanceof SyntaxError)) return this.#hangUp(step, error);
    const reason = this.secrets.length > 0 ? "it is not SMTP" : error.message;
    return new Failure(
      "incompatible",
      `Cannot get ${step} from ${this.name}: ${reason}`,
    );
  }

  #hangUp(step: string, cause?: unknown): Failure {
    const detail = cause === undefined ? "" : ` (${reasonOf(cause)})`;
    return new Failure(
      "closed",
      `Cannot get ${step} from ${this.name}: the connection was closed${detail}`,
      { cause },
    );
  }

  #timedOut(step: string, limit: number): Failure {
    if (step === CONNECTION) return connectTimeout(this.name, limit);
    const option = step === END_OF_DATA ? "dataTimeout" : "timeout";
    return new Failure(
      "timeout",
      `Cannot get ${step} from ${this.name}: timed out after ${limit} ms, raise "${option}" if the server is slow`,
    );
  }
}
