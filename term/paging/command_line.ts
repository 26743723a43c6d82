/** What is being typed in a pager's last row: a count, then a prefix or a prompt. */

import {
  drawInputLine,
  type Editor,
  type InputLine,
  inputLine,
} from "../widget/line_editor.ts";
import { parse, type Text } from "../text/text.ts";

/** A key that waits for one more. */
export type Prefix = "m" | "'" | "-" | ":";
/** A key that waits for a line. The last four are commands of less that are left out. */
export type PromptKind = "/" | "?" | "&" | "--" | "!" | "|" | "s" | ":e";

const COUNT_REGEXP = /^\d{1,15}(\.\d{0,6})?$/;

export class CommandLine implements Editor {
  digits = "";
  prefix: Prefix | undefined;
  prompt: PromptKind | undefined;
  /** The text of the prompt. */
  line: InputLine = inputLine();
  /** The patterns that were entered, oldest first. */
  readonly #history: string[] = [];
  /** How far back in the history the line is from, and what was typed before that. */
  #recalled: { age: number; typed: string } | undefined;

  get count(): number | undefined {
    return parseInt(this.digits) || undefined;
  }

  get isEmpty(): boolean {
    return !this.digits && !this.prefix && !this.prompt;
  }

  /** The pattern that is being typed, if any. */
  get pattern(): string {
    return this.#takesPattern ? this.line.text : "";
  }

  get #takesPattern(): boolean {
    return this.prompt === "/" || this.prompt === "?" || this.prompt === "&";
  }

  /** Takes a key as part of the count. One that cannot be drops the count. */
  typeCount(key: string): void {
    if (key === "backspace") this.digits = this.digits.slice(0, -1);
    else if (!/^[\d.]$/.test(key)) this.digits = "";
    else if (COUNT_REGEXP.test(this.digits + key)) this.digits += key;
  }

  edit(change: (line: InputLine) => InputLine): void {
    const { text } = this.line;
    this.line = change(this.line);
    if (this.line.text !== text) this.#recalled = undefined;
  }

  /** Deleting backwards in an empty prompt closes it. */
  interceptBackspace(): boolean {
    if (this.line.text !== "") return false;
    this.clear();
    return true;
  }

  /** Steps through the patterns that begin with what was typed; -1 is to an older one. */
  recall(step: 1 | -1): void {
    const { age, typed } = this.#recalled ?? { age: 0, typed: this.line.text };
    const entries = this.#history.filter((entry) => entry.startsWith(typed));
    const text = [typed, ...entries.reverse()][age - step];
    if (text === undefined || !this.#takesPattern) return;
    this.#recalled = { age: age - step, typed };
    this.line = inputLine(text);
  }

  /** Makes the pattern the newest of the history. */
  remember(): void {
    const { pattern } = this;
    if (pattern && pattern !== this.#history.at(-1)) {
      this.#history.push(pattern);
    }
  }

  clear(): void {
    this.digits = "";
    this.prefix = this.prompt = this.#recalled = undefined;
    this.line = inputLine();
  }

  draw(columns: number): Text {
    const label = this.prompt ?? this.prefix;
    const line = label ? this.line : inputLine(this.digits);
    const start = label ?? ":";
    return [...parse(start), ...drawInputLine(line, columns - start.length)];
  }
}
