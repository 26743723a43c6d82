/** Where one key ends and the next begins, in what a terminal sends. */

export const ESC = "\x1b";
export const PASTE_START = "\x1b[200~";
export const PASTE_END = "\x1b[201~";

/** What {@linkcode keyEnd} gives when the text stops midway through a key. */
export const UNFINISHED = -1;

/** A private parameter marks a report, such as the mouse's or the device attributes. */
const REPORT_START_REGEXP = /^\[[<=>?]/;

/**
 * The index after the key at `start`. A key is a code point or a whole escape
 * sequence; a paste, a mouse report and a terminal's reply count as one too.
 */
export function keyEnd(text: string, start: number): number {
  if (text[start] !== ESC) return codePointEnd(text, start);
  switch (text[start + 1]) {
    case undefined:
      return UNFINISHED;
    case "[":
      return controlSequenceEnd(text, start);
    case "O":
      return finalEnd(text, skip(text, start + 2, "0", ";"));
    case "]":
    case "P":
    case "_":
      return replyEnd(text, start + 2);
    case ESC:
      return doubleEscapeEnd(text, start);
    case "\x03": // A stray Esc must not swallow Ctrl+C.
      return start + 1;
    default:
      return codePointEnd(text, start + 1);
  }
}

/** The finished keys at the start of `text`, and the unfinished rest. */
export function splitKeys(text: string): { keys: string[]; rest: string } {
  const keys = [];
  let start = 0;
  while (start < text.length) {
    const end = keyEnd(text, start);
    if (end === UNFINISHED) break;
    keys.push(text.slice(start, end));
    start = end;
  }
  return { keys, rest: text.slice(start) };
}

/** The keys in `text`, given that nothing more will follow. */
export function allKeys(text: string): string[] {
  const { keys, rest } = splitKeys(text);
  if (rest.startsWith(ESC + ESC)) keys.push(ESC, rest.slice(1));
  else if (rest !== "") keys.push(rest);
  return keys;
}

/** Whether `text` stops midway through a sequence, as a lone Esc does. */
export function isCutOff(text: string): boolean {
  return splitKeys(text).rest !== "";
}

function codePointEnd(text: string, at: number): number {
  return at + (text.codePointAt(at)! > 0xffff ? 2 : 1);
}

function skip(text: string, at: number, first: string, last: string): number {
  const low = first.charCodeAt(0);
  const high = last.charCodeAt(0);
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < low || code > high) break;
  }
  return at;
}

/** A character that is not a final byte aborts the sequence, and is the next key. */
function finalEnd(text: string, at: number): number {
  if (at >= text.length) return UNFINISHED;
  const code = text.charCodeAt(at);
  return code >= 0x40 && code <= 0x7e ? at + 1 : at;
}

function controlSequenceEnd(text: string, start: number): number {
  const body = start + 2;
  // The Linux console's F1 to F5.
  if (text[body] === "[") return finalEnd(text, body + 1);
  if (text[body] === "2" && text.startsWith(PASTE_START, start)) {
    const end = text.indexOf(PASTE_END, body);
    return end < 0 ? UNFINISHED : end + PASTE_END.length;
  }
  const digitsEnd = skip(text, body, "0", "9");
  // rxvt closes its shifted keys with "$", which elsewhere closes nothing.
  if (digitsEnd > body && text[digitsEnd] === "$") return digitsEnd + 1;
  return finalEnd(text, skip(text, skip(text, digitsEnd, "0", "?"), " ", "/"));
}

/** OSC, DCS and APC strings run to BEL or ST; other controls abort them. */
function replyEnd(text: string, body: number): number {
  const at = skip(text, body, " ", "\uffff");
  if (at === text.length) return UNFINISHED;
  if (text[at] === "\x07") return at + 1;
  if (text[at] !== ESC) return at;
  if (at + 1 === text.length) return UNFINISHED;
  return text[at + 1] === "\\" ? at + 2 : at;
}

/** Esc before a special key's sequence means Alt; before all else, Esc. */
function doubleEscapeEnd(text: string, start: number): number {
  const introducer = text[start + 2];
  if (introducer === undefined) return UNFINISHED;
  const isKey = (introducer === "[" || introducer === "O") &&
    !REPORT_START_REGEXP.test(text.slice(start + 2, start + 4)) &&
    !text.startsWith(PASTE_START, start + 1);
  return isKey ? keyEnd(text, start + 1) : start + 1;
}
