/** A private Postfix with Cyrus SASL. */

import { createCertificates } from "../../smtp/server/certificates.ts";
import {
  ACCOUNT,
  LOOPBACK,
  mainConfig,
  masterConfig,
  type PortName,
  type PostfixOptions,
  REALM,
  saslConfigs,
  SERVICES,
} from "./postfix_config.ts";
import { requireProgram, run } from "./programs.ts";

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

/** A message as Postfix delivered it to one recipient. */
export interface Delivery {
  /** The envelope's sender; `""` is the null sender. */
  originator: string;
  recipient: string;
  /** Postfix's own `Received` header, which tells of TLS and the login. */
  received: string;
  /** The message without the headers of delivery, with CRLF line ends. */
  raw: Uint8Array;
}

/**
 * A Postfix of its own on loopback. It delivers all mail to one maildir, and
 * refuses with 550 the recipients that start with `refused`.
 */
export class Postfix implements AsyncDisposable {
  readonly #home: string;
  readonly #ca: string;
  readonly #ports: ReadonlyMap<string, number>;

  private constructor(home: string, ca: string, ports: Map<string, number>) {
    this.#home = home;
    this.#ca = ca;
    this.#ports = ports;
  }

  static async start(options: PostfixOptions = {}): Promise<Postfix> {
    const program = requireProgram("postfix", "postfix");
    requireProgram("saslpasswd2", "sasl2-bin libsasl2-modules");
    if (Deno.uid() !== 0) {
      throw new Error("Cannot start Postfix: it needs root, run under sudo");
    }
    const { ca, cert, key } = await createCertificates();
    const ports = findFreePorts(Object.keys(SERVICES));
    const home = await Deno.makeTempDir({ prefix: "telex-postfix-" });
    const postfix = new Postfix(home, ca, ports);
    try {
      await furnish(home, {
        "main.cf": await mainConfig(home, options),
        "master.cf": masterConfig(ports),
        "identity.pem": key + cert,
        ...saslConfigs(home),
      });
      await run(program, ["-c", `${home}/etc`, "start"]);
      return postfix;
    } catch (cause) {
      const log = await postfix.log();
      await Deno.remove(home, { recursive: true });
      throw new Error(`Cannot start Postfix\n${log}`, { cause });
    }
  }

  /** Options to spread into those of `sendMessage`. */
  options(name: PortName = "plain"): PortOptions {
    return {
      servers: LOOPBACK,
      ports: this.#ports.get(name)!,
      useTls: name === "implicit" ? "implicit" : true,
      caCerts: [this.#ca],
      ...SERVICES[name].mechanisms && ACCOUNT,
    };
  }

  /**
   * Waits for `count` deliveries, one for each recipient of each message, and
   * for the queue to empty; takes them out of the maildir, sorted by recipient.
   * Throws if there are more, so `delivered(0)` proves that nothing came.
   */
  async delivered(count: number): Promise<Delivery[]> {
    const maildir = `${this.#home}/mail/box/new`;
    await this.#until(
      `${count} deliveries`,
      async () => await this.#isIdle() && (await list(maildir)).length >= count,
    );
    const deliveries: Delivery[] = [];
    for (const path of await list(maildir)) {
      deliveries.push(parseDelivery(await Deno.readFile(path)));
      await Deno.remove(path);
    }
    if (deliveries.length > count) {
      const recipients = deliveries.map(({ recipient }) => recipient);
      throw new Error(`Expected ${count} deliveries, got: ${recipients}`);
    }
    return deliveries.sort((a, b) => a.recipient.localeCompare(b.recipient));
  }

  /** What Postfix has logged so far. */
  log(): Promise<string> {
    return Deno.readTextFile(`${this.#home}/log`).catch(() => "");
  }

