// @ts-nocheck Tests need no type annotations.

/** A private PostgreSQL on loopback. */

import { requireProgram, run } from "./programs.ts";
import { findFreePorts, LOOPBACK } from "./servers/mail_server.ts";

const RELEASES = "/usr/lib/postgresql";

export async function startPostgres() {
  requireProgram("pg_lsclusters", "postgresql");
  const [{ name: release }] = Deno.readDirSync(RELEASES);
  const home = await Deno.makeTempDir({ prefix: "telex-postgres-" });
  const { port } = findFreePorts(["port"]);
  // It refuses to run as root.
  const call = (program: string, ...args: string[]) =>
    run(requireProgram("runuser", "util-linux"), [
      ...["-u", "nobody", "--", `${RELEASES}/${release}/bin/${program}`],
      ...["-D", `${home}/data`, ...args],
    ]);
  const settings = `-h ${LOOPBACK} -p ${port} -k ${home}`;
  const start = () =>
    call("pg_ctl", "start", "-l", `${home}/log`, "-o", settings);
  const stop = () => call("pg_ctl", "stop", "-m", "immediate");

  await run("chown", ["nobody", home]);
  await call(
    "initdb",
    "-U",
    "telex",
    "-A",
    "trust",
    "-E",
    "UTF8",
    "--locale=C",
    "--no-sync",
  );
  await start();
  return {
    url: `postgres://telex@${LOOPBACK}:${port}/postgres`,
    /** Ends it as a crash would, and starts it again. */
    restart: () => stop().then(start),
    async [Symbol.asyncDispose]() {
      await stop();
      await Deno.remove(home, { recursive: true });
    },
  };
}
