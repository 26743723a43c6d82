/** Output without paging: for pipes, dumb terminals and short texts. */

import { drawRows } from "./view.ts";
import type { TextBuffer } from "./text_buffer.ts";
import type { Look } from "../widget/look.ts";
import { abortable } from "../widget/one_call.ts";
import { BLOCK_SIZE, type Document } from "../document/document.ts";
import { START, type View } from "../document/viewport.ts";
import type { Sink } from "../screen/sink.ts";
import { plainOf, render } from "../text/text.ts";

/** Milliseconds after its first byte for which a stream is waited for, in case it is short. */
const SHORT_WAIT = 700;

interface Abortable {
  readonly signal: AbortSignal | undefined;
}

/** Waits for the first byte, or the end. Until then the producer may be using the terminal. */
export async function firstByte(
  document: Document,
  { signal }: Abortable,
): Promise<void> {
  signal?.throwIfAborted();
  await abortable(document.begin?.(), signal);
  signal?.throwIfAborted();
}

/** Whether the whole text has come, and printing it shows the same as paging it would. */
export async function fitsOneScreen(
  { document, viewport }: TextBuffer,
  view: View,
  { signal }: Abortable,
): Promise<boolean> {
  const deadline = performance.now() + SHORT_WAIT;
  while (true) {
    const rows = viewport.rowsFrom(START, { ...view, wrap: true })
      .take(view.height + 1).toArray();
    const isTooWide = !view.wrap && rows.some(({ row }) => row > 0);
    if (rows.length > view.height || isTooWide) return false;
    if (document.complete) return true;
    if (performance.now() > deadline) return false;
    await document.want?.(document.end + 1);
    signal?.throwIfAborted();
  }
}

/** Copies the bytes as they are, as they come. */
export async function copy(
  document: Document,
  sink: Sink,
  { signal }: Abortable,
): Promise<void> {
  document.keepCompressed?.();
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
  buffer: TextBuffer,
  sink: Sink,
  options: {
    lineNumbers: boolean;
    tabWidth: number;
    look: Look;
    plain: boolean;
    signal: AbortSignal | undefined;
  },
): Promise<void> {
  const { chunks, document, viewport: { lines } } = buffer;
  const gutter = options.lineNumbers ? buffer.gutter : 0;
  const view = {
    width: Infinity,
    height: Infinity,
    wrap: false,
    left: 0,
    pattern: undefined,
    tabWidth: options.tabWidth,
    gutter,
  };
  for (let chunk = 0, printed = 0; chunk <= chunks.last;) {
    options.signal?.throwIfAborted();
    const { complete, end } = document;
    const isWhole = complete ||
      !lines.from({ chunk: chunk + 1, line: 0 }).next().done;
    const rows = lines.of(chunk).drop(printed)
      .map((line) => ({ ...line, row: 0 })).toArray();
    // What CRs divide becomes one line if an LF follows.
    if (chunks.endsAtCr && !complete && !chunks.isSettled(chunk)) {
      await document.want?.(end + BLOCK_SIZE);
      continue;
    }
    // The last line waits for its end.
    if (!isWhole && chunks.around(end, -2) !== "") rows.pop();
    const texts = drawRows(
      { buffer, page: { rows, atEnd: false }, view },
      options.look,
    ).map((
      text,
    ) => options.plain ? plainOf(text) : render(text));
    sink.write(texts.map((text) => `${text}\n`).join(""));
    await sink.flush();
    printed += rows.length;
    if (isWhole) [chunk, printed] = [chunk + 1, 0];
    else await document.want?.(end + BLOCK_SIZE);
  }
}
