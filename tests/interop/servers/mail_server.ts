// @ts-nocheck Tests need no type annotations.

// What the real mail servers have in common.

export const LOOPBACK = "127.0.0.1";
export const ACCOUNT = { username: "ada", password: "correct horse" };

const PATIENCE = 30_000;

/** The options by which `sendMessage` reaches a port. */
export interface PortOptions {
  servers: string;
  ports: number;
  useTls: true | "implicit";
  caCerts: string[];
  username?: string;
  password?: string;
}

/** A message as a server delivered it to one recipient. */
export interface Delivery {
  /** The envelope's sender; `""` is the null sender. */
  originator: string;
  recipient: string;
  /** The topmost `Received` header, which tells of TLS and the login. */
  received: string;
  /** The message without the headers of delivery, with CRLF line ends. */
  raw: Uint8Array;
}

/**
 * A server on loopback that keeps all mail, whatever its domain, and refuses
 * with 550 the recipients that start with `refused`.
 */
export interface MailServer extends AsyncDisposable {
  /** A server with TLS wants a login on both ports. One without has only the first. */
  options(port: "anyMechanism" | "implicit"): PortOptions;
  /**
   * Waits for `count` deliveries, one for each recipient of each message, and
   * for the queue to empty; takes them out of the maildir, sorted by recipient.
   * Throws if there are more, so `delivered(0)` proves that nothing came.
   */
  delivered(count: number): Promise<Delivery[]>;
}

/** A port for each name, on which nothing listens. */
export function findFreePorts<Name extends string>(
  names: readonly Name[],
): Record<Name, number> {
  const listeners = names.map((name) =>
    [name, Deno.listen({ hostname: LOOPBACK, port: 0 })] as const
  );
  const ports = listeners.map(([name, { addr }]) => [name, addr.port]);
  for (const [, listener] of listeners) listener.close();
  return Object.fromEntries(ports);
}

/** Polls until a condition holds. If it never does, the error ends with the server's log. */
export async function until(
  isMet: () => Promise<boolean>,
  { what, log }: { what: string; log: () => Promise<string> },
): Promise<void> {
  const deadline = Date.now() + PATIENCE;
  while (!await isMet()) {
    if (Date.now() > deadline) {
      const lastLines = (await log()).split("\n").slice(-30).join("\n");
      throw new Error(`Gave up waiting for ${what}\n${lastLines}`);
    }
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
