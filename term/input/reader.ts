/**
 * The one reader that an input has. It outlives its listeners, so keys typed
 * ahead, and a read that could not be cancelled, go to the next of them.
 */

import { type Hold, Mode } from "../process/modes.ts";
import { interrupt, stopJob } from "../process/owner.ts";
import { attempt } from "../process/signals.ts";
import { SYSTEM } from "../process/system.ts";
import {
  DELETE_OR_F1,
  F1,
  isKittySequence,
  normalizeKey,
} from "./key_aliases.ts";
import { spellings } from "./key_names.ts";
import { ESCAPE_TIMEOUT, KeyQueue } from "./key_queue.ts";
import {
  type ByteSource,
  canonicalInput,
  type Input,
  toSource,
} from "./byte_source.ts";
import { setTimer, type Timer } from "../process/timers.ts";

export interface Listener {
  /** Whether it leaves the terminal to echo and edit lines. */
  readonly cooked: boolean;
  /** Whether it wants a key as it is, such as Ctrl+C rather than its signal. */
  claims(key: string): boolean;
  /** Milliseconds after which Esc counts as a key of its own. */
  escapeTimeout(): number;
  /** Called when {@linkcode Reader.take} may have something new. */
  wake(): void;
}

/** A listener, with its holds on the reader's modes. */
interface Entry {
  readonly listener: Listener;
  readonly raw: Hold | undefined;
  readonly reading: Hold;
}

/** Milliseconds for which a terminal's leftover keys wait for the next listener. */
const TYPE_AHEAD_TIMEOUT = 100;

/** Milliseconds between the renewals of raw mode. A program may exit some time after its pipe has ended. */
const RENEWAL_DELAYS = [20, 250, 1000];

