/** The accessible mode: a numbered list, for screen readers and dumb terminals. */

import type { MenuItem } from "./entries.ts";
import { feed } from "./feed.ts";
import { Matches } from "./matches.ts";
import { previewLines } from "./preview.ts";
import type { Question } from "./question.ts";
import { KnownItems, runSearch } from "./search_results.ts";
import { refusalOf } from "./validation.ts";
import { WantedValues } from "./values.ts";
import { readLine } from "../input/read_line.ts";
import { Sink } from "../screen/sink.ts";
import { parse, plainOf } from "../text/text.ts";
import { linesOf } from "../text/wrap.ts";
import { messageOf } from "../widget/checks.ts";
import { lookOf } from "../widget/look.ts";
import { abortable } from "../widget/one_call.ts";
import type { FullTexts } from "../widget/texts.ts";

const SEPARATORS_REGEXP = /[\s,]+/;
const NUMBER_REGEXP = /^\d+$/;
const INDENT = " ".repeat(5);

export class NumberedList<T> {
  readonly #question: Question<T>;
  readonly #texts: FullTexts;
  readonly #signal: AbortSignal;
  readonly #known = new KnownItems<T>();
  /** The entries that have been listed, from number 1 on. Numbers stay valid across searches. */
  readonly #listed: { readonly id: number; readonly item: MenuItem<T> }[] = [];
  readonly #numbers = new Map<number, number>();
  /** The ids of the entries of `initial`. */
  #initial = new Set<number>();
  /** Those of them that are disabled, and so part of every answer. */
  readonly #locked = new Map<number, MenuItem<T>>();
  #query: string;

  constructor(question: Question<T>, signal = new AbortController().signal) {
    this.#question = question;
    this.#texts = lookOf(question.settings).texts;
    this.#signal = signal;
    this.#query = question.settings.query;
  }

