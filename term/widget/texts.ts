/** The names of all the words that widgets show. It holds only types, so it is never loaded. */

/**
 * Words to show in place of the English ones, which each comment quotes. Every
 * widget takes all of them, so one object can serve a program. With the type
 * `Required<Texts>`, the compiler lists those that you have not translated.
 *
 * Colours and links in a text are kept, and other control characters are not.
 * To put a number or a name into a text, give a function. Those marked "Help"
 * are the rows of the pager's help, and `""` hides one.
 */
export interface Texts {
  /** "Choose", for a `select` with no `message`. */
  question?: string | undefined;
  /** "type to filter" */
  placeholder?: string | undefined;
  /** "↑↓ move · enter choose · esc cancel". `""` hides the line, and one wider than `columns` wraps. */
  help?:
    | string
    | ((
      list: { multiple: boolean; markKey: string; columns: number },
    ) => string)
    | undefined;
  /**
   * Translates one word of a key's name, such as "space", "left" or "ctrl", for
   * `markKey` and in the pager's help.
   */
  keyName?: ((name: string) => string) | undefined;
  /** "Nothing matches" */
  noMatch?: string | undefined;
  /** "Nothing matches yet", while entries stream in. */
  noMatchYet?: string | undefined;
  /** "Waiting for entries" */
  noEntriesYet?: string | undefined;
  /** "Type to search", if a search function gives nothing for an empty query. */
  noQuery?: string | undefined;
  /** "Searching", in a list and in a pager. */
  searching?: string | undefined;
  /** "Too many to read all" */
  tooMany?: string | ((read: number) => string) | undefined;
  /** "↑ 3 ↓ 12 more". `counts` is "↑ 3 ↓ 12". */
  more?: string | ((counts: string) => string) | undefined;
  /** "2 marked" */
  marked?: string | ((count: number) => string) | undefined;
  /** "locked", for a mark that cannot be removed and has no reason. */
  locked?: string | undefined;
  /** "Mark at least one, with space" */
  required?: string | undefined;
  /** "That answer is not accepted", if `validate` gives false. */
  invalid?: string | undefined;
  /** "Checking, esc cancels", while `validate` runs. */
  checking?: string | undefined;
  /** "none", as the answer of a `multiSelect`. */
  none?: string | undefined;
  /** "cancelled", in place of the answer. */
  cancelled?: string | undefined;
  /** "Loading", in place of a preview. */
  previewLoading?: string | undefined;
  /** "shift+↑↓ scroll" */
  previewScroll?: string | undefined;
  /** "(the rest is not shown)", after a long preview. */
  previewCut?: string | undefined;

  /** Accessible mode: "Enter a number from 1 to 5, or nothing for 2: ". `preset` may be empty. */
  askOne?: string | ((last: number, preset: string) => string) | undefined;
  /** Accessible mode: "Enter numbers, with spaces between, from 1 to 5, or nothing for 2 3: " */
  askMany?:
    | string
    | ((last: number, marks: { preset: string; required: boolean }) => string)
    | undefined;
  /** Accessible mode: "Enter / and some text: ", while nothing is listed. */
  askQuery?: string | undefined;
  /** Accessible mode: "Enter / and some text to search." */
  howToSearch?: string | undefined;
  /** Accessible mode: "Enter ? and a number for a preview." */
  howToPreview?: string | undefined;
  /** Accessible mode: "That is not on the list." */
  notListed?: string | undefined;
  /** Accessible mode: "not available", after a disabled entry. */
  unavailable?: string | undefined;

  /** Pager's status: "line 12" */
  statusLine?: string | ((line: number) => string) | undefined;
  /** Pager's status: "h help" */
  statusHelp?: string | undefined;
  /** Pager's status: "end" */
  statusEnd?: string | undefined;
  /** Pager's status: "more", in a stream. */
  statusMore?: string | undefined;
  /** Pager's status: "waiting", at the end of what a stream has given. */
  statusWaiting?: string | undefined;
  /** Pager's status: "(1 of 3)" */
  statusSource?:
    | string
    | ((number: number, count: number) => string)
    | undefined;
  /** Pager's status: "first 40 MB dropped" */
  statusDropped?: string | ((megabytes: number) => string) | undefined;
  /** Pager: "Searching 40%, esc stops". `task` is `searching` or one of the next four. */
  progress?: string | ((task: string, amount: string) => string) | undefined;
  /** Pager: "Moving" */
  moving?: string | undefined;
  /** Pager: "Reading" */
  reading?: string | undefined;
  /** Pager: "Counting lines" */
  counting?: string | undefined;
  /** Pager: "Filtering" */
  filtering?: string | undefined;
  /** Pager: "12 MB", as the amount of progress in a stream. */
  megabytes?: string | ((count: number) => string) | undefined;
  /** Pager: "Stopped" */
  stopped?: string | undefined;
  /** Pager: "Following, any key stops" */
  following?: string | undefined;
  /** Pager: "Lines 1-23/99, byte 184/790, 23%". A stream has no totals before its end. */
  place?:
    | string
    | ((place: {
      first: number;
      last: number;
      byte: number;
      total: { lines: number; bytes: number; percent: number } | undefined;
    }) => string)
    | undefined;
  /** Pager: "No lines" */
  noLines?: string | undefined;
  /** Pager: "Not found below: word" */
  notFoundBelow?: string | ((pattern: string) => string) | undefined;
  /** Pager: "Not found above: word" */
  notFoundAbove?: string | ((pattern: string) => string) | undefined;
  /** Pager: "Nothing to search for yet, press /" */
  noPattern?: string | undefined;
  /** Pager: "No line matches, & and enter shows all" */
  noLineMatches?: string | undefined;
  /** Pager: "Too slow, simplify it: (a+)+$" */
  tooSlow?: string | ((pattern: string) => string) | undefined;
  /** Pager: "Case matters" */
  caseMatters?: string | undefined;
  /** Pager: "Case is ignored" */
  caseIgnored?: string | undefined;
  /** Pager: "Case is ignored without a capital" */
  caseSmart?: string | undefined;
  /** Pager: "No mark a, ma sets it" */
  noMark?: string | ((letter: string) => string) | undefined;
  /** Pager: "No command :x, h lists them" */
  noCommand?: string | ((command: string) => string) | undefined;
  /** Pager: "No next file" */
  noNextFile?: string | undefined;
  /** Pager: "No previous file" */
  noPreviousFile?: string | undefined;
  /** Pager: "The file was truncated or replaced" */
  replaced?: string | undefined;
  /** Pager: "The text stops short: ", and the error. */
  stopsShort?: string | ((error: unknown) => string) | undefined;
  /** Pager: the message of the error, for a source of which nothing can be read. */
  unreadable?: string | ((error: unknown) => string) | undefined;
  /** Pager: "Help, q returns" */
  helpShown?: string | undefined;
  /** Pager: "At a prompt", a heading in the help. */
  helpPrompt?: string | undefined;

