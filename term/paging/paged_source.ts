/** One of a pager's sources, with its document and the buffer that shows it. */

import { Header } from "./header.ts";
import { TextBuffer } from "./text_buffer.ts";
import type { Document, Watcher } from "../document/document.ts";
import {
  checkSource,
  documentOf,
  type TextSource,
} from "../document/text_source.ts";

export class PagedSource {
  readonly #source: TextSource;
  #document: Document | undefined;
  #shown: { buffer: TextBuffer; header: Header; encoding: string } | undefined;
  #isStale = false;
  #watcher: Watcher | undefined;

  constructor(source: TextSource) {
    this.#source = checkSource(source);
  }

  /** Why its text stops short, if it does. */
  get failure(): Document["failure"] {
    return this.#document?.failure;
  }

  /** Throws if the source is a file that cannot be read. */
  document(): Document {
    return this.#document ??= documentOf(this.#source);
  }

  /** Its buffer and header, made anew if the encoding or the bytes have changed. */
  shown(encoding: string): { buffer: TextBuffer; header: Header } {
    if (this.#shown?.encoding !== encoding || this.#isStale) {
      const label = typeof this.#source === "string" ? "utf-8" : encoding;
      const filter = this.#shown?.buffer.viewport.lines.filter;
      const buffer = new TextBuffer(this.document(), label, filter);
      this.#shown = { buffer, header: new Header(buffer), encoding };
      this.#isStale = false;
    }
    return this.#shown;
  }

  /** With `lenient`, a file that cannot be read becomes an empty text that has failed. */
  open(watcher: Watcher, { lenient }: { lenient: boolean }): void {
    if (this.#watcher) return;
    try {
      this.document().open?.({
        changed: watcher.changed,
        replaced: () => {
          this.#isStale = true;
          watcher.replaced();
        },
      });
    } catch (error) {
      if (!lenient) throw error;
      this.#document = failedDocument(error);
    }
    this.#watcher = watcher;
  }

  close(): void {
    if (this.#watcher) this.#document?.close?.();
    this.#watcher = undefined;
  }

  /** Opens a file anew. Gives false for any other source, which can be read only once. */
  reload(): boolean {
    const watcher = this.#watcher;
    if (!watcher || !isFile(this.#source)) return false;
    this.close();
    this.#document = undefined;
    this.#isStale = true;
    this.open(watcher, { lenient: true });
    return true;
  }
}

function isFile(source: TextSource): boolean {
  try {
    return Deno.statSync((source as { path: string | URL }).path).isFile;
  } catch {
    return false;
  }
}

function failedDocument(error: unknown): Document {
  return {
    start: 0,
    end: 0,
    complete: true,
    failure: { error },
    read: () => new Uint8Array(),
  };
}
