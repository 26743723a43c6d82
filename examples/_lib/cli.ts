// What the example programs share: flags, help, exit statuses and reading text.

import { UsageError } from "./flags.ts";

export { parseFlags, UsageError } from "./flags.ts";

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
  encoding ??= markedEncoding(bytes) ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw cannotDecode(encoding);
  }
}

/** The kind of UTF-16 that a text's byte-order mark names, if it has one. */
export function markedEncoding(head: Uint8Array): string | undefined {
  const mark = head.subarray(0, 2).join();
  return { "255,254": "utf-16le", "254,255": "utf-16be" }[mark];
}

export function cannotDecode(encoding: string): UsageError {
  return new UsageError(
    `Cannot read standard input as ${encoding}: name its encoding, as in --encoding windows-1252`,
  );
}
