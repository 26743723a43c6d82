/** All that a pager keeps: its sources, what is in view, and what the keys have begun. */

import { CommandLine } from "./command_line.ts";
import type { HeaderRows } from "./header.ts";
import { LongCommand } from "./long_command.ts";
import type { PagerSettings, PageStart } from "./options.ts";
import { PagedSource } from "./paged_source.ts";
import { type Excerpt, Scrollback } from "./scrollback.ts";
import { SearchState } from "./search.ts";
import type { TextBuffer } from "./text_buffer.ts";
import type { Pattern } from "../document/pattern.ts";
import type { TextSource } from "../document/text_source.ts";
import type { View } from "../document/viewport.ts";
import type { Size } from "../screen/sink.ts";
import { growthOf } from "../text/text.ts";
import { Task, type Work } from "../widget/task.ts";
import type { FullTexts, TextName } from "../widget/texts.ts";
import type { AnyWidget } from "../widget/widget.ts";

/** The part of the room that scrolls, and what is beside and above it. */
export interface PagerView extends View {
  /** The cells that line numbers take. */
  readonly gutter: number;
  readonly header?: HeaderRows | undefined;
}

export class PagerState<S extends PagerSettings = PagerSettings> {
  readonly widget: AnyWidget<S>;
  readonly search = new SearchState();
  readonly typed = new CommandLine();
  /** The lengths of steps that a count has set. */
  readonly strides = new Map<string, number>();
  /** Which of the sources is shown. */
  index = 0;
  isOpen = false;
  /** Where to go when it next opens. */
  destination: PageStart | undefined;
  help: TextBuffer | undefined;
  isFollowing = false;
  /** Whether the key that is being run has ended follow mode. */
  wasFollowing = false;
  /** The outcome of a command, shown until the next. */
  message = "";
  /** What the user's action has to say, shown until the next key. */
  notification = "";
  /** What was in view at the last update. */
  shown: Excerpt<PagerView> | undefined;
  readonly scrollback = new Scrollback<PagerView>();
  #sources: readonly PagedSource[];
  readonly #room: (size: Size) => Size;
  #longCommand: LongCommand | undefined;
  /** Counts lines in the background, to number lines far into the text. */
  #counting: Task | undefined;

  /** `room` gives the part of a screen that the text has. */
  constructor(
    sources: readonly TextSource[],
    { room, widget }: {
      room(settings: S, size: Size): Size;
      widget(state: PagerState<S>): AnyWidget<S>;
    },
  ) {
    this.#sources = sources.map((source) => new PagedSource(source));
    this.#room = (size) => room(this.widget.settings, size);
    this.widget = widget(this);
    const { start } = this.widget.settings;
    if (start !== 1) this.destination = start;
  }

  get texts(): FullTexts {
    return this.widget.look.texts;
  }

  get sourceCount(): number {
    return this.#sources.length;
  }

  /** The buffer of the paged text, also while the help is shown. */
  get main(): TextBuffer {
    return this.#source.shown(this.widget.settings.encoding).buffer;
  }

  /** The buffer in view: the text, or the help. */
  get buffer(): TextBuffer {
    return this.help ?? this.main;
  }

  /** What to highlight. */
  get pattern(): Pattern | undefined {
    const { search } = this;
    return search.parse(this.typed.pattern) ??
      (search.highlighted ? search.pattern : undefined);
  }

  /** The command that keys wait for, if there is one. */
  get running(): LongCommand | undefined {
    return this.#longCommand?.running ? this.#longCommand : undefined;
  }

