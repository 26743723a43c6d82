/** What `page` does instead of paging. */

import { drawRows, gutterFor } from "./_pager_view.ts";
import type { Reading } from "./_reading.ts";
import { BLOCK_SIZE, type Document } from "./document/document.ts";
import type { Sink } from "./screen/sink.ts";
import { render } from "./screen/text.ts";

/** Copies the bytes as they are, as they come. */
export async function copy(
  document: Document,
  sink: Sink,
  signal?: AbortSignal,
): Promise<void> {
  for (let at = 0; at < document.end || !document.complete;) {
    await document.want?.(at + 1);
    signal?.throwIfAborted();
    const bytes = document.read(at, at + BLOCK_SIZE).slice();
    if (bytes.length === 0 && document.complete) return;
    at += bytes.length;
    sink.write(bytes);
    await sink.flush();
  }
}

/** Prints the lines as they come, with their controls made harmless, and with colours unless `plain`. */
export async function print(
  reading: Reading,
  sink: Sink,
  options: {
    lineNumbers: boolean;
    plain: boolean;
    signal: AbortSignal | undefined;
  },
): Promise<void> {
  const { chunks, document, viewport: { lines } } = reading;
  const gutter = options.lineNumbers ? gutterFor(reading) : 0;
  const view = {
    width: Infinity,
    height: Infinity,
    wrap: false,
    left: 0,
    pattern: undefined,
    gutter,
  };
  for (let chunk = 0, printed = 0; chunk <= chunks.last;) {
    options.signal?.throwIfAborted();
    const { complete, end } = document;
    const isWhole = complete ||
      !lines.from({ chunk: chunk + 1, line: 0 }).next().done;
    const rows = lines.of(chunk).drop(printed)
      .map((line) => ({ ...line, row: 0 })).toArray();
    // The last line waits for its end.
    if (!isWhole && chunks.around(end, -2) !== "") rows.pop();
    const texts = drawRows(reading, { rows, atEnd: false }, view).map((text) =>
      options.plain ? text.map((span) => span.text).join("") : render(text)
    );
    sink.write(texts.map((text) => `${text}\n`).join(""));
    await sink.flush();
    printed += rows.length;
    if (isWhole) [chunk, printed] = [chunk + 1, 0];
    else await document.want?.(end + BLOCK_SIZE);
  }
}
