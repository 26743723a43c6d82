// Finds raw mail that was saved in another encoding than the one it declares.

const CONTENT_TYPE_REGEXP = /^content-type:.*(?:\r?\n[ \t].*)*/im;
const UTF_8_REGEXP = /;\s*charset\s*=\s*"?utf-?8\b/i;

/** The number of the first line that is not UTF-8 in a part labelled UTF-8. */
export function findMislabelledLine(raw: Uint8Array): number | undefined {
  // This gives one character for each byte, so offsets hold in both.
  const text = new TextDecoder("windows-1252").decode(raw);
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let labelledUtf8 = false;
  let offset = 0;
  let number = 0;
  // A piece with no Content-Type, such as a signature, continues the last one.
  for (const part of text.split(/(?<=\n)(?=--)/)) {
    const [contentType] = CONTENT_TYPE_REGEXP.exec(part) ?? [];
    if (contentType) labelledUtf8 = UTF_8_REGEXP.test(contentType);
    for (const [line] of part.matchAll(/[^\n]+\n?|\n/g)) {
      number++;
      offset += line.length;
      if (!labelledUtf8 || !/\P{ASCII}/u.test(line)) continue;
      try {
        decoder.decode(raw.subarray(offset - line.length, offset));
      } catch {
        return number;
      }
    }
  }
}
