/** Editing a line of text at its end, for a filter or a search. */

import type { KeyRow } from "./_key_map.ts";
import { PASTE_END, PASTE_START } from "./input/grammar.ts";
import { keyName } from "./input/key_names.ts";
import { withoutSequences } from "./screen/text.ts";
import { graphemes } from "./screen/width.ts";

export interface Editor {
  edit(change: (text: string) => string): void;
}

/** More than anyone types; it keeps a pasted file from stalling the widget. */
const LONGEST = 1000;

export const EDIT_KEYS: readonly KeyRow<Editor>[] = [
  {
    keys: ["backspace"],
    help: "delete a character",
    run: (line) =>
      line.edit((text) => [...graphemes(text)].slice(0, -1).join("")),
  },
  {
    keys: ["ctrl+w", "alt+backspace"],
    help: "delete a word",
    run: (line) => line.edit((text) => text.replace(/\S*\s*$/, "")),
  },
  { keys: ["ctrl+u"], help: "delete all", run: (line) => line.edit(() => "") },
];

/** Adds what a key or a paste types, if anything. */
export function typeInto(line: Editor, sequence: string): void {
  const typed = textOf(sequence);
  if (typed) {
    line.edit((text) => (text + typed).slice(0, LONGEST).toWellFormed());
  }
}

function textOf(sequence: string): string | undefined {
  if (sequence.startsWith(PASTE_START)) {
    const pasted = sequence.slice(PASTE_START.length).replace(PASTE_END, "");
    return withoutSequences(pasted).replace(/[\r\n]+$/, "")
      .replace(/\p{Cc}+/gu, " ");
  }
  const name = keyName(sequence) ?? "";
  return name === "space" ? " " : /^.$/u.exec(name)?.[0];
}
