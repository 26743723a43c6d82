// @ts-nocheck Tests need no type annotations.
import { Random } from "../random.ts";
import { mutate } from "./mutate.ts";

/** A parser, with what is needed to make inputs for it, or a simulation, which has no corpus. */
export interface Target {
  name: string;
  /** Inputs from which the others are made. */
  corpus: readonly string[];
  /** The words and marks that mean something in its grammar. */
  tokens: readonly string[];
  /** Throws on any outcome other than a result or a documented error. */
  run(input: string, random: Random, seed: number): void | Promise<void>;
}

/** The input of a round. The seed alone decides it. */
export function inputOf(target: Target, seed: number): string {
  return target.corpus.length > 0 ? mutate(target, new Random(seed)) : "";
}

/** Runs an input. A find is thrown with what it takes to repeat it. */
export async function attempt(
  target: Target,
  seed: number,
  input = inputOf(target, seed),
): Promise<void> {
  try {
    await target.run(input, new Random(~seed >>> 1), seed);
  } catch (cause) {
    const shown = JSON.stringify(input.slice(0, 2000));
    throw new Error(
      `"${target.name}" fails with seed ${seed} on ${shown} (length ${input.length})`,
      { cause },
    );
  }
}

/** The result of `job`, or `undefined` if it refuses its input in the documented way. */
export function unlessRefused(kind, message, job) {
  try {
    return job();
  } catch (error) {
    if (!(error instanceof kind && message.test(error.message))) throw error;
  }
}

export function words(text: string): string[] {
  return text.split(" ");
}
