// @ts-nocheck Tests need no type annotations.

/** Starts `inbox` without a terminal, saving to a new folder. */
export async function startInbox(...flags) {
  const folder = await Deno.makeTempDir();
  const [ca, mail] = [`${folder}/ca.pem`, `${folder}/mail`];
  const child = new Deno.Command(Deno.execPath(), {
    args: [
      ...["run", "-q", "--no-prompt", "--allow-net=127.0.0.1"],
      `--allow-write=${folder}`,
      `${import.meta.dirname}/../../examples/inbox.ts`,
      ...["--port", "0", "--save", mail, ...flags],
      ...flags.includes("--starttls") ? ["--ca", ca] : [],
    ],
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  let said = "";
  for await (const bytes of child.stderr.values({ preventCancel: true })) {
    said += new TextDecoder().decode(bytes);
    if (said.endsWith("\n")) break;
  }
  const [, port] = /^Listening on .*:(\d+)/.exec(said) ?? [];
  if (!port) throw new Error(said);
  let output;
  const stop = () => output ??= (child.kill(), child.output());
  return {
    port: Number(port),
    ca,
    mail,
    /** The names and bytes of the saved files, oldest first. */
    saved: () =>
      [...Deno.readDirSync(mail)].map(({ name }) => name).sort().map((name) => (
        { name, bytes: Deno.readFileSync(`${mail}/${name}`) }
      )),
    /** Stops the program, and gives what it printed. */
    printed: async () => new TextDecoder().decode((await stop()).stdout),
    async [Symbol.asyncDispose]() {
      await stop();
      await Deno.remove(folder, { recursive: true });
    },
  };
}
