/** The widget behind `Pager` and `page`: a text, its controls, and a way to present them. */

import type { KeyRow } from "./_key_map.ts";
import type { InteractOptions, Rules } from "./_options.ts";
import { Controls } from "./_pager_controls.ts";
import type { PagerControls } from "./_pager_keys.ts";
import type { PagerSettings } from "./_pager_options.ts";
import {
  drawNews,
  drawRows,
  gutterFor,
  QUICK_COUNT,
  type Scene,
} from "./_pager_view.ts";
import { Reading } from "./_reading.ts";
import { Task } from "./_slices.ts";
import { Widget } from "./_widget.ts";
import type { Document } from "./document/document.ts";
import {
  checkSource,
  documentOf,
  type TextSource,
} from "./document/text_source.ts";
import type { View } from "./document/viewport.ts";
import type { Frame } from "./screen/diff.ts";
import type { Size } from "./screen/sink.ts";

/** What makes a pager in a box differ from one that fills the screen. */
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
  #source: TextSource;
  #document: Document | undefined;
  #reading: { main: Reading; encoding: string } | undefined;
  #isOpen = false;
  /** Counts lines in the background, for the numbers of a far place. */
  #counting: Task | undefined;

  constructor(
    source: TextSource,
    presentation: Presentation<W, S>,
    options: unknown,
  ) {
    this.#source = checkSource(source);
    this.#presentation = presentation;
    const controls = this.controls = new Controls({
      main: () => this.main,
      view: () => this.view(this.widget.size()),
      activeKeys: () => this.widget.activeKeys(),
      toggle: (option) =>
        this.widget.configure({ [option]: !this.widget.settings[option] }),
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
        run: (_, sequence) =>
          controls.command(() => row.run(controls, sequence)),
      })),
      controls,
      modal: () => controls.modalKeys,
      unmapped: (sequence) => controls.unmapped(sequence),
      unfinished: () =>
        controls.errand?.running ? controls.errand.ended : undefined,
      draw: (size, outcome) => {
        const scene = this.scene(size);
        const notice = outcome ? undefined : scene.notice;
        return presentation.draw(
          { ...scene, notice },
          this.widget.settings,
          size,
        );
      },
    }, options);
  }

  /** The text that was given, as it is being read. */
  get main(): Reading {
    const { encoding } = this.widget.settings;
    if (this.#reading?.encoding !== encoding) this.#startReading();
    return this.#reading!.main;
  }

  /** Holds the source open while `use` runs. A stream's failure is thrown after that. */
  async withSource<T>(use: () => Promise<T>): Promise<T> {
    if (this.#isOpen) return await use();
    this.#open(this.main.document);
    try {
      const result = await use();
      const { failure } = this.main.document;
      if (failure) throw failure.error;
      return result;
    } finally {
      this.#close();
    }
  }

  async interact(options?: InteractOptions): Promise<void> {
    await this.withSource(() => {
      this.controls.load();
      return this.widget.interact(options);
    });
  }

  /** Throws, and changes nothing, if an open pager cannot read the new source. */
  replace(source: TextSource): void {
    checkSource(source);
    const wasOpen = this.#isOpen;
    const document = wasOpen ? documentOf(source) : undefined;
    this.#close();
    this.#source = source;
    this.#document = document;
    this.#reading = undefined;
    if (document) this.#open(document);
    this.widget.refresh();
  }

  view(size: Size): View & { gutter: number } {
    const { wrap, lineNumbers } = this.widget.settings;
    const { reading, pattern } = this.controls;
    const { columns, rows } = this.#presentation.room(
      this.widget.settings,
      size,
    );
    const gutter = lineNumbers && reading === this.main
      ? gutterFor(reading)
      : 0;
    const width = Math.max(columns - gutter, 1);
    return { width, height: rows, wrap, left: reading.left, pattern, gutter };
  }

  scene(size: Size): Scene {
    const { reading } = this.controls;
    const view = this.view(size);
    const page = reading.page(view);
    if (view.gutter > 0) this.#countTo(page.rows.at(-1)?.chunk ?? 0);
    const rows = drawRows(reading, page, view);
    const { failure } = reading.document;
    const notice = this.controls.notice(view.width + view.gutter) ??
      (failure && page.atEnd
        ? drawNews(`The text stops short: ${failure.error}`)
        : undefined);
    return { reading, page, rows, gutter: view.gutter, notice };
  }

  #startReading(): void {
    const { encoding } = this.widget.settings;
    const label = typeof this.#source === "string" ? "utf-8" : encoding;
    const document = this.#document ??= documentOf(this.#source);
    const filter = this.#reading?.main.viewport.lines.filter;
    this.#reading = { main: new Reading(document, label, filter), encoding };
    this.#counting?.stop();
  }

  #open(document: Document): void {
    document.open?.({
      changed: () => this.widget.refresh(),
      replaced: () => {
        this.#startReading();
        this.controls.reset("The file was truncated or replaced");
        this.widget.refresh();
      },
    });
    this.#isOpen = true;
  }

  #close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.controls.reset();
    this.#counting?.stop();
    this.#document?.close?.();
  }

  #countTo(chunk: number): void {
    const { index } = this.main;
    if (chunk <= index.reach + QUICK_COUNT || this.#counting?.running) return;
    this.#counting = new Task(index.countTo(chunk), {
      done: () => this.widget.refresh(),
      fail: (error) => this.widget.fail(error),
    });
  }
}
