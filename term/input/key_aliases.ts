/** Sequences that stand for another key when they are not mapped themselves. */

import { readVariable } from "../process/system.ts";

/** The bits of the modifier parameter, which is their sum plus one. */
export const SHIFT = 1;
export const ALT = 2;
export const CTRL = 4;
const CAPS_LOCK = 64;
const NUM_LOCK = 128;

/** Bytes that two keys share, and the unambiguous spelling of the key that comes second. */
const SHARED = new Map([
  ["\x1b\t", "\x1b[9;2u"], // Alt+Tab, or Shift+Tab on the Linux console.
  ["\b", "\x1b[127;5u"], // Backspace and Ctrl+H, or Ctrl+Backspace.
  ["\x1b\b", "\x1b[127;7u"],
  ["\x1f", "\x1b[47;5u"], // Ctrl+_, or Ctrl+/.
  ["\x1b\x1f", "\x1b[47;7u"],
]);

/** What st sends for Delete, and kitty's protocol for F1. */
export const DELETE_OR_F1 = "\x1b[P";
export const F1 = "\x1b[11~";

/** The editing keys of st, as xterm spells them. Its Ctrl+Delete also starts a mouse report, and is left out. */
const ST_KEYS = new Map([
  [DELETE_OR_F1, "\x1b[3~"],
  ["\x1b[2K", "\x1b[3;2~"], // Shift+Delete.
  ["\x1b[4h", "\x1b[2~"], // Insert.
  ["\x1b[L", "\x1b[2;5~"], // Ctrl+Insert.
  ["\x1b[2J", "\x1b[1;2H"], // Shift+Home.
  ["\x1b[K", "\x1b[1;2F"], // Shift+End.
  ["\x1b[J", "\x1b[1;5F"], // Ctrl+End.
]);

/** Kitty numbers the keypad from here: first the characters, then the other keys. */
const FIRST_KEYPAD_CODE = 57399;
const KEYPAD_CHARACTERS = "0123456789./*-+\r=,";
/** Left, Right, Up, Down, Page Up, Page Down, Home, End, Insert and Delete. */
const KEYPAD_KEYS = "1D 1C 1A 1B 5~ 6~ 1H 1F 2~ 3~".split(" ");

// deno-lint-ignore no-control-regex
const KEY_REGEXP = /^\x1b\[(\d{1,7})(?:;(\d{1,3}))?([u~A-DFHPQS])$/;
// deno-lint-ignore no-control-regex
const KITTY_REGEXP = /^\x1b\[\??\d[\d:;]*u$/;

/** The sequences to try, in order, if `key` is not mapped. */
export function aliasesOf(key: string): string[] {
  const alias = SHARED.get(key) ?? normalizeKey(key);
  if (alias === key) return [];
  return key === DELETE_OR_F1 && !isSt() ? [alias, F1] : [alias];
}

/** Whether this is a key of kitty's protocol, or the reply that tells its flags. */
export function isKittySequence(key: string): boolean {
  return key[1] === "[" && KITTY_REGEXP.test(key);
}

function isSt(): boolean {
  return /^st(term)?(-|$)/.test(readVariable("TERM") ?? "");
}

/**
 * Respells a key of kitty's protocol without Num Lock and Caps Lock, and a
 * keypad key or one of st's as the ordinary one.
 */
export function normalizeKey(key: string): string {
  if (key[1] !== "[") return key;
  const match = KEY_REGEXP.exec(key);
  if (!match) return ST_KEYS.get(key) ?? key;
  const bits = (Number(match[2]) || 1) - 1;
  const modifiers = bits & ~(CAPS_LOCK | NUM_LOCK);
  const keypad = match[3] === "u" ? keypadKey(Number(match[1])) : undefined;
  if (!keypad && bits === modifiers) return key;

  const [code, final] = keypad ?? [Number(match[1]), match[3]];
  const char = final === "u" && modifiers === 0 && characterOf(code);
  if (char) return bits & CAPS_LOCK ? char.toUpperCase() : char;
  return `\x1b[${code};${modifiers + 1}${final}`;
}

/** The printable character of a `CSI code u` key. Private-use codes are keys such as Mute. */
export function characterOf(code: number): string | undefined {
  if (!(code <= 0x10ffff)) return undefined;
  return /^[^\p{Cc}\p{Cs}\ue000-\uf8ff]$/u.exec(String.fromCodePoint(code))
    ?.[0];
}

function keypadKey(code: number): [code: number, final: string] | undefined {
  const index = code - FIRST_KEYPAD_CODE;
  const char = KEYPAD_CHARACTERS[index];
  if (char) return [char.charCodeAt(0), "u"];
  const key = KEYPAD_KEYS[index - KEYPAD_CHARACTERS.length];
  return key ? [Number(key[0]), key[1]!] : undefined;
}
