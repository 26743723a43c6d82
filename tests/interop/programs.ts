/** Finding and running the programs that the tests use as real peers. */

/** Options of {@linkcode run}. */
export interface RunOptions {
  /** What the program reads. Without it, its input is empty. */
  stdin?: string | Uint8Array | undefined;
  /** Variables to add to the program's environment. */
  env?: Record<string, string> | undefined;
  /** The folder to run it in. */
  cwd?: string | undefined;
}

/** The full path of a program, or an error that says what to install. */
export function requireProgram(program: string, debianPackage: string): string {
  const folders = [...Deno.env.get("PATH")?.split(":") ?? [], "/usr/sbin"];
  const candidates = program.startsWith("/")
    ? [program]
    : folders.map((folder) => `${folder}/${program}`);
  const path = candidates.find(isExecutable);
  if (path === undefined) {
    throw new Error(
      `Cannot find "${program}": run "apt-get install ${debianPackage}"`,
    );
  }
  return path;
}

/** Runs a program to its end and gives what it printed; throws if it fails. */
export async function run(
  program: string,
  args: readonly string[],
  options: RunOptions = {},
): Promise<string> {
  const child = new Deno.Command(program, {
    args: [...args],
    env: options.env ?? {},
    cwd: options.cwd,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const [output] = await Promise.all([
    child.output(),
    feed(child.stdin, options.stdin ?? ""),
  ]);
  const decoder = new TextDecoder();
  if (!output.success) {
    const command = [program, ...args].join(" ");
    const ending = output.signal ?? `status ${output.code}`;
    const stderr = decoder.decode(output.stderr);
    throw new Error(`"${command}" ended with ${ending}\n${stderr}`);
  }
  return decoder.decode(output.stdout);
}

function isExecutable(path: string): boolean {
  try {
    const { isFile, mode } = Deno.statSync(path);
    return isFile && ((mode ?? 0) & 0o111) !== 0;
  } catch {
    return false;
  }
}

async function feed(
  stdin: WritableStream<Uint8Array>,
  input: string | Uint8Array,
): Promise<void> {
  try {
    await new Response(input.slice()).body?.pipeTo(stdin);
  } catch (error) {
    // A program may end without reading; its status tells how it went.
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}
