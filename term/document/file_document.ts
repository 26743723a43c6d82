import { BLOCK_SIZE, type Document, type Watcher } from "./document.ts";
import { setTimer, type Timer } from "../process/timers.ts";

/** How much is read at a time, and held. */
const WINDOW = 16 * BLOCK_SIZE;
/** What a window keeps behind the direction of reading, as readers look back a little. */
const MARGIN = 2 * BLOCK_SIZE;
const POLL_MILLISECONDS = 200;
/** How much of the end is compared, to notice a file that was emptied and has grown again. */
const FINGERPRINT = 64;

/** A file, read by seeking. It may grow, be truncated, or be replaced by another. */
export class FileDocument implements Document {
  readonly name: string;
  readonly start = 0;
  readonly complete = true;
  end = 0;
  readonly #path: string | URL;
  #file: Deno.FsFile | undefined;
  #watcher: Watcher | undefined;
  #timer: Timer | undefined;
  #buffer: Uint8Array | undefined;
  #window: Uint8Array = new Uint8Array();
  #windowStart = 0;
  #fingerprint = "";

  constructor(path: string | URL, name: string) {
    this.#path = path;
    this.name = name;
  }

  open(watcher: Watcher): void {
    this.#file = Deno.openSync(this.#path);
    this.#watcher = watcher;
    this.refresh();
  }

  watch(): void {
    if (!this.#file) return;
    this.#timer ??= setTimer(() => {
      this.#timer = undefined;
      this.watch();
      this.refresh();
    }, POLL_MILLISECONDS);
  }

  close(): void {
    this.#timer?.cancel();
    this.#file?.close();
    this.#file = this.#buffer = this.#timer = undefined;
    this.#window = new Uint8Array();
  }

  read(start: number, end: number): Uint8Array {
    end = Math.min(end, this.end);
    const backwards = start < this.#windowStart;
    if (backwards || end > this.#windowStart + this.#window.length) {
      this.#windowStart = Math.max(
        backwards ? end + MARGIN - WINDOW : start - MARGIN,
        0,
      );
      const buffer = this.#buffer ??= new Uint8Array(WINDOW);
      this.#window = this.#readAt(
        this.#windowStart,
        buffer.subarray(0, this.end - this.#windowStart),
      );
    }
    return this.#window.subarray(
      start - this.#windowStart,
      Math.max(end - this.#windowStart, 0),
    );
  }

  refresh(): void {
    if (!this.#file) return;
    let replaced, size;
    try {
      replaced = this.#reopen() ||
        this.#readFingerprint(this.end) !== this.#fingerprint;
      size = this.#file.statSync().size;
      this.#fingerprint = this.#readFingerprint(size);
    } catch {
      // A log that is being rotated is missing for a moment; the next poll finds it.
      return;
    }
    if (!replaced && size === this.end) return;
    this.end = size;
    this.#window = new Uint8Array();
    if (replaced) this.#watcher?.replaced();
    else this.#watcher?.changed();
  }

  /** Moves on to the file that now has the path, if that is another. */
  #reopen(): boolean {
    if (Deno.statSync(this.#path).ino === this.#file!.statSync().ino) {
      return false;
    }
    const next = Deno.openSync(this.#path);
    this.#file!.close();
    this.#file = next;
    return true;
  }

  #readFingerprint(end: number): string {
    const length = Math.min(end, FINGERPRINT);
    return this.#readAt(end - length, new Uint8Array(length)).join();
  }

  #readAt(offset: number, buffer: Uint8Array): Uint8Array {
    if (!this.#file) return new Uint8Array();
    this.#file.seekSync(offset, Deno.SeekMode.Start);
    let filled = 0;
    for (let length; filled < buffer.length; filled += length) {
      if (!(length = this.#file.readSync(buffer.subarray(filled)))) break;
    }
    return buffer.subarray(0, filled);
  }
}
