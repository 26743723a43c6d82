import { checkLine, LIMITS } from "./limits.ts";
import { quote } from "../shared/check.ts";
import {
  type AddrSpec,
  badAddress,
  isOrdinary,
  parseAddrSpec,
} from "../shared/mailbox.ts";

export interface Named {
  readonly name: string;
  /** The name was written with encoded words, and is passed on as it is. */
  readonly encoded?: boolean;
}

export interface Mailbox extends Named {
  readonly address: AddrSpec;
}

export interface Group extends Named {
  readonly members: Mailbox[];
}

export type AddressList = (Mailbox | Group)[];

interface Token {
  readonly text: string;
  /** White space or a comment comes before it. */
  readonly spaced: boolean;
}

const TOKEN_REGEXP =
  /"(?:[^"\\]|\\.)*"|\[[^[\]]*\]|[<>@,;:]|[^ \t"()[\]<>@,;:]+/sy;
const PLAIN_MAILBOX_REGEXP =
  /^((?:[^ \t"()[\]<>@,;:=]+ )*[^ \t"()[\]<>@,;:=]+) <([^>]+)>$/;
const SOURCE_ROUTE_REGEXP = /^@[\w.-]+(?:,@[\w.-]+)*:/;
const ENCODED_NAME_REGEXP = /^(?=.*=\?[\w-]+\?[bq]\?[^? ]*\?=)[ !#-~]{1,900}$/i;

/** An RFC 5322 list, or one mailbox whose name is text. */
export type AddressItem =
  | string
  | { readonly name: string; readonly address: string };

/** `name` is what errors call the list. */
export function parseAddresses(
  name: string,
  items: readonly AddressItem[],
): AddressList {
  checkCount(items.length);
  const list: AddressList = [];
  let count = 0;
  for (const item of items) {
    const entries = typeof item === "string"
      ? parseAddressList(checkLine(name, item))
      : [{
        name: checkLine(`a name in ${name}`, item.name),
        address: parseAddrSpec(item.address.trim()),
      }];
    for (const entry of entries) {
      checkCount(count += "members" in entry ? entry.members.length || 1 : 1);
      list.push(entry);
    }
  }
  return list;
}

export function addressesIn(list: AddressList): AddrSpec[] {
  const addresses = [];
  for (const entry of list) {
    if ("address" in entry) addresses.push(entry.address);
    else for (const member of entry.members) addresses.push(member.address);
  }
  checkCount(addresses.length);
  return addresses;
}

export function checkCount(addresses: number): void {
  if (addresses <= LIMITS.addresses) return;
  throw new RangeError(
    `Cannot use over ${LIMITS.addresses} addresses in one message: split it into several`,
  );
}

/** Parses an RFC 5322 address list. A semicolon outside a group counts as a comma. */
export function parseAddressList(text: string): AddressList {
  if (isOrdinary(text)) return [{ name: "", address: text }];
  const [, name, address = ""] = PLAIN_MAILBOX_REGEXP.exec(text) ?? [];
  return isOrdinary(address) ? [{ name: name!, address }] : parseTokens(text);
}

function parseTokens(text: string): AddressList {
  const list: AddressList = [];
  let group: Group | undefined;
  let pending: Token[] = [];
  let inAngles = false;
  let count = 0;

  function endMailbox(): void {
    if (pending.length === 0) return;
    checkCount(++count);
    (group?.members ?? list).push(toMailbox(pending, text));
    pending = [];
  }

  for (const token of tokenize(text)) {
    if (token.text === "<" || token.text === ">") inAngles = token.text === "<";
    if (inAngles || !",;:".includes(token.text)) {
      pending.push(token);
    } else if (token.text === ":") {
      if (group || pending.length === 0 || !pending.every(isWord)) {
        throw badAddress(text, "it has a stray colon, put names in quotes");
      }
      list.push(group = { ...toName(pending), members: [] });
      checkCount(list.length);
      pending = [];
    } else {
      endMailbox();
      if (token.text === ";") group = undefined;
    }
  }
  if (group) {
    throw badAddress(
      text,
      'a colon starts a group, end it with ";", or remove or quote the colon',
    );
  }
  endMailbox();
  return list;
}

function tokenize(text: string): Token[] {
  const tokens = [];
  let spaced = false;
  for (let at = 0; at < text.length;) {
    const char = text[at];
    if (char === " " || char === "\t" || char === "(") {
      at = char === "(" ? endOfComment(text, at) : at + 1;
      if (at === -1) throw badAddress(text, "its ( has no partner");
      spaced = true;
      continue;
    }
    TOKEN_REGEXP.lastIndex = at;
    const match = TOKEN_REGEXP.exec(text);
    if (!match) throw badAddress(text, `its ${char} has no partner`);
    tokens.push({ text: match[0], spaced });
    at = TOKEN_REGEXP.lastIndex;
    spaced = false;
  }
  return tokens;
}

/** Where the comment that opens at `start` has ended, or -1. */
export function endOfComment(text: string, start: number): number {
  for (let at = start, depth = 0; at < text.length; at++) {
    if (text[at] === "\\") at++;
    else if (text[at] === "(") depth++;
    else if (text[at] === ")" && --depth === 0) return at + 1;
  }
  return -1;
}

function toMailbox(tokens: Token[], whole: string): Mailbox {
  const open = tokens.findIndex((token) => token.text === "<");
  if (open === -1) {
    if (tokens.every(isWord) && whole.includes("<")) {
      throw badAddress(
        whole,
        `${
          quote(spell(tokens)).slice(1, -1)
        } is no mailbox, quote a name that has a comma, as in "Roe, Jane" <jane@example.com>`,
      );
    }
    return { name: "", address: parseAddrSpec(spell(tokens)) };
  }
  if (tokens.findIndex((token) => token.text === ">") !== tokens.length - 1) {
    throw badAddress(
      spell(tokens),
      "write it as Name <name@domain>, with a comma before the next address",
    );
  }
  const address = spell(tokens.slice(open + 1, -1)).replace(
    SOURCE_ROUTE_REGEXP,
    "",
  );
  const name = tokens.slice(0, open);
  if (!name.every(isWord) && !repeats(spell(name), address)) {
    throw badAddress(
      spell(tokens),
      'put a comma between two addresses, and quote a name that has an "@"',
    );
  }
  return { ...toName(name), address: parseAddrSpec(address) };
}

/** Outlook copies an address that has no name as `'jo@example.com' <jo@example.com>`. */
function repeats(name: string, address: string): boolean {
  return name.replace(/^'(.*)'$/s, "$1").toLowerCase() ===
    address.toLowerCase();
}

function isWord(token: Token): boolean {
  return !"<>@".includes(token.text);
}

/** Writes tokens back. Spaces stay, and so spoil an address, except around its "@". */
function spell(tokens: Token[], read = (text: string) => text): string {
  return tokens.map(({ text, spaced }, i) => {
    const apart = spaced && i > 0 && text !== "@" &&
      tokens[i - 1]!.text !== "@";
    return apart ? ` ${read(text)}` : read(text);
  }).join("");
}

function toName(tokens: Token[]): Named {
  const written = spell(tokens);
  return written.length <= 900 && ENCODED_NAME_REGEXP.test(written)
    ? { name: written, encoded: true }
    : { name: spell(tokens, unquote) };
}

export function unquote(text: string): string {
  return text.startsWith('"')
    ? text.slice(1, -1).replace(/\\(.)/gs, "$1")
    : text;
}
