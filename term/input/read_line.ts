/** Reads a line outside raw mode. */

import { Automaton } from "./automaton.ts";
import type { Input } from "./byte_source.ts";
import { KeyLoop } from "./key_loop.ts";

/** The terminal itself echoes and edits the line. Gives `undefined` at the end of the input. */
export async function readLine(
  input: Input,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  const automaton = new Automaton<never>(true);
  let line: string | undefined;
  signal?.throwIfAborted();
  const loop: KeyLoop<never> = new KeyLoop(input, {
    cooked: true,
    automaton: () => automaton,
    claims: () => true,
    dispatch({ sequence }) {
      line = (line ?? "") + sequence;
      if (sequence === "\r" || sequence === "\n") loop.close();
    },
  });
  const close = () => loop.close();
  signal?.addEventListener("abort", close);
  try {
    await loop.run();
  } finally {
    signal?.removeEventListener("abort", close);
    close();
  }
  signal?.throwIfAborted();
  return line;
}
