/** A private Postfix with Cyrus SASL. */

import { createCertificates } from "../../smtp/server/certificates.ts";
import {
  mainConfig,
  masterConfig,
  type PortName,
  type PostfixOptions,
  REALM,
  saslConfigs,
  SERVICES,
} from "./postfix_config.ts";
import { requireProgram, run } from "./programs.ts";
import {
  ACCOUNT,
  type Delivery,
  findFreePorts,
  LOOPBACK,
  type MailServer,
  type PortOptions,
  until,
} from "./servers/mail_server.ts";
import { takeDeliveries } from "./servers/maildir.ts";

/** A Postfix of its own, with a port for each of `SERVICES`. */
export class Postfix implements MailServer {
  readonly #home: string;
  readonly #ca: string;
  readonly #ports: Record<string, number>;

  constructor(home: string, ca: string, ports: Record<string, number>) {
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
        "master.cf": masterConfig(ports, options),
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
      ports: this.#ports[name]!,
      useTls: name === "implicit" ? "implicit" : true,
      caCerts: [this.#ca],
      ...SERVICES[name].mechanisms && ACCOUNT,
    };
  }

  delivered(count: number): Promise<Delivery[]> {
    return takeDeliveries(`${this.#home}/mail/box`, {
      count,
      queues: [`${this.#home}/queue/incoming`, `${this.#home}/queue/active`],
      log: () => this.log(),
    });
  }

  /** With `hold`: the Message-ID of each message that it has taken. */
  async held(): Promise<string[]> {
    const folder = `${this.#home}/queue/hold`;
    const ids = [];
    for await (const { name } of Deno.readDir(folder)) {
      const file = await Deno.readTextFile(`${folder}/${name}`);
      ids.push(/Message-ID: (<[^>]+>)/.exec(file)![1]!);
    }
    return ids;
  }

  /** What Postfix has logged so far. */
  log(): Promise<string> {
    return Deno.readTextFile(`${this.#home}/log`).catch(() => "");
  }

  /** Stops it as `postfix stop` does, and starts it again with the queue that it has. */
  async restart(): Promise<void> {
    await this.#stop("stop");
    // Without root, postsuper logs each unfinished message that it removes.
    await Deno.chmod(`${this.#home}/log`, 0o666);
    const program = requireProgram("postfix", "postfix");
    await run(program, ["-c", `${this.#home}/etc`, "start"]);
  }

  /** Stops every process of this Postfix and removes its files. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.#stop("abort");
    await Deno.remove(this.#home, { recursive: true });
  }

  async #stop(command: "stop" | "abort"): Promise<void> {
    const program = requireProgram("postfix", "postfix");
    await run(program, ["-c", `${this.#home}/etc`, command]);
    const master = `${await this.#setting("daemon_directory")}/master`;
    // With -t, the master succeeds only if no other holds the lock.
    await until(
      () =>
        run(master, ["-c", `${this.#home}/etc`, "-t"])
          .then(() => true, () => false),
      { what: "the end of Postfix", log: () => this.log() },
    );
  }

  async #setting(name: string): Promise<string> {
    const postconf = requireProgram("postconf", "postfix");
    return (await run(postconf, ["-c", `${this.#home}/etc`, "-h", name]))
      .trim();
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