  /** Help: "one row up" */
  helpRowUp?: string | undefined;
  /** Help: "one row down" */
  helpRowDown?: string | undefined;
  /** Help: "one page up" */
  helpPageUp?: string | undefined;
  /** Help: "one page down" */
  helpPageDown?: string | undefined;
  /** Help: "one page down; 9z sets its size" */
  helpWindow?: string | undefined;
  /** Help: "half a page up" */
  helpHalfPageUp?: string | undefined;
  /** Help: "half a page down" */
  helpHalfPageDown?: string | undefined;
  /** Help: "three rows up" */
  helpWheelUp?: string | undefined;
  /** Help: "three rows down" */
  helpWheelDown?: string | undefined;
  /** Help: "sideways, if not wrapping" */
  helpSideways?: string | undefined;
  /** Help: "first line; 12g is line 12" */
  helpFirstLine?: string | undefined;
  /** Help: "last line" */
  helpLastLine?: string | undefined;
  /** Help: "50% is halfway" */
  helpPercent?: string | undefined;
  /** Help: "ma marks this place as a" */
  helpSetMark?: string | undefined;
  /** Help: "'a goes to mark a; '' goes back" */
  helpGoToMark?: string | undefined;
  /** Help: "search down; /! for other lines" */
  helpSearchDown?: string | undefined;
  /** Help: "search up" */
  helpSearchUp?: string | undefined;
  /** Help: "next match" */
  helpNextMatch?: string | undefined;
  /** Help: "previous match" */
  helpPreviousMatch?: string | undefined;
  /** Help: "show matching lines only; &! the others" */
  helpFilter?: string | undefined;
  /** Help: "follow the end as it grows" */
  helpFollow?: string | undefined;
  /** Help: "wrap long lines, or not" */
  helpWrap?: string | undefined;
  /** Help: "line numbers, or not" */
  helpLineNumbers?: string | undefined;
  /** Help: "ignore case without a capital, or not" */
  helpSmartCase?: string | undefined;
  /** Help: "always ignore case, or not" */
  helpIgnoreCase?: string | undefined;
  /** Help: "an option by its long name" */
  helpLongOption?: string | undefined;
  /** Help: "next file" */
  helpNextFile?: string | undefined;
  /** Help: "previous file" */
  helpPreviousFile?: string | undefined;
  /** Help: "say where this is" */
  helpPlace?: string | undefined;
  /** Help: "repaint the screen" */
  helpRepaint?: string | undefined;
  /** Help: "this help" */
  helpHelp?: string | undefined;
  /** Help: "stop, or clear the highlight" */
  helpClear?: string | undefined;
  /** Help: "close" */
  helpClose?: string | undefined;
  /** Help: "stop, or else close" */
  helpInterrupt?: string | undefined;
  /** Help: "go ahead" */
  helpSubmit?: string | undefined;
  /** Help: "stop" */
  helpStop?: string | undefined;
  /** Help: "an earlier pattern" */
  helpEarlierPattern?: string | undefined;
  /** Help: "a later pattern" */
  helpLaterPattern?: string | undefined;
  /** Help: "one character left" */
  helpCharacterLeft?: string | undefined;
  /** Help: "one character right" */
  helpCharacterRight?: string | undefined;
  /** Help: "one word left" */
  helpWordLeft?: string | undefined;
  /** Help: "one word right" */
  helpWordRight?: string | undefined;
  /** Help: "start of the line" */
  helpLineStart?: string | undefined;
  /** Help: "end of the line" */
  helpLineEnd?: string | undefined;
  /** Help: "delete a character" */
  helpDeleteCharacter?: string | undefined;
  /** Help: "delete back to a space" */
  helpDeleteWord?: string | undefined;
  /** Help: "delete to the start" */
  helpDeleteToStart?: string | undefined;
  /** Help: "delete the next character" */
  helpDeleteNextCharacter?: string | undefined;
  /** Help: "delete the next word" */
  helpDeleteNextWord?: string | undefined;
  /** Help: "delete to the end" */
  helpDeleteToEnd?: string | undefined;
}

/** Texts with none left out, and a function for each that may be one. */
export type FullTexts = {
  readonly [Name in keyof Texts]-?:
    Exclude<Texts[Name], string | undefined> extends never ? string
      : Exclude<Texts[Name], string | undefined>;
};

/** The names of the texts that nothing goes into. */
export type TextName = {
  [Name in keyof FullTexts]: FullTexts[Name] extends string ? Name : never;
}[keyof FullTexts];
