import { cramMd5 } from "./cram_md5.ts";
import { digestMd5 } from "./digest_md5.ts";
import { login } from "./login.ts";
import type { SaslMechanism } from "./mechanism.ts";
import { oauthBearer, type TokenSource, xoauth2 } from "./oauth.ts";
import { plain } from "./plain.ts";
import { scram } from "./scram.ts";

export interface Secrets {
  readonly password: string | undefined;
  readonly accessToken: TokenSource | undefined;
}

/** The mechanisms to try, in order: those `wanted`, or else all that fit, strongest first. */
export function chooseMechanisms(
  { password, accessToken }: Secrets,
  wanted: readonly (string | SaslMechanism)[] | undefined,
): SaslMechanism[] {
  const byToken = [oauthBearer(accessToken ?? ""), xoauth2(accessToken ?? "")];
  const byPassword = [
    scram("SHA-256"),
    scram("SHA-1"),
    digestMd5,
    cramMd5,
    plain,
    login,
  ];
  const usable = [
    ...accessToken === undefined ? [] : byToken,
    ...password === undefined ? [] : byPassword,
  ];
  if (wanted === undefined) return usable;

  const known = [...byToken, ...byPassword].map(({ name }) => name);
  const chosen = wanted.flatMap((item) => {
    if (typeof item !== "string") return checkOwn(item);
    const name = item.toUpperCase();
    if (known.includes(name)) return usable.filter((m) => m.name === name);
    throw new RangeError(
      `Cannot use the mechanism ${JSON.stringify(item)}: use one of ${
        known.join(", ")
      }, or pass your own`,
    );
  });
  if (chosen.length === 0 && usable.length > 0) {
    throw new RangeError(
      `Cannot log in: none of "mechanisms" fits the credentials, add one of ${
        usable.map(({ name }) => name).join(", ")
      }`,
    );
  }
  return chosen;
}

function checkOwn(mechanism: SaslMechanism): SaslMechanism {
  if (
    typeof mechanism?.start !== "function" ||
    typeof mechanism.name !== "string" || !/^[\w-]{1,40}$/.test(mechanism.name)
  ) {
    throw new TypeError(
      'Cannot use an entry of "mechanisms": pass a name, or an object with a one-word "name" and a "start" method',
    );
  }
  return mechanism;
}
