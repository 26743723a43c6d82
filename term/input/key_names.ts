/** Key names, and the sequences by which terminals spell them. */

import { ESC } from "./grammar.ts";
import {
  ALT,
  characterOf,
  CTRL,
  DELETE_OR_F1,
  normalizeKey,
  SHIFT,
} from "./key_aliases.ts";
import { buttonOf, BUTTONS, spellButton } from "./mouse.ts";

const MODIFIERS = { ctrl: CTRL, alt: ALT, shift: SHIFT };

interface Key {
  /** The last character of its `CSI 1 ; modifiers X` and `SS3 X` forms. */
  letter?: string;
  /** The numbers of its `CSI n ~` forms. */
  numbers?: number[];
  /** The character it types, which also gives its `CSI code u` form. */
  char?: string;
  /** The code of its `CSI code u` form, if it types nothing. */
  code?: number;
  /** Spellings that follow no rule, by modifiers. */
  other?: Record<number, string[]>;
}

const KEYS = new Map(Object.entries<Key>({
  up: arrow("A"),
  down: arrow("B"),
  right: arrow("C"),
  left: arrow("D"),
  home: { letter: "H", numbers: [1, 7] },
  end: { letter: "F", numbers: [4, 8] },
  insert: { numbers: [2] },
  delete: { numbers: [3] },
  pageup: { numbers: [5] },
  pagedown: { numbers: [6] },
  f1: { letter: "P", numbers: [11], other: { 0: ["\x1b[[A"] } },
  f2: { letter: "Q", numbers: [12], other: { 0: ["\x1b[[B"] } },
  f3: { letter: "R", numbers: [13], other: { 0: ["\x1b[[C"] } },
  f4: { letter: "S", numbers: [14], other: { 0: ["\x1b[[D"] } },
  f5: { numbers: [15], other: { 0: ["\x1b[[E"] } },
  f6: { numbers: [17] },
  f7: { numbers: [18] },
  f8: { numbers: [19] },
  f9: { numbers: [20] },
  f10: { numbers: [21] },
  f11: { numbers: [23] },
  f12: { numbers: [24] },
  enter: { char: "\r", other: { 0: ["\n", "\x1bOM"] } },
  tab: { char: "\t", other: { [SHIFT]: ["\x1b[Z"] } },
  backspace: { char: "\x7f", other: { 0: ["\b"] } },
  escape: { char: ESC },
  space: { char: " ", other: { [CTRL]: ["\0"] } },
  mediaplay: { code: 57428 },
  mediapause: { code: 57429 },
  mediaplaypause: { code: 57430 },
  mediareverse: { code: 57431 },
  mediastop: { code: 57432 },
  mediafastforward: { code: 57433 },
  mediarewind: { code: 57434 },
  medianext: { code: 57435 },
  mediaprevious: { code: 57436 },
  mediarecord: { code: 57437 },
  volumedown: { code: 57438 },
  volumeup: { code: 57439 },
  volumemute: { code: 57440 },
}));

const ALIASES = new Map([["esc", "escape"], ["return", "enter"]]);

/** How rxvt closes a numbered key, by modifiers. */
const RXVT_FINALS: Record<number, string> = {
  0: "~",
  [SHIFT]: "$",
  [CTRL]: "^",
  [CTRL | SHIFT]: "@",
};

/** A chord's spellings multiply with each key, so its length has a limit. */
const LONGEST_CHORD = 4;

/** Every sequence that means the named key or chord, the commonest first. */
export function spellings(name: string): string[] {
  if (typeof name !== "string") {
    throw new TypeError(
      `Cannot map key ${String(name)}: name it by a string, like "ctrl+x"`,
    );
  }
  // Spaces beyond ASCII, such as the no-break one, are keys.
  const keys = name.match(/[^\t-\r ]+/g) ?? [""];
  const chord = keys.map((key) => spellName(key, name));
  if (chord.length > LONGEST_CHORD) {
    throw new RangeError(
      `Cannot map key "${name}": a chord has at most ${LONGEST_CHORD} keys, map a longer one by its sequence`,
    );
  }
  if (chord.slice(0, -1).some(([sequence]) => sequence === ESC)) {
    throw new RangeError(
      `Cannot map key "${name}": terminals send Esc before a key for Alt, write "alt+" instead`,
    );
  }
  return chord.reduce((heads, tails) =>
    heads.flatMap((head) => tails.map((tail) => head + tail))
  );
}

/**
 * Names the key that sent a sequence, whichever terminal spelled it.
 *
 * @example Usage
 * ```ts
 * import { keyName } from "@telex/telex/term";
 * import assert from "node:assert/strict";
 *
 * assert.equal(keyName("\x1b[1;5D"), "ctrl+left");
 * assert.equal(keyName("\x1bOd"), "ctrl+left");
 * ```
 *
 * @param sequence What the terminal sent for one key.
 * @returns A name that {@linkcode Bind.key} accepts, or `undefined`.
 */
