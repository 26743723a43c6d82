// @ts-nocheck Tests need no type annotations.

// A TestServer whose `reply` comes from a table, and which records its commands.

import { TestServer } from "../../smtp/testing.ts";

export const HANG_UP = "hang up";
export const SILENCE = Symbol("silence");

const VERB_REGEXP =
  /^(?:EHLO|HELO|STARTTLS|AUTH|MAIL|RCPT|DATA|BDAT|RSET|NOOP|QUED|QUIT)\b/;

/** The text of a message, as it was sent. */
export const sourceOf = ({ raw }) => new TextDecoder().decode(raw);

/**
 * `script` maps a verb, `greeting`, `end` (of the data) or `other` to SILENCE, to
 * what `reply` may give, or to a function like `reply`. `extensions` are the lines
 * of the reply to EHLO, and may include AUTH and STARTTLS.
 */
export async function replyingServer(script = {}, extensions = []) {
  const hello = ["s.test", ...extensions].map((line) => `250-${line}\r\n`);
  const usual = { greeting: "220 s.test", EHLO: `${hello.join("")}250 HELP` };
  const server = await TestServer.start({
    tls: false,
    async reply(command, context) {
      const step = { CONNECT: "greeting", ".": "end" }[command];
      if (step === "greeting") recorder.connections++;
      if (!step) recorder.commands.push(command);
      const key = step ?? VERB_REGEXP.exec(command)?.[0] ?? "other";
      const rule = script[key];
      const reply = await (rule?.call ? rule(command, context) : rule);
      return reply === SILENCE ? new Promise(() => {}) : reply ?? usual[key];
    },
  });
  const recorder = {
    options: { servers: "127.0.0.1", ports: server.port, client: "c.test" },
    messages: server.messages,
    commands: [],
    connections: 0,
    get verbs() {
      return recorder.commands.map((line) => line.split(/[ :]/)[0]);
    },
    [Symbol.asyncDispose]: () => server.close(),
  };
  return recorder;
}
