import type { Style } from "../screen/style.ts";
import { styleAfter } from "../screen/text.ts";
import type { Document } from "./document.ts";
import {
  BLOCK_SIZE,
  type Line,
  readLines,
  startsAfter,
  startsBefore,
} from "./lines.ts";

/** What is in view. */
export interface Page {
  readonly lines: readonly Line[];
  /** The style that the text above leaves on. */
  readonly style: Style;
}

/** A pager's state: a position in a document. It knows no terminal. */
export class Viewport {
  readonly document: Document;
  /** The offset of the first line in view. */
  #top = 0;

  constructor(document: Document) {
    this.document = document;
  }

  /** Moves down by `lines`, or up if negative, and stops at the ends. */
  move(lines: number, height: number): void {
    const top = this.#clamp(this.#top, height);
    const find = lines > 0 ? startsAfter : startsBefore;
    const passed = find(this.document, top, Math.abs(lines));
    this.#top = this.#clamp(passed.at(-1) ?? top, height);
  }

  /** Brings the line that holds `offset` as near the top as it can be. */
  jump(offset: number, height: number): void {
    const after = Math.min(offset + 1, this.document.end);
    const [start = 0] = startsBefore(this.document, after, 1);
    this.#top = this.#clamp(start, height);
  }

  page(height: number): Page {
    const { document } = this;
    const top = this.#clamp(this.#top, height);
    // A colour is carried over one block at most, to keep a jump cheap.
    const from = Math.max(top - BLOCK_SIZE, document.start);
    const above = document.read(from, top);
    return {
      lines: readLines(document, top, height),
      style: styleAfter(new TextDecoder(document.encoding).decode(above)),
    };
  }

  /** The nearest top to this one that leaves no rows empty below the text. */
  #clamp(top: number, height: number): number {
    const { document } = this;
    if (top <= document.start) return document.start;
    const below = startsAfter(document, top, height - 1);
    if (top < document.end && below.length === height - 1) return top;
    const last = startsBefore(document, document.end, height);
    return last.at(-1) ?? document.start;
  }
}
