// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { SmtpClient } from "../../smtp/mod.ts";
import { requireProgram, run } from "./programs.ts";

const SKIP = "--unsafely-ignore-certificate-errors=localhost";
const LEAF = "-addext basicConstraints=critical,CA:FALSE";
const GOOD = `req -x509 ${LEAF} -addext subjectAltName=DNS:localhost`;

/** How the certificate is made, the server's ciphers, the cause, and whether Deno's flag helps. */
const CASES = [
  [GOOD, []],
  ["req -x509", [], /marked as an authority/, true],
  [`req -x509 ${LEAF}`, [], /no subjectAltName/, true],
  ["x509 -new", [], /version 1/, false],
  [GOOD, ["AES128-SHA"], /no cipher or TLS version in common/, false],
  [GOOD, ["DEFAULT:@SECLEVEL=0", "TLSv1"], /no cipher or TLS version/, false],
];

async function worksWithFlag(options) {
  const script = `
    import { SmtpClient } from "${import.meta.resolve("../../smtp/mod.ts")}";
    await using client = new SmtpClient(${JSON.stringify(options)});
    console.log(await client.verify().then((r) => r.secure, () => false));`;
  return JSON.parse(
    await run(Deno.execPath(), ["eval", SKIP, script], {
      env: { NO_COLOR: "1" },
    }),
  );
}

Deno.test("A TLS error names its cause, and Deno's flag only where that helps", async () => {
  const openssl = (line) =>
    run(requireProgram("openssl", "openssl"), line.split(" "));
  const folder = await Deno.makeTempDir();
  const [cert, key] = [`${folder}/cert`, `${folder}/key`];
  await openssl(`genrsa -out ${key} 2048`);
  for (const [command, ciphers, cause, skippable] of CASES) {
    await openssl(`${command} -key ${key} -subj /CN=localhost -out ${cert}`);
    await using server = new Deno.Command(
      requireProgram("/usr/bin/python3", "python3"),
      {
        args: [`${import.meta.dirname}/tls_server.py`, cert, key, ...ciphers],
        stdout: "piped",
      },
    ).spawn();
    const options = {
      servers: "127.0.0.1",
      serverName: "localhost",
      caCerts: await Deno.readTextFile(cert),
    };
    for await (const line of server.stdout) {
      options.ports = Number(new TextDecoder().decode(line));
      break;
    }
    await using client = new SmtpClient(options);
    if (!cause) {
      assert((await client.verify()).secure);
      continue;
    }
    await assert.rejects(client.verify(), {
      retryable: false,
      message: new RegExp(`${cause.source}.*${skippable ? SKIP : "stunnel"}`),
    });
    assert.equal(await worksWithFlag(options), skippable);
  }
  await Deno.remove(folder, { recursive: true });
});
