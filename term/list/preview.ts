/** The preview of the current entry: asking for it, and drawing it. Loaded only if there is one. */

import { drawSeparator } from "./menu_view.ts";
import type { Previewer } from "./question.ts";
import type { SelectLayout } from "./select_layout.ts";
import type { Selection } from "./selection.ts";
import { messageOf, show } from "../widget/checks.ts";
import { DIM, type Glyphs, styled, tint } from "../widget/glyphs.ts";
import { FIXED } from "../screen/frame.ts";
import type { Size } from "../screen/sink.ts";
import { fit, parse, styleAfter, type Text } from "../text/text.ts";
import { wrapWords } from "../text/wrap.ts";
import { setTimer } from "../process/timers.ts";

/** Milliseconds for which the last preview stays, so that a quick one does not flicker. */
const LOADING_DELAY = 100;
const MAX_KEPT_ROWS = 500;
const MAX_LINES = 10_000;
const MAX_LINE_LENGTH = 10_000;
const LINE_END_REGEXP = /\r?\n/;

export class Preview<T> {
  readonly #previewer: Previewer<T>;
  readonly #refresh: () => void;
  #id: number | undefined;
  /** Lines, or else a remark in their place. */
  #content: string[] | Text[] = [];
  #top = 0;
  #height = 1;
  #cancel = () => {};

  constructor(previewer: Previewer<T>, refresh: () => void) {
    this.#previewer = previewer;
    this.#refresh = refresh;
  }

  /** Fits the room, and asks for the current entry's preview if it is another than the last. */
  update({ id, current }: Selection<T>, room: Size | undefined): void {
    this.#height = room?.rows ?? this.#height;
    this.scroll(0, "line");
    if (id === this.#id) return;
    this.stop();
    this.#id = id;
    if (!current) return this.#set([]);
    const { value } = current;
    const controller = new AbortController();
    const { signal } = controller;
    const update = (content: string[] | Text[]) => {
      if (signal.aborted) return;
      loading.cancel();
      this.#set(content);
      this.#refresh();
    };
    const loading = setTimer(
      () => update([styled("Loading", DIM)]),
      LOADING_DELAY,
    );
    // The move is drawn first, and a held key asks for no entry that it passes.
    const asking = setTimer(() =>
      previewLines(this.#previewer, { value, signal }).then(
        update,
        (error) => update([styled(messageOf(error), tint("red"))]),
      )
    );
    this.#cancel = () => {
      loading.cancel();
      asking.cancel();
      controller.abort();
    };
  }

  scroll(steps: number, unit: "line" | "page"): void {
    const lines = unit === "line"
      ? steps
      : steps * Math.max(this.#height - 1, 1);
    const last = this.#content.length - this.#height;
    this.#top = Math.max(Math.min(this.#top + lines, last), 0);
  }

  /** Adds the preview to the rows of the list. Its room is kept even when it is empty. */
  drawWith(
    list: readonly Text[],
    { layout, glyphs }: { layout: SelectLayout; glyphs: Glyphs },
  ): readonly Text[] {
    const { preview: room } = layout;
    if (!room) return list;
    const [text, status] = this.#draw(room, glyphs);
    // With no bound on the height, there is no room to keep.
    const length = room.rows < MAX_KEPT_ROWS
      ? room.rows
      : Math.max(text.length, room.isBeside ? list.length : 0);
    const rows = Array.from({ length }, (_, i) => text[i] ?? []);
    if (room.isBeside) {
      const side = styled(` ${glyphs.side} `, DIM);
      return [...rows, styled(status, DIM)].map((row, i) => [
        ...fit(list[i] ?? [], layout.list.columns, glyphs),
        FIXED,
        ...side,
        ...row,
      ]);
    }
    const rule = drawSeparator({ separator: status }, room.columns, glyphs);
    return [
      ...list,
      ...[rule, ...rows].map((row) => [...styled("  "), ...row]),
    ];
  }

  /** The rows in view, and where they are if there are more. */
  #draw({ columns, rows }: Size, glyphs: Glyphs): [Text[], status: string] {
    const [first] = this.#content;
    if (typeof first === "object") {
      return [wrapWords(first, columns).slice(0, rows), ""];
    }
    const lines = this.#content as string[];
    const end = Math.min(this.#top + rows, lines.length);
    let style = styleAfter(lines.slice(0, this.#top).join("\n"));
    const shown = lines.slice(this.#top, end).map((line) => {
      const row = parse(line, { style, limit: columns });
      style = styleAfter(line, style);
      return row;
    });
    const status = `${this.#top + 1}-${end}/${lines.length} ${glyphs.dot} ` +
      `shift+${glyphs.up}${glyphs.down} scroll`;
    return [shown, lines.length > rows ? status : ""];
  }

  stop(): void {
    this.#cancel();
  }

  #set(content: string[] | Text[]): void {
    this.#content = content;
    this.#top = 0;
  }
}

export async function previewLines<T>(
  previewer: Previewer<T>,
  { value, signal }: { value: T; signal: AbortSignal },
): Promise<string[]> {
  const text = await previewer(value, { signal }) ?? "";
  if (typeof text !== "string") {
    throw new TypeError(`Cannot preview ${show(text)}: give a string`);
  }
  const lines = text.split(LINE_END_REGEXP, MAX_LINES + 1);
  if (lines.at(-1) === "") lines.pop();
  if (lines.length > MAX_LINES) lines[MAX_LINES] = "(the rest is not shown)";
  return lines.map((line) => line.slice(0, MAX_LINE_LENGTH));
}
