// What the example programs share: flags, help, exit statuses and reading text.

import { parseArgs, type ParseArgsConfig } from "node:util";

/** A mistake in how a program was called. It ends with status 2. */
export class UsageError extends Error {}

/** Parses the flags, or prints `usage` and exits if `--help` is among them. */
export function parseFlags<const Config extends ParseArgsConfig>(
  usage: string,
  config: Config,
): ReturnType<typeof parseArgs<Config>> {
  if (Deno.args.includes("--help") || Deno.args.includes("-h")) {
    console.log(usage);
    Deno.exit(0);
  }
  try {
    return parseArgs<Config>({ ...config, args: Deno.args });
  } catch (error) {
    throw new UsageError((error as Error).message.split(". ")[0]);
  }
}

/** Runs a program that gives its exit status. An error is one line, without a stack. */
export async function run(
  name: string,
  main: () => Promise<number>,
): Promise<void> {
  try {
    Deno.exitCode = await main();
  } catch (error) {
    // Telex refuses a bad address or option value with one of the latter two.
    const isUsage = [UsageError, SyntaxError, RangeError].some((kind) =>
      error instanceof kind
    );
    const message = error instanceof Error ? error.message : error;
    console.error(`${name}: ${message}${isUsage ? "; see --help" : ""}`);
    Deno.exitCode = isUsage ? 2 : 1;
  }
}

/** All of stdin as text: UTF-8, or UTF-16 with a mark, unless `encoding` names another. */
export async function readStdin(encoding: string | undefined): Promise<string> {
  const bytes = await new Response(Deno.stdin.readable).bytes();
  const mark = bytes.subarray(0, 2).toHex();
  encoding ??= { fffe: "utf-16le", feff: "utf-16be" }[mark] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new UsageError(
      `Cannot read standard input as ${encoding}: name its encoding, as in --encoding windows-1252`,
    );
  }
}
