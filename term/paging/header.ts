/** The first lines of a text, which stay on top while the rest scrolls. */

import { TextBuffer } from "./text_buffer.ts";
import { StringDocument } from "../document/document.ts";
import { Lines } from "../document/lines.ts";
import {
  type Page,
  type Position,
  START,
  type View,
} from "../document/viewport.ts";

/** A header too tall for the screen is cut to leave this many rows. */
const LEAST_ROWS_BELOW = 2;

/** A header as it fits one view. */
export interface HeaderRows {
  readonly buffer: TextBuffer;
  readonly page: Page;
  /** The first row of the text that it does not show. */
  readonly end: Position;
}

export class Header {
  readonly #text: TextBuffer;
  /** A copy of the lines, which outlasts the start of a long stream. */
  #copy: { buffer: TextBuffer; lines: number; version: number } | undefined;

  constructor(text: TextBuffer) {
    this.#text = text;
  }

  /** Lays out the first `lines` lines. */
  fit(lines: number, view: View): HeaderRows | undefined {
    const height = view.height - LEAST_ROWS_BELOW;
    if (lines === 0 || height <= 0) return undefined;
    const buffer = this.#buffer(lines);
    const rows = buffer.viewport.rowsFrom(START, view).take(height + 1)
      .toArray();
    const end = rows[height] ?? { ...START, line: lines };
    return { buffer, page: { rows: rows.slice(0, height), atEnd: false }, end };
  }

  #buffer(lines: number): TextBuffer {
    const { chunks } = this.#text;
    const version = chunks.versionOf(0);
    const copy = this.#copy;
    if (copy?.lines === lines && copy.version === version) return copy.buffer;
    if (copy && chunks.first > 0) return copy.buffer;
    const text = new Lines(chunks).of(0).take(lines)
      .reduce((text, line) => `${text}${line.text}\n`, "");
    const buffer = new TextBuffer(new StringDocument(text), "utf-8");
    this.#copy = { buffer, lines, version };
    return buffer;
  }
}
