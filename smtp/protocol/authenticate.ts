// AUTH (RFC 4954): tries the mechanisms that both sides have, in turn.

import { fromBase64, toBase64 } from "../shared/base64.ts";
import { utf8 } from "../shared/bytes.ts";
import { reasonOf } from "../shared/check.ts";
import type {
  SaslContext,
  SaslExchange,
  SaslMechanism,
} from "../sasl/mechanism.ts";
import { TokenError } from "../sasl/oauth.ts";
import type { Connection } from "./connection.ts";
import { Failure, refusal } from "./failure.ts";
import { cureFor, isTransient } from "./refusals.ts";
import { isPositive, type Reply } from "./reply.ts";

const MOST_CHALLENGES = 16;
const LONGEST_COMMAND = 510;
const SLOW_START =
  'timed out waiting for our own credentials, check "accessToken" and its token endpoint, or raise "timeout"';

export interface Authentication {
  /** The names that the server lists after AUTH. */
  readonly offered: readonly string[];
  readonly mechanisms: readonly SaslMechanism[];
  readonly context: SaslContext;
}

/** Logs in, and returns the name of the mechanism that worked. */
export async function authenticate(
  connection: Connection,
  { offered, mechanisms, context }: Authentication,
): Promise<string> {
  const what = `Cannot log in to ${connection.name}`;
  let refused: Failure | undefined;
  connection.secrets = context.password ? [context.password] : [];
  for (const mechanism of mechanisms) {
    const { name } = mechanism;
    if (!offered.includes(name.toUpperCase())) continue;
    try {
      const starting = Promise.resolve(mechanism.start(context));
      const exchange = await connection.wait(starting, `a ${name} login`)
        .catch((error) => {
          if (!(error instanceof Failure && error.kind === "timeout")) {
            throw error;
          }
          throw new Failure("timeout", `${what} with ${name}: ${SLOW_START}`);
        });
      const reply = await converse(connection, name, exchange);
      if (isPositive(reply)) {
        exchange.verify?.();
        connection.secrets = [];
        return name;
      }
      if (refused && weightOf(refused.reply!) >= weightOf(reply)) continue;
      const hint = weightOf(reply) > 1 ? "" : ", check the credentials";
      const detail = exchange.explain?.()?.replace(/\p{Cc}/gu, " ");
      const why = `${what} with ${name}${hint}`;
      refused = refusal(detail ? `${why} (${detail})` : why, reply);
    } catch (cause) {
      // Servers hang up on a second try, and then the refusal says more.
      if (cause instanceof Failure) throw refused ?? cause;
      throw new Failure(
        cause instanceof TokenError && cause.temporary ? "no token" : "fatal",
        `${what} with ${name}: ${reasonOf(cause)}`,
        { cause: cause instanceof TokenError ? cause.cause : cause },
      );
    }
  }
  throw refused ?? new Failure(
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
