/**
 * The one reader that an input has. It outlives its listeners, so keys typed
 * ahead, and a read that could not be called off, go to the next of them.
 */

import { interrupt, Mode, suspend } from "../screen/modes.ts";
import { spellings } from "./key_names.ts";
import { ESCAPE_TIMEOUT, KeyQueue } from "./key_queue.ts";
import { canonicalInput, type Input, type Source, toSource } from "./source.ts";

export interface Listener {
  /** Whether it leaves the terminal to echo and edit lines. */
  readonly cooked: boolean;
  /** Whether it wants Ctrl+C or Ctrl+Z as a key rather than as a signal. */
  claims(key: string): boolean;
  /** Milliseconds after which Esc counts as a key of its own. */
  escapeTimeout(): number;
  /** Called when {@linkcode Reader.take} may have something new. */
  wake(): void;
}

const readers = new WeakMap<Input, Reader>();

export class Reader {
  readonly #source: Source;
  readonly #raw: Mode;
  readonly #queue: KeyQueue;
  /** Only the last one gets keys, which is how widgets nest. */
  readonly #listeners: Listener[] = [];
  #reading = false;
  #ending: { error?: unknown } | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  static of(input: Input): Reader {
    input = canonicalInput(input);
    if (!readers.has(input)) readers.set(input, new Reader(toSource(input)));
    return readers.get(input)!;
  }

  private constructor(source: Source) {
    this.#source = source;
    // Between two widgets the terminal is cooked, and makes an LF of Enter.
    this.#queue = new KeyQueue(source.isConsole ? ESCAPE_TIMEOUT : Infinity);
    this.#raw = new Mode({
      on: () => source.setRaw?.(true),
      off: () => source.setRaw?.(false),
      guarded: source.isConsole,
    });
  }

  get isConsole(): boolean {
    return this.#source.isConsole;
  }

  get hasKeys(): boolean {
    return !this.#queue.isEmpty;
  }

  add(listener: Listener): void {
    if (!listener.cooked) this.#raw.hold();
    this.#source.start?.();
    this.#listeners.push(listener);
  }

  remove(listener: Listener): void {
    this.#listeners.splice(this.#listeners.indexOf(listener), 1);
    if (!listener.cooked) this.#raw.release();
    if (this.#listeners.length > 0) return this.#listeners.at(-1)!.wake();
    this.#stopTimer();
    this.#source.stop();
  }

  /** The next key; `null` at the end; `undefined` until the listener is woken. */
  take(listener: Listener): string | null | undefined {
    if (listener !== this.#listeners.at(-1)) return undefined;
    if (this.hasKeys) return this.#queue.take();
    const ending = this.#ending;
    if (ending) {
      this.#ending = undefined;
      if ("error" in ending) throw ending.error;
      return null;
    }
    const patience = this.#queue.patience(listener.escapeTimeout());
    if (patience !== undefined) {
      this.#timer ??= setTimeout(() => {
        this.#timer = undefined;
        this.#queue.flush();
        this.#listeners.at(-1)?.wake();
      }, patience);
    }
    this.#read();
    return undefined;
  }

  unread(text: string): void {
    this.#queue.unread(text);
  }

  async #read(): Promise<void> {
    if (this.#reading) return;
    this.#reading = true;
    try {
      const bytes = await this.#source.read();
      if (bytes) this.#receive(this.#queue.decode(bytes));
      else this.#ending = {};
    } catch (error) {
      this.#ending = { error };
    }
    this.#reading = false;
    this.#stopTimer();
    if (this.#ending) this.#queue.flush();
    const listener = this.#listeners.at(-1);
    listener?.wake();
    // Reading on keeps Ctrl+C alive while the listener is busy with an action.
    if (listener && this.isConsole && !this.#ending) this.#read();
  }

  /** In raw mode the terminal sends no signals, so that job falls to us. */
  #receive(keys: string[]): void {
    const listener = this.#listeners.at(-1);
    if (listener && this.isConsole) {
      const finder = (name: string) => {
        const sequences = spellings(name);
        return (key: string) =>
          sequences.includes(key) && !listener.claims(key);
      };
      if (keys.some(finder("ctrl+c"))) return interrupt();
      if (keys.some(finder("ctrl+z"))) return suspend();
    }
    this.#queue.add(keys);
  }

  #stopTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}