  /** Gives the chosen entries, or `undefined` if cancelled. */
  async ask(): Promise<MenuItem<T>[] | undefined> {
    const { search, many, settings } = this.#question;
    const { input, query, preview } = settings;
    const texts = this.#texts;
    const signal = this.#signal;
    const sink = Sink.of(settings.output);
    const searches = search !== undefined || query !== "";
    let text = await this.#introduce();
    if (searches) text += plainLines(texts.howToSearch);
    if (preview) text += plainLines(texts.howToPreview);

    for (;;) {
      const preset = this.#preset();
      sink.write(text + plain(this.#request(preset)));
      await sink.flush();
      const line = (await readLine(input, signal))?.trim();
      if (line === undefined) return void sink.write("\n");
      if (searches && line.startsWith("/")) {
        this.#query = line.slice(1).trim();
        text = await this.#list();
      } else if (preview && line.startsWith("?")) {
        text = await this.#preview(line.slice(1));
      } else if (!many && line === "" && preset === "") return undefined;
      else {
        const chosen = this.#read(line || preset, this.#locked);
        const refusal = chosen
          ? await abortable(
            refusalOf(this.#question, { chosen, signal }),
            signal,
          )
          : texts.notListed;
        if (refusal === undefined) return chosen;
        text = plainLines(refusal);
      }
    }
  }

  /** Reads a stream to its end, and gives the question and the first list. */
  async #introduce(): Promise<string> {
    const { entries, stream, search, many, initial, settings } = this.#question;
    const { message = this.#texts.question, header } = settings;
    const signal = this.#signal;
    const isCutOff = stream &&
      await abortable(feed(entries, stream, { signal }), signal);
    const known = this.#known;
    const idsOfInitial = () =>
      new Set(
        search
          // In a `select`, null is no value unless an entry has it.
          ? initial.filter((value) =>
            many || value !== null || known.has(value)
          )
            .map((value) => known.idOfValue(value))
          : entries.find(new WantedValues(initial), { locked: many }),
      );
    if (many) this.#initial = idsOfInitial();
    let text = plainLines(message) + plainLines(header) + await this.#list();
    if (isCutOff) text += plainLines(this.#texts.tooMany(entries.length));
    if (!many) this.#initial = idsOfInitial();
    // The query may have left some of them out.
    for (const id of this.#initial) {
      if (this.#numbers.has(id) || this.#locked.has(id)) continue;
      text += this.#line(
        id,
        search ? known.at(id) : entries.at(id) as MenuItem<T>,
      );
    }
    return text;
  }

  /** The lines for the entries that fit the query. */
  async #list(): Promise<string> {
    const { search, settings } = this.#question;
    const query = this.#query;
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
      const index = matches.indexAt(row);
      const entry = entries.at(index);
      if ("separator" in entry) text += titleLine(entry.separator);
      else {
        text += titleLine(matches.titleAbove(row, { isTop: row === 0 }));
        text += this.#line(search ? this.#known.idOf(entry) : index, entry);
      }
    }
    return text || plainLines(this.#texts.noMatch);
  }

  /** Gives an entry its number, if it can have one and has none, and its lines. */
  #line(id: number, item: MenuItem<T>): string {
    const { label, hint, description, disabled } = item;
    const name = plain(label) + (hint ? ` (${plain(hint)})` : "");
    const about = plainLines(description ?? "").replace(/^(?=.)/gm, INDENT);
    if (!disabled) {
      const number = this.#numbers.get(id) ?? this.#listed.push({ id, item });
      this.#numbers.set(id, number);
      return `  ${number}) ${name}\n${about}`;
    }
    const isLocked = this.#question.many && this.#initial.has(id);
    if (isLocked) this.#locked.set(id, item);
    const why = [
      isLocked ? this.#texts.locked : this.#texts.unavailable,
      typeof disabled === "string" && disabled,
    ].filter(Boolean).join(": ");
    return `  -  ${name} (${plain(why)})\n${about}`;
  }

  /** The numbers that an empty line stands for. */
  #preset(): string {
    return [...this.#initial].filter((id) => !this.#locked.has(id))
      .flatMap((id) => this.#numbers.get(id) ?? []).join(" ");
  }

  #request(preset: string): string {
    const { many, settings } = this.#question;
    const { askQuery, askOne, askMany } = this.#texts;
    const { length } = this.#listed;
    if (length === 0) return askQuery;
    const required = settings.required && this.#locked.size === 0;
    return many
      ? askMany(length, { preset, required })
      : askOne(length, preset);
  }

  /** The entries that a line names and `others`, unless it has a word that names none. */
  #read(
    line: string,
    others = new Map<number, MenuItem<T>>(),
  ): MenuItem<T>[] | undefined {
    const named = line.split(SEPARATORS_REGEXP).filter(Boolean).map((word) =>
      NUMBER_REGEXP.test(word) ? this.#listed[Number(word) - 1] : undefined
    );
    if (!named.every((listed) => listed !== undefined)) return undefined;
    if (!this.#question.many && named.length !== 1) return undefined;
    const items = new Map(others);
    for (const { id, item } of named) items.set(id, item);
    return [...items].sort(([a], [b]) => a - b).map(([, item]) => item);
  }

  async #preview(line: string): Promise<string> {
    const [item] = this.#read(line) ?? [];
    if (!item) return plainLines(this.#texts.notListed);
    try {
      const signal = this.#signal;
      const { preview } = this.#question.settings;
      const context = { signal, query: this.#query, marked: [] };
      const lines = await abortable(
        previewLines(() => preview!(item.value, context), this.#texts),
        signal,
      );
      return plainLines(lines.join("\n")) || "\n";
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
  return text && linesOf(text).map((line) => `${plain(line)}\n`).join("");
}

function titleLine(title: string | boolean): string {
  return title === false ? "" : `${title === true ? "" : plain(title)}\n`;
}

function plain(text: string): string {
  return plainOf(parse(text));
}
