/**
 * Key dispatch: a sequence of keys in, an action called.
 *
 * @module
 */

import { type Bindings, checkMapping, show, toPairs } from "./widget/checks.ts";
import { applyOptions, flag, type Nullable } from "./widget/rules.ts";
import { Automaton, clashError, type Match } from "./input/automaton.ts";
import { allKeys, ESC, isCutOff, keyEnd, UNFINISHED } from "./input/grammar.ts";
import { KeyLoop } from "./input/key_loop.ts";
import { ESCAPE_TIMEOUT, SEQUENCE_TIMEOUT } from "./input/key_queue.ts";
import { spellings } from "./input/key_names.ts";
import { canonicalInput, type Input, isInput } from "./input/byte_source.ts";
import { Sink } from "./screen/sink.ts";

export { keyName } from "./input/key_names.ts";
export { keyboard } from "./input/keyboard.ts";

/** What a {@linkcode Bind} calls, with the whole sequence that was read. */
export type Action = (sequence: string) => void;

/** Options of {@linkcode Bind}. */
export interface BindOptions {
  /**
   * Lets one mapped sequence be a prefix of another. The longest match wins,
   * and a shorter one fires after this many milliseconds, or when the next key
   * does not continue it. Mapping Esc beside the arrows needs it.
   *
   * @default {undefined}
   */
  timeout?: number | undefined;
  /**
   * Whether `listen()` has the terminal report the mouse, as the keys
   * `"click"`, `"wheelup"` and `"wheeldown"`. Their action gets the SGR report,
   * which holds the position.
   *
   * @default {false}
   */
  mouse?: boolean | undefined;
}

interface Listening {
  readonly end: Promise<void>;
  stop(): void;
}

const LONGEST_TIMEOUT = 2 ** 31 - 1;

/**
 * Dispatches sequences of characters to actions.
 *
 * @example Usage
 * ```ts
 * import { Bind } from "@telex/telex/term";
 * import assert from "node:assert/strict";
 *
 * let row = 0;
 * const bind = new Bind({ j: () => row++ });
 * bind.key("up", () => row--);
 * bind.process("jjj\x1b[A");
 * assert.equal(row, 2);
 * ```
 */
export class Bind {
  /** Gets the unknown sequences. */
  #fallback: Action | undefined;
  readonly #automaton: Automaton<Action>;
  readonly #timeout: number | undefined;
  readonly #mouse: boolean;
  /** The rarer spellings of named keys, which do not clash with a lone Esc. */
  readonly #alternates = new Set<string>();
  readonly #listening = new Map<Input, Listening>();
  /** The start of an escape sequence whose end has not been processed yet. */
  #unfinished = "";
  #timer: ReturnType<typeof setTimeout> | undefined;

  /**
   * Makes a dispatcher.
   *
   * @param bindings The first mappings, by sequence.
   * @param options Whether prefixes are allowed.
   */
  constructor(
    bindings: Bindings<Action> = {},
    options?: Nullable<BindOptions>,
  ) {
    const rules = {
      timeout: { default: undefined, check: checkTimeout },
      mouse: flag(false),
    };
    const { timeout, mouse } = applyOptions(rules, options);
    this.#mouse = mouse;
    this.#timeout = timeout;
    this.#automaton = new Automaton(timeout === undefined);
    for (const pair of toPairs(bindings)) this.map(...pair);
  }

  /**
   * Adds or replaces a mapping, which counts at once. Without `timeout`, it
   * throws if one sequence would be a prefix of another.
   *
   * @example Usage
   * ```ts
   * import { Bind } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * const bind = new Bind();
   * bind.map("gg", () => console.log("top"));
   * assert.throws(() => bind.map("g", () => {}), RangeError);
   * ```
   *
   * @param sequence The characters to match.
   * @param action Called when they have been read.
   */
  map(sequence: string, action: Action): void {
    checkMapping(sequence, action);
    this.#add([sequence], action);
  }