  get #source(): PagedSource {
    return this.#sources[this.index]!;
  }

  /** All the room for text, with that of the header. */
  room(size: Size): PagerView {
    const { wrap, lineNumbers, tabWidth } = this.widget.settings;
    const { buffer, pattern, widget: { look } } = this;
    const { columns, rows } = this.#room(size);
    const gutter = lineNumbers && !this.help
      ? buffer.gutter + growthOf(look.muted)
      : 0;
    const width = Math.max(columns - gutter, 1);
    const { left } = buffer;
    const styleMatch = look.found;
    return {
      width,
      height: rows,
      wrap,
      left,
      pattern,
      styleMatch,
      tabWidth,
      gutter,
    };
  }

  view(size = this.widget.size()): PagerView {
    const room = this.room(size);
    if (this.help) return room;
    const { encoding, header: lines = 0 } = this.widget.settings;
    const header = this.#source.shown(encoding).header.fit(lines, room);
    const height = room.height - (header?.page.rows.length ?? 0);
    return { ...room, height, header, start: header?.end };
  }

  /** Lays the text out. It precedes each frame and each key, so both see the same rows. */
  update(size?: Size): void {
    this.search.ignoreCase = this.widget.settings.ignoreCase;
    const view = this.view(size);
    const { buffer } = this;
    const page = buffer.update(view);
    this.shown = { buffer, view, page };
    if (this.widget.settings.inline && !this.help) {
      this.scrollback.follow(this.shown, this.index);
    }
    if (view.gutter > 0) this.#countTo(page.rows.at(-1)?.chunk ?? 0);
  }

  /** Starts a command, in place of one that is running. With no `label` it shows no progress. */
  run(label: TextName | undefined, work: Work): void {
    this.running?.cancel();
    this.#longCommand = new LongCommand(label, work, this.widget);
  }

  /** Ends what the keys have begun. Follow mode stays on. */
  reset(): void {
    this.running?.cancel();
    this.help = undefined;
    this.typed.clear();
    this.message = "";
    if (this.isFollowing) this.main.pinned = true;
  }

  /** Holds the sources open while `use` runs. The failure of one is thrown after that. */
  async withSources<T>(use: () => Promise<T>): Promise<T> {
    if (this.isOpen) return await use();
    this.#open();
    try {
      const result = await use();
      for (const { failure } of this.#sources) if (failure) throw failure.error;
      return result;
    } finally {
      this.#close();
    }
  }

  /** Opens a closed pager's source for a moment. */
  withSource<T>(use: () => T): T {
    this.#open();
    try {
      return use();
    } finally {
      this.#close();
    }
  }

  /** The buffer of each source in turn, with only that one open. */
  *buffers(): Generator<TextBuffer> {
    for (this.index of this.#sources.keys()) {
      this.#open();
      yield this.main;
      this.#source.close();
    }
  }

  /** Throws, and changes nothing, if an open pager cannot read the new source. */
  replace(text: TextSource): void {
    const source = new PagedSource(text);
    const wasOpen = this.isOpen;
    if (wasOpen) source.document();
    this.#close();
    this.#sources = [source];
    if (this.destination !== this.widget.settings.start) {
      this.destination = undefined;
    }
    if (wasOpen) {
      this.#open();
      source.document().watch?.();
    }
    this.widget.refresh();
  }

  reload(): void {
    if (this.#source.reload()) this.#restart();
  }

  /** Shows the source that lies `offset` places on. Gives false if there is none. */
  switchSource(offset: number): boolean {
    if (!this.#sources[this.index + offset]) return false;
    this.index += offset;
    this.#open();
    this.#restart();
    return true;
  }

  /** Queues keys until the first bytes of a stream arrive, so that they have text to act on. */
  load(): void {
    this.run(undefined, this.buffer.load());
  }

  /** Starts on another buffer. The search, history and options stay. */
  #restart(): void {
    this.#counting?.stop();
    this.main.document.watch?.();
    this.isFollowing = false;
    this.reset();
    this.load();
    this.widget.refresh();
  }

  /** Among several sources, one that cannot be read does not keep the user from the others. */
  #open(): void {
    const source = this.#source;
    let isArriving = false;
    source.open({
      changed: () => {
        const { complete } = source.document();
        if (complete && isArriving) this.widget.renewRawMode();
        isArriving = !complete;
        this.widget.refresh();
      },
      replaced: () => {
        if (source !== this.#source) return;
        this.#counting?.stop();
        this.reset();
        this.message = this.texts.replaced;
        this.widget.refresh();
      },
    }, { lenient: this.#sources.length > 1 });
    isArriving = !source.document().complete;
    this.isOpen = true;
  }

  #close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.reset();
    this.#counting?.stop();
    for (const source of this.#sources) source.close();
  }

  #countTo(chunk: number): void {
    const { main } = this;
    if (main.isQuickToCount(chunk) || this.#counting?.running) return;
    this.#counting = new Task(main.index.countTo(chunk), {
      done: () => this.widget.refresh(),
      fail: (error) => this.widget.fail(error),
    });
  }
}
