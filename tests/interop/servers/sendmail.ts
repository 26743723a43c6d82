// Sendmail as a relay, with no network of its own.

import { createFolder } from "../folder.ts";
import { withoutNetwork } from "../no_network.ts";
import { requireProgram, run } from "../programs.ts";
import { furnishRoot, requireFetched, writeFiles } from "./daemon.ts";
import { LOOPBACK } from "./mail_server.ts";

/** A server on loopback that passes all mail to one next hop. */
export interface Relay extends AsyncDisposable {
  port: number;
}

/** All that bears on a message's header and body is left at its default. */
const CONFIG = `
OSTYPE(linux)
define(confDOMAIN_NAME, sendmail.test)
define(QUEUE_DIR, /queue)
define(ALIAS_FILE, )
define(confDEF_USER_ID, mailnull)
define(confDELIVERY_MODE, interactive)
define(confTO_IDENT, 0)
define(confQUEUE_LA, 1000)
define(confREFUSE_LA, 1000)
define(SMART_HOST, relay:next-hop.test)
define(RELAY_MAILER_ARGS, FILE /next-hop)
FEATURE(nocanonify)
FEATURE(accept_unresolvable_domains)
FEATURE(promiscuous_relay)
MAILER(smtp)
`;

/**
 * Starts a relay to the port `nextHop` on loopback. As under inetd, each
 * connection gets a sendmail on its standard streams. The only way out of that
 * process is a Unix socket, which is joined to the next hop.
 */
export async function startSendmail(nextHop: number): Promise<Relay> {
  await using stack = new AsyncDisposableStack();
  const home = stack.use(await createFolder()).path;
  await furnishRoot(home, ["mailnull", "smmsp"]);
  await writeFiles(home, {
    "etc/mail/sendmail.cf": await expand(CONFIG),
    "etc/mail/service.switch": "hosts files\n",
    // Sendmail sleeps for a minute if the machine's name has no domain.
    "etc/hosts": `${LOOPBACK} sendmail.test localhost ${Deno.hostname()}\n`,
  });
  await Deno.mkdir(`${home}/queue`, { mode: 0o700 });

  const exit = Deno.listen({ transport: "unix", path: `${home}/next-hop` });
  stack.use(serve(exit, async (conn) => {
    using hop = await Deno.connect({ hostname: LOOPBACK, port: nextHop });
    hop.setNoDelay();
    await join(conn, hop);
  }));

  const entrance = Deno.listen({ hostname: LOOPBACK, port: 0 });
  stack.use(serve(entrance, async (conn) => {
    const child = new Deno.Command(...sendmailCommand(home)).spawn();
    conn.setNoDelay();
    await join(conn, { readable: child.stdout, writable: child.stdin });
    await child.status;
  }));

  const cleanup = stack.move();
  return {
    port: entrance.addr.port,
    [Symbol.asyncDispose]: () => cleanup.disposeAsync(),
  };
}

function sendmailCommand(home: string): [string, Deno.CommandOptions] {
  const [program, args] = withoutNetwork(
    requireProgram("chroot", "coreutils"),
    [home, "/usr/libexec/sendmail/sendmail", "-Am", "-bs"],
  );
  return [program, { args, stdin: "piped", stdout: "piped" }];
}

function expand(config: string): Promise<string> {
  const macros = requireFetched("sendmail-cf");
  return run(requireFetched("m4"), [
    `-D_CF_DIR_=${macros}/`,
    "-D_NO_MAKEINFO_",
    `${macros}/m4/cf.m4`,
    "-",
  ], { stdin: config });
}

/** Handles each connection. Disposal stops listening, and waits for those that are open. */
function serve<Conn extends Deno.Conn>(
  listener: Deno.Listener<Conn>,
  handle: (conn: Conn) => Promise<void>,
): AsyncDisposable {
  const served = (async () => {
    const sessions = [];
    for await (const conn of listener) sessions.push(handle(conn));
    await Promise.all(sessions);
  })();
  return {
    [Symbol.asyncDispose]() {
      listener.close();
      return served;
    },
  };
}

/** Copies both ways until both have ended. Either side may hang up first. */
async function join(
  a: ReadableWritablePair<Uint8Array, Uint8Array>,
  b: ReadableWritablePair<Uint8Array, Uint8Array>,
): Promise<void> {
  await Promise.allSettled([
    a.readable.pipeTo(b.writable),
    b.readable.pipeTo(a.writable),
  ]);
}