  /**
   * Maps every spelling of a named key, or of a chord of up to four keys, in
   * which `escape` can only be last. To silence a key, map it to an empty
   * action.
   *
   * A key is one character or one of `up`, `down`, `left`, `right`, `home`,
   * `end`, `pageup`, `pagedown`, `insert`, `delete`, `f1` to `f12`, `enter`,
   * `tab`, `backspace`, `escape` and `space`, after any of `ctrl+`, `alt+` and
   * `shift+`.
   *
   * Some keys send the same bytes. A name in the last column fires only if
   * nothing else is mapped to those bytes, and `keyName` gives the first name
   * of the row.
   *
   * | Bytes | Wins | Otherwise |
   * | --- | --- | --- |
   * | `ESC TAB` | `alt+tab` | `shift+tab`, as the Linux console sends it |
   * | `ESC [ P` | `delete`, as st sends it | `f1`, unless `TERM` may be read and names st |
   * | 0x08 | `backspace` or `ctrl+h`, whichever was mapped last | `ctrl+backspace` |
   * | 0x1f | `ctrl+_` | `ctrl+/` |
   * | 0x09 | `tab` or `ctrl+i`, whichever was mapped last | |
   * | 0x0d, 0x0a | `enter`, or `ctrl+m` and `ctrl+j`, whichever was mapped last | |
   *
   * Ctrl+Delete in st has no name, as its `ESC [ M` also starts a mouse report.
   *
   * Telex never turns kitty's keyboard protocol on, but understands it:
   *
   * - Num Lock and Caps Lock do not change a shortcut, and the keypad counts as
   *   the ordinary keys.
   * - The media keys are `mediaplay`, `mediapause`, `mediaplaypause`,
   *   `mediastop`, `mediareverse`, `mediarewind`, `mediafastforward`,
   *   `medianext`, `mediaprevious`, `mediarecord`, `volumeup`, `volumedown` and
   *   `volumemute`. Other keys, such as F13, have no name and type nothing; map
   *   them by sequence.
   * - F1 is `ESC [ P` there. Once an input has sent a `CSI u` key or the
   *   protocol's flags, `listen` and the widgets read those bytes as F1, whose
   *   action gets `ESC [ 11 ~`. A mapping of the sequence itself always fires.
   *
   * @example Usage
   * ```ts
   * import { Bind } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * let saved = false;
   * const bind = new Bind();
   * bind.key("ctrl+x ctrl+s", () => saved = true);
   * bind.process("\x18\x13");
   * assert.ok(saved);
   * ```
   *
   * @param name The key, or keys with spaces between them.
   * @param action Called when it is pressed.
   */
  key(name: string, action: Action): void {
    checkMapping(name, action);
    this.#add(spellings(name), action);
  }

  /**
   * Removes a mapping, if there is one.
   *
   * @example Usage
   * ```ts
   * import { Bind } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * const bind = new Bind({ q: () => assert.fail() });
   * bind.unmap("q");
   * bind.process("q");
   * ```
   *
   * @param sequence The characters that were mapped.
   */
  unmap(sequence: string): void {
    checkText("unmap", sequence);
    this.#automaton.delete(sequence);
  }

  /**
   * Sets the action for unknown sequences. It gets the prefix so far and the
   * character that did not fit. An escape sequence arrives whole, and so does a
   * paste, between `\x1b[200~` and `\x1b[201~`.
   *
   * @example Usage
   * ```ts
   * import { Bind } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * const unknown: string[] = [];
   * const bind = new Bind({ ab: () => {} });
   * bind.default((sequence) => unknown.push(sequence));
   * bind.process("ax\x1b[1;5C");
   * assert.deepEqual(unknown, ["ax", "\x1b[1;5C"]);
   * ```
   *
   * @param action Called for each unknown sequence.
   */
  default(action: Action): void {
    checkMapping("default", action);
    this.#fallback = action;
  }

  /**
   * Reads one character.
   *
   * @example Usage
   * ```ts
   * import { Bind } from "@telex/telex/term";
   *
   * const bind = new Bind({ gg: () => console.log("top") });
   * bind.next("g");
   * bind.next("g"); // Prints "top".
   * ```
   *
   * @param char One code point.
   */
  next(char: string): void {
    checkText("step by", char);
    if (!/^.$/su.test(char)) {
      throw new RangeError(
        `Cannot step by ${show(char)}: it is not one character, use process()`,
      );
    }
    this.process(char);
  }

