/**
 * Access tokens from an OAuth 2.0 token endpoint.
 *
 * @module
 */

import { SmtpError } from "./error.ts";
import { reasonOf } from "./shared/check.ts";
import { readShape, type Shape } from "./shared/shape.ts";
import { readLine } from "./shared/text.ts";
import { refusedTokens } from "./sasl/oauth.ts";
import {
  parseTokenResponse,
  type TokenFailure,
  type TokenResponse,
} from "./sasl/token_response.ts";
import { OptionReader } from "./settings/option_reader.ts";

/**
 * Options of {@linkcode oauth2}. An empty string counts as none, and line
 * breaks around a value are dropped. A missing or unknown option throws at
 * once.
 */
export interface OAuth2Options {
  /**
   * The token endpoint, which is required. HTTPS, unless it is on loopback. Where
   * `HTTP_PROXY` is set, Deno takes even loopback there unless `NO_PROXY` names it.
   */
  tokenUrl: string | URL | undefined;
  /** The application's ID, which is required. */
  clientId: string | undefined;
  /** The application's secret. Required unless there is a `refreshToken`. */
  clientSecret?: string | null | undefined;
  /** A user's refresh token. Without one, the grant is client credentials. */
  refreshToken?: string | null | undefined;
  /** The scopes to ask for, separated by spaces. */
  scope?: string | null | undefined;
  /**
   * Stores a refresh token that replaces the last one. One login waits for it,
   * for up to two seconds. If it throws, the login goes on with the new token,
   * and the next login calls it again. Its error is not reported, so log it
   * there.
   */
  onRefreshToken?: ((refreshToken: string) => unknown) | null | undefined;
  /**
   * The time limit of a request, in milliseconds.
   * @default {30000}
   */
  timeout?: number | null | undefined;
}

const OPTIONS: Shape<OAuth2Options> = {
  name: "the options of oauth2()",
  keys: [
    "tokenUrl",
    "clientId",
    "clientSecret",
    "refreshToken",
    "scope",
    "onRefreshToken",
    "timeout",
  ],
};

/** A token is renewed this long before it expires, or halfway if that is later. */
const RENEWAL_MARGIN = 5 * 60_000;
/** How long a login waits for `onRefreshToken`, or for a renewal while the old token is valid. */
const PATIENCE = 2000;
const MAX_RESPONSE_BYTES = 256 * 1024;

const LOOPBACK_REGEXP = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;
const URL_IN_ERROR_REGEXP = / (?:for url )?\(?https?:\/\/\S*[^\s:]/g;

/**
 * Makes a function for the option `accessToken`, which gets OAuth 2.0 tokens
 * and shares each among all logins.
 *
 * A token is renewed five minutes before it expires, or after half its lifetime
 * if that is under ten minutes. One without `expires_in` is taken to last five
 * minutes. One that a mail server refuses is renewed at once. While the
 * endpoint is down, or takes over two seconds, a token that has not expired
 * stays in use.
 *
 * The client's credentials go in the request's body, not by HTTP Basic.
 * Redirects are not followed, and at most 256 KiB of a response are read.
 *
 * A failure is an `SmtpError`. An endpoint may echo a secret, so the error
 * holds only the HTTP status, a known error code and Microsoft's `AADSTS`
 * number.
 *
 * | Failure | `retryable` | What to do |
 * | --- | --- | --- |
 * | No connection, a timeout, HTTP 408, 429 or 5xx, `temporarily_unavailable`, `server_error` | true | Send again later, or set `retries` |
 * | `invalid_grant` | false | Sign in again for a new refresh token |
 * | `invalid_client` | false | Check the ID and the secret, which may have expired |
 * | `unsupported_grant_type`, `unauthorized_client` | false | Check that `refreshToken` is set, or allow the application this grant |
 * | Any other answer | false | Check `tokenUrl` and `scope` |
 *
 * @example Log in to Gmail with a refresh token
 * ```ts
 * import { oauth2, SmtpClient } from "@telex/telex/smtp";
 *
 * function gmail(username: string): SmtpClient {
 *   const accessToken = oauth2({
 *     tokenUrl: "https://oauth2.googleapis.com/token",
 *     clientId: Deno.env.get("CLIENT_ID"),
 *     clientSecret: Deno.env.get("CLIENT_SECRET"),
 *     refreshToken: Deno.env.get("REFRESH_TOKEN"),
 *   });
 *   return new SmtpClient({ url: "smtps://smtp.gmail.com", username, accessToken });
 * }
 * ```
 *
 * @param options The token endpoint, and the credentials to show it.
 * @returns A function that gives a token, or rejects with an `SmtpError`, which is `retryable` in an outage.
 */
export function oauth2(options: OAuth2Options): () => Promise<string> {
  const { url, form, timeout, onRefreshToken } = checkOptions(options);
  // Wall-clock times, since a token also ages while the machine sleeps.
  let token = { value: "", renewAt: -Infinity, expiresAt: -Infinity };
  let renewal: Promise<void> | undefined;
  /** The refresh token that `onRefreshToken` has stored, or is storing. */
  let offered = form.get("refresh_token");

  async function renew(): Promise<void> {
    const start = Date.now();
    const { outcome, refreshToken } = await request(url, form, timeout);
    if (refreshToken && form.has("refresh_token")) {
      form.set("refresh_token", refreshToken);
    }
    if ("accessToken" in outcome) {
      const expiresAt = start + outcome.lifetime;
      const margin = Math.min(RENEWAL_MARGIN, outcome.lifetime / 2);
      const renewAt = expiresAt - margin;
      token = { value: outcome.accessToken, renewAt, expiresAt };
      refusedTokens.delete(token.value);
    } else if (!outcome.retryable || Date.now() >= token.expiresAt) {
      throw new SmtpError(
        `Cannot get an access token from ${url.host}: ${outcome.reason}`,
        { retryable: outcome.retryable },
      );
    }
  }

  /** Only one caller waits for this, so the callback may itself send mail. */
  async function store(): Promise<void> {
    const latest = form.get("refresh_token");
    if (latest === offered) return;
    offered = latest;
    try {
      await onRefreshToken?.(latest!);
      if (offered === latest) return;
      // It ended after a newer token was offered, and may have overwritten that.
      offered = null;
      await store();
    } catch {
      // The token stays in `form`, and the next call offers it again.
      if (offered === latest) offered = null;
    }
  }

  return async function accessToken(): Promise<string> {
    if (refusedTokens.has(token.value)) {
      token.renewAt = token.expiresAt = -Infinity;
    }
    try {
      if (Date.now() >= token.renewAt) {
        const renewing = renewal ??= renew().finally(() => renewal = undefined);
        const isSlow = !await settlesWithin(renewing, PATIENCE);
        if (isSlow && Date.now() < token.expiresAt) renewing.then(store, store);
        else await renewing;
      }
    } finally {
      await settlesWithin(store(), PATIENCE);
    }
    return token.value;
  };
}

function settlesWithin(work: Promise<void>, limit: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(false), limit);
    const settled = () => (clearTimeout(timer), resolve(true));
    work.then(settled, settled);
  });
}

