/** What each key does to a pager, and the state that lies between keys. */

import { Errand, type Host } from "./_errand.ts";
import type { KeyRow } from "./_key_map.ts";
import { typeInto } from "./_line_edit.ts";
import {
  BUSY_KEYS,
  helpText,
  LOADING_KEYS,
  type PagerControls,
  PROMPT_KEYS,
  type PromptKind,
} from "./_pager_keys.ts";
import { drawNews, drawProgress, drawPrompt } from "./_pager_view.ts";
import { Reading } from "./_reading.ts";
import type { Work } from "./_slices.ts";
import { Pattern } from "./document/pattern.ts";
import { StringDocument } from "./document/string_document.ts";
import type { View } from "./document/viewport.ts";
import type { Text } from "./screen/text.ts";

export interface PagerHost extends Host {
  /** The text that was given. */
  main(): Reading;
  view(): View;
  /** The rows of the key table that the user's own keys have left. */
  activeKeys(): readonly KeyRow<PagerControls>[];
  toggle(option: "wrap" | "lineNumbers"): void;
  close(): void;
}

const MOST_DIGITS = 15;

export class Controls implements PagerControls {
  errand: Errand | undefined;
  readonly #host: PagerHost;
  #help: Reading | undefined;
  #prompt:
    | { kind: PromptKind; text: string; pattern?: Pattern | undefined }
    | undefined;
  #search: { pattern: Pattern; step: 1 | -1; lit: boolean } | undefined;
  #following = false;
  #digits = "";
  #news = "";

  constructor(host: PagerHost) {
    this.#host = host;
  }

  /** What is being read: the text, or the help. */
  get reading(): Reading {
    return this.#help ?? this.#host.main();
  }

  /** What to highlight. */
  get pattern(): Pattern | undefined {
    return this.#prompt?.pattern ??
      (this.#search?.lit ? this.#search.pattern : undefined);
  }

  get modalKeys(): readonly KeyRow<PagerControls>[] | undefined {
    if (this.errand?.running) {
      return this.errand.label ? BUSY_KEYS : LOADING_KEYS;
    }
    return this.#prompt && PROMPT_KEYS;
  }

  notice(columns: number): Text | undefined {
    const { errand } = this;
    if (errand?.running && errand.label) {
      return drawProgress(errand.label, this.reading);
    }
    if (this.#prompt) {
      return drawPrompt(this.#prompt.kind, this.#prompt.text, columns);
    }
    if (this.#digits) return drawPrompt(":", this.#digits, columns);
    const slow = [this.pattern, this.reading.viewport.lines.filter]
      .find((pattern) => pattern?.isTooSlow);
    if (slow) return drawNews(`Too slow, simplify it: ${slow.text}`);
    const news = this.#news || this.#following && "Following, any key stops" ||
      this.#help && "Help, q returns";
    return news ? drawNews(news) : undefined;
  }

  /** Runs a row of the usual key table. */
  command(run: () => unknown): void {
    this.#settle();
    run();
    this.#digits = "";
  }

  /** Takes a key that no row has, or a paste. */
  unmapped(sequence: string): void {
    if (this.errand?.running) return this.errand.hold(sequence);
    if (this.#prompt) return typeInto(this, sequence);
    this.#settle();
    const isDigit = /^\d$/.test(sequence);
    this.#digits = isDigit
      ? (this.#digits + sequence).slice(0, MOST_DIGITS)
      : "";
  }

  /** Starts afresh, as the text has been replaced. Following goes on. */
  reset(news = ""): void {
    this.errand?.cancel();
    this.#help = this.#prompt = undefined;
    this.#news = news;
    if (this.#following) this.#host.main().pinned = true;
  }

  /** Holds keys back until the start of a stream is in, so that they find something to act on. */
  load(): void {
    this.#run("", this.reading.load());
  }

  move(rows: number): void {
    const times = Number(this.#digits) || 1;
    this.#run("Moving", this.reading.move(rows * times, this.#host.view()));
  }

  page(): number {
    return this.#host.view().height - 1;
  }

  shift(direction: 1 | -1): void {
    const view = this.#host.view();
    if (!view.wrap) {
      this.reading.shift(direction * Math.ceil(view.width / 2), view);
    }
  }

  jump(end: "first" | "last"): void {
    if (!this.#digits && end === "last") {
      this.#run("Reading", this.reading.toEnd());
    } else {
      this.#run("Counting lines", this.reading.toLine(Number(this.#digits)));
    }
  }

  toPercent(): void {
    this.#run("Reading", this.reading.toPercent(Number(this.#digits)));
  }

  prompt(kind: PromptKind): void {
    this.#prompt = { kind, text: "" };
  }

  /** Deleting from an empty prompt leaves it. */
  edit(change: (text: string) => string): void {
    const { kind, text: old } = this.#prompt!;
    const text = change(old);
    const pattern = text === "" ? undefined : new Pattern(text);
    this.#prompt = text === "" && old === ""
      ? undefined
      : { kind, text, pattern };
  }

  submit(): void {
    const { kind, pattern: typed } = this.#prompt!;
    this.#prompt = undefined;
    if (kind === "&") return this.#run("Filtering", this.#filter(typed));
    const pattern = typed ?? this.#search?.pattern;
    if (pattern) {
      this.#search = { pattern, step: kind === "/" ? 1 : -1, lit: true };
    }
    this.#run("Searching", this.#find(1, !typed));
  }

  repeat(direction: 1 | -1): void {
    this.#run("Searching", this.#find(direction, true));
  }

  toggle(option: "wrap" | "lineNumbers"): void {
    this.#host.toggle(option);
  }

  follow(): void {
    this.reading.document.refresh?.();
    this.#following = this.reading.pinned = true;
  }

  help(): void {
    const text = helpText(this.#host.activeKeys());
    this.#help = this.#help
      ? undefined
      : new Reading(new StringDocument(text), "utf-8");
  }

  cancel(): void {
    if (this.errand?.running) {
      this.errand.cancel();
      this.reading.pinned = false;
      this.#news = "Stopped";
    } else if (this.#prompt) this.#prompt = undefined;
    else if (this.#help) this.#help = undefined;
    else if (this.#search) this.#search.lit = false;
  }

  end(): void {
    if (this.#help) this.#help = undefined;
    else this.#host.close();
  }

  /** Any key ends the news, and following. */
  #settle(): void {
    if (this.#following) this.reading.pinned = false;
    this.#following = false;
    this.#news = "";
  }

  #run(label: string, work: Work): void {
    this.errand = new Errand(label, work, this.#host);
  }

  *#find(direction: 1 | -1, again: boolean): Work {
    if (!this.#search) {
      return void (this.#news = "Nothing to search for yet, press /");
    }
    this.#search.lit = true;
    const { pattern } = this.#search;
    const step = this.#search.step === direction ? 1 : -1;
    const found = yield* this.reading.search(
      { ...this.#host.view(), pattern },
      { step, again },
    );
    if (!found) {
      this.#news = `Not found ${step > 0 ? "below" : "above"}: ${pattern.text}`;
    }
  }

  *#filter(pattern: Pattern | undefined): Work {
    yield* this.reading.filter(pattern);
    const { rows } = this.reading.page(this.#host.view());
    if (pattern && rows.length === 0 && this.reading.document.complete) {
      this.#news = "No line matches, & and enter shows all";
    }
  }
}