  /**
   * Reads characters, and calls the actions before it returns.
   *
   * @example Usage
   * ```ts
   * import { Bind } from "@telex/telex/term";
   *
   * new Bind({ gg: () => console.log("top") }).process("gg");
   * ```
   *
   * @param text Any number of characters; a sequence may span calls.
   */
  process(text: string): void {
    checkText("process", text);
    const automaton = this.#automaton;
    text = this.#takeUnfinished() + text;
    for (let start = 0, end; start < text.length; start = end) {
      end = keyEnd(text, start);
      if (text[start] === ESC && this.#timeout === undefined) {
        // In a prefix code a match is final, even inside an escape sequence.
        const limit = end === UNFINISHED ? text.length : end;
        end = automaton.matchEnd(text, start, limit) ?? end;
      }
      if (end === UNFINISHED) {
        this.#unfinished = text.slice(start);
        break;
      }
      this.#fire(automaton.step(text, start, end));
    }
    if (this.#isWaiting()) {
      this.#timer ??= setTimeout(() => {
        this.#timer = undefined;
        this.eof();
      }, this.#timeout);
    }
  }

  /**
   * Forgets the sequence that has been begun.
   *
   * @example Usage
   * ```ts
   * import { Bind } from "@telex/telex/term";
   * import assert from "node:assert/strict";
   *
   * const bind = new Bind({ gg: () => assert.fail() });
   * bind.next("g");
   * bind.reset();
   * bind.next("g");
   * ```
   */
  reset(): void {
    this.#takeUnfinished();
    this.#automaton.reset();
  }

  /**
   * Fires a match that waits on `timeout`, and otherwise does nothing.
   *
   * @example Usage
   * ```ts
   * import { Bind } from "@telex/telex/term";
   *
   * const bind = new Bind({ g: console.log, gg: console.log }, { timeout: 500 });
   * bind.next("g");
   * bind.eof(); // Prints "g".
   * ```
   */
  eof(): void {
    while (this.#isWaiting()) {
      this.#replay(this.#takeUnfinished());
      this.#fire(this.#automaton.settle());
    }
  }

  /**
   * Dispatches the keys of an input, awaiting each async action. A terminal is
   * in raw mode meanwhile; there Ctrl+C and Ctrl+Z work as usual unless mapped.
   *
   * CRLF is one Enter. A read of a pipe or of your own reader cannot be
   * cancelled, so what it brings goes to Telex's next listener on that input.
   *
   * @example Usage
   * ```ts
   * import { Bind } from "@telex/telex/term";
   *
   * const bind = new Bind({ a: console.log });
   * await bind.listen(new Blob(["aa"]).stream());
   * ```
   *
   * @param input Where to read; stdin by default.
   * @returns A promise that settles at {@linkcode Bind.unlisten}, at the end of
   * the input, or with an action's error.
   */
  async listen(input: Input = Deno.stdin): Promise<void> {
    if (!isInput(input)) {
      throw new TypeError(
        `Cannot listen to ${show(input)}: give a ReadableStream or a reader`,
      );
    }
    input = canonicalInput(input);
    await (this.#listening.get(input) ?? this.#startListening(input)).end;
  }

  /**
   * Stops listening. Keys not yet dispatched go to the input's next listener.
   *
   * @example Usage
   * ```ts
   * import { Bind } from "@telex/telex/term";
   *
   * const input = new Blob(["q"]).stream();
   * const bind: Bind = new Bind({ q: () => bind.unlisten(input) });
   * await bind.listen(input);
   * ```
   *
   * @param input What was given to {@linkcode Bind.listen}; stdin by default.
   */
  unlisten(input: Input = Deno.stdin): void {
    this.#listening.get(canonicalInput(input))?.stop();
  }

  /** Maps all the spellings of one key, the commonest first, or none of them. */
  #add(sequences: string[], action: Action): void {
    if (this.#timeout === undefined) this.#checkPrefixCode(sequences);
    for (const [i, sequence] of sequences.entries()) {
      this.#automaton.set(sequence, action);
      if (i === 0) this.#alternates.delete(sequence);
      else this.#alternates.add(sequence);
    }
  }

  #checkPrefixCode(sequences: string[]): void {
    for (const [i, sequence] of sequences.entries()) {
      for (const mapped of this.#automaton.clashes(sequence)) {
        const isHarmless = sequence.startsWith(mapped)
          ? isCutOff(mapped) && i > 0
          : isCutOff(sequence) && this.#alternates.has(mapped);
        if (isHarmless) continue;
        throw clashError(sequence, {
          mapped,
          cure: 'set "timeout" to allow prefixes',
        });
      }
    }
  }

  #startListening(input: Input): Listening {
    const automaton = this.#automaton;
    const loop: KeyLoop<Action> = new KeyLoop(input, {
      automaton: () => automaton,
      dispatch: (match) => {
        const { sequence, action, rest } = this.#resolve(match);
        loop.unread(rest);
        return action?.(sequence);
      },
      claims: (key) => automaton.expects(key),
      escapeTimeout: () =>
        this.#timeout ??
          (automaton.get(ESC) ? ESCAPE_TIMEOUT : SEQUENCE_TIMEOUT),
      timeout: this.#timeout,
    });
    // A terminal tells a paste from typing, and reports the mouse, only if asked to.
    const sink = loop.isConsole
      ? [Deno.stdout, Deno.stderr].map(Sink.of).find((sink) => sink.isConsole)
      : "output" in input && input.output
      ? Sink.of(input.output)
      : undefined;
    const modes = [sink?.bracketedPaste, this.#mouse ? sink?.mouse : undefined];
    const holds = modes.map((mode) => mode?.hold());

    const stop = () => {
      if (this.#listening.get(input) !== listening) return;
      this.#listening.delete(input);
      for (const [i, mode] of modes.entries()) mode?.release(holds[i]);
      loop.close();
    };
    // Keys may be waiting already, and their actions must find this on record.
    const end = Promise.resolve().then(() => loop.run()).finally(stop);
    const listening = { end, stop };
    this.#listening.set(input, listening);
    return listening;
  }

  #fire(match: Match<Action> | undefined): void {
    if (!match) return;
    const { sequence, action, rest } = this.#resolve(match);
    action?.(sequence);
    if (rest !== "") this.#replay(rest);
  }

  #replay(text: string): void {
    for (const key of allKeys(text)) this.#fire(this.#automaton.step(key));
  }

  /** Finds an unknown sequence its action: Alt+X may be a mapped Esc, then X. */
  #resolve(match: Match<Action>): Match<Action> {
    if (match.action) return match;
    const { sequence } = match;
    const escape = this.#escapeBefore(sequence);
    return escape
      ? { sequence: ESC, action: escape, rest: sequence.slice(1) }
      : { sequence, action: this.#fallback, rest: "" };
  }

  /** The action of Esc, if `text` is that and one more character. */
  #escapeBefore(text: string): Action | undefined {
    const isPair = text[0] === ESC && /^..$/su.test(text);
    return isPair ? this.#automaton.get(ESC) : undefined;
  }

  #isWaiting(): boolean {
    if (this.#timeout === undefined) return false;
    const text = this.#unfinished;
    return this.#automaton.waiting ||
      (this.#automaton.get(text) ?? this.#escapeBefore(text)) !== undefined;
  }

  /** Also stops the timer, which is always for what has been read so far. */
  #takeUnfinished(): string {
    if (this.#timer !== undefined) clearTimeout(this.#timer);
    const text = this.#unfinished;
    this.#timer = undefined;
    this.#unfinished = "";
    return text;
  }
}

function checkText(verb: string, text: unknown): void {
  if (typeof text !== "string") {
    throw new TypeError(`Cannot ${verb} ${show(text)}: it must be a string`);
  }
}

function checkTimeout(timeout: unknown): number | undefined {
  const isNumber = typeof timeout === "number";
  if (isNumber && timeout >= 0 && timeout <= LONGEST_TIMEOUT) return timeout;
  throw new (isNumber ? RangeError : TypeError)(
    `Cannot set "timeout" to ${
      show(timeout)
    }: give milliseconds, from 0 to ${LONGEST_TIMEOUT}`,
  );
}
