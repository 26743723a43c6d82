import { checkNumber } from "../settings/option_reader.ts";

/** A century. Both stores can add it to today's date. */
const LONGEST_LIFE = 100 * 365 * 24 * 60 * 60 * 1000;

/** Gives whole milliseconds, or nothing if keys are to be kept. */
export function readExpireIn(expireIn: number | undefined): number | undefined {
  if (expireIn === undefined) return undefined;
  checkNumber("expireIn", expireIn, {
    expected: "a number of milliseconds above 0, or leave it out to keep keys",
    fits: (n) => n > 0,
  });
  return expireIn > LONGEST_LIFE ? undefined : Math.ceil(expireIn);
}
