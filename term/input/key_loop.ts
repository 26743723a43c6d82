/** One listener's turn at an input: the loop beneath `Bind` and the widgets. */

import type { Automaton, Match } from "./automaton.ts";
import { ESCAPE_TIMEOUT } from "./key_queue.ts";
import { Reader } from "./reader.ts";
import type { Input } from "./byte_source.ts";

export interface Handler<Action> {
  /** The automaton to step, asked for anew at each key. */
  automaton(): Automaton<Action>;
  /** Acts on a match, and unreads its rest. Keys wait for a promise it gives. */
  dispatch(match: Match<Action>): unknown;
  /** Whether the user has mapped this key. */
  claims(key: string): boolean;
  /** Called when a burst of keys has been dealt with. */
  idle?(): void;
  /** Milliseconds after which Esc counts as a key of its own. */
  escapeTimeout?(): number;
  /** Milliseconds for which a match waits for a longer one. */
  timeout?: number | undefined;
  /** Whether to leave the terminal to echo and edit lines. */
  cooked?: boolean;
}

/** Holds the input, and a terminal's raw mode, until it is closed. */
export class KeyLoop<Action> {
  readonly #reader: Reader;
  readonly #handler: Handler<Action>;
  #open = true;
  #wake = () => {};
  #abandon = () => {};

  constructor(input: Input, handler: Handler<Action>) {
    this.#reader = Reader.of(input);
    this.#handler = handler;
    this.#reader.add(this);
  }

  get cooked(): boolean {
    return this.#handler.cooked ?? false;
  }

  get isOpen(): boolean {
    return this.#open;
  }

  get isConsole(): boolean {
    return this.#reader.isConsole;
  }

  /** Dispatches keys until the input ends or the loop is closed. */
  async run(): Promise<void> {
    const handler = this.#handler;
    let paused = false;
    while (this.#open) {
      const key = this.#reader.take(this);
      const automaton = handler.automaton();
      if (key === undefined && !paused) {
        paused = await this.#sleep(automaton.waiting && handler.timeout);
        continue;
      }
      paused = false;
      const match = key ? automaton.step(key) : automaton.settle();
      if (!match && key === null) return;
      if (match) {
        const result = handler.dispatch(match);
        if (isThenable(result)) await this.wait(result);
      }
      if (this.#open && !this.#reader.hasKeys) handler.idle?.();
    }
  }

  /** Waits for some work, unless the loop is closed meanwhile. */
  async wait(work: PromiseLike<unknown>): Promise<void> {
    await new Promise<unknown>((resolve, reject) => {
      work.then(resolve, reject);
      this.#abandon = () => resolve(undefined);
    });
  }

  /** Puts text back, to be read next. */
  unread(text: string): void {
    if (text === "") return;
    this.#reader.unread(text);
    this.#wake();
  }

  /** Call when a source has ended: its program may exit, and reset the terminal. */
  renewRawMode(): void {
    if (this.#open) this.#reader.renewRawMode();
  }

  /** Lets go of the input at once, even midway through an action. */
  close(): void {
    if (this.#open) this.#reader.remove(this);
    this.#open = false;
    this.#wake();
    this.#abandon();
  }

  claims(key: string): boolean {
    return this.#handler.claims(key);
  }

  escapeTimeout(): number {
    return this.#handler.escapeTimeout?.() ?? ESCAPE_TIMEOUT;
  }

  wake(): void {
    this.#wake();
  }

  /** Waits to be woken; gives true if the time ran out first. */
  #sleep(timeout: number | false | undefined): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = typeof timeout === "number"
        ? setTimeout(() => resolve(true), timeout)
        : undefined;
      this.#wake = () => {
        clearTimeout(timer);
        resolve(false);
      };
    });
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null)?.then === "function";
}
