/** What each key does to a pager, and the state kept between keys. */

import { type CommandHost, LongCommand } from "./long_command.ts";
import type { KeyRow } from "../widget/key_map.ts";
import { type InputLine, typeInto } from "../widget/line_editor.ts";
import {
  BUSY_KEYS,
  helpText,
  LOADING_KEYS,
  optionNamed,
  type PagerControls,
  PREFIXED_KEYS,
  PROMPT_KEYS,
} from "./keys.ts";
import { CommandLine, type Prefix, type PromptKind } from "./command_line.ts";
import { SearchState, type SearchStep, spell } from "./search.ts";
import { describePlace, drawMessage, drawProgress } from "./view.ts";
import { TextBuffer } from "./text_buffer.ts";
import type { Work } from "../widget/task.ts";
import type { Pattern } from "../document/pattern.ts";
import { StringDocument } from "../document/document.ts";
import type { View } from "../document/viewport.ts";
import { keyName } from "../input/key_names.ts";
import type { Text } from "../text/text.ts";

export interface PagerHost extends CommandHost {
  /** The buffer of the paged text. */
  main(): TextBuffer;
  view(): View;
  /** The key table, without the keys that the user has remapped. */
  activeKeys(): readonly KeyRow<PagerControls>[];
  toggle(option: "wrap" | "lineNumbers"): void;
  /** Shows the source that lies `offset` places on. Gives false if there is none. */
  switchSource?(offset: number): boolean;
  close(): void;
}

const MARK_REGEXP = /^\p{L}$/u;

export class Controls implements PagerControls {
  longCommand: LongCommand | undefined;
  /** Whether Ctrl+C closes the pager even where it could leave a mode. */
  quitOnInterrupt = false;
  readonly #host: PagerHost;
  readonly #search = new SearchState();
  readonly #typed = new CommandLine();
  /** The lengths of steps that a count has set. */
  readonly #strides = new Map<string, number>();
  #help: TextBuffer | undefined;
  #following = false;
  /** Whether the key that is being run has ended follow mode. */
  #wasFollowing = false;
  #message = "";

  constructor(host: PagerHost) {
    this.#host = host;
  }

  /** The buffer in view: the text, or the help. */
  get buffer(): TextBuffer {
    return this.#help ?? this.#host.main();
  }

