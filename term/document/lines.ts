/** The lines of a document, walked in either direction, perhaps through a filter. */

import { PLAIN, type Style } from "../text/style.ts";
import { styleAfter, withoutSequences } from "../text/text.ts";
import { type Chunk, type Chunks, LINE_END_REGEXP } from "./chunks.ts";
import type { Pattern } from "./pattern.ts";

/** Identifies a line without counting the lines before it. */
export interface LineAddress {
  readonly chunk: number;
  /** Its index within the chunk. */
  readonly line: number;
}

/** A line, or a piece of a very long one. */
export interface Line extends LineAddress {
  readonly text: string;
  /** Whether it is a later piece. */
  readonly continued: boolean;
  /** Some plain text from the pieces on either side. */
  readonly before: string;
  readonly after: string;
}

/** A chunk, and the plain text beyond any cuts at its ends. */
interface ChunkInContext extends Chunk {
  readonly continued: boolean;
  readonly before: string;
  readonly after: string;
}

interface SplitChunk extends ChunkInContext {
  readonly version: number;
  readonly lines: readonly string[];
  /** The indexes of the lines that pass the filter, if there is one. */
  readonly passing: readonly number[] | undefined;
  /** The style that each line starts in, as far as that has been asked for. */
  readonly styles: Style[];
  /** Where each line ends, in bytes of UTF-8, once that has been asked for. */
  ends?: readonly number[];
}

/** How far across a cut a match can reach, in bytes. */
const OVERLAP = 1024;
const CACHED_CHUNKS = 32;
/** Overstrike: bold and underline made with backspaces, as in the output of `man`. */
const OVERSTRIKE_REGEXP =
  // deno-lint-ignore no-control-regex
  /((?:[^\0-\x1f\x7f-\x9f]\x08{1,2}){1,4})([^\0-\x1f\x7f-\x9f])/gu;

export class Lines {
  readonly chunks: Chunks;
  readonly filter: Pattern | undefined;
  readonly #cache = new Map<number, SplitChunk>();
  /** Chunks in which nothing passes the filter, with their versions. */
  readonly #filteredOut = new Map<number, number>();

  constructor(chunks: Chunks, filter?: Pattern) {
    this.chunks = chunks;
    this.filter = filter;
  }

  /** The lines from `address` on, or with a `step` of -1 those before it. */
  *from(address: LineAddress, step: 1 | -1 = 1): Generator<Line> {
    const { first, last } = this.chunks;
    let chunk = step > 0
      ? Math.max(address.chunk, first)
      : Math.min(address.chunk, last);
    for (; chunk >= first && chunk <= last; chunk += step) {
      for (const line of this.of(chunk, step)) {
        const isBefore = chunk === address.chunk
          ? line.line < address.line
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

  /** False if no line of a chunk passes the filter. The answer is cached. */
  mayPass(chunk: number): boolean {
    if (!this.filter) return true;
    if (this.#filteredOut.get(chunk) === this.chunks.versionOf(chunk)) {
      return false;
    }
    const passes = this.mayMatch(chunk, this.filter);
    if (!passes) this.#filteredOut.set(chunk, this.chunks.versionOf(chunk));
    return passes;
  }

  /** False if no line of a chunk matches, found without splitting it. */
  mayMatch(chunk: number, pattern: Pattern): boolean {
    const { before, text, after } = this.#withContext(chunk);
    return pattern.mayMatch(before + plainText(text) + after);
  }

  /** The style that the text above leaves on. It is carried over one whole chunk at most. */
  styleAt({ chunk, line }: LineAddress): Style {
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

  /** About where in the document a line ends: exactly, if its chunk is UTF-8 with LF. */
  offsetAfter({ chunk, line }: LineAddress): number {
    const split = this.#split(chunk);
    const { start, end, lines } = split;
    const ends = split.ends ??= lineEnds(lines);
    const total = ends.at(-1) ?? 1;
    // The last line of a text may lack its LF.
    const scale = total - 1 === end - start ? 1 : (end - start) / total;
    return Math.min(start + scale * (ends[line] ?? total), end);
  }

  #withContext(index: number): ChunkInContext {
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

  #split(index: number): SplitChunk {
    const cached = this.#cache.get(index);
    if (cached?.version === this.chunks.versionOf(index)) return cached;

    const chunk = this.#withContext(index);
    const version = this.chunks.versionOf(index);
    const lines = chunk.text.split(LINE_END_REGEXP);
    // A final line end closes the last line, and opens none.
    if (lines.at(-1) === "") lines.pop();
    const passing = this.filter?.filter([...lines.keys()], (i) => {
      const before = i === 0 ? chunk.before : "";
      const after = i === lines.length - 1 ? chunk.after : "";
      return before + plainText(lines[i]!) + after;
    });
    const split = { ...chunk, version, lines, passing, styles: [] };
    // The two ends of a fast stream would fill the cache, and the heap would grow with it.
    for (const [at, old] of this.#cache) {
      if (at < this.chunks.first || old.version !== this.chunks.versionOf(at)) {
        this.#cache.delete(at);
      }
    }
    this.#cache.set(index, split);
    if (this.#cache.size > CACHED_CHUNKS) {
      this.#cache.delete(this.#cache.keys().next().value!);
    }
    return split;
  }
}

function lineEnds(lines: readonly string[]): number[] {
  const bytes = new TextEncoder().encode(`${lines.join("\n")}\n`);
  let end = 0;
  return lines.map(() => end = bytes.indexOf(0x0a, end) + 1);
}

/** Turns overstrike into the escape sequences that mean the same. */
export function withoutOverstrike(text: string): string {
  if (!text.includes("\b")) return text;
  return text.replace(OVERSTRIKE_REGEXP, (_, beneath: string, char: string) => {
    const bold = beneath.includes(char);
    const underline = char !== "_" && beneath.includes("_");
    const on = (bold ? "\x1b[1m" : "") + (underline ? "\x1b[4m" : "");
    return on + char + (bold ? "\x1b[22m" : "") + (underline ? "\x1b[24m" : "");
  });
}

/** The text without escape sequences or overstrike, as it is searched. */
export function plainText(text: string): string {
  return withoutSequences(
    text.includes("\b") ? text.replace(OVERSTRIKE_REGEXP, "$2") : text,
  );
}
