// Values with parameters, as in Content-Type and Content-Disposition.

import { unquote } from "./address_list.ts";
import { checkHeaderSize, checkLine } from "./limits.ts";
import { quote } from "../shared/check.ts";
import { encodeWords, fold, isPlain, quoted, splitWords } from "./words.ts";

export interface Parameterized {
  /** In lower case, like the names of the parameters. */
  readonly value: string;
  readonly parameters: Readonly<Record<string, string>>;
}

const TOKEN_REGEXP = /^[\w!#$%&+.^`{|}~-]+$/;
const PARAMETER_REGEXP =
  /;\s*(?:([\w*.-]{1,60})\s*=\s*("(?:[^"\\]|\\.)*"|[^;"\s][^;"]*)\s*)?/y;

/** The most characters of a value that one line takes. */
const SECTION = 56;

export function parseParameterized(name: string, input: string): Parameterized {
  const text = checkLine(name, input);
  const [head = ""] = text.split(";", 1);
  const parameters: Record<string, string> = {};
  const malformed = () =>
    new SyntaxError(
      `Cannot use ${quote(text)} as ${name}: write it as value; name="text"`,
    );
  if (!/^\s*[\w.+/-]{1,255}\s*$/.test(head)) throw malformed();
  for (
    let at = head.length;
    at < text.length;
    at = PARAMETER_REGEXP.lastIndex
  ) {
    PARAMETER_REGEXP.lastIndex = at;
    const match = PARAMETER_REGEXP.exec(text);
    if (!match) throw malformed();
    if (match[1]) {
      parameters[match[1].toLowerCase()] = unquote(match[2]!.trim());
    }
  }
  return { value: head.trim().toLowerCase(), parameters };
}

export function withParameters(
  { value, parameters }: Parameterized,
  more: Readonly<Record<string, string>>,
): Parameterized {
  return { value, parameters: { ...parameters, ...more } };
}

export function parameterizedField(
  name: string,
  { value, parameters }: Parameterized,
): string {
  const words = [value];
  for (const key in parameters) {
    words[words.length - 1] += ";";
    for (const word of parameterWords(key, parameters[key]!)) words.push(word);
  }
  return fold(name, words);
}

function parameterWords(key: string, text: string): string[] {
  if (isPlain(text) && text.length <= 200) {
    const bare = TOKEN_REGEXP.test(text) && !key.endsWith("name") ||
      key.endsWith("*");
    return [`${key}=${bare ? text : quoted(text)}`];
  }
  // "name" is only read by programs too old for RFC 2231, and they know encoded words.
  if (key === "name") {
    return splitWords(`name="${encodeWords(text, 68).join(" ")}"`);
  }
  const sections = ["utf-8''"];
  for (const char of text.toWellFormed()) {
    const escaped = percentEncode(char);
    if (sections.at(-1)!.length + escaped.length > SECTION) {
      checkHeaderSize(sections.push("") * SECTION);
    }
    sections[sections.length - 1] += escaped;
  }
  if (sections.length === 1) return [`${key}*=${sections[0]}`];
  return sections.map((section, i) =>
    `${key}*${i}*=${section}${i < sections.length - 1 ? ";" : ""}`
  );
}

function percentEncode(char: string): string {
  return "'()*".includes(char)
    ? `%${char.charCodeAt(0).toString(16).toUpperCase()}`
    : encodeURIComponent(char);
}
