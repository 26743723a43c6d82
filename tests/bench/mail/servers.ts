import { requireProgram } from "../../interop/programs.ts";

const hostname = "127.0.0.1";
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

export function freePort(): number {
  using probe = Deno.listen({ hostname, port: 0 });
  return probe.addr.port;
}

/** Postfix's smtp-sink, which takes any mail and throws it away. */
export async function startSink(port = freePort()) {
  const user = Deno.uid() === 0 ? ["-u", "nobody"] : [];
  const sink = new Deno.Command(requireProgram("smtp-sink", "postfix"), {
    args: [...user, `${hostname}:${port}`, "64"],
  }).spawn();
  await sleep(300);
  return { port, [Symbol.asyncDispose]: () => sink[Symbol.asyncDispose]() };
}

/**
 * Delays each direction by half of `roundTrip`, and counts round trips: the longest
 * chain of client writes that each came after the reply to the one before.
 */
export function startDelayingProxy(port: number, roundTrip: number) {
  const listener = Deno.listen({ hostname, port: 0 });
  const proxy = {
    port: listener.addr.port,
    trips: 0,
    [Symbol.dispose]: () => listener.close(),
  };

  async function link(client: Deno.TcpConn): Promise<void> {
    using _ = client;
    using server = await Deno.connect({ hostname, port });
    const heard = new Map([[client, 0], [server, 0]]);
    async function pump(from: Deno.TcpConn, to: Deno.TcpConn): Promise<void> {
      from.setNoDelay(true);
      let passed = Promise.resolve();
      const buffer = new Uint8Array(65536);
      for (let length; (length = await from.read(buffer));) {
        let bytes = buffer.slice(0, length);
        const depth = heard.get(from)! + (from === client ? 1 : 0);
        // The reply to a QUIT that no one awaits comes during the next count.
        if (from === client) proxy.trips = Math.max(proxy.trips, depth);
        passed = Promise.all([passed, sleep(roundTrip / 2)]).then(async () => {
          heard.set(to, depth);
          while (bytes.length > 0) {
            bytes = bytes.subarray(await to.write(bytes));
          }
        }).catch(() => {});
      }
      await passed;
      await to.closeWrite();
    }
    await Promise.allSettled([pump(client, server), pump(server, client)]);
  }

  (async () => {
    for await (const client of listener) link(client);
  })();
  return proxy;
}