function checkOptions(given: OAuth2Options) {
  const options = readShape(given, OPTIONS);
  const text = (name: keyof OAuth2Options) =>
    readLine(`"${name}"`, options[name] ?? "");
  const read = new OptionReader(options);
  const { tokenUrl } = options;
  const url = checkUrl(
    tokenUrl instanceof URL ? tokenUrl.href : text("tokenUrl"),
  );
  // Google and Microsoft document the client's credentials in the body.
  const form = new URLSearchParams(
    Object.entries({
      grant_type: text("refreshToken") ? "refresh_token" : "client_credentials",
      client_id: text("clientId"),
      client_secret: text("clientSecret"),
      refresh_token: text("refreshToken"),
      scope: text("scope"),
    }).filter(([, value]) => value !== ""),
  );
  if (!form.has("client_id")) throw missing('"clientId"');
  if (!form.has("client_secret") && !form.has("refresh_token")) {
    throw missing('"clientSecret" or "refreshToken"');
  }
  return {
    url,
    form,
    onRefreshToken: read.typed("onRefreshToken", "function"),
    timeout: read.delay("timeout", 1) ?? 30_000,
  };
}

function missing(name: string): TypeError {
  return new TypeError(
    `Cannot get access tokens without ${name}: add it, or set the environment variable that it is read from`,
  );
}

/** The errors do not quote the text, which may hold a secret. */
function checkUrl(text: string): URL {
  if (text === "") throw missing('"tokenUrl"');
  const url = URL.parse(text);
  if (url === null) {
    throw new SyntaxError(
      'Cannot read "tokenUrl": pass a whole URL, starting with https://',
    );
  }
  const local = url.protocol === "http:" && LOOPBACK_REGEXP.test(url.hostname);
  if (url.protocol !== "https:" && !local) {
    throw new RangeError(
      'Cannot send secrets to "tokenUrl" unencrypted: pass a URL that starts with https://',
    );
  }
  if (url.username || url.password) {
    throw new RangeError(
      'Cannot use credentials inside "tokenUrl": pass them as "clientId" and "clientSecret"',
    );
  }
  return url;
}

/** Never rejects. */
async function request(
  url: URL,
  form: URLSearchParams,
  timeout: number,
): Promise<TokenResponse> {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), timeout);
  try {
    const response = await fetch(url, {
      method: "POST",
      headers: { accept: "application/json" },
      body: form,
      // A redirect would take the secrets to another address.
      redirect: "manual",
      signal: limit.signal,
    });
    return parseTokenResponse(response.status, await readBounded(response));
  } catch (error) {
    const outcome = limit.signal.aborted
      ? { reason: `timed out after ${timeout} ms`, retryable: true }
      : networkFailure(error, url);
    return { outcome, refreshToken: undefined };
  } finally {
    clearTimeout(timer);
  }
}

/** A body too long for a token response counts as none. */
async function readBounded(response: Response): Promise<string> {
  const decoder = new TextDecoder();
  let text = "";
  let size = 0;
  for await (const block of response.body ?? []) {
    size += block.length;
    if (size > MAX_RESPONSE_BYTES) return "";
    text += decoder.decode(block, { stream: true });
  }
  return text;
}

function networkFailure(error: unknown, url: URL): TokenFailure {
  if (error instanceof Error && error.name === "NotCapable") {
    const reason = `there is no permission, add ${url.host} to --allow-net`;
    return { reason, retryable: false };
  }
  const cause = error instanceof Error && error.cause || error;
  // Deno quotes the URL, whose path or query may hold a key.
  const reason = reasonOf(cause).replace(URL_IN_ERROR_REGEXP, "");
  return { reason, retryable: true };
}
