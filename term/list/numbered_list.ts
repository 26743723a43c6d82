/** The accessible mode: a numbered list, for screen readers and dumb terminals. */

import type { Entries, MenuItem } from "./entries.ts";
import { feed } from "./feed.ts";
import { Matches } from "./matches.ts";
import { previewLines } from "./preview.ts";
import type { Question } from "./question.ts";
import { linesOf } from "./question_view.ts";
import { KnownItems, runSearch } from "./search_results.ts";
import { Automaton } from "../input/automaton.ts";
import { KeyLoop } from "../input/key_loop.ts";
import type { Input } from "../input/byte_source.ts";
import { Sink } from "../screen/sink.ts";
import { parse, plainOf } from "../text/text.ts";
import { messageOf } from "../widget/checks.ts";
import { abortable } from "../widget/one_call.ts";

const SEPARATORS_REGEXP = /[\s,]+/;
const NUMBER_REGEXP = /^\d+$/;
const NOT_LISTED = "That is not on the list.\n";

export class NumberedList<T> {
  readonly #question: Question<T>;
  readonly #signal: AbortSignal;
  readonly #known = new KnownItems<T>();
  /** The entries that have been listed, from number 1 on. Numbers stay valid across searches. */
  readonly #listed: { readonly id: number; readonly item: MenuItem<T> }[] = [];
  readonly #numbers = new Map<number, number>();

  constructor(question: Question<T>, signal = new AbortController().signal) {
    this.#question = question;
    this.#signal = signal;
  }

  /** Gives the chosen entries, or `undefined` if cancelled. */
  async ask(): Promise<MenuItem<T>[] | undefined> {
    const { entries, stream, search, many, settings } = this.#question;
    const { input, message, header, query, preview, required } = settings;
    const signal = this.#signal;
    const sink = Sink.of(settings.output);
    const isCutOff = stream &&
      await abortable(feed(entries, stream, { signal }), signal);
    let text = plainLines(message) + (header && plainLines(header)) +
      await this.#list(query);
    if (isCutOff) text += `Reading stopped at ${entries.length} entries.\n`;
    const [preset, unlisted] = this.#preset();
    text += unlisted;
    const searches = search !== undefined || query !== "";
    if (searches) text += "Enter / and some text to search.\n";
    if (preview) text += "Enter ? and a number for a preview.\n";

    for (;;) {
      sink.write(text + this.#request(preset));
      await sink.flush();
      const line = (await readLine(input, signal))?.trim();
      if (line === undefined) return void sink.write("\n");
      if (searches && line.startsWith("/")) {
        text = await this.#list(line.slice(1).trim());
      } else if (preview && line.startsWith("?")) {
        text = await this.#preview(line.slice(1));
      } else if (line === "" && preset.length === 0) {
        if (!many || !required) return many ? [] : undefined;
        text = "Choose at least one.\n";
      } else {
        const chosen = this.#read(line || preset.join(" "));
        if (chosen && (chosen.length > 0 || !required)) return chosen;
        text = NOT_LISTED;
      }
    }
  }

  /** The lines for the entries that fit a query. */
  async #list(query: string): Promise<string> {
    const { search, settings } = this.#question;
    let { entries } = this.#question;
    if (search) {
      try {
        const signal = this.#signal;
        entries = await abortable(runSearch(search, { query, signal }), signal);
      } catch (error) {
        return this.#report(error);
      }
    }
    const matches = new Matches(entries, {
      ...settings,
      query: search ? "" : query,
    });
    for (const _ of matches.find());
    let text = "";
    for (let row = 0; row < matches.length; row++) {
      text += this.#line(entries, matches.indexAt(row));
    }
    return text || "Nothing matches.\n";
  }

