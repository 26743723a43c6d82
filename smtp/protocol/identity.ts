// What this machine and its user are called, as far as permissions let us know.

import {
  type AddrSpec,
  parseAddrSpec,
  toAsciiDomain,
} from "../shared/mailbox.ts";

export function allowed(descriptor: Deno.PermissionDescriptor): boolean {
  return attempt(() => Deno.permissions.querySync(descriptor).state) ===
    "granted";
}

/** A host's runtime may lack a call, or grant a permission and still refuse its use. */
function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}

export function hostName(): string | undefined {
  if (!allowed({ name: "sys", kind: "hostname" })) return undefined;
  return attempt(() => toAsciiDomain(Deno.hostname()));
}

export function addressLiteral(ip: string): string {
  return ip.includes(":") ? `[IPv6:${ip.replace(/%.*/, "")}]` : `[${ip}]`;
}

/** The user's own address at `domain`. */
export function userAt(domain: string): AddrSpec {
  const user = ["USER", "LOGNAME", "USERNAME"]
    .filter((variable) => allowed({ name: "env", variable }))
    .map((variable) => attempt(() => Deno.env.get(variable)) ?? "")
    .find((name) => /^[\w-]+(?:\.[\w-]+)*$/.test(name));
  return parseAddrSpec(
    `${user ?? "nobody"}@${toAsciiDomain(domain) ?? "localhost"}`,
  );
}