/** Milliseconds for which a terminal's reply is waited for. */
const REPLY_TIMEOUT = 500;
// deno-lint-ignore no-control-regex
const ATTRIBUTES_REGEXP = /^\x1b\[[>?][\d;]*c$/;

const CTRL_L = "\f";

const readers = new WeakMap<Input, Reader>();

export class Reader {
  readonly #source: ByteSource;
  readonly #raw: Mode;
  readonly #reading: Mode;
  readonly #queue: KeyQueue;
  /** Only the last one gets keys, which is how widgets nest. */
  readonly #entries: Entry[] = [];
  #isPending = false;
  #usesKittyProtocol = false;
  /** Takes the device attributes, while they are awaited. */
  #onAttributes: ((reply: string) => void) | undefined;
  #stopTime = 0;
  #ending: { error?: unknown } | undefined;
  #timer: Timer | undefined;
  #renewalTimer: Timer | undefined;

  static of(input: Input): Reader {
    input = canonicalInput(input);
    if (!readers.has(input)) readers.set(input, new Reader(toSource(input)));
    return readers.get(input)!;
  }

  /** Use {@linkcode Reader.of}, so that an input has one reader. */
  constructor(source: ByteSource) {
    this.#source = source;
    // Between two widgets the terminal is cooked, and makes an LF of Enter.
    this.#queue = new KeyQueue(source.isConsole ? ESCAPE_TIMEOUT : Infinity);
    this.#raw = new Mode({
      on: () => source.setRaw?.(true),
      off: () => {
        this.#renewalTimer?.cancel();
        source.setRaw?.(false);
      },
      guarded: source.isConsole,
    });
    this.#reading = new Mode({
      on: () => this.#start(),
      off: () => this.#stop(),
      guarded: source.isConsole,
    });
  }

  get isConsole(): boolean {
    return this.#source.isConsole;
  }

  get hasKeys(): boolean {
    return !this.#queue.isEmpty;
  }

  /** The one that gets keys, unless it is suspended. */
  get #listener(): Listener | undefined {
    const entry = this.#entries.at(-1);
    const isActive = entry && this.#reading.isInForce(entry.reading);
    return isActive ? entry.listener : undefined;
  }

  add(listener: Listener): void {
    // Windows cannot cancel a read that is pending outside raw mode, so reading
    // starts last and stops first.
    const raw = listener.cooked ? undefined : this.#raw.hold();
    this.#entries.push({ listener, raw, reading: this.#reading.hold() });
  }

  remove(listener: Listener): void {
    const index = this.#entries.findIndex((at) => at.listener === listener);
    const { raw, reading } = this.#entries.splice(index, 1)[0]!;
    this.#reading.release(reading);
    if (raw !== undefined) this.#raw.release(raw);
    this.#listener?.wake();
  }

  /** The next key; `null` at the end; `undefined` until the listener is woken. */
  take(listener: Listener): string | null | undefined {
    if (listener !== this.#listener) return undefined;
    if (this.hasKeys) return this.#respell(this.#queue.take()!, listener);
    const ending = this.#ending;
    if (ending) {
      this.#ending = undefined;
      if ("error" in ending) throw ending.error;
      return null;
    }
    const timeout = this.#queue.timeout(listener.escapeTimeout());
    if (timeout !== undefined) {
      this.#timer ??= setTimer(() => {
        this.#timer = undefined;
        this.#queue.flush();
        this.#listener?.wake();
      }, timeout);
    }
    this.#read();
    return undefined;
  }

  unread(text: string): void {
    this.#queue.unread(text);
  }

  /**
   * Takes the device attributes that the terminal has been asked for, up to the
   * primary ones. For a moment it reads on after the last listener, or the shell
   * would get them. The promise resolves at the end of that.
   */
  async readAttributes(take: (replies: string) => void): Promise<void> {
    const [raw, reading] = [this.#raw.hold(), this.#reading.hold()];
    const { promise, resolve } = Promise.withResolvers<void>();
    const timer = setTimer(resolve, REPLY_TIMEOUT);
    let replies = "";
    this.#onAttributes = (reply) => {
      replies += reply;
      if (!reply.includes("?")) return;
      this.#onAttributes = undefined;
      take(replies);
      resolve();
    };
    await promise;
    timer.cancel();
    this.#reading.release(reading);
    this.#raw.release(raw);
  }

  /**
   * Sets raw mode again on the process's terminal, a few times from now on. Node
   * resets the terminal when it exits, also as the first program of a pipeline.
   */
  renewRawMode(): void {
    if (this.#canRenew) this.#renewAfter(RENEWAL_DELAYS);
  }

  /** On Windows, a read that is pending outside raw mode could not be cancelled. */
  get #canRenew(): boolean {
    return this.isConsole && this.#raw.isOn && !SYSTEM.needsNodeRawMode;
  }

  #renewAfter([delay, ...later]: readonly number[]): void {
    this.#renewalTimer?.cancel();
    if (delay === undefined) return;
    this.#renewalTimer = setTimer(() => {
      this.#renew();
      this.#renewAfter(later);
    }, delay);
  }

  /** A stream that takes itself for raw sets nothing, so it first restores the mode that it found. */
  #renew(): void {
    attempt(() => {
      this.#source.setRaw?.(false);
      this.#source.setRaw?.(true);
    });
  }

  /** Tells kitty's F1 from st's Delete, unless those very bytes are mapped. */
  #respell(key: string, listener: Listener): string {
    this.#usesKittyProtocol ||= isKittySequence(key);
    const isF1 = key === DELETE_OR_F1 && this.#usesKittyProtocol;
    return isF1 && !listener.claims(key) ? F1 : key;
  }

  #start(): void {
    // The user has since seen something else, and did not mean them for this.
    const isStale = performance.now() - this.#stopTime > TYPE_AHEAD_TIMEOUT;
    if (this.isConsole && isStale) this.#queue.clear();
    this.#source.start?.();
    const listener = this.#listener;
    listener?.wake();
    if (listener && this.isConsole) this.#read();
  }

  #stop(): void {
    this.#stopTime = performance.now();
    this.#stopTimer();
    this.#source.stop();
  }

  async #read(): Promise<void> {
    if (this.#isPending) return;
    this.#isPending = true;
    try {
      const bytes = await this.#source.read();
      if (bytes) this.#receive(this.#queue.decode(bytes));
      else this.#ending = {};
    } catch (error) {
      this.#ending = { error };
    }
    this.#isPending = false;
    this.#stopTimer();
    if (this.#ending) this.#queue.flush();
    this.#listener?.wake();
    // Reading on keeps Ctrl+C alive while the listener is busy with an action.
    if (this.#reading.isOn && this.isConsole && !this.#ending) this.#read();
  }

  /** In raw mode the terminal sends no signals, so that job falls to us. */
  #receive(keys: string[]): void {
    const listener = this.#listener;
    if (this.#onAttributes) {
      const isReply = (key: string) => ATTRIBUTES_REGEXP.test(key);
      keys.filter(isReply).forEach(this.#onAttributes);
      keys = keys.filter((key) => !isReply(key));
    }
    if (this.#reading.isOn && this.isConsole) {
      const normalized = keys.map(normalizeKey);
      const finder = (name: string) => {
        const sequences = spellings(name);
        return (key: string) =>
          sequences.includes(key) && !listener?.claims(key);
      };
      if (normalized.some(finder("ctrl+c"))) return interrupt();
      if (normalized.some(finder("ctrl+z"))) return stopJob();
    }
    // Enter comes as LF from a terminal that has been reset.
    if (this.#canRenew && (keys.includes(CTRL_L) || keys.includes("\n"))) {
      this.#renew();
      // Such a terminal holds Ctrl+L back until Enter, which must not choose.
      keys = keys.filter((key, i) => key !== "\n" || keys[i - 1] !== CTRL_L);
    }
    this.#queue.add(keys);
  }

  #stopTimer(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
  }
}
