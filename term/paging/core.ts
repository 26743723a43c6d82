/** The widget behind `Pager` and `page`: a text, its controls, and a way to present them. */

import { messageOf } from "../widget/checks.ts";
import type { KeyRow } from "../widget/key_map.ts";
import type { InteractOptions, Rules } from "../widget/options.ts";
import { Controls } from "./controls.ts";
import type { PagerControls } from "./keys.ts";
import { below, type HeaderRows } from "./header.ts";
import type { PagerSettings, PageStart } from "./options.ts";
import { PagedSource } from "./paged_source.ts";
import {
  drawMessage,
  drawRows,
  gutterFor,
  QUICK_COUNT,
  type Snapshot,
} from "./view.ts";
import type { TextBuffer } from "./text_buffer.ts";
import { Task } from "../widget/task.ts";
import { Widget } from "../widget/widget.ts";
import type { TextSource } from "../document/text_source.ts";
import type { View } from "../document/viewport.ts";
import type { Frame } from "../screen/diff.ts";
import type { Size } from "../screen/sink.ts";

/** A snapshot, with its place among the sources and in the interaction. */
export interface Scene extends Snapshot {
  readonly source: { readonly index: number; readonly count: number };
  /** Whether the pager is closing. */
  readonly isLast: boolean;
}

/** What differs between `Pager` and `page`. */
export interface Presentation<W, S> {
  readonly self: W;
  readonly rules: Rules<S>;
  readonly keys: readonly KeyRow<PagerControls>[];
  /** The room for the text. */
  room(settings: S, size: Size): Size;
  draw(scene: Scene, settings: S, size: Size): Frame;
}

export class PagerCore<W, S extends PagerSettings> {
  readonly widget: Widget<W, S, PagerControls>;
  readonly controls: Controls;
  readonly #presentation: Presentation<W, S>;
  #sources: readonly PagedSource[];
  #index = 0;
  #isOpen = false;
  /** A message from one of the user's actions, shown until the next key. */
  #message = "";
  /** Counts lines in the background, to number lines far into the text. */
  #counting: Task | undefined;

  constructor(
    sources: readonly TextSource[],
    presentation: Presentation<W, S>,
    options: unknown,
  ) {
    this.#sources = sources.map((source) => new PagedSource(source));
    this.#presentation = presentation;
    const controls = this.controls = new Controls({
      main: () => this.main,
      view: () => this.view(this.widget.size()),
      activeKeys: () => this.widget.activeKeys(),
      toggle: (option) =>
        this.widget.configure({ [option]: !this.widget.settings[option] }),
      switchSource: (offset) => this.#switchSource(offset),
      close: () => this.widget.end("done"),
      refresh: () => this.widget.refresh(),
      unread: (keys) => this.widget.unread(keys),
      fail: (error) => this.widget.fail(error),
    });
    this.widget = new Widget<W, S, PagerControls>({
      self: presentation.self,
      rules: presentation.rules,
      keys: presentation.keys.map((row) => ({
        ...row,
        run: (_, sequence) => this.runKey(() => row.run(controls, sequence)),
      })),
      controls,
      modal: () => controls.modalKeys,
      unmapped: (sequence) => {
        this.#message = "";
        controls.unmapped(sequence);
      },
      unfinished: () =>
        controls.longCommand?.running ? controls.longCommand.ended : undefined,
      draw: (size, outcome) => this.draw(size, { isLast: !!outcome }),
    }, options);
  }

  /** Which of the sources is shown. */
  get index(): number {
    return this.#index;
  }

  /** The buffer of the paged text, also while the help is shown. */
  get main(): TextBuffer {
    return this.#source.shown(this.widget.settings.encoding).buffer;
  }

