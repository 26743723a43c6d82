// @ts-nocheck Tests need no type annotations.

// A loopback server for what TestServer cannot do: send malformed replies, stop in
// the middle of the data, close an idle connection, or look at unread input.

import { Buffer } from "node:buffer";
import { HANG_UP, SILENCE } from "./replying_server.ts";

export { HANG_UP, SILENCE };

const encoder = new TextEncoder();

export const MESSAGE = {
  from: "jo@a.test",
  to: "kim@b.test",
  subject: "Hello",
  text: "Hello\n",
};

export class Peer {
  conn;
  /** Counts this server's connections from 0. */
  index;
  /** Messages accepted on this connection. */
  accepted = 0;
  recipients = [];
  #text = "";
  #buffer = Buffer.alloc(65536);

  constructor(conn, index) {
    this.conn = conn;
    this.index = index;
  }

  /** The client has sent more than has been answered. */
  get hasUnread() {
    return this.#text !== "";
  }

  /** Waits until the client has sent more than has been answered. */
  async more() {
    if (this.#text === "") await this.#fill();
  }

  async send(text) {
    let bytes = encoder.encode(text);
    while (bytes.length > 0) {
      bytes = bytes.subarray(await this.conn.write(bytes));
    }
  }

  async until(end, from = 0) {
    let at;
    while ((at = this.#text.indexOf(end, from)) === -1) {
      from = Math.max(0, this.#text.length - end.length);
      await this.#fill();
    }
    return this.take(at + end.length);
  }

  async take(length) {
    while (this.#text.length < length) await this.#fill();
    const taken = this.#text.slice(0, length);
    this.#text = this.#text.slice(length);
    return taken;
  }

  async data() {
    this.#text = `\r\n${this.#text}`;
    const data = await this.until("\r\n.\r\n");
    return data.replaceAll("\r\n.", "\r\n").slice(2, -2);
  }

  async drain() {
    for (;;) await this.#fill();
  }

  async #fill() {
    const length = await this.conn.read(this.#buffer);
    if (length === null) throw new Deno.errors.UnexpectedEof();
    this.#text += this.#buffer.toString("latin1", 0, length);
  }
}

/**
 * `script` maps a verb, `greeting`, `verdict` or `other` to a reply, to HANG_UP or
 * SILENCE, or to a function of the line and the peer that gives one of those or,
 * for the usual behaviour, nothing.
 */
export function scriptedServer(script = {}, extensions = []) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const peers = [];
  const server = {
    options: {
      servers: "127.0.0.1",
      ports: listener.addr.port,
      client: "c.test",
    },
    commands: [],
    messages: [],
    get connections() {
      return peers.length;
    },
    get verbs() {
      return server.commands.map((line) => line.split(/[ :]/)[0]);
    },
    peers,
    open: 0,
    async [Symbol.asyncDispose]() {
      listener.close();
      await accepting;
      peers.forEach(hangUp);
      await Promise.all(sessions);
    },
  };

  async function answer(peer, key, line, usual) {
    const rule = script[key];
    const reply =
      (typeof rule === "function" ? await rule(line, peer) : rule) ?? usual;
    if (reply === SILENCE) await peer.drain();
    if (reply === HANG_UP) throw new Deno.errors.ConnectionAborted();
    if (key === "verdict" && reply[0] === "2") {
      server.messages.push({ recipients: peer.recipients, data: line });
      peer.accepted++;
    }
    if (reply !== "") await peer.send(`${reply}\r\n`);
    if (reply.startsWith("421")) throw new Deno.errors.ConnectionAborted();
    return reply;
  }

  async function serve(peer) {
    await answer(peer, "greeting", "", "220 s.test");
    for (;;) {
      const line = (await peer.until("\r\n")).slice(0, -2);
      server.commands.push(line);
      const [verb] = line.split(/[ :]/);
      if (verb === "EHLO") {
        const lines = ["s.test", ...extensions].map((text) => `250-${text}`);
        await answer(peer, verb, line, [...lines, "250 HELP"].join("\r\n"));
      } else if (verb === "MAIL" || verb === "RSET") {
        peer.recipients = [];
        await answer(peer, verb, line, "250 OK");
      } else if (verb === "RCPT") {
        const reply = await answer(peer, verb, line, "250 OK");
        if (reply[0] === "2") peer.recipients.push(/<(.*)>/.exec(line)[1]);
      } else if (verb === "DATA") {
        const usual = peer.recipients.length > 0
          ? "354 Go"
          : "554 No recipients";
        if (!(await answer(peer, verb, line, usual)).startsWith("354")) {
          continue;
        }
        await answer(peer, "verdict", await peer.data(), "250 Queued");
      } else if (["HELO", "NOOP", "QUED", "QUIT"].includes(verb)) {
        await answer(peer, verb, line, verb === "QUIT" ? "221 Bye" : "250 OK");
      } else {
        await answer(
          peer,
          verb in script ? verb : "other",
          line,
          "502 Unknown",
        );
      }
    }
  }

  function hangUp(peer) {
    if (peer.closed) return;
    peer.closed = true;
    server.open--;
    peer.conn.close();
  }
  server.hangUp = () => peers.forEach(hangUp);

  const sessions = [];
  const accepting = (async () => {
    for await (const conn of listener) {
      conn.setNoDelay(true);
      const peer = new Peer(conn, peers.length);
      peers.push(peer);
      server.open++;
      sessions.push(
        serve(peer).catch((error) => {
          // Sockets fail by design here; a fault in a script must not pass for that.
          if (error instanceof TypeError || error.name === "AssertionError") {
            throw error;
          }
        }).finally(() => hangUp(peer)),
      );
    }
  })();
  return server;
}

/**
 * A port that refuses connections until it is disposed of. Its listener is gone, but a
 * connection that it accepted keeps the system from giving the port to anyone else.
 */
export async function refusingPort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { hostname, port } = listener.addr;
  const ends = await Promise.all([
    listener.accept(),
    Deno.connect({ hostname, port }),
  ]);
  return { port, [Symbol.dispose]: () => ends.forEach((end) => end.close()) };
}

/** The error with which `promise` rejects. */
export async function failureOf(promise) {
  const [outcome] = await Promise.allSettled([promise]);
  if (outcome.status === "rejected") return outcome.reason;
  throw new Error(`Expected a rejection, got ${Deno.inspect(outcome.value)}`);
}

export async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    if (tries === 2000) throw new Error(`Never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