  #line(entries: Entries<T>, index: number): string {
    const entry = entries.at(index);
    if ("separator" in entry) {
      const { separator: title } = entry;
      return `${typeof title === "string" ? plain(title) : ""}\n`;
    }
    if (entry.disabled) return `  -  ${describe(entry)} (not available)\n`;
    const id = this.#question.search ? this.#known.idOf(entry) : index;
    return this.#number(id, entry);
  }

  /** Gives an entry its number, if it has none, and its line. */
  #number(id: number, item: MenuItem<T>): string {
    const number = this.#numbers.get(id) ?? this.#listed.push({ id, item });
    this.#numbers.set(id, number);
    return `  ${number}) ${describe(item)}\n`;
  }

  /** The numbers of `initial`, and lines for those of its entries that the query left out. */
  #preset(): [numbers: number[], lines: string] {
    const { entries, search, initial } = this.#question;
    const ids = search
      ? initial.map((value) => this.#known.idOfValue(value))
      : entries.indexesOf(initial, { mayBeMissing: true });
    const lines = ids.filter((id) => !this.#numbers.has(id)).map((id) =>
      search ? this.#number(id, this.#known.at(id)) : this.#line(entries, id)
    );
    return [ids.map((id) => this.#numbers.get(id)!), lines.join("")];
  }

  #request(preset: readonly number[]): string {
    const { many, settings: { required } } = this.#question;
    const { length } = this.#listed;
    if (length === 0) return "Enter / and some text: ";
    const request = many ? "numbers, with spaces between," : "a number";
    const nothing = preset.length > 0
      ? `, or nothing for ${preset.join(" ")}`
      : !many
      ? ", or nothing to cancel"
      : required
      ? ""
      : ", or nothing for none";
    return `Enter ${request} from 1 to ${length}${nothing}: `;
  }

  /** The entries that a line names, unless it has a word that names none. */
  #read(line: string): MenuItem<T>[] | undefined {
    const named = line.split(SEPARATORS_REGEXP).filter(Boolean).map((word) =>
      NUMBER_REGEXP.test(word) ? this.#listed[Number(word) - 1] : undefined
    );
    if (!named.every((listed) => listed !== undefined)) return undefined;
    if (!this.#question.many && named.length !== 1) return undefined;
    return [...new Set(named)].sort((a, b) => a.id - b.id)
      .map(({ item }) => item);
  }

  async #preview(line: string): Promise<string> {
    const [item] = this.#read(line) ?? [];
    if (!item) return NOT_LISTED;
    try {
      const signal = this.#signal;
      const { preview } = this.#question.settings;
      const lines = await abortable(
        previewLines(preview!, { value: item.value, signal }),
        signal,
      );
      return plainLines(lines.join("\n"));
    } catch (error) {
      return this.#report(error);
    }
  }

  /** The line for an error of the user's function. An abort is thrown instead. */
  #report(error: unknown): string {
    this.#signal.throwIfAborted();
    return plainLines(messageOf(error));
  }
}

function plainLines(text: string): string {
  return linesOf(text).map((line) => `${plain(line)}\n`).join("");
}

function describe<T>({ label, hint }: MenuItem<T>): string {
  return plain(label) + (hint ? ` (${plain(hint)})` : "");
}

function plain(text: string): string {
  return plainOf(parse(text));
}

/** The terminal itself echoes and edits the line. Gives `undefined` at the end of the input. */
async function readLine(
  input: Input,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  const automaton = new Automaton<never>(true);
  let line: string | undefined;
  signal?.throwIfAborted();
  const loop: KeyLoop<never> = new KeyLoop(input, {
    cooked: true,
    automaton: () => automaton,
    claims: () => true,
    dispatch({ sequence }) {
      line = (line ?? "") + sequence;
      if (sequence === "\r" || sequence === "\n") loop.close();
    },
  });
  const close = () => loop.close();
  signal?.addEventListener("abort", close);
  try {
    await loop.run();
  } finally {
    signal?.removeEventListener("abort", close);
    close();
  }
  signal?.throwIfAborted();
  return line;
}
