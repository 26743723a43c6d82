/** Asking with plain lines, for screen readers and terminals that know no escapes. */

import type { MenuItem } from "./_menu_entries.ts";
import type { Question, SelectorSettings } from "./_selector.ts";
import { Automaton } from "./input/automaton.ts";
import { Session } from "./input/session.ts";
import type { Input } from "./input/source.ts";
import { Sink } from "./screen/sink.ts";
import { parse } from "./screen/text.ts";

/** Gives the indexes of the chosen entries, or `undefined` if cancelled. */
export async function askByNumber<T>(
  { entries, many, initial }: Question<T>,
  { input, output, message }: SelectorSettings,
  signal: AbortSignal | undefined,
): Promise<readonly number[] | undefined> {
  const sink = Sink.of(output);
  const indexes: number[] = [];
  let list = `${plain(message)}\n`;
  for (let index = 0; index < entries.length; index++) {
    const entry = entries.at(index);
    if ("separator" in entry) {
      list += `${
        typeof entry.separator === "string" ? plain(entry.separator) : ""
      }\n`;
    } else if (entry.disabled) {
      list += `  -  ${describe(entry)} (not available)\n`;
    } else {
      list += `  ${indexes.push(index)}) ${describe(entry)}\n`;
    }
  }

  const usual = initial.map((index) => indexes.indexOf(index) + 1).join(" ");
  const request = many ? "numbers, with spaces between," : "a number";
  const nothing = usual ? `for ${usual}` : many ? "for none" : "to cancel";
  for (;; list = "That is not on the list.\n") {
    sink.write(
      `${list}Enter ${request} from 1 to ${indexes.length}, or nothing ${nothing}: `,
    );
    await sink.flush();
    const line = (await readLine(input, signal))?.trim();
    if (line === undefined) sink.write("\n");
    if (!line) return line === "" && (many || usual) ? initial : undefined;
    const chosen = line.split(/[\s,]+/).filter(Boolean)
      .map((word) => /^\d+$/.test(word) && indexes[Number(word) - 1]);
    if (
      chosen.every((index) => typeof index === "number") &&
      (many || chosen.length === 1)
    ) {
      return [...new Set(chosen)].sort((a, b) => a - b);
    }
  }
}

function describe<T>({ label, hint }: MenuItem<T>): string {
  return plain(label) + (hint ? ` (${plain(hint)})` : "");
}

function plain(text: string): string {
  return parse(text).map((span) => span.text).join("");
}

/** The terminal itself echoes and edits the line. Gives `undefined` at the end of the input. */
async function readLine(
  input: Input,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  const automaton = new Automaton<never>(true);
  let line: string | undefined;
  signal?.throwIfAborted();
  const session: Session<never> = new Session(input, {
    cooked: true,
    automaton: () => automaton,
    claims: () => true,
    dispatch({ sequence }) {
      line = (line ?? "") + sequence;
      if (sequence === "\r" || sequence === "\n") session.close();
    },
  });
  const close = () => session.close();
  signal?.addEventListener("abort", close);
  try {
    await session.run();
  } finally {
    signal?.removeEventListener("abort", close);
    close();
  }
  signal?.throwIfAborted();
  return line;
}
