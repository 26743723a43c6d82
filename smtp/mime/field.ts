import {
  type AddressItem,
  type AddressList,
  type Named,
  parseAddresses,
  unquote,
} from "./address_list.ts";
import { isAscii } from "../shared/bytes.ts";
import { checkHeaderSize, checkLine } from "./limits.ts";
import { quote } from "../shared/check.ts";
import { isBracketed, parseIds, spellId } from "./identifiers.ts";
import { parameterizedField, parseParameterized } from "./parameters.ts";
import { fold, phraseWords, quoted, splitWords, textWords } from "./words.ts";

/** A header field, checked and ready to be written. */
export interface Field {
  /** The name in lower case. */
  readonly key: string;
  /** The whole field, folded, with its line end. */
  readonly text: string;
  /** For an address field, what it lists. */
  readonly addresses?: AddressList;
  /** If an identifier in it lacks a domain, gives the field with that filled in. */
  readonly withDomain?: ((domain: string) => Field) | undefined;
}

export type HeaderPair = readonly [name: string, value: string];

const ADDRESS_FIELD_REGEXP =
  /^(?:(?:resent-)?(?:from|sender|to|cc|bcc|reply-to)|disposition-notification-to|mail-(?:followup|reply)-to)$/;
const ID_FIELD_REGEXP =
  /^(?:(?:resent-)?message-id|content-id|in-reply-to|references)$/;
/** Programs read these, and do not decode encoded words in them. */
const STRUCTURED_FIELD_REGEXP =
  /^(?:list-|arc-|(?:(?:resent-)?date|received|return-path|dkim-signature|authentication-results|mime-version|archived-at|content-(?:language|location))$)/;

/** Whether a field counts for the envelope alone, and is never written. */
export function isBlind({ key }: Pick<Field, "key">): boolean {
  return key === "bcc" || key === "resent-bcc";
}

/** Makes a field of each pair, but one of all the identifiers of a thread. */
export function makeFields(pairs: readonly HeaderPair[]): Field[] {
  const fields = [];
  const threads = new Map<string, { name: string; values: string[] }>();
  let size = 0;
  for (const [name, value] of pairs) {
    const key = checkName(name).toLowerCase();
    if (!isBlind({ key })) checkHeaderSize(size += name.length + value.length);
    if (key !== "references" && key !== "in-reply-to") {
      fields.push(makeField(name, value));
    } else if (threads.has(key)) threads.get(key)!.values.push(value);
    else if (value !== "") threads.set(key, { name, values: [value] });
  }
  for (const { name, values } of threads.values()) {
    fields.push(idField(name, values));
  }
  return fields;
}

function checkName(name: string): string {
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
  if (ADDRESS_FIELD_REGEXP.test(key)) return addressField(name, [input]);
  if (ID_FIELD_REGEXP.test(key)) return idField(name, [input]);
  const value = checkLine(`the ${name} header`, input);
  if (key === "content-disposition") {
    const disposition = parseParameterized(name, value);
    return { key, text: parameterizedField(name, disposition) };
  }
  const words = STRUCTURED_FIELD_REGEXP.test(key)
    ? structuredWords(name, value.trim())
    : textWords(name, value);
  return { key, text: foldWithinLimit(name, words) };
}

/** Writes the identifiers that `values` hold, each once. */
export function idField(name: string, values: readonly string[]): Field {
  const key = name.toLowerCase();
  checkHeaderSize(values.reduce((size, value) => size + value.length, 0));
  const ids = values.flatMap((value) =>
    parseIds(name, checkLine(`the ${name} header`, value))
  );
  // One in brackets that names another message is as that message had it.
  const lacksDomain = (id: string) =>
    !id.includes("@") && key !== "content-id" &&
    (key.endsWith("message-id") || !isBracketed(id));
  function write(domain?: string): Field {
    const words = ids.map((id) =>
      spellId(id, lacksDomain(id) ? domain : undefined)
    );
    return { key, text: foldWithinLimit(name, [...new Set(words)]) };
  }
  return { ...write(), withDomain: ids.some(lacksDomain) ? write : undefined };
}

function foldWithinLimit(name: string, words: readonly string[]): string {
  const text = fold(name, words);
  if (text.length > 998 && text.split("\r\n").some((l) => l.length > 998)) {
    throw new RangeError(
      `Cannot use ${
        quote(words.join(" "))
      } as the ${name} header: a word in it does not fit a line of 998 characters, shorten it`,
    );
  }
  return text;
}

export function addressField(
  name: string,
  items: readonly AddressItem[],
): Field {
  const sizeOf = (item: AddressItem) =>
    (typeof item === "string" ? item : item.name).length;
  // Bcc is never written, so its limit is that of each item and of the addresses.
  if (!isBlind({ key: name.toLowerCase() })) {
    checkHeaderSize(items.reduce((size, item) => size + sizeOf(item), 0));
  }
  return listField(name, parseAddresses(`the ${name} header`, items));
}

export function listField(name: string, addresses: AddressList): Field {
  const key = name.toLowerCase();
  const words = isBlind({ key })
    ? []
    : listWords(addresses, name.length + 2, key === "to");
  return { key, text: fold(name, words), addresses };
}

/** A run of messages asks for the same second thousands of times. */
let lastDate = { second: NaN, text: "" };

export function dateField(name: string, date: Date): Field {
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

/** With `bracketed`, an address without a name gets angle brackets too, as spam filters want in To. */
function listWords(
  list: AddressList,
  column: number,
  bracketed: boolean,
): string[] {
  const words: string[] = [];
  for (const entry of list) {
    if (words.length > 0) words[words.length - 1] += ",";
    const name = nameWords(entry, words.length === 0 ? column : 1);
    for (const word of name) words.push(word);
    if ("address" in entry) {
      const { address } = entry;
      words.push(bracketed || name.length > 0 ? `<${address}>` : address);
      continue;
    }
    // An encoded word must be followed by white space.
    if (name.at(-1)?.endsWith("?=")) words.push(":");
    else words.push(`${name.length > 0 ? words.pop() : '""'}:`);
    for (const word of listWords(entry.members, 1, bracketed)) words.push(word);
    words[words.length - 1] += ";";
  }
  return words;
}

function nameWords({ name, encoded }: Named, column: number): string[] {
  if (!encoded) return phraseWords(name, column);
  // Of its plain words, sendmail would quote these.
  return splitWords(name).map((word) =>
    /^(?!=\?).*['.]/.test(word) ? quoted(word) : word
  );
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
