/** What `select`, `multiSelect` and `page` have in common. */

import { checkIsOptions, checkSignal } from "./checks.ts";
import type { Texts } from "./texts.ts";
import type { Theme } from "./theme.ts";
import type { Input } from "../input/byte_source.ts";
import { readVariable } from "../process/system.ts";
import { isOutput, type Output, Sink } from "../screen/sink.ts";

/**
 * The options that `select`, `multiSelect` and `page` share. `null` counts as
 * absent.
 */
export interface OneCallOptions {
  /**
   * Where keys come from.
   *
   * @default {stdin, or the controlling terminal if stdin is data}
   */
  input?: Input | undefined;
  /**
   * Where to draw.
   *
   * @default {stdout; for a choice, the first of stdout, stderr and the user's terminal that is a terminal}
   */
  output?: Output | undefined;
  /**
   * Whether the wheel and clicks count. In a list, a click selects and a second
   * one chooses. The terminal then cannot select text.
   *
   * @default {false}
   */
  mouse?: boolean | undefined;
  /**
   * Whether all that Telex itself draws is ASCII.
   *
   * @default {whether the locale or `TERM` calls for it, if they may be read}
   */
  ascii?: boolean | undefined;
  /**
   * Words to show in place of the English ones.
   *
   * @default {{}}
   */
  texts?: Texts | undefined;
  /**
   * Styles and marks to use in place of the default ones.
   *
   * @default {{}}
   */
  theme?: Theme | undefined;
  /**
   * Ends the call, which then rejects with the signal's reason.
   *
   * @default {undefined}
   */
  signal?: AbortSignal | undefined;
}

/** Gives the options, with `undefined` for each that is absent. */
export function checkOptions<Options extends OneCallOptions>(
  options: unknown,
): Options {
  const given: unknown = options ?? {};
  checkIsOptions(given);
  checkSignal(given);
  const pairs = Object.entries(given).map((
    [name, value],
  ) => [name, value ?? undefined]);
  return Object.fromEntries(pairs);
}

/** Whether an output is this process's, and `TERM` is `dumb`. */
export function isDumb(output: Output): boolean {
  return isOutput(output) && Sink.of(output).guarded &&
    readVariable("TERM") === "dumb";
}

/** Waits for `work`, but rejects on an abort, even if the work pays it no heed. */
export async function abortable<Result>(
  work: Result | Promise<Result>,
  signal: AbortSignal | undefined,
): Promise<Result> {
  const { promise, reject } = Promise.withResolvers<never>();
  const abort = () => reject(signal?.reason);
  signal?.addEventListener("abort", abort);
  if (signal?.aborted) abort();
  try {
    return await Promise.race([promise, work]);
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}
