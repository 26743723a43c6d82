/** Decoders that make the best of what they are given, and never throw. */

import { type Bytes, concat, utf8 } from "../bytes.ts";

const ENCODED_WORD = /=\?([^?*\s]+)(?:\*[^?\s]*)?\?([bq])\?([^?\s]*)\?=/gi;
const ENCODED_WORD_AND_GAP = new RegExp(
  `${ENCODED_WORD.source}(?:\\s+(?=${ENCODED_WORD.source}))?`,
  "gi",
);

/** Text in `charset`; failing that in UTF-8, and then in Windows-1252. */
export function decodeText(bytes: Uint8Array, charset = "utf-8"): string {
  // Mail labelled ASCII that is not is far more often UTF-8 than anything else.
  const labels = /ascii/i.test(charset) ? ["utf-8"] : [charset, "utf-8"];
  for (const label of labels) {
    try {
      const ignoreBOM = !/^utf-16/i.test(label);
      return new TextDecoder(label, { fatal: true, ignoreBOM }).decode(bytes);
    } catch {
      // The charset is unknown, or is not the one that was used.
    }
  }
  return asCharacters(bytes);
}

/** One character for each byte, so that an index in one fits the other. */
export function asCharacters(bytes: Uint8Array): string {
  return new TextDecoder("windows-1252").decode(bytes);
}

/** Decodes the encoded words of a header (RFC 2047). */
export function decodeWords(text: string): string {
  return text.replace(
    ENCODED_WORD_AND_GAP,
    (_, charset: string, encoding: string, word: string) => {
      const bytes = encoding.toUpperCase() === "B"
        ? decodeBase64(word)
        : decodeEscapes(utf8(word.replaceAll("_", " ")), "=");
      return decodeText(bytes, charset);
    },
  );
}

/** Undoes a `Content-Transfer-Encoding` (RFC 2045). */
export function decodeBody(body: Bytes, encoding = ""): Bytes {
  switch (encoding.toLowerCase()) {
    case "base64":
      return decodeBase64(asCharacters(body));
    case "quoted-printable":
      return decodeEscapes(body, "=");
    default:
      return body;
  }
}

/** Decodes `=XX` or `%XX`, and drops a marker that ends a line. */
export function decodeEscapes(
  bytes: Uint8Array,
  marker: "=" | "%",
): Bytes {
  const escape = new RegExp(
    `${marker}(?:([0-9a-f]{2})|[ \\t]*(?:\\r\\n|$))`,
    "gi",
  );
  const decoded = new Uint8Array(bytes.length);
  let read = 0;
  let written = 0;
  function copyUntil(end: number): void {
    while (read < end) decoded[written++] = bytes[read++]!;
  }
  for (const match of asCharacters(bytes).matchAll(escape)) {
    const [whole, hex] = match;
    copyUntil(match.index);
    read += whole.length;
    if (hex) decoded[written++] = parseInt(hex, 16);
  }
  copyUntil(bytes.length);
  return decoded.slice(0, written);
}

function decodeBase64(text: string): Bytes {
  // Some mailers pad in the middle; a lone last digit holds no whole byte.
  const runs = text.replace(/[^A-Za-z0-9+/=]+/g, "").split(/=+/);
  return concat(
    runs.map((run) =>
      Uint8Array.fromBase64(run.length % 4 === 1 ? run.slice(0, -1) : run)
    ),
  );
}
