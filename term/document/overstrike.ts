/** Bold and underline as a typewriter made them, which is how `man` still does. */

import { withoutSequences } from "../screen/text.ts";

// deno-lint-ignore no-control-regex
const STRUCK = /((?:\P{Cc}\x08{1,2}){1,4})(\P{Cc})/gu;

/** Turns overstrike into the escape sequences that mean the same. */
export function withoutOverstrike(text: string): string {
  if (!text.includes("\b")) return text;
  return text.replace(STRUCK, (_, beneath: string, char: string) => {
    const bold = beneath.includes(char);
    const underline = char !== "_" && beneath.includes("_");
    const on = (bold ? "\x1b[1m" : "") + (underline ? "\x1b[4m" : "");
    return on + char + (bold ? "\x1b[22m" : "") + (underline ? "\x1b[24m" : "");
  });
}

/** The text as a reader sees it, and as searches do. */
export function plainText(text: string): string {
  return withoutSequences(
    text.includes("\b") ? text.replace(STRUCK, "$2") : text,
  );
}
