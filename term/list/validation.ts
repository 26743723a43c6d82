/** Whether an answer is taken: `required`, and then the program's `validate`. */

import type { MenuItem } from "./entries.ts";
import type { Question } from "./question.ts";
import { isObject, show } from "../widget/checks.ts";
import { lookOf } from "../widget/look.ts";

/** Why these entries are refused as the answer, if they are. It is a promise only if `validate` gives one. */
export function refusalOf<T>(
  { many, settings }: Question<T>,
  { chosen, signal }: { chosen: readonly MenuItem<T>[]; signal: AbortSignal },
): string | undefined | Promise<string | undefined> {
  const { required, validate } = settings;
  const { texts } = lookOf(settings);
  if (required && chosen.length === 0) return texts.required;
  const answer = () => chosen.map((item) => item.value);
  const verdict = validate?.(many ? answer() : answer()[0]!, { signal });
  const toRefusal = (verdict: unknown) => {
    if (verdict === false) return texts.invalid;
    if (typeof verdict === "string") return verdict || undefined;
    if ((verdict ?? true) === true) return undefined;
    const given = verdict instanceof Error ? "an Error" : show(verdict);
    throw new TypeError(
      `Cannot validate: "validate" gave ${given}, give a string to refuse the answer, or nothing to accept it`,
    );
  };
  return isObject(verdict) && "then" in verdict
    ? Promise.resolve(verdict).then(toRefusal)
    : toRefusal(verdict);
}
