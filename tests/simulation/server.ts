// @ts-nocheck Tests need no type annotations.

// A mail server in memory, which records what it sees and does as its fault says.

import { HANG_UP, HEALTHY, SILENCE } from "./faults.ts";
import { MemorySocket } from "./socket.ts";

const HELLO = "250-s.test\r\n250-PIPELINING\r\n250 AUTH PLAIN";
const MOST_RECIPIENTS = 3;

export class Server {
  fault = HEALTHY;
  sessions = new Set();
  sockets = new Set();
  /** `{ at, step, line, reply, session }` for each step, in order. */
  log = [];
  /** `{ at, recipients, data }` for each message that it took. */
  kept = [];
  time;
  #random;
  #distance;

  /** `distance` is the least delay each way, in milliseconds. */
  constructor(time, random, distance = random.pick([0, 1, 20])) {
    this.time = time;
    this.#random = random;
    this.#distance = distance;
  }

  /** A session that met silence never wakes, as when a firewall has forgotten it. */
  become(fault) {
    this.fault = fault;
    for (const session of this.sessions) {
      if (fault.cuts) session.hangUp();
      else if (session.silent) this.sessions.delete(session);
    }
  }

  /** The longest that one takes. */
  get roundTrip() {
    return 2 * (this.#distance + 2);
  }

  keptInLastSecond() {
    const before = this.kept.findLastIndex((m) => m.at <= this.time.now - 1000);
    return this.kept.length - 1 - before;
  }

  async dial() {
    const latency = () => this.#distance + this.#random.int(0, 2);
    const reply = this.decide("dial");
    await this.time.sleep(2 * latency());
    if (reply === SILENCE) return new Promise(() => {});
    if (reply) throw new Deno.errors.ConnectionRefused("Connection refused");
    const socket = new MemorySocket(this.time, latency, (text) => {
      session.receive(text);
    });
    const session = new Session(this, socket);
    this.sessions.add(session);
    this.sockets.add(socket);
    session.answer("greeting", "220 s.test ESMTP Postfix");
    return socket;
  }

  decide(step, { line, usual, session } = {}) {
    const reply = this.fault.reply(step, session, this, line) ?? usual;
    this.log.push({ at: this.time.now, step, line, reply, session });
    return reply;
  }
}

class Session {
  delivered = 0;
  silent = false;
  #server;
  #socket;
  #text = "";
  #ended = false;
  #inData = false;
  /** Present after MAIL. */
  #recipients;

  constructor(server, socket) {
    this.#server = server;
    this.#socket = socket;
  }

  receive(text) {
    if (text === null) return this.hangUp();
    this.#text += text;
    while (!this.#ended && !this.silent) {
      const end = this.#inData ? "\r\n.\r\n" : "\r\n";
      const length = this.#text.indexOf(end);
      if (length === -1) return;
      const part = this.#text.slice(0, length);
      this.#text = this.#text.slice(length + end.length);
      if (this.#inData) this.#endData(part);
      else this.#command(part);
    }
  }

  hangUp() {
    if (!this.#ended) this.#socket.answer(null);
    this.#ended = true;
    this.#server.sessions.delete(this);
  }

  answer(step, usual, line) {
    const reply = this.#server.decide(step, { line, usual, session: this });
    const delay = this.#server.fault.delay?.(step);
    if (reply === SILENCE) this.silent = true;
    else if (reply !== HANG_UP) this.#socket.answer(`${reply}\r\n`, delay);
    if (reply === HANG_UP || /^[24]21/.test(reply)) this.hangUp();
    return reply;
  }

  #command(line) {
    const verb = line.slice(0, 4);
    const address = /<(.*)>/.exec(line)?.[1];
    const reply = this.answer(verb, this.#usual(verb, address), line);
    if (!/^[23]/.test(reply)) return;
    if (verb === "MAIL") this.#recipients = [];
    if (verb === "RCPT") this.#recipients.push(address);
    if (verb === "RSET") this.#recipients = undefined;
    this.#inData = verb === "DATA";
  }

  #usual(verb, address) {
    const count = this.#recipients?.length;
    switch (verb) {
      case "EHLO":
        return HELLO;
      case "AUTH":
        return "235 OK";
      case "MAIL":
        return count === undefined ? "250 OK" : "503 Nested MAIL";
      case "RCPT":
        if (count === undefined) return "503 Need MAIL";
        if (count === MOST_RECIPIENTS) return "452 4.5.3 Too many recipients";
        if (address.startsWith("unknown")) return "550 5.1.1 No such user";
        return address.startsWith("full") ? "452 4.2.2 Full" : "250 OK";
      case "DATA":
        return count > 0 ? "354 Go on" : "554 No valid recipients";
      case "RSET":
      case "NOOP":
        return "250 OK";
      case "QUIT":
        return "221 Bye";
    }
    throw new Error(`The client sent ${verb} as a command`);
  }

  #endData(data) {
    const { kept, time } = this.#server;
    // Of the messages that get no reply, some are taken.
    const reply = this.answer("end", "250 Queued");
    if (reply[0] === "2" || (!/^\d/.test(reply) && time.now % 2 === 0)) {
      kept.push({ at: time.now, recipients: this.#recipients, data });
      this.delivered++;
    }
    this.#inData = false;
    this.#recipients = undefined;
  }
}
