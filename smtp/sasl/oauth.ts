import type { SaslExchange, SaslMechanism } from "./mechanism.ts";
import { textOf } from "./shared.ts";

export type TokenSource = string | (() => string | Promise<string>);

/** A key that no mechanism of a user's can have. */
export const RENEW: unique symbol = Symbol();

export interface TokenExchange extends SaslExchange {
  /** After a refusal, gives the same mechanism with another token, if there is one. */
  [RENEW]?(): Promise<SaslMechanism | undefined>;
}

/**
 * The latest tokens that mail servers have refused. `oauth2()` looks here, and so
 * learns of a refusal also through a function that wraps it.
 */
export const refusedTokens: Set<string> = new Set();

const MOST_REFUSED_TOKENS = 100;

/** What an `accessToken` function threw. It is temporary unless its `retryable` is false. */
export class TokenError extends Error {
  readonly temporary: boolean;

  constructor(cause: unknown) {
    super(cause instanceof Error ? cause.message : String(cause), { cause });
    this.temporary = Object(cause).retryable !== false;
  }
}

export function checkToken(token: unknown): string {
  if (typeof token === "string" && /^[!-~]+$/.test(token)) return token;
  throw new SyntaxError(
    'Cannot use "accessToken": give the token alone, as a string without spaces or line ends',
  );
}

/** RFC 7628. */
export function oauthBearer(token: TokenSource): SaslMechanism {
  return {
    name: "OAUTHBEARER",
    async start({ username, host, port }) {
      const name = username.replaceAll("=", "=3D").replaceAll(",", "=2C");
      const header = `n,${name && `a=${name}`},`;
      const pairs = [header, `host=${host}`, `port=${port}`];
      return await exchange(pairs, token, { ack: "\x01", remake: oauthBearer });
    },
  };
}

/** The forerunner of OAUTHBEARER, which Google and Microsoft take. */
export function xoauth2(token: TokenSource): SaslMechanism {
  return {
    name: "XOAUTH2",
    start: ({ username }) =>
      exchange([`user=${username}`], token, { ack: "", remake: xoauth2 }),
  };
}

async function fetchToken(source: TokenSource): Promise<string> {
  try {
    return typeof source === "function" ? await source() : source;
  } catch (cause) {
    throw new TokenError(cause);
  }
}

/** A challenge is always an error report, which must be acknowledged to get the refusal. */
async function exchange(
  pairs: string[],
  source: TokenSource,
  { ack, remake }: { ack: string; remake(token: string): SaslMechanism },
): Promise<TokenExchange> {
  const token = checkToken(await fetchToken(source));
  let report: string | undefined;
  return {
    initial: [...pairs, `auth=Bearer ${token}`, "", ""].join("\x01"),
    secrets: [token],
    respond(challenge) {
      report = textOf(challenge).replaceAll(token, "***");
      return ack;
    },
    explain: () => report,
    async [RENEW]() {
      if (typeof source === "string") return undefined;
      if (refusedTokens.add(token).size > MOST_REFUSED_TOKENS) {
        refusedTokens.delete(refusedTokens.values().next().value!);
      }
      const next = await fetchToken(source);
      return next === token ? undefined : remake(next);
    },
  };
}