  /** What to highlight. */
  get pattern(): Pattern | undefined {
    const search = this.#search;
    return search.parse(this.#typed.pattern) ??
      (search.highlighted ? search.pattern : undefined);
  }

  set ignoreCase(ignoreCase: boolean | "smart") {
    this.#search.ignoreCase = ignoreCase;
  }

  get count(): number | undefined {
    return this.#typed.count;
  }

  get interruptible(): boolean {
    const isBusy = this.longCommand?.running ?? false;
    return !this.quitOnInterrupt &&
      (isBusy || this.#following || !this.#typed.isEmpty);
  }

  get modalKeys(): readonly KeyRow<PagerControls>[] | undefined {
    if (this.longCommand?.running) {
      return this.longCommand.label ? BUSY_KEYS : LOADING_KEYS;
    }
    const { prefix, prompt } = this.#typed;
    return prompt ? PROMPT_KEYS : prefix && PREFIXED_KEYS[prefix];
  }

  notice(columns: number): Text | undefined {
    const { longCommand } = this;
    if (longCommand?.running && longCommand.label) {
      return drawProgress(longCommand.label, this.buffer);
    }
    if (!this.#typed.isEmpty) return this.#typed.draw(columns);
    const slow = [this.pattern, this.buffer.viewport.lines.filter]
      .find((pattern) => pattern?.isTooSlow);
    if (slow) return drawMessage(`Too slow, simplify it: ${slow.text}`);
    const message = this.#message ||
      this.#following && "Following, any key stops" ||
      this.#help && "Help, q returns";
    return message ? drawMessage(message) : undefined;
  }

  runKey(run: () => unknown): void {
    const typed = this.#typed;
    const { prefix } = typed;
    this.#dismiss();
    run();
    if (!typed.prompt && typed.prefix === prefix) typed.clear();
  }

  /** Takes a key that no row has, or a paste. */
  unmapped(sequence: string): void {
    if (this.longCommand?.running) return this.longCommand.enqueue(sequence);
    if (this.#typed.prompt) return typeInto(this, sequence);
    const name = keyName(sequence) ?? "";
    if (this.#typed.prefix) return this.runKey(() => this.#complete(name));
    this.#dismiss();
    this.#typed.typeCount(name);
  }

  /** Resets the state after the text was replaced. Follow mode stays on. */
  reset(message = ""): void {
    this.longCommand?.cancel();
    this.#help = undefined;
    this.#typed.clear();
    this.#message = message;
    if (this.#following) this.#host.main().pinned = true;
  }

  /** Queues keys until the first bytes of a stream arrive, so that they have text to act on. */
  load(): void {
    this.#run("", this.buffer.load());
  }

  /** Call when the host shows another source. The search, history and options stay. */
  switched(): void {
    this.#following = false;
    this.reset();
    this.load();
  }

  /** `number` counts from 1. */
  goToLine(number: number): void {
    this.#jump("Counting lines", this.buffer.toLine(number));
  }

  goToEnd(): void {
    this.#jump("Reading", this.buffer.toEnd());
  }

  /** Searches down from the top row, as if `text` had been typed after `/`. */
  search(text: string): void {
    this.prompt("/");
    this.edit(() => ({ text, cursor: 0 }));
    this.submit();
  }

  move(rows: number): void {
    this.#run("Moving", this.buffer.move(rows, this.#host.view()));
  }

  stride(kind: "page" | "half" | "sideways", keep = false): number {
    if (keep && this.count) this.#strides.set(kind, this.count);
    const { width, height } = this.#host.view();
    const whole = kind === "sideways" ? width : height - 1;
    return this.#strides.get(kind) ??
      (kind === "page" ? whole : Math.ceil(whole / 2));
  }

  shift(cells: number): void {
    const view = this.#host.view();
    if (!view.wrap) this.buffer.shift(cells, view);
  }

  jump(end: "first" | "last"): void {
    if (!this.count && end === "last") this.goToEnd();
    else this.goToLine(this.count ?? 1);
  }

  toPercent(): void {
    this.#jump("Reading", this.buffer.toPercent(Number(this.#typed.digits)));
  }

  expect(prefix: Prefix): void {
    this.#typed.prefix = prefix;
  }

  prompt(kind: PromptKind): void {
    this.#typed.prompt = kind;
  }

  edit(change: (line: InputLine) => InputLine): void {
    this.#typed.edit(change);
  }

  recall(step: 1 | -1): void {
    this.#typed.recall(step);
  }

  /** Deleting backwards in an empty prompt closes it. */
  interceptBackspace(): boolean {
    if (this.#typed.line.text !== "") return false;
    this.#typed.clear();
    return true;
  }

  submit(): void {
    const { prompt, count, line: { text } } = this.#typed;
    this.#typed.remember();
    this.#typed.clear();
    if (prompt === "--") return this.#setOption(text);
    if (prompt === "&") {
      return this.#run("Filtering", this.#filter(this.#search.parse(text)));
    }
    if (prompt !== "/" && prompt !== "?") return this.#refuse(prompt!);
    const step = prompt === "/" ? 1 : -1;
    const again = !this.#search.enter(text, step);
    this.#jump("Searching", this.#find({ step, again, count }));
  }

  repeat(direction: 1 | -1): void {
    const step = this.#search.step === direction ? 1 : -1;
    const { count } = this;
    this.#jump("Searching", this.#find({ step, again: true, count }));
  }

  toggle(option: "wrap" | "lineNumbers"): void {
    this.buffer.settle(this.#host.view());
    this.#host.toggle(option);
  }

  toggleCase(ignoreCase: true | "smart"): void {
    this.#message = this.#search.toggleCase(ignoreCase);
  }

  switchSource(direction: 1 | -1): void {
    if (this.#host.switchSource?.(direction * (this.count ?? 1))) return;
    this.#message = `No ${direction > 0 ? "next" : "previous"} file`;
  }

  showPlace(): void {
    this.#run("Counting lines", this.#describePlace());
  }

  follow(): void {
    this.buffer.document.refresh?.();
    this.#following = this.buffer.pinned = true;
  }

  help(): void {
    const text = helpText(this.#host.activeKeys());
    this.#help = this.#help
      ? undefined
      : new TextBuffer(new StringDocument(text), "utf-8");
  }

  cancel(): void {
    if (this.longCommand?.running) {
      this.longCommand.cancel();
      this.buffer.unpin(this.#host.view());
      this.#message = "Stopped";
    } else if (!this.#typed.isEmpty) this.#typed.clear();
    else if (this.#help) this.#help = undefined;
    else this.#search.highlighted = false;
  }

  interrupt(): void {
    if (this.quitOnInterrupt) this.#host.close();
    else if (!this.#wasFollowing && this.#typed.isEmpty) this.end();
  }

  end(): void {
    if (this.#help) this.#help = undefined;
    else this.#host.close();
  }

  /** Any key clears the message and ends follow mode. */
  #dismiss(): void {
    this.#wasFollowing = this.#following;
    if (this.#following) this.buffer.unpin(this.#host.view());
    this.#following = false;
    this.#message = "";
  }

  #run(label: string, work: Work): void {
    this.longCommand?.cancel();
    this.longCommand = new LongCommand(label, work, this.#host);
  }

  /** Runs a command that `''` goes back from. */
  #jump(label: string, work: Work): void {
    this.#run(label, this.buffer.jump(work, this.#host.view()));
  }

  /** Takes the key after a prefix, where no row has it. */
  #complete(key: string): void {
    const { buffer } = this;
    const { prefix } = this.#typed;
    if (prefix === "m" && MARK_REGEXP.test(key)) {
      buffer.marks.set(key, buffer.settle(this.#host.view()));
    } else if (
      prefix === "'" && (buffer.marks.has(key) || /^[$^]$/.test(key))
    ) {
      this.#jump("Reading", buffer.toMark(key));
    } else if (/^.$/u.test(key)) {
      if (prefix === "'") this.#message = `No mark ${key}, m${key} sets it`;
      else this.#refuse(prefix + key);
    }
  }

  #setOption(typed: string): void {
    const option = optionNamed(typed);
    if (option) option.run(this, "");
    else if (typed) this.#refuse(`--${typed}`);
  }

  #refuse(command: string): void {
    this.#message = `No command ${command}, h lists them`;
  }

  *#find(query: SearchStep): Work {
    const { pattern } = this.#search;
    if (!pattern) {
      return void (this.#message = "Nothing to search for yet, press /");
    }
    this.#search.highlighted = true;
    yield* this.buffer.load();
    const view = { ...this.#host.view(), pattern };
    if (yield* this.buffer.search(view, query)) return;
    const side = query.step > 0 ? "below" : "above";
    this.#message = `Not found ${side}: ${spell(pattern)}`;
  }

  *#filter(pattern: Pattern | undefined): Work {
    this.buffer.settle(this.#host.view());
    yield* this.buffer.filter(pattern);
    const { rows } = this.buffer.page(this.#host.view());
    if (pattern && rows.length === 0 && this.buffer.document.complete) {
      this.#message = "No line matches, & and enter shows all";
    }
  }

  *#describePlace(): Work {
    const { buffer } = this;
    yield* buffer.countLines();
    this.#message = describePlace(buffer, buffer.page(this.#host.view()));
  }
}