  /** Stops every process of this Postfix and removes its files. */
  async [Symbol.asyncDispose](): Promise<void> {
    const program = requireProgram("postfix", "postfix");
    await run(program, ["-c", `${this.#home}/etc`, "abort"]);
    const master = `${await this.#setting("daemon_directory")}/master`;
    // With -t, the master succeeds only if no other holds the lock.
    await this.#until(
      "its end",
      () =>
        run(master, ["-c", `${this.#home}/etc`, "-t"])
          .then(() => true, () => false),
    );
    await Deno.remove(this.#home, { recursive: true });
  }

  async #setting(name: string): Promise<string> {
    const postconf = requireProgram("postconf", "postfix");
    return (await run(postconf, ["-c", `${this.#home}/etc`, "-h", name]))
      .trim();
  }

  /** Mail moves from `incoming` to `active`, so they are read in that order. */
  async #isIdle(): Promise<boolean> {
    return (await list(`${this.#home}/queue/incoming`)).length === 0 &&
      (await list(`${this.#home}/queue/active`)).length === 0;
  }

  async #until(what: string, isMet: () => Promise<boolean>): Promise<void> {
    const deadline = Date.now() + PATIENCE;
    while (!await isMet()) {
      if (Date.now() > deadline) {
        const log = (await this.log()).split("\n").slice(-30).join("\n");
        throw new Error(`Gave up waiting on Postfix for ${what}\n${log}`);
      }
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  }
}

/** Makes the folders, the files of `etc` and the account. */
async function furnish(
  home: string,
  files: Record<string, string>,
): Promise<void> {
  for (const folder of ["etc", "etc/sasl", "queue", "mail"]) {
    await Deno.mkdir(`${home}/${folder}`);
  }
  for (const [name, text] of Object.entries(files)) {
    const path = `${home}/etc/${name}`;
    await Deno.writeTextFile(path, text);
    // Postfix waits for a file that has only just been written to settle.
    await Deno.utime(path, 0, 0);
  }
  await run(
    requireProgram("saslpasswd2", "sasl2-bin"),
    ["-c", "-p", "-f", `${home}/sasldb`, "-u", REALM, ACCOUNT.username],
    { stdin: ACCOUNT.password },
  );
  await run("chmod", ["-R", "a+rX", home]);
  await run("chown", ["nobody", `${home}/mail`]);
}

function findFreePorts(names: string[]): Map<string, number> {
  const listeners = names.map((name) =>
    [name, Deno.listen({ hostname: LOOPBACK, port: 0 })] as const
  );
  const ports = new Map(listeners.map(([name, { addr }]) => [name, addr.port]));
  for (const [, listener] of listeners) listener.close();
  return ports;
}

/** The paths in a folder, which Postfix may not have made yet. */
async function list(folder: string): Promise<string[]> {
  try {
    const entries = await Array.fromAsync(Deno.readDir(folder));
    return entries.map(({ name }) => `${folder}/${name}`);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return [];
    throw error;
  }
}

const DELIVERY_HEADERS =
  /^Return-Path: <([^\n]*)>\nX-Original-To: ([^\n]*)\nDelivered-To: [^\n]*\nReceived: ([^\n]*(?:\n\t[^\n]*)*)\n/;

function parseDelivery(file: Uint8Array): Delivery {
  const start = new TextDecoder().decode(file.subarray(0, 8192));
  const [headers, originator = "", recipient = "", received = ""] =
    DELIVERY_HEADERS.exec(start) ?? [];
  if (!headers) throw new Error(`Cannot read the delivery:\n${start}`);
  const message = file.subarray(new TextEncoder().encode(headers).length);
  return { originator, recipient, received, raw: withCrlf(message) };
}

/** A maildir holds messages with LF line ends. */
function withCrlf(bytes: Uint8Array): Uint8Array {
  const restored = new Uint8Array(bytes.length * 2);
  let length = 0;
  for (const byte of bytes) {
    if (byte === 0x0a) restored[length++] = 0x0d;
    restored[length++] = byte;
  }
  return restored.slice(0, length);
}
