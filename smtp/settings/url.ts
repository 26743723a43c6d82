import type { Present } from "../shared/shape.ts";
import type { SendOptions } from "./options.ts";

const USE_TLS = new Map<string, Present<SendOptions>["useTls"]>([
  ["true", true],
  ["false", false],
  ["require", "require"],
  ["implicit", "implicit"],
]);

/** Reads `smtp[s]://user:password@host:port?useTls=…&client=…`. Errors never quote it. */
export function parseUrl(input: string | URL): Present<SendOptions> {
  const malformed = (problem: string) =>
    new SyntaxError(`Cannot use "url": ${problem}`);
  const text = String(input).trim();
  if (text === "") {
    throw malformed(
      "it is empty, set it or its environment variable to smtp://user:password@host:port",
    );
  }
  const url = URL.parse(text);
  if (
    !url?.hostname || !/^smtps?:$/.test(url.protocol) ||
    url.pathname.length > 1 || url.hash
  ) {
    throw malformed(
      "write it as smtp://user:password@host:port or smtps://…, and percent-encode any / ? # in the password",
    );
  }
  const { useTls, client, ...others } = Object.fromEntries(url.searchParams);
  if (Object.keys(others).length > 0) {
    throw malformed(
      "its query takes only useTls and client, pass other options beside it",
    );
  }
  const implicit = url.protocol === "smtps:";
  if (useTls !== undefined && (implicit || !USE_TLS.has(useTls))) {
    throw malformed(
      `useTls goes with smtp:// and is one of ${
        [...USE_TLS.keys()].join(", ")
      }`,
    );
  }
  try {
    return {
      servers: decodeURIComponent(url.hostname),
      ports: url.port ? Number(url.port) : undefined,
      useTls: implicit ? "implicit" : USE_TLS.get(useTls ?? ""),
      client,
      username: decodeURIComponent(url.username) || undefined,
      password: decodeURIComponent(url.password) || undefined,
    };
  } catch {
    throw malformed("it has a stray %, write that as %25");
  }
}
