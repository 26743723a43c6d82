/** The styles and marks that widgets add to what users give them. */

import type { Resolved } from "./rules.ts";

/**
 * How the widgets look. What is left out keeps its default. A style is a function
 * such as those of `@std/fmt/colors`. What it gives, and a mark of any width, is
 * read like a label: colours and links are kept, and other controls are not.
 * `NO_COLOR` and `ascii` change only the defaults.
 */
export interface Theme {
  /**
   * The question's sign and the pointer. If you set it, it also colours the
   * current entry, marks, the answer and the pager's status line.
   *
   * @default {cyan}
   */
  accent?: ((text: string) => string) | undefined;
  /**
   * Hints, counts, titles, disabled entries and line numbers.
   *
   * @default {dim}
   */
  muted?: ((text: string) => string) | undefined;
  /**
   * What a filter or a search has matched.
   *
   * @default {bold and underlined; in a pager, `highlight`}
   */
  match?: ((text: string) => string) | undefined;
  /**
   * The question, the current entry of a `select`, and the pager's messages.
   *
   * @default {bold}
   */
  strong?: ((text: string) => string) | undefined;
  /**
   * Errors, and the reason why an answer is refused.
   *
   * @default {red}
   */
  warning?: ((text: string) => string) | undefined;
  /**
   * The current entry of a `Menu`, and the pager's status line.
   *
   * @default {reverse video}
   */
  highlight?: ((text: string) => string) | undefined;
  /**
   * Before the current entry.
   *
   * @default {"❯"; none in a `Menu`}
   */
  pointer?: string | undefined;
  /**
   * Before a marked entry.
   *
   * @default {"◉"}
   */
  marked?: string | undefined;
  /**
   * Before an entry that is not marked.
   *
   * @default {"◯"}
   */
  unmarked?: string | undefined;
  /**
   * Before a disabled entry.
   *
   * @default {"✗"}
   */
  disabled?: string | undefined;
  /**
   * Before an open question.
   *
   * @default {"?"}
   */
  question?: string | undefined;
  /**
   * Before an answered question.
   *
   * @default {"✓"}
   */
  done?: string | undefined;
  /**
   * Before a cancelled question.
   *
   * @default {"✗"}
   */
  cancelled?: string | undefined;
  /**
   * Before a hint, and between the parts of a line.
   *
   * @default {"·"}
   */
  dot?: string | undefined;
  /**
   * Shows that more lies above.
   *
   * @default {"↑"}
   */
  up?: string | undefined;
  /**
   * Shows that more lies below.
   *
   * @default {"↓"}
   */
  down?: string | undefined;
  /**
   * The spinner's frames, a character each.
   *
   * @default {"⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏"}
   */
  spinner?: string | undefined;
  /**
   * Six narrow characters for lines and boxes: across, down, and the four corners.
   *
   * @default {"─│┌┐└┘"}
   */
  border?: string | undefined;
  /**
   * One narrow character that ends text that is cut.
   *
   * @default {"…"}
   */
  ellipsis?: string | undefined;
}

/** A theme with nothing left out. */
export type FullTheme = Readonly<Resolved<Theme>>;

/** Some terminals do not show dim text, so `muted` is never the only cue. */
export const UNICODE: FullTheme = {
  accent: tint("cyan"),
  muted: (text) => `\x1b[2m${text}\x1b[22m`,
  match: (text) => `\x1b[1;4m${text}\x1b[22;24m`,
  strong: (text) => `\x1b[1m${text}\x1b[22m`,
  warning: tint("red"),
  highlight: (text) => `\x1b[7m${text}\x1b[27m`,
  pointer: "❯",
  marked: "◉",
  unmarked: "◯",
  disabled: "✗",
  question: "?",
  done: "✓",
  cancelled: "✗",
  dot: "·",
  up: "↑",
  down: "↓",
  spinner: "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏",
  border: "─│┌┐└┘",
  ellipsis: "…",
};

export const ASCII: FullTheme = {
  ...UNICODE,
  pointer: ">",
  marked: "[x]",
  unmarked: "[ ]",
  disabled: "-",
  done: "*",
  cancelled: "x",
  dot: "-",
  up: "^",
  down: "v",
  spinner: "|/-\\",
  border: "-|++++",
  ellipsis: "~",
};

/** A colour, unless `NO_COLOR` is set. Only red can be read on black and on white, so the others are for signs alone. */
export function tint(
  color: "red" | "green" | "yellow" | "cyan",
): (text: string) => string {
  const code = { red: 31, green: 32, yellow: 33, cyan: 36 }[color];
  return (text) => Deno.noColor ? text : `\x1b[${code}m${text}\x1b[39m`;
}
