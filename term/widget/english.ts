/** Every word that a widget shows by default. */

import { messageOf } from "./checks.ts";
import type { FullTexts } from "./texts.ts";
import type { FullTheme } from "./theme.ts";
import { clip, measure, parse, render } from "../text/text.ts";

/** The accessible mode says a few of them as sentences. */
export function english(theme: FullTheme, accessible = false): FullTexts {
  return {
    question: "Choose",
    placeholder: "type to filter",
    help: (list) => keyHints(theme, list),
    keyName: (name) => name,
    noMatch: accessible ? "Nothing matches." : "Nothing matches",
    noMatchYet: "Nothing matches yet",
    noEntriesYet: "Waiting for entries",
    noQuery: "Type to search",
    searching: "Searching",
    tooMany: (read) =>
      accessible
        ? `Reading stopped at ${read} entries.`
        : "Too many to read all",
    more: (counts) => `${counts} more`,
    marked: (count) => `${count} marked`,
    locked: accessible ? "always chosen" : "locked",
    required: accessible
      ? "Choose at least one."
      : "Mark at least one, with space",
    invalid: "That answer is not accepted",
    checking: "Checking, esc cancels",
    none: "none",
    cancelled: "cancelled",
    previewLoading: "Loading",
    previewScroll: `shift+${theme.up}${theme.down} scroll`,
    previewCut: "(the rest is not shown)",

    askOne: (last, preset) =>
      `Enter a number from 1 to ${last}, or nothing ${
        preset ? `for ${preset}` : "to cancel"
      }: `,
    askMany: (last, { preset, required }) =>
      `Enter numbers, with spaces between, from 1 to ${last}` +
      (preset || !required ? `, or nothing for ${preset || "none"}: ` : ": "),
    askQuery: "Enter / and some text: ",
    howToSearch: "Enter / and some text to search.",
    howToPreview: "Enter ? and a number for a preview.",
    notListed: "That is not on the list.",
    unavailable: "not available",

    statusLine: (line) => `line ${line}`,
    statusHelp: "h help",
    statusEnd: "end",
    statusMore: "more",
    statusWaiting: "waiting",
    statusSource: (number, count) => `(${number} of ${count})`,
    statusDropped: (megabytes) => `first ${megabytes} MB dropped`,
    progress: (task, amount) => `${task} ${amount}, esc stops`,
    moving: "Moving",
    reading: "Reading",
    counting: "Counting lines",
    filtering: "Filtering",
    megabytes: (count) => `${count} MB`,
    stopped: "Stopped",
    following: "Following, any key stops",
    place: ({ first, last, byte, total }) =>
      total
        ? `Lines ${first}-${last}/${total.lines}, byte ${byte}/${total.bytes}, ${total.percent}%`
        : `Lines ${first}-${last}, byte ${byte}`,
    noLines: "No lines",
    notFoundBelow: (pattern) => `Not found below: ${pattern}`,
    notFoundAbove: (pattern) => `Not found above: ${pattern}`,
    noPattern: "Nothing to search for yet, press /",
    noLineMatches: "No line matches, & and enter shows all",
    tooSlow: (pattern) => `Too slow, simplify it: ${pattern}`,
    caseMatters: "Case matters",
    caseIgnored: "Case is ignored",
    caseSmart: "Case is ignored without a capital",
    noMark: (letter) => `No mark ${letter}, m${letter} sets it`,
    noCommand: (command) => `No command ${command}, h lists them`,
    noNextFile: "No next file",
    noPreviousFile: "No previous file",
    replaced: "The file was truncated or replaced",
    stopsShort: (error) => `The text stops short: ${error}`,
    unreadable: messageOf,

    helpShown: "Help, q returns",
    helpRowUp: "one row up",
    helpRowDown: "one row down",
    helpPageUp: "one page up",
    helpPageDown: "one page down",
    helpWindow: "one page down; 9z sets its size",
    helpHalfPageUp: "half a page up",
    helpHalfPageDown: "half a page down",
    helpWheelUp: "three rows up",
    helpWheelDown: "three rows down",
    helpSideways: "sideways, if not wrapping",
    helpFirstLine: "first line; 12g is line 12",
    helpLastLine: "last line",
    helpPercent: "50% is halfway",
    helpSetMark: "ma marks this place as a",
    helpGoToMark: "'a goes to mark a; '' goes back",
    helpSearchDown: "search down; /! for other lines",
    helpSearchUp: "search up",
    helpNextMatch: "next match",
    helpPreviousMatch: "previous match",
    helpFilter: "show matching lines only; &! the others",
    helpFollow: "follow the end as it grows",
    helpWrap: "wrap long lines, or not",
    helpLineNumbers: "line numbers, or not",
    helpSmartCase: "ignore case without a capital, or not",
    helpIgnoreCase: "always ignore case, or not",
    helpLongOption: "an option by its long name",
    helpNextFile: "next file",
    helpPreviousFile: "previous file",
    helpPlace: "say where this is",
    helpRepaint: "repaint the screen",
    helpHelp: "this help",
    helpClear: "stop, or clear the highlight",
    helpClose: "close",
    helpInterrupt: "stop, or else close",
    helpPrompt: "At a prompt",
    helpSubmit: "go ahead",
    helpStop: "stop",
    helpEarlierPattern: "an earlier pattern",
    helpLaterPattern: "a later pattern",
    helpCharacterLeft: "one character left",
    helpCharacterRight: "one character right",
    helpWordLeft: "one word left",
    helpWordRight: "one word right",
    helpLineStart: "start of the line",
    helpLineEnd: "end of the line",
    helpDeleteCharacter: "delete a character",
    helpDeleteWord: "delete back to a space",
    helpDeleteToStart: "delete to the start",
    helpDeleteNextCharacter: "delete the next character",
    helpDeleteNextWord: "delete the next word",
    helpDeleteToEnd: "delete to the end",
  };
}

/** They keep to one line: where not all fit, those that are least needed are left out. */
function keyHints(
  theme: FullTheme,
  { multiple, markKey, columns }: Parameters<FullTexts["help"]>[0],
): string {
  const move = `${theme.up}${theme.down} move`;
  const all = "ctrl+a all";
  let hints = multiple
    ? [move, `${markKey} mark`, all, "enter accept", "esc cancel"]
    : [move, "enter choose", "esc cancel"];
  const line = () => hints.join(` ${theme.dot} `);
  for (const spare of [move, all]) {
    if (measure(line()) <= columns) break;
    hints = hints.filter((hint) => hint !== spare);
  }
  return render(clip(parse(line()), columns, theme));
}
