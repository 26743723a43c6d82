/** The lines of a document, walked in either direction, perhaps through a filter. */

import { PLAIN, type Style } from "../screen/style.ts";
import { styleAfter } from "../screen/text.ts";
import { type Chunk, type Chunks, LINE_END } from "./chunks.ts";
import { plainText } from "./overstrike.ts";
import type { Pattern } from "./pattern.ts";

/** Names a line without counting the lines before it. */
export interface Place {
  readonly chunk: number;
  /** Its index within the chunk. */
  readonly line: number;
}

/** A line, or a piece of a very long one. */
export interface Line extends Place {
  readonly text: string;
  /** Whether it is a later piece. */
  readonly continued: boolean;
  /** Some plain text from the pieces on either side. */
  readonly before: string;
  readonly after: string;
}

/** A chunk, and the plain text beyond any cuts at its ends. */
interface Stretch extends Chunk {
  readonly continued: boolean;
  readonly before: string;
  readonly after: string;
}

interface Split extends Stretch {
  readonly version: number;
  readonly lines: readonly string[];
  /** The indexes of the lines that pass the filter, if there is one. */
  readonly passing: readonly number[] | undefined;
  /** The style that each line starts in, as far as that has been asked for. */
  readonly styles: Style[];
}

/** How far across a cut a match can reach, in bytes. */
const OVERLAP = 1024;
const CACHED_CHUNKS = 32;

export class Lines {
  readonly chunks: Chunks;
  readonly filter: Pattern | undefined;
  readonly #cache = new Map<number, Split>();
  /** Chunks in which nothing passes the filter. */
  readonly #barren = new Set<number>();

  constructor(chunks: Chunks, filter?: Pattern) {
    this.chunks = chunks;
    this.filter = filter;
  }

  /** The lines from `place` on, or with a `step` of -1 those before it. */
  *from(place: Place, step: 1 | -1 = 1): Generator<Line> {
    const { first, last } = this.chunks;
    let chunk = step > 0
      ? Math.max(place.chunk, first)
      : Math.min(place.chunk, last);
    for (; chunk >= first && chunk <= last; chunk += step) {
      for (const line of this.of(chunk, step)) {
        const isBefore = chunk === place.chunk
          ? line.line < place.line
          : step < 0;
        if (isBefore === step < 0) yield line;
      }
    }
  }

  /** The lines of one chunk. */
  *of(chunk: number, step: 1 | -1 = 1): Generator<Line> {
    if (!this.#cache.has(chunk) && !this.mayPass(chunk)) return;
    const { lines, passing, continued, before, after } = this.#split(chunk);
    const count = (passing ?? lines).length;
    for (let i = step > 0 ? 0 : count - 1; i >= 0 && i < count; i += step) {
      const line = passing?.[i] ?? i;
      yield {
        chunk,
        line,
        text: lines[line]!,
        continued: continued && line === 0,
        before: line === 0 ? before : "",
        after: line === lines.length - 1 ? after : "",
      };
    }
  }

  /** False if no line of a chunk passes the filter. That is remembered. */
  mayPass(chunk: number): boolean {
    if (!this.filter) return true;
    if (this.#barren.has(chunk)) return false;
    const passes = this.mayMatch(chunk, this.filter);
    if (!passes && this.chunks.isSettled(chunk)) this.#barren.add(chunk);
    return passes;
  }

  /** False if no line of a chunk matches, found without splitting it. */
  mayMatch(chunk: number, pattern: Pattern): boolean {
    const { before, text, after } = this.#stretch(chunk);
    return pattern.mayMatch(before + plainText(text) + after);
  }

  /** The style that the text above leaves on. It is carried over one whole chunk at most. */
  styleAt({ chunk, line }: Place): Style {
    const { lines, styles } = this.#split(chunk);
    if (styles.length === 0) {
      const isFirst = chunk <= this.chunks.first;
      styles.push(isFirst ? PLAIN : styleAfter(this.chunks.at(chunk - 1).text));
    }
    for (let i = styles.length; i <= line; i++) {
      styles.push(styleAfter(lines[i - 1] ?? "", styles[i - 1]));
    }
    return styles[line]!;
  }

  /** About where in the document a line ends: exactly, if its chunk is ASCII with LF. */
  offsetAfter({ chunk, line }: Place): number {
    const { start, end, lines } = this.#split(chunk);
    const lengthOf = (some: readonly string[]) =>
      some.reduce((sum, text) => sum + text.length + 1, 0);
    return start +
      (end - start) * lengthOf(lines.slice(0, line + 1)) /
        (lengthOf(lines) || 1);
  }

  #stretch(index: number): Stretch {
    const { chunks } = this;
    const chunk = chunks.at(index);
    const continued = chunks.isCut(chunk.start);
    return {
      ...chunk,
      continued,
      before: continued ? plainText(chunks.around(chunk.start, -OVERLAP)) : "",
      after: chunks.isCut(chunk.end)
        ? plainText(chunks.around(chunk.end, OVERLAP))
        : "",
    };
  }

  #split(index: number): Split {
    const version = this.chunks.versionOf(index);
    const cached = this.#cache.get(index);
    if (cached?.version === version) return cached;

    const stretch = this.#stretch(index);
    const lines = stretch.text.split(LINE_END);
    // A final line end closes the last line, and opens none.
    if (lines.at(-1) === "") lines.pop();
    const passing = this.filter?.filter([...lines.keys()], (i) => {
      const before = i === 0 ? stretch.before : "";
      const after = i === lines.length - 1 ? stretch.after : "";
      return before + plainText(lines[i]!) + after;
    });
    const split = { ...stretch, version, lines, passing, styles: [] };
    this.#cache.set(index, split);
    if (this.#cache.size > CACHED_CHUNKS) {
      this.#cache.delete(this.#cache.keys().next().value!);
    }
    return split;
  }
}
