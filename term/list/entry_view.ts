/** The parts of an entry that `Menu` and `select` draw alike. */

import type { MenuItem } from "./entries.ts";
import type { Look } from "../widget/look.ts";
import { UNBOUNDED } from "../screen/sink.ts";
import { measure, parse, restyle, type Text } from "../text/text.ts";

/** What follows a label: why it is disabled, and its hint, each after a dot. */
export function remarksOf<T>(
  { disabled, hint }: Pick<MenuItem<T>, "disabled" | "hint">,
  { dot }: Look,
): string {
  const reason = typeof disabled === "string" && disabled &&
    ` ${dot} ${disabled}`;
  return (reason || "") + (hint ? ` ${dot} ${hint}` : "");
}

/** A line of `width` cells, or wider if its title is. */
export function drawSeparator(
  title: string | boolean,
  { width, look: { rule, muted } }: { width: number; look: Look },
): Text {
  const start = typeof title === "string" && title ? `${rule} ${title} ` : "";
  const line = rule.repeat(Math.max(width - measure(start, width), 0));
  const limit = UNBOUNDED.columns;
  return restyle([...parse(start, { limit }), ...parse(line)], muted);
}
