import {
  type AddressList,
  type Named,
  readAddresses,
  unquote,
} from "./address_list.ts";
import { isAscii } from "./bytes.ts";
import { checkLine, checkString, listOf, quote, wrongType } from "./check.ts";
import type { Addresses, MessageHeaders } from "./message.ts";
import { parameterizedField, parseParameterized } from "./parameters.ts";
import { fold, phraseWords, splitWords, textWords } from "./words.ts";

/** A header field, checked and ready to be written. */
export interface Field {
  /** The name in lower case. */
  readonly key: string;
  /** The whole field, folded, with its line end. */
  readonly text: string;
  /** For an address field, what it lists. */
  readonly addresses?: AddressList;
}

const ADDRESS_FIELD =
  /^(?:(?:resent-)?(?:from|sender|to|cc|bcc|reply-to)|disposition-notification-to|mail-(?:followup|reply)-to)$/;
const ID_FIELD =
  /^(?:(?:resent-)?message-id|content-id|in-reply-to|references)$/;
/** Programs read these, and do not decode encoded words in them. */
const STRUCTURED_FIELD =
  /^(?:list-|arc-|(?:(?:resent-)?date|received|return-path|dkim-signature|authentication-results|mime-version|archived-at|content-(?:language|location))$)/;

/** Whether a field counts for the envelope alone, and is never written. */
export function isBlind({ key }: Field): boolean {
  return key === "bcc" || key === "resent-bcc";
}

/** Reads headers given as a record or as pairs, keeping their order and repeats. */
export function readFields(headers: MessageHeaders | undefined): Field[] {
  if (headers === undefined) return [];
  const refusal = (value: unknown) =>
    wrongType('"headers"', value, "a record or [name, value] pairs");
  if (typeof headers !== "object" || headers === null) throw refusal(headers);
  const pairs = Symbol.iterator in headers ? headers : Object.entries(headers);
  return [...pairs].flatMap((pair) => {
    if (!Array.isArray(pair) || pair.length !== 2) throw refusal(pair);
    const name = checkName(pair[0]);
    return listOf<string>(pair[1]).map((value) => makeField(name, value));
  });
}

function checkName(input: unknown): string {
  const name = checkString("a header name", input);
  if (!/^[!-9;-~]{1,76}$/.test(name)) {
    throw new SyntaxError(
      `Cannot use ${
        quote(name)
      } as a header name: use up to 76 ASCII characters, without spaces or a colon`,
    );
  }
  if (/^content-(?:type|transfer-encoding)$/i.test(name)) {
    throw new TypeError(
      `Cannot set the ${name} header: it follows from the content, use "html", "contentType" or a MimePart's "type"`,
    );
  }
  return name;
}

/** Encodes a value in the way that its field's syntax asks for. */
export function makeField(name: string, input: string): Field {
  const key = name.toLowerCase();
  if (ADDRESS_FIELD.test(key)) return addressField(name, input);
  const value = checkLine(`the ${name} header`, input);
  if (key === "content-disposition") {
    const disposition = parseParameterized(name, value);
    return { key, text: parameterizedField(name, disposition) };
  }
  const words = ID_FIELD.test(key)
    ? idWords(name, value)
    : STRUCTURED_FIELD.test(key)
    ? structuredWords(name, value.trim())
    : textWords(name, value);
  const text = fold(name, words);
  if (text.length > 998 && text.split("\r\n").some((l) => l.length > 998)) {
    throw new RangeError(
      `Cannot use ${
        quote(value)
      } as the ${name} header: a word in it does not fit a line of 998 characters, shorten it`,
    );
  }
  return { key, text };
}

export function addressField(name: string, value: Addresses): Field {
  return listField(name, readAddresses(`the ${name} header`, value));
}

export function listField(name: string, addresses: AddressList): Field {
  const text = fold(name, listWords(addresses, name.length + 2));
  return { key: name.toLowerCase(), text, addresses };
}

/** A run of messages asks for the same second thousands of times. */
let lastDate = { second: NaN, text: "" };

export function dateField(name: string, date: Date): Field {
  if (!(date instanceof Date) || Number.isNaN(date.getTime())) {
    throw wrongType('"date"', date, "a valid Date");
  }
  const second = Math.floor(date.getTime() / 1000);
  if (second !== lastDate.second) {
    lastDate = { second, text: `${date.toUTCString().slice(0, -3)}+0000` };
  }
  return { key: name.toLowerCase(), text: `${name}: ${lastDate.text}\r\n` };
}

/** The value of a field, unfolded but not decoded. */
export function valueOf({ text }: Field): string {
  return text.slice(text.indexOf(":") + 1).replaceAll("\r\n", "").trim();
}

function listWords(list: AddressList, column: number): string[] {
  const words: string[] = [];
  for (const entry of list) {
    if (words.length > 0) words[words.length - 1] += ",";
    const name = nameWords(entry, words.length === 0 ? column : 1);
    for (const word of name) words.push(word);
    if ("address" in entry) {
      words.push(name.length > 0 ? `<${entry.address}>` : entry.address);
      continue;
    }
    // An encoded word must be followed by white space.
    if (name.at(-1)?.endsWith("?=")) words.push(":");
    else words.push(`${name.length > 0 ? words.pop() : '""'}:`);
    for (const word of listWords(entry.members, 1)) words.push(word);
    words[words.length - 1] += ";";
  }
  return words;
}

function nameWords({ name, encoded }: Named, column: number): string[] {
  if (name === "") return [];
  return encoded ? splitWords(name) : phraseWords(name, column);
}

function idWords(name: string, value: string): string[] {
  const ids = value.replaceAll("><", "> <").split(/[\s,]+/).filter(Boolean);
  const single = /-id$/i.test(name);
  if (
    single && ids.length !== 1 ||
    !ids.every((id) => /^(?:<[!-;=?-~]+>|[!-;=?-~]+)$/.test(id))
  ) {
    throw new SyntaxError(
      `Cannot use ${
        quote(value)
      } as the ${name} header: write an identifier as <unique@domain>, in ASCII without spaces`,
    );
  }
  return ids.map((id) => id.startsWith("<") ? id : `<${id}>`);
}

function structuredWords(name: string, value: string): string[] {
  const open = value.lastIndexOf("<");
  if (open > 0 && /^list-id$/i.test(name)) {
    const title = unquote(value.slice(0, open).trim());
    return [
      ...phraseWords(title, name.length + 2),
      ...structuredWords(name, value.slice(open)),
    ];
  }
  const text = value
    .replace(/<([^<>]*)>/g, (whole, url: string) => {
      if (isAscii(url) && !url.includes(" ")) return whole;
      return `<${URL.parse(url)?.href.replaceAll(" ", "%20") ?? url}>`;
    })
    .replaceAll(">,<", ">, <");
  if (/[^\t -~]/.test(text)) {
    throw new SyntaxError(
      `Cannot use ${
        quote(value)
      } as the ${name} header: it takes printable ASCII only`,
    );
  }
  return text === "" ? [] : splitWords(text);
}
