/** The preview of the current entry: asking for it, and drawing it. Loaded only if there is one. */

import { drawSeparator } from "./entry_view.ts";
import type { Previewer } from "./question.ts";
import type { SelectLayout } from "./select_layout.ts";
import type { SelectState } from "./select_state.ts";
import { messageOf, show } from "../widget/checks.ts";
import type { Look } from "../widget/look.ts";
import { FIXED } from "../screen/frame.ts";
import type { Size } from "../screen/sink.ts";
import { setTimer } from "../process/timers.ts";
import { fit, parse, styleAfter, type Text } from "../text/text.ts";
import { wrapLines } from "../text/wrap.ts";

/** Milliseconds for which the last preview stays, so that a quick one does not flicker. */
const LOADING_DELAY = 100;
const MAX_KEPT_ROWS = 500;
const MAX_LINES = 10_000;
const MAX_LINE_LENGTH = 10_000;
const LINE_END_REGEXP = /\r?\n/;

/** Lines, or else a remark in their place. */
type PreviewContent = string[] | { readonly remark: string };

export class Preview<T> {
  readonly #previewer: Previewer<T>;
  readonly #look: Look;
  readonly #refresh: () => void;
  /** What the last preview was asked for. It depends on the query and the marks only if it has read them. */
  #asked: { id: number | undefined; query?: string; markings?: number } = {
    id: undefined,
  };
  #content: PreviewContent = [];
  #top = 0;
  #height = 1;
  #cancel = () => {};

  constructor(
    previewer: Previewer<T>,
    { look, refresh }: { look: Look; refresh(): void },
  ) {
    this.#previewer = previewer;
    this.#look = look;
    this.#refresh = refresh;
  }

  /** Fits the room, and asks for another preview if the last is out of date. */
  update(state: SelectState<T>, room: Size | undefined): void {
    const { selection, selection: { id, current } } = state;
    this.#height = room?.rows ?? this.#height;
    this.scroll(0, "line");
    const { query = state.query.text, markings = selection.markings } =
      this.#asked;
    if (
      id === this.#asked.id && query === state.query.text &&
      markings === selection.markings
    ) return;
    this.stop();
    this.#asked = { id };
    if (!current) return this.#set([]);
    const asked = this.#asked;
    const controller = new AbortController();
    const { signal } = controller;
    const context = {
      signal,
      get query(): string {
        return asked.query ??= state.query.text;
      },
      get marked(): T[] {
        asked.markings ??= selection.markings;
        return selection.markedValues;
      },
    };
    const update = (content: PreviewContent) => {
      if (signal.aborted) return;
      loading.cancel();
      this.#set(content);
      this.#refresh();
    };
    const { texts, muted, warning } = this.#look;
    const remark = muted(texts.previewLoading);
    const loading = setTimer(() => update({ remark }), LOADING_DELAY);
    // The move is drawn first, and a held key asks for no entry that it passes.
    const asking = setTimer(() =>
      previewLines(() => this.#previewer(current.value, context), texts).then(
        update,
        (error) => update({ remark: warning(messageOf(error)) }),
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
    const last = Array.isArray(this.#content)
      ? this.#content.length - this.#height
      : 0;
    this.#top = Math.max(Math.min(this.#top + lines, last), 0);
  }

  /** Adds the preview and the description to the rows of the list. Its room is kept even when it is empty. */
  drawWith(
    list: readonly Text[],
    layout: SelectLayout,
  ): readonly Text[] {
    const { preview: room, description } = layout;
    if (!room) return [...list, ...description];
    const look = this.#look;
    const [text, status] = this.#draw(room);
    // With no bound on the height, there is no room to keep.
    const length = room.rows < MAX_KEPT_ROWS
      ? room.rows
      : Math.max(text.length, room.isBeside ? list.length : 0);
    const rows = Array.from({ length }, (_, i) => text[i] ?? []);
    if (room.isBeside) {
      const side = parse(` ${look.muted(look.side)} `);
      const joined = [...rows, parse(look.muted(status))].map((row, i) => [
        ...fit(list[i] ?? [], layout.list.columns, look),
        FIXED,
        ...side,
        ...row,
      ]);
      return [...joined, ...description];
    }
    const rule = drawSeparator(status, { width: room.columns, look });
    return [
      ...list,
      ...description,
      ...[rule, ...rows].map((row) => [...parse("  "), ...row]),
    ];
  }

  /** The rows in view, and where they are if there are more. */
  #draw({ columns, rows }: Size): [Text[], status: string] {
    const look = this.#look;
    const lines = this.#content;
    if (!Array.isArray(lines)) {
      return [
        wrapLines(lines.remark, { ...look, width: columns, most: rows }),
        "",
      ];
    }
    const end = Math.min(this.#top + rows, lines.length);
    let style = styleAfter(lines.slice(0, this.#top).join("\n"));
    const shown = lines.slice(this.#top, end).map((line) => {
      const row = parse(line, { style, limit: columns });
      style = styleAfter(line, style);
      return row;
    });
    const status = [
      `${this.#top + 1}-${end}/${lines.length}`,
      look.texts.previewScroll,
    ]
      .filter(Boolean).join(` ${look.dot} `);
    return [shown, lines.length > rows ? status : ""];
  }

  stop(): void {
    this.#cancel();
  }

  #set(content: PreviewContent): void {
    this.#content = content;
    this.#top = 0;
  }
}

export async function previewLines(
  ask: () => ReturnType<Previewer<unknown>>,
  { previewCut }: Look["texts"],
): Promise<string[]> {
  const text = await ask() ?? "";
  if (typeof text !== "string") {
    throw new TypeError(`Cannot preview ${show(text)}: give a string`);
  }
  const lines = text.split(LINE_END_REGEXP, MAX_LINES + 1);
  if (lines.at(-1) === "") lines.pop();
  if (lines.length > MAX_LINES) lines[MAX_LINES] = previewCut;
  return lines.map((line) => line.slice(0, MAX_LINE_LENGTH));
}