export function keyName(sequence: string): string | undefined {
  sequence = normalizeKey(sequence);
  if (sequence !== " " && isCharacter(sequence)) return sequence;
  const known = (names ??= nameTable()).get(buttonOf(sequence) ?? sequence);
  if (known !== undefined) return known;
  if (!sequence.startsWith(ESC)) return undefined;
  const rest = sequence.slice(1);
  if (isCharacter(rest)) return `alt+${rest}`;
  const [, code, parameter = 1] = /^\[(\d+)(?:;([1-8]))?u$/.exec(rest) ?? [];
  const char = characterOf(Number(code));
  return char && prefix(Number(parameter) - 1) + char;
}

let names: Map<string, string> | undefined;

/** Where keys share a sequence, as Tab and Ctrl+I do, the named key wins. */
function nameTable(): Map<string, string> {
  const table = new Map<string, string>();
  const add = (name: string) => {
    for (const sequence of spellings(name)) {
      if (!table.has(sequence)) table.set(sequence, name);
    }
  };
  for (const key of KEYS.keys()) {
    for (let bits = 0; bits < 8; bits++) add(prefix(bits) + key);
  }
  for (const button of BUTTONS.keys()) add(button);
  for (const char of "abcdefghijklmnopqrstuvwxyz\\]^_") {
    add(`ctrl+${char}`);
    add(`ctrl+alt+${char}`);
  }
  return table;
}

function prefix(modifiers: number): string {
  return Object.entries(MODIFIERS)
    .map(([name, bit]) => modifiers & bit ? `${name}+` : "")
    .join("");
}

function isCharacter(text: string): boolean {
  return /^[^\p{Cc}\p{Cs}]$/u.test(text);
}

function arrow(letter: string): Key {
  const rxvt = letter.toLowerCase();
  return {
    letter,
    other: { [SHIFT]: [`\x1b[${rxvt}`], [CTRL]: [`\x1bO${rxvt}`] },
  };
}

function spellName(name: string, chord: string): string[] {
  if (BUTTONS.has(name)) return [spellButton(BUTTONS.get(name)!)];
  const held = /^(?:(?:ctrl|alt|shift)\+)*/i.exec(name)![0].toLowerCase();
  const base = name.slice(held.length);
  let modifiers = 0;
  for (const [modifier, bit] of Object.entries(MODIFIERS)) {
    if (held.includes(modifier)) modifiers |= bit;
  }
  const lower = base.toLowerCase();
  const key = KEYS.get(ALIASES.get(lower) ?? lower);
  if (key) return spell(key, modifiers);
  if (!isCharacter(base)) {
    throw new RangeError(
      `Cannot map key "${chord}": "${base}" is not a key, use one character or one of ${
        [...KEYS.keys()].join(", ")
      }, after any of ctrl+, alt+ and shift+`,
    );
  }
  // "Ctrl+C" is how people write ctrl+c; elsewhere a capital means Shift.
  if (base !== lower && !(modifiers & CTRL)) modifiers |= SHIFT;
  return spell({ char: lower }, modifiers);
}

function spell(key: Key, modifiers: number): string[] {
  const { letter, numbers = [], char, code = char?.codePointAt(0) } = key;
  const parameter = modifiers + 1;
  const sequences = modifiers & ALT
    // Alt+Esc would be a prefix of every Alt+arrow, and reads as two Escs.
    ? spellLegacy(key, modifiers & ~ALT)
      .filter((sequence) => sequence !== ESC)
      .map((sequence) => ESC + sequence)
    : spellLegacy(key, modifiers);
  if (letter) sequences.push(`\x1b[1;${parameter}${letter}`);
  for (const number of numbers) sequences.push(`\x1b[${number};${parameter}~`);
  if (code) {
    sequences.push(`\x1b[${code};${parameter}u`);
    if (modifiers === 0) sequences.push(`\x1b[${code}u`);
    else if (char) sequences.push(`\x1b[27;${parameter};${code}~`);
  }
  return sequences;
}

/** The spellings that have no modifier parameter. */
function spellLegacy(key: Key, modifiers: number): string[] {
  const { letter, numbers = [], char, other } = key;
  const sequences = [];
  if (letter && modifiers === 0) {
    const forms = [`\x1b[${letter}`, `\x1bO${letter}`];
    sequences.push(...forms.filter((form) => form !== DELETE_OR_F1));
  }
  for (const number of numbers) {
    sequences.push(`\x1b[${number}${RXVT_FINALS[modifiers]}`);
  }
  const typed = char && typedCharacter(char, modifiers);
  if (typed) sequences.push(typed);
  return [...sequences, ...other?.[modifiers] ?? []];
}

function typedCharacter(char: string, modifiers: number): string | undefined {
  const upper = char.toUpperCase();
  if (modifiers === 0) return char;
  if (modifiers === SHIFT && upper !== char) return upper;
  if (modifiers === CTRL && /^[a-z@[-_]$/.test(char)) {
    return String.fromCharCode(char.charCodeAt(0) & 0x1f);
  }
  return undefined;
}
