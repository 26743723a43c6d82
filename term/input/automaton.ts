/** The tree-shaped automaton that turns keys into actions. */

import { allKeys, keyEnd, UNFINISHED } from "./grammar.ts";
import { aliasesOf } from "./key_aliases.ts";
import { buttonOf } from "./mouse.ts";

/** A complete sequence, mapped or not. */
export interface Match<Action> {
  readonly sequence: string;
  /** What it is mapped to; `undefined` for an unknown sequence. */
  readonly action: Action | undefined;
  /** What was read past it while looking for a longer one. Feed it again. */
  readonly rest: string;
}

class State<Action> implements Match<Action> {
  readonly sequence: string;
  action: Action | undefined;
  readonly rest = "";
  /** The following states, by UTF-16 code unit. */
  readonly next: (State<Action> | undefined)[] = [];
  branches = 0;

  constructor(sequence: string) {
    this.sequence = sequence;
  }
}

export class Automaton<Action> {
  readonly #root = new State<Action>("");
  readonly #eager: boolean;
  #state = this.#root;
  /** The keys that led to the state, if an alias makes them differ from its sequence. */
  #typed: string | undefined;

  /** An eager automaton takes a match at once, and waits for no longer one. */
  constructor(eager: boolean) {
    this.#eager = eager;
  }

  /** The action mapped to exactly this sequence. */
  get(sequence: string): Action | undefined {
    return walk(this.#root, sequence)?.action;
  }

  /** Whether the keys so far and then `key` are, or begin, a mapped sequence. */
  expects(key: string): boolean {
    return walk(this.#state, key) !== undefined;
  }

  /** The mapped sequences that `sequence` extends or is a prefix of. */
  *clashes(sequence: string): Generator<string> {
    let state: State<Action> | undefined = this.#root;
    for (let i = 0; state && i < sequence.length; i++) {
      if (state.action) yield state.sequence;
      state = state.next[sequence.charCodeAt(i)];
    }
    const longer = Object.values(state?.next ?? []);
    for (const state of longer) {
      if (state!.action) yield state!.sequence;
      longer.push(...Object.values(state!.next));
    }
  }

  set(sequence: string, action: Action): void {
    let state = this.#root;
    for (let i = 0; i < sequence.length; i++) {
      const unit = sequence.charCodeAt(i);
      if (!state.next[unit]) state.branches++;
      state = state.next[unit] ??= new State(sequence.slice(0, i + 1));
    }
    state.action = action;
    // The current state may have been pruned, and have grown back just now.
    this.#state = walk(this.#root, this.#state.sequence) ?? this.#state;
  }

  delete(sequence: string): void {
    let state = walk(this.#root, sequence);
    if (!state) return;
    state.action = undefined;
    for (let i = sequence.length - 1; i >= 0; i--) {
      if (state.action || state.branches > 0) break;
      state = walk(this.#root, sequence, 0, i)!;
      delete state.next[sequence.charCodeAt(i)];
      state.branches--;
    }
  }

  reset(): void {
    this.#state = this.#root;
    this.#typed = undefined;
  }

  /** Reads one key, which may be a range of a longer text. */
  step(text: string, start = 0, end = text.length): Match<Action> | undefined {
    const from = this.#state;
    let typed = this.#typed;
    let to = walk(from, text, start, end);
    this.reset();
    if (!to || typed) {
      const key = text.slice(start, end);
      typed = (typed ?? from.sequence) + key;
      to ??= walkAlias(from, key);
      if (!to) {
        return from === this.#root
          ? { sequence: key, action: this.#buttonAction(key), rest: "" }
          : this.#longestMatch(typed);
      }
    }
    if (to.action && (this.#eager || to.branches === 0)) {
      return typed ? { sequence: typed, action: to.action, rest: "" } : to;
    }
    this.#state = to;
    this.#typed = typed;
    // Esc arrives alone only once it is clear that no sequence follows.
    return keyEnd(text, start) === UNFINISHED ? this.#finish() : undefined;
  }

  /** Where in this range of `text` the first match would end, if anywhere. */
  matchEnd(text: string, start: number, end: number): number | undefined {
    let state: State<Action> | undefined = this.#state;
    for (let i = start; state && i < end; i++) {
      state = state.next[text.charCodeAt(i)];
      if (state?.action) return i + 1;
    }
    return undefined;
  }

  /** Whether a match is held back because a longer one may follow. */
  get waiting(): boolean {
    return this.#state !== this.#root &&
      this.#longestMatch(this.#state.sequence).action !== undefined;
  }

  /** Returns the match that is held back, if there is one. */
  settle(): Match<Action> | undefined {
    return this.waiting ? this.#finish() : undefined;
  }

  /** A mouse report includes coordinates, so it is mapped by its button alone. */
  #buttonAction(key: string): Action | undefined {
    const button = buttonOf(key);
    return button === undefined ? undefined : this.get(button);
  }

  #finish(): Match<Action> {
    const sequence = this.#typed ?? this.#state.sequence;
    this.reset();
    return this.#longestMatch(sequence);
  }

  #longestMatch(text: string): Match<Action> {
    let match: Match<Action> = { sequence: text, action: undefined, rest: "" };
    let state: State<Action> | undefined = this.#root;
    let sequence = "";
    for (const key of allKeys(text)) {
      state = walk(state, key) ?? walkAlias(state, key);
      if (!state) break;
      sequence += key;
      const { action } = state;
      if (action) {
        match = { sequence, action, rest: text.slice(sequence.length) };
      }
    }
    return match;
  }
}

/** The error for a sequence that would break the prefix code. */
export function clashError(
  sequence: string,
  { mapped, cure }: { mapped: string; cure: string },
): RangeError {
  const relation = sequence.startsWith(mapped) ? "extends" : "is a prefix of";
  const [ours, theirs] = [sequence, mapped].map((text) => JSON.stringify(text));
  return new RangeError(
    `Cannot map ${ours}: it ${relation} the mapped ${theirs}, ${cure}`,
  );
}

function walkAlias<Action>(
  from: State<Action>,
  key: string,
): State<Action> | undefined {
  for (const alias of aliasesOf(key)) {
    const state = walk(from, alias);
    if (state) return state;
  }
  return undefined;
}

function walk<Action>(
  from: State<Action>,
  text: string,
  start = 0,
  end = text.length,
): State<Action> | undefined {
  let state: State<Action> | undefined = from;
  for (let i = start; state && i < end; i++) {
    state = state.next[text.charCodeAt(i)];
  }
  return state;
}
