// How HTML refers to the other parts of its message (RFC 2392).

import { spellId } from "./identifiers.ts";

/** A Content-ID fits a line of 998 characters, each of which may be escaped. */
const CID_URL_REGEXP = /cid:([^\s"<>]{1,3000})/gi;
const CID_END_REGEXP = /['),\\]|&(?:quot|#39|#x27);/;
const ESCAPE_REGEXP = /%([\da-f]{2})|&#x([\da-f]{2});|&#(\d{2,3});|&amp;/gi;

/** The Content-IDs that HTML refers to, in lower case and angle brackets. */
export function cidsIn(html: string): Set<string> {
  const cids = new Set<string>();
  for (const [, url] of html.matchAll(CID_URL_REGEXP)) {
    // In CSS, srcset or single quotes, more text follows the URL.
    for (const cid of [url!, url!.split(CID_END_REGEXP, 1)[0]!]) {
      cids.add(spellId(cid).toLowerCase());
      cids.add(spellId(cid.replace(ESCAPE_REGEXP, unescaped)).toLowerCase());
    }
  }
  return cids;
}

function unescaped(
  _: string,
  percent?: string,
  hex?: string,
  decimal?: string,
): string {
  const digits = percent ?? hex;
  if (digits) return String.fromCharCode(parseInt(digits, 16));
  return decimal ? String.fromCharCode(Number(decimal)) : "&";
}
