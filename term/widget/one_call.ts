/** What `select`, `multiSelect` and `page` have in common. */

import { checkIsOptions, checkSignal } from "./checks.ts";
import type { Input } from "../input/byte_source.ts";
import { readVariable } from "../process/system.ts";
import { type Output, Sink } from "../screen/sink.ts";

/** The options of all the one-call forms. */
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
   * Whether the wheel and clicks count. The terminal then cannot select text.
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
   * Ends the call, which then rejects with the signal's reason.
   *
   * @default {undefined}
   */
  signal?: AbortSignal | undefined;
}

export function checkOptions<Options extends OneCallOptions>(
  options: Options,
): Options {
  checkIsOptions(options as unknown);
  checkSignal(options);
  return options;
}

/** Whether an output is this process's, and `TERM` is `dumb`. */
export function isDumb(output: Output): boolean {
  return Sink.of(output).guarded && readVariable("TERM") === "dumb";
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
