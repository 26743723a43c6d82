// AUTH (RFC 4954): tries the mechanisms that both sides have, in turn.

import { fromBase64, toBase64 } from "../shared/base64.ts";
import { utf8 } from "../shared/bytes.ts";
import { reasonOf } from "../shared/check.ts";
import type {
  SaslContext,
  SaslExchange,
  SaslMechanism,
} from "../sasl/mechanism.ts";
import { RENEW, TokenError, type TokenExchange } from "../sasl/oauth.ts";
import type { Connection } from "./connection.ts";
import { Failure, isHangUp, refusal } from "./failure.ts";
import { cureFor, isTransient } from "./refusals.ts";
import { isPositive, type Reply } from "./reply.ts";

const MOST_CHALLENGES = 16;
const LONGEST_COMMAND = 510;
const SLOW_START =
  'timed out waiting for our own credentials, check "accessToken" and its token endpoint, or raise "timeout"';

/** The login of one session, which may take a second connection and a second token. */
export class Login {
  #untried: SaslMechanism[];
  #context: SaslContext;
  /** The weightiest refusal so far. */
  #refused: Failure | undefined;
  #reconnected = false;
  #renewed = false;

  constructor(mechanisms: readonly SaslMechanism[], context: SaslContext) {
    this.#untried = [...mechanisms];
    this.#context = context;
  }

  /**
   * Gives the name of the mechanism that worked, of those `offered` after AUTH. The first
   * time that the server hangs up after refusing one, it gives nothing: run it again.
   */
  async run(
    connection: Connection,
    offered: readonly string[],
  ): Promise<string | undefined> {
    const what = `Cannot log in to ${connection.name}`;
    const { password } = this.#context;
    connection.secrets = password ? [password] : [];
    for (let mechanism; (mechanism = this.#untried.shift());) {
      const { name } = mechanism;
      if (!offered.includes(name.toUpperCase())) continue;
      try {
        if (await this.#try(connection, mechanism)) return name;
      } catch (cause) {
        if (!(cause instanceof Failure)) {
          throw ownFailure(`${what} with ${name}`, cause);
        }
        const wasRefused = this.#refused !== undefined || this.#renewed;
        if (!wasRefused || !isHangUp(cause) || this.#reconnected) {
          throw this.#refused ?? cause;
        }
        // There may be only one more try, and PLAIN works with every store of passwords.
        this.#untried = [mechanism, ...this.#untried].sort((a, b) =>
          +(b.name === "PLAIN") - +(a.name === "PLAIN")
        );
        this.#reconnected = true;
        return undefined;
      }
    }
    throw this.#refused ?? new Failure(
      "incompatible",
      offered.length === 0
        ? `${what}: it offers no login${
          connection.secure ? "" : " without TLS"
        }, use its submission port (587 or 465) with TLS, or leave out the credentials`
        : `${what}: it offers only ${
          offered.join(", ")
        }, pass credentials and "mechanisms" that fit one of those`,
    );
  }

  async #try(
    connection: Connection,
    mechanism: SaslMechanism,
  ): Promise<boolean> {
    const what = `Cannot log in to ${connection.name} with ${mechanism.name}`;
    const awaitOwn = <T>(work: T | Promise<T>) =>
      connection.wait(Promise.resolve(work), `a ${mechanism.name} login`)
        .catch((error) => {
          const slow = error instanceof Failure && error.kind === "timeout";
          throw slow ? new Failure("timeout", `${what}: ${SLOW_START}`) : error;
        });
    const exchange: TokenExchange = await awaitOwn(
      mechanism.start(this.#context),
    );
    const reply = await converse(connection, mechanism.name, exchange);
    if (isPositive(reply)) {
      exchange.verify?.();
      connection.secrets = [];
      return true;
    }
    if (!this.#refused || weightOf(this.#refused.reply!) < weightOf(reply)) {
      const why = weightOf(reply) > 1 ? what : `${what}, check the credentials`;
      const detail = exchange.explain?.()?.replace(/\p{Cc}/gu, " ");
      this.#refused = refusal(detail ? `${why} (${detail})` : why, reply);
    }
    if (exchange[RENEW] && !isTransient(reply) && !this.#renewed) {
      this.#renewed = true;
      // What becomes of the next token is the thing to report.
      const refused = this.#refused;
      this.#refused = undefined;
      const renewed = await awaitOwn(exchange[RENEW]());
      if (renewed) this.#untried.unshift(renewed);
      else this.#refused = refused;
    }
    return false;
  }
}

/** What a mechanism or the `accessToken` function threw. */
function ownFailure(what: string, cause: unknown): Failure {
  return new Failure(
    cause instanceof TokenError && cause.temporary ? "no token" : "fatal",
    `${what}: ${reasonOf(cause)}`,
    { cause: cause instanceof TokenError ? cause.cause : cause },
  );
}

/**
 * Of several mechanisms' refusals, the weightiest is reported. A temporary one leaves
 * hope, and "wrong password" says more than "not supported".
 */
function weightOf(reply: Reply): number {
  if (isTransient(reply)) return 3;
  if (cureFor(reply)) return 2;
  return reply.code === 535 ? 1 : 0;
}

/** Runs one exchange, and returns the reply that ends it. */
async function converse(
  connection: Connection,
  name: string,
  exchange: SaslExchange,
): Promise<Reply> {
  const step = `the reply to AUTH ${name}`;
  const command = `AUTH ${name}`;
  function encode(response: string | Uint8Array): string {
    const bytes = typeof response === "string" ? utf8(response) : response;
    const encoded = toBase64(bytes);
    if (bytes.length > 1) connection.secrets.push(encoded);
    return encoded;
  }

  connection.secrets.push(...exchange.secrets?.filter(Boolean) ?? []);
  const initial = exchange.initial === undefined
    ? undefined
    : encode(exchange.initial);
  const together = initial !== undefined &&
    command.length + 1 + initial.length <= LONGEST_COMMAND;
  let reply = together
    ? await connection.ask(
      `${command} ${initial || "="}`,
      step,
      `${command} ***`,
    )
    : await connection.ask(command, step);
  if (initial !== undefined && !together && reply.code === 334) {
    reply = await connection.ask(initial, step, "***");
  }
  for (let round = 0; reply.code === 334; round++) {
    if (round === MOST_CHALLENGES) throw new Error("Its challenges do not end");
    const responding = Promise.resolve(exchange.respond(challengeOf(reply)));
    const response = await connection.wait(responding, step);
    reply = await connection.ask(encode(response), step, "***");
  }
  return reply;
}

function challengeOf({ lines }: Reply): Uint8Array {
  const text = lines.join("");
  try {
    return fromBase64(text);
  } catch {
    // Some servers put a prompt for people here.
    return utf8(text);
  }
}
