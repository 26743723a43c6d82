// The ways from a mailer to the inbox.

import {
  type Message,
  sendMessage,
  type SendOptions,
} from "../../../smtp/mod.ts";
import { Postfix } from "../postfix.ts";
import { type Delivery, LOOPBACK } from "../servers/mail_server.ts";
import { startSendmail } from "../servers/sendmail.ts";

/**
 * The sending machine, as the filters are told of it. Its address is reserved for
 * benchmarks, as SpamAssassin counts those for documentation as forged. Its name
 * lacks "mail" and "mx", which would excuse it from some rules.
 */
export const ORIGIN = { name: "kestrel.example.com", ip: "198.18.0.25" };

/** Sends a message to a port on loopback, and gives the recipients that it took. */
export type Mailer<M = Message> = (
  message: M,
  port: number,
) => Promise<readonly string[]>;

/** Straight to the inbox's Postfix, or by way of a relay. */
export type Route = "direct" | "sendmail" | "sevenBit";

/** One copy of a message in the inbox. */
export interface Arrival extends Delivery {
  name: string;
}

/** An inbox and the relays before it. */
export interface Routes extends AsyncDisposable {
  /** Sends each message, and gives the copy of its first recipient. */
  deliver<M>(
    messages: Record<string, M>,
    mailer: Mailer<M>,
    route: Route,
  ): Promise<Arrival[]>;
}

export function telex(
  options: Pick<SendOptions, "dkim" | "originator">,
): Mailer {
  return async (message, port) => {
    const { accepted } = await sendMessage(message, {
      servers: LOOPBACK,
      ports: port,
      useTls: false,
      client: ORIGIN.name,
      ...options,
    });
    return accepted;
  };
}

/** Starts the inbox. Each relay starts when it is first used. */
export async function startRoutes(): Promise<Routes> {
  const stack = new AsyncDisposableStack();
  const inbox = stack.use(await Postfix.start());
  const ports: Partial<Record<Route, number>> = {};

  async function open(route: Route): Promise<number> {
    const direct = inbox.options("noTls").ports;
    if (route === "direct") return direct;
    if (route === "sendmail") {
      return stack.use(await startSendmail(direct)).port;
    }
    const nextHop = inbox.options("sevenBit").ports;
    return stack.use(await Postfix.start({ nextHop })).options("noTls").ports;
  }

  return {
    async deliver(messages, mailer, route) {
      const port = ports[route] ??= await open(route);
      const arrivals = [];
      for (const [name, message] of Object.entries(messages)) {
        const accepted = await mailer(message, port);
        const copies = await inbox.delivered(accepted.length);
        const copy = copies.find(({ recipient }) => recipient === accepted[0]);
        if (!copy) throw new Error(`Cannot find "${name}" in the inbox`);
        arrivals.push({ ...copy, name });
      }
      return arrivals;
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}