  get #source(): PagedSource {
    return this.#sources[this.#index]!;
  }

  /** Holds the sources open while `use` runs. The failure of one is thrown after that. */
  async withSource<T>(use: () => Promise<T>): Promise<T> {
    if (this.#isOpen) return await use();
    this.#open();
    try {
      const result = await use();
      for (const { failure } of this.#sources) if (failure) throw failure.error;
      return result;
    } finally {
      this.#close();
    }
  }

  /** The buffer of each source in turn, with only that one open. */
  *buffers(): Generator<TextBuffer> {
    for (this.#index of this.#sources.keys()) {
      this.#open();
      yield this.main;
      this.#source.close();
    }
  }

  async interact(options?: InteractOptions): Promise<void> {
    await this.withSource(() => {
      const { controls, main: { document } } = this;
      if (!document.complete && !controls.longCommand?.running) controls.load();
      const closed = this.widget.interact(options);
      document.watch?.();
      return closed;
    });
  }

  /** Throws, and changes nothing, if an open pager cannot read the new source. */
  replace(text: TextSource): void {
    const source = new PagedSource(text);
    const wasOpen = this.#isOpen;
    if (wasOpen) source.document();
    this.#close();
    this.#sources = [source];
    if (wasOpen) {
      this.#open();
      source.document().watch?.();
    }
    this.widget.refresh();
  }

  /** Runs the work of a key, which ends what the keys before it left showing. */
  runKey(run: () => unknown): void {
    this.#message = "";
    this.controls.runKey(run);
  }

  /** Has the controls of an open pager act on the text, whatever they were doing. */
  act(change: (controls: Controls) => void): void {
    if (!this.#isOpen) return;
    this.controls.reset();
    this.controls.runKey(() => change(this.controls));
    this.widget.refresh();
  }

  goTo(place: PageStart): void {
    this.act((controls) => {
      if (place === "end") controls.goToEnd();
      else if (typeof place === "number") controls.goToLine(place);
      else controls.search(place.search);
    });
  }

  reload(): void {
    if (this.#source.reload()) this.#restart();
  }

  notify(message: string): void {
    this.#message = message;
    this.widget.refresh();
  }

  /** The number of the first line below the header, from 1. */
  topLine(): number {
    const { header, ...view } = this.view(this.widget.size());
    const { main } = this;
    const [top] = below(header, main.page(view)).rows;
    return top ? main.index.endedBefore(top.chunk) + top.line + 1 : 1;
  }

  /** All the room for text, with that of the header. */
  room(size: Size): View & { gutter: number } {
    const { wrap, lineNumbers, tabWidth } = this.widget.settings;
    const { buffer, pattern } = this.controls;
    const { columns, rows } = this.#presentation.room(
      this.widget.settings,
      size,
    );
    const gutter = lineNumbers && buffer === this.main ? gutterFor(buffer) : 0;
    const width = Math.max(columns - gutter, 1);
    const { left } = buffer;
    return { width, height: rows, wrap, left, pattern, tabWidth, gutter };
  }

  /** The part of the room that scrolls, and the header above it. */
  view(size: Size): View & { gutter: number; header?: HeaderRows | undefined } {
    const room = this.room(size);
    if (this.controls.buffer !== this.main) return room;
    const { encoding, header: lines = 0 } = this.widget.settings;
    const header = this.#source.shown(encoding).header.fit(lines, room);
    const height = room.height - (header?.page.rows.length ?? 0);
    return { ...room, height, header };
  }

  draw(size: Size, { isLast = false } = {}): Frame {
    const snapshot = this.#snapshot(size);
    const notice = isLast ? undefined : snapshot.notice;
    const source = { index: this.#index, count: this.#sources.length };
    return this.#presentation.draw(
      { ...snapshot, notice, source, isLast },
      this.widget.settings,
      size,
    );
  }

  #snapshot(size: Size): Snapshot {
    const { buffer } = this.controls;
    const { header, ...view } = this.view(size);
    const page = below(header, buffer.page(view));
    if (view.gutter > 0) this.#countTo(page.rows.at(-1)?.chunk ?? 0);
    const rows = [
      ...header ? drawRows(header.buffer, header.page, view) : [],
      ...drawRows(buffer, page, view),
    ];
    const { failure } = buffer.document;
    const message = this.#message ||
      failure && page.atEnd && failureText(failure.error, buffer.document.end);
    const notice = this.controls.notice(view.width + view.gutter) ??
      (message ? drawMessage(message) : undefined);
    return { buffer, page, rows, gutter: view.gutter, notice };
  }

  #switchSource(offset: number): boolean {
    if (!this.#sources[this.#index + offset]) return false;
    this.#index += offset;
    this.#open();
    this.#restart();
    return true;
  }

  /** Starts on another buffer. */
  #restart(): void {
    this.#counting?.stop();
    this.main.document.watch?.();
    this.controls.switched();
    this.widget.refresh();
  }

  /** Among several sources, one that cannot be read does not keep the user from the others. */
  #open(): void {
    const source = this.#source;
    source.open({
      changed: () => this.widget.refresh(),
      replaced: () => {
        if (source !== this.#source) return;
        this.#counting?.stop();
        this.controls.reset("The file was truncated or replaced");
        this.widget.refresh();
      },
    }, { lenient: this.#sources.length > 1 });
    this.#isOpen = true;
  }

  #close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.controls.reset();
    this.#counting?.stop();
    for (const source of this.#sources) source.close();
  }

  #countTo(chunk: number): void {
    const { index } = this.main;
    if (chunk <= index.lastIndexed + QUICK_COUNT || this.#counting?.running) {
      return;
    }
    this.#counting = new Task(index.countTo(chunk), {
      done: () => this.widget.refresh(),
      fail: (error) => this.widget.fail(error),
    });
  }
}

function failureText(error: unknown, bytes: number): string {
  return bytes > 0 ? `The text stops short: ${error}` : messageOf(error);
}
