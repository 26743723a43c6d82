/** What a select lists: its query, the rows for it, and the selection in them. */

import { FilterResults, type ResultHooks, type Results } from "./results.ts";
import type { Question } from "./question.ts";
import { Selection } from "./selection.ts";
import { WantedValues } from "./values.ts";
import { type InputLine, inputLine } from "../widget/line_editor.ts";
import { setTimer, type Timer } from "../process/timers.ts";

/** Milliseconds for which arriving entries are gathered into one frame. */
const ARRIVAL_INTERVAL = 30;

export class SelectState<T> {
  /** The query as typed. The rows may still be those of an earlier one. */
  query: InputLine;
  results: Results<T>;
  selection: Selection<T>;
  /** Where a stream stands, until it has ended by itself. */
  stream: "reading" | "cut off" | undefined;
  isOpen = true;
  readonly #question: Question<T>;
  readonly #hooks: ResultHooks;
  readonly #filter: FilterResults<T>;
  /** The values of `initial` whose entries have not been seen yet. */
  readonly #awaited: WantedValues<T>;
  /** The first query, for as long as there has been no other. */
  #firstQuery: string | undefined;
  /** How many entries have been looked through for those. */
  #seen = 0;
  #stopReading: (() => void) | undefined;

  constructor(
    question: Question<T>,
    hooks: Pick<ResultHooks, "refresh" | "fail">,
  ) {
    const { entries, settings, initial, stream } = question;
    this.#question = question;
    this.#hooks = {
      ...hooks,
      replaced: () => this.#replaced(),
      extended: () => this.selection.follow(),
    };
    this.query = inputLine(settings.query);
    this.#firstQuery = this.query.text;
    this.#awaited = new WantedValues(initial);
    this.results = this.#filter = new FilterResults(
      entries,
      settings,
      this.#hooks,
    );
    this.selection = new Selection(this.results, question);
    if (stream) this.stream = "reading";
    this.#findInitial();
  }

  get isSearch(): boolean {
    return this.#question.search !== undefined;
  }

  /** Whether entries are still to come from a stream or a search. */
  get isBusy(): boolean {
    return this.stream === "reading" ||
      (this.isSearch && this.results.pending !== undefined);
  }

  /** Lets a search function take the filter's place, if there is one. */
  async prepare(): Promise<void> {
    const { search, settings, initial } = this.#question;
    if (!search) return;
    const { SearchResults } = await import("./search_results.ts");
    const results = new SearchResults(search, settings, this.#hooks);
    this.results = results;
    this.selection = new Selection(results, this.#question);
    if (!this.selection.marked) return;
    this.selection.mark(initial.map((value) => results.known.idOfValue(value)));
    this.#awaited.missing.clear();
  }

  /** Starts to read the stream, if there is one, and calls `ended` at its end. */
  async read(ended: () => void): Promise<void> {
    const { entries, stream } = this.#question;
    if (!stream) return;
    const { feed } = await import("./feed.ts");
    const controller = new AbortController();
    let timer: Timer | undefined;
    const takeIn = () => {
      timer?.cancel();
      timer = undefined;
      this.#findInitial(this.#seen);
      this.#filter.extend();
    };
    const appended = () => {
      timer ??= setTimer(takeIn, this.#seen === 0 ? 0 : ARRIVAL_INTERVAL);
    };
    this.#stopReading = () => (timer?.cancel(), controller.abort());
    if (!this.isOpen) controller.abort();
    const otherWork = () => this.#filter.work;
    feed(entries, stream, { signal: controller.signal, appended, otherWork })
      .then((isCutOff) => {
        if (!this.isOpen) return;
        ended();
        this.stream = isCutOff ? "cut off" : undefined;
        takeIn();
        this.#hooks.refresh();
      }).catch(this.#hooks.fail);
  }

  /** Starts to find the query's rows. It is not called for each key, so a burst costs one search. */
  update(): void {
    if (this.query.text !== this.#firstQuery) this.#firstQuery = undefined;
    if (this.isOpen) this.results.find(this.query.text);
  }

  stop(): void {
    this.isOpen = false;
    this.results.stop();
    this.#stopReading?.();
  }

  #replaced(): void {
    if (this.#firstQuery === undefined) return this.selection.reset();
    this.selection.follow();
    if (this.isSearch) this.#findInitial();
  }

  /** Marks or selects the entries of `initial`, among those from an index on. */
  #findInitial(from = 0): void {
    const { entries } = this.results.matches;
    const { selection } = this;
    const locked = this.#question.many;
    const found = entries.find(this.#awaited, { from, locked });
    if (selection.marked) selection.mark(found);
    else if (found.length > 0 && this.#firstQuery !== undefined) {
      selection.suggest(found[0]!);
    }
    this.#seen = entries.length;
  }
}
