import { wrongType } from "../shared/check.ts";
import { Failure } from "./failure.ts";
import { allowed } from "./identity.ts";

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

/**
 * Opens the TCP connection to a server, in place of `Deno.connect`. `signal`
 * aborts if the connection is given up before this has returned it, also when
 * this throws.
 */
export type Connect = (
  target: { hostname: string; port: number; signal: AbortSignal },
) => Promise<Deno.TcpConn>;

export interface DialSettings {
  readonly connect: Connect | undefined;
  readonly caCerts: string[] | undefined;
  readonly identity: Deno.TlsCertifiedKeyPem | undefined;
}

export function nameOf({ host, port }: Endpoint): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Opens a socket. It may give one after `signal` has aborted, which the caller must close. */
export async function dial(
  endpoint: Endpoint,
  { identity, caCerts, connect }: DialSettings,
  { signal }: { signal: AbortSignal },
): Promise<Deno.Conn<Deno.NetAddr>> {
  const { host: hostname, port } = endpoint;
  if (identity) {
    return await Deno.connectTls({ hostname, port, caCerts, ...identity });
  }
  // Deno.connect calls this once it has connected, and a throw would lose the socket.
  if (!connect) signal.throwIfAborted = () => {};
  // Before Deno 2.9, a signal leaks a resource if the permission is refused.
  const socket = connect || allowed({ name: "net", host: nameOf(endpoint) })
    ? await (connect ?? Deno.connect)({ hostname, port, signal })
    : await Deno.connect({ hostname, port });
  if (typeof socket?.setNoDelay !== "function") {
    const { message } = wrongType('the result of "connect"', socket, {
      expected: "a Deno.TcpConn",
    });
    throw new Failure("fatal", message);
  }
  socket.setNoDelay(true);
  return socket;
}
