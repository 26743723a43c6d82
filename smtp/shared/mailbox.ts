import { isAscii } from "./bytes.ts";
import { quote } from "./check.ts";

/** An address that has been checked: it holds no line break and its domain is ASCII. */
export type AddrSpec = string & { readonly checked: unique symbol };

const ATOM =
  "(?:[\\w!#$%&'*+/=?^`{|}~-]|[^\\p{ASCII}\\p{C}\\p{Z}]|\\p{Join_Control})+";
const DOT_STRING_REGEXP = new RegExp(`^${ATOM}(?:\\.${ATOM})*$`, "u");
const QUOTED_STRING_REGEXP = /^"(?:[^"\\\p{C}\p{Zl}\p{Zp}]|\\[ -~])*"$/u;
const LABEL_REGEXP = /^[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?$/i;
const IPV4_REGEXP = /^(?:(?:25[0-5]|2[0-4]\d|[01]?\d?\d)(?:\.(?!$)|$)){4}$/;
const TAGGED_LITERAL_REGEXP = /^[a-z\d-]*[a-z\d]:[!-Z^-~]+$/i;

/** What nearly every address looks like, which one quick test can tell. */
const ORDINARY_REGEXP =
  /^[\w+-]+(?:\.[\w+-]+)*@(?:[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?(?:\.(?!$)|$))+$/i;

/** Leaves room for a command or field name on a line. RFC 5321 asks for 254. */
const LONGEST = 400;

export function badAddress(text: string, problem: string): SyntaxError {
  return new SyntaxError(`Cannot use the address ${quote(text)}: ${problem}`);
}

export function isOrdinary(text: string): text is AddrSpec {
  return text.length <= 254 && ORDINARY_REGEXP.test(text);
}

/** Checks `local@domain` against RFC 5321 and RFC 6531, and turns an IDN into Punycode. */
export function parseAddrSpec(text: string): AddrSpec {
  if (isOrdinary(text)) return text;
  if (text.length > LONGEST) {
    throw badAddress(text, `it is longer than ${LONGEST} characters`);
  }
  const at = text.endsWith("]")
    ? text.lastIndexOf("@[")
    : text.lastIndexOf("@");
  if (at < 1) throw badAddress(text, "write it as name@domain");
  const local = text.slice(0, at);
  if (!DOT_STRING_REGEXP.test(local) && !QUOTED_STRING_REGEXP.test(local)) {
    throw badAddress(
      text,
      'the part before "@" has a stray dot, space or special character, correct it or put that part in double quotes; a name goes as Name <name@domain>, or in "name"',
    );
  }
  const domain = toAsciiDomain(text.slice(at + 1));
  if (domain === undefined) {
    throw badAddress(
      text,
      'the part after "@" must be a domain name or an IP address in brackets',
    );
  }
  return `${local}@${domain}` as AddrSpec;
}

/** Gives a domain name or address literal as it goes on the wire, if it is one. */
export function toAsciiDomain(text: string): string | undefined {
  if (text.startsWith("[") && text.endsWith("]")) {
    return isLiteral(text.slice(1, -1)) ? text : undefined;
  }
  const domain = isAscii(text) ? text : toPunycode(text);
  const valid = domain.length <= 255 &&
    domain.split(".").every((label) => LABEL_REGEXP.test(label));
  return valid ? domain : undefined;
}

function toPunycode(text: string): string {
  // URL would read these as syntax, or drop them, and so name another domain.
  if (/[^a-z\d.\-\P{ASCII}]|(?!\p{Join_Control})[\p{C}\p{Z}]/iu.test(text)) {
    return "";
  }
  // The added label keeps a numeric name from being read as an IP address.
  return URL.parse(`http://${text}.a`)?.hostname.slice(0, -2) ?? "";
}

function isLiteral(text: string): boolean {
  if (!/^IPv6:/i.test(text)) {
    return IPV4_REGEXP.test(text) || TAGGED_LITERAL_REGEXP.test(text);
  }
  const ip = text.slice(5);
  return /^[\da-f:.]+$/i.test(ip) && URL.canParse(`http://[${ip}]`);
}

export function domainOf(address: AddrSpec): string {
  return address.slice(address.lastIndexOf("@") + 1);
}

/** Drops repeats. Domains are compared without case; local parts may depend on it. */
export function unique(addresses: AddrSpec[]): AddrSpec[] {
  if (addresses.length === 1) return addresses;
  const seen = new Set<string>();
  return addresses.filter((address) => {
    const key = canonical(address);
    return !seen.has(key) && seen.add(key);
  });
}

/** What two spellings of one address share. Only the domain's case never matters. */
export function canonical(address: AddrSpec): string {
  const at = address.lastIndexOf("@");
  return address.slice(0, at) + address.slice(at).toLowerCase();
}
