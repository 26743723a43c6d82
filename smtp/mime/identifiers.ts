// Message identifiers (RFC 5322, section 3.6.4), as users and old mail write them.

import { endOfComment } from "./address_list.ts";
import { quote } from "../shared/check.ts";

/** A parenthesis that touches a name without a domain, as in `order(17)`, is part of it. */
const TOKEN_REGEXP = /<[^<>\s]*>|"[^"]*"|[^\s,<(@]+\([^\s,<]*|[^\s,<(]+|</y;
const ID_REGEXP = /^(?:<[!-;=?-~]+>|[!-;=?-~]+)$/;
const NOT_DOT_ATOM_REGEXP = /[^\w!#$%&'*+/=?^`{|}~.-]|(?<=^|\.)\.|\.$/g;

/**
 * Reads the identifiers in the value of the field `name`, with or without their angle
 * brackets. Comments are dropped, and so is a phrase beside one in brackets.
 */
export function parseIds(name: string, value: string): string[] {
  const tokens = tokenize(value);
  const ids = tokens?.some(isBracketed) ? withoutPhrase(tokens) : tokens;
  const single = name.toLowerCase().endsWith("-id");
  if (ids?.every((id) => ID_REGEXP.test(id)) && (!single || ids.length === 1)) {
    return ids;
  }
  throw new SyntaxError(
    `Cannot use ${
      quote(value)
    } as the ${name} header: write an identifier as <unique@domain>, in ASCII without spaces`,
  );
}

export function isBracketed(id: string): boolean {
  return id.startsWith("<");
}

/**
 * Puts an identifier in angle brackets. If it has no domain it gets `domain`, and what
 * may not stand before that is percent-encoded.
 */
export function spellId(id: string, domain?: string): string {
  const bare = isBracketed(id) ? id.slice(1, -1) : id;
  if (!domain || bare.includes("@")) return `<${bare}>`;
  const left = bare.replace(
    NOT_DOT_ATOM_REGEXP,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `<${left}@${domain}>`;
}

/** An address among words, as in `<1@a>; from jo@b on Monday`, is one of the words. */
function withoutPhrase(tokens: string[]): string[] {
  if (tokens.every((token) => /^[^"]*[<>@]|^;$/.test(token))) {
    return tokens.filter((token) => token !== ";");
  }
  return tokens.filter((token) => /^[^"]*[<>]/.test(token));
}

/** Gives nothing if a comment has no end. */
function tokenize(text: string): string[] | undefined {
  const tokens = [];
  for (let at = 0; at < text.length;) {
    TOKEN_REGEXP.lastIndex = at;
    const token = TOKEN_REGEXP.exec(text)?.[0];
    if (token) tokens.push(token);
    at = text[at] === "(" ? endOfComment(text, at) : at + (token?.length ?? 1);
    if (at === -1) return undefined;
  }
  return tokens;
}
