// Running a server that `.ci/install-mail-servers` has fetched.

import { createCertificates } from "../../../smtp/server/certificates.ts";
import { requireProgram, run } from "../programs.ts";
import {
  ACCOUNT,
  type Delivery,
  findFreePorts,
  LOOPBACK,
  type MailServer,
  type PortOptions,
  until,
} from "./mail_server.ts";
import { takeDeliveries } from "./maildir.ts";

/** The ports for STARTTLS and for TLS from the start. */
export type Ports = Record<"anyMechanism" | "implicit", number>;

/**
 * How to run a server. Paths are relative to its home, a new folder that holds
 * the maildir `mail`.
 */
export interface DaemonConfig {
  /** A command that stays in the foreground. */
  command: readonly [program: string, ...args: string[]];
  /** The text of each file to write. */
  files: Record<string, string>;
  /**
   * Runs the command with its home as the root folder, among Debian's unpacked
   * packages and with these users. The servers have paths and users compiled
   * in, and a container allows `chroot` where it does not allow `mount`.
   */
  chroot?: { users: readonly string[] };
  /** The folders that hold mail before its delivery. */
  queues?: readonly string[];
  /** False for a server with neither TLS nor a login. */
  tls?: boolean;
}

/** The path of something that has been fetched, or an error that says how to get it. */
export function requireFetched(name: string): string {
  const cache = Deno.env.get("XDG_CACHE_HOME") ||
    `${Deno.env.get("HOME")}/.cache`;
  const path = `${cache}/telex/mail-servers/${name}`;
  try {
    return Deno.realPathSync(path);
  } catch (cause) {
    throw new Error(`Cannot find "${path}": run ".ci/install-mail-servers"`, {
      cause,
    });
  }
}

/**
 * Starts a server on free ports, and waits until it listens. `identity` is its
 * private key and certificate, in PEM form.
 */
export async function startDaemon(
  configure: (ports: Ports, identity: string) => DaemonConfig,
): Promise<MailServer> {
  const ports = findFreePorts(["anyMechanism", "implicit"]);
  const { ca, cert, key } = await createCertificates();
  const { command, files, chroot, queues = [], tls = true } = configure(
    ports,
    key + cert,
  );

  await using stack = new AsyncDisposableStack();
  const home = await Deno.makeTempDir({ prefix: "telex-server-" });
  stack.defer(() => Deno.remove(home, { recursive: true }));
  if (chroot) await furnishRoot(home, chroot.users);
  await writeFiles(home, files);
  await run("install", ["-d", "-m", "777", `${home}/mail`]);

  const prefix = chroot ? [requireProgram("chroot", "coreutils"), home] : [];
  const child = new Deno.Command("sh", {
    args: ["-c", 'exec "$@" >>log 2>&1', "sh", ...prefix, ...command],
    cwd: home,
    stdin: "null",
  }).spawn();
  let running = true;
  const ended = child.status.then(() => running = false);
  stack.defer(async () => {
    if (running) child.kill();
    await ended;
  });

  const log = () => Deno.readTextFile(`${home}/log`).catch(() => "");
  for (const port of tls ? Object.values(ports) : [ports.anyMechanism]) {
    await until(async () => {
      if (running) return await isListening(port);
      throw new Error(`Cannot start ${command.join(" ")}\n${await log()}`);
    }, { what: `the port of ${command[0]}`, log });
  }

  const cleanup = stack.move();
  return {
    options: (port): PortOptions => ({
      servers: LOOPBACK,
      ports: ports[port],
      useTls: port === "implicit" ? "implicit" : true,
      caCerts: [ca],
      ...tls && ACCOUNT,
    }),
    delivered: (count): Promise<Delivery[]> =>
      takeDeliveries(`${home}/mail`, {
        count,
        queues: queues.map((queue) => `${home}/${queue}`),
        log,
      }),
    [Symbol.asyncDispose]: () => cleanup.disposeAsync(),
  };
}

/** Fills `home` with the unpacked packages, and with what they need of a system. */
export async function furnishRoot(
  home: string,
  users: readonly string[],
): Promise<void> {
  if (Deno.uid() !== 0) {
    throw new Error("Cannot start a server: it needs root, run under sudo");
  }
  await run("cp", ["-a", `${requireFetched("root")}/.`, home]);
  await Deno.mkdir(`${home}/dev`);
  await run("cp", ["-a", "/dev/null", "/dev/urandom", `${home}/dev`]);
  await run("install", ["-d", "-m", "1777", `${home}/tmp`]);
  const accounts = ["root", ...users]
    .map((name, index) => ({ name, id: index && 60_000 + index }));
  await writeFiles(home, {
    "etc/passwd": accounts
      .map(({ name, id }) => `${name}:x:${id}:${id}::/:/bin/sh\n`).join(""),
    "etc/group": accounts.map(({ name, id }) => `${name}:x:${id}:\n`).join(""),
    "etc/hosts": `${LOOPBACK} localhost ${Deno.hostname()}\n`,
    "etc/nsswitch.conf": "hosts: files\n",
  });
}

/** Writes each file, and makes its folder. */
export async function writeFiles(
  home: string,
  files: Record<string, string>,
): Promise<void> {
  for (const [name, text] of Object.entries(files)) {
    const path = `${home}/${name}`;
    await Deno.mkdir(path.slice(0, path.lastIndexOf("/")), { recursive: true });
    await Deno.writeTextFile(path, text);
  }
}

async function isListening(port: number): Promise<boolean> {
  try {
    (await Deno.connect({ hostname: LOOPBACK, port })).close();
    return true;
  } catch (error) {
    if (error instanceof Deno.errors.ConnectionRefused) return false;
    throw error;
  }
}
