import { checkString, quote } from "../shared/check.ts";

/** What a message may hold. Each is far above ordinary mail and keeps work linear. */
export const LIMITS = {
  headerBytes: 1024 * 1024,
  addresses: 10_000,
  nesting: 50,
  parts: 10_000,
} as const;

/** Checks text that will stand in a header, where a line break would start another. */
export function checkLine(name: string, value: unknown): string {
  const text = checkString(name, value);
  checkHeaderSize(text.length);
  if (/[\r\n\0]/.test(text)) {
    throw new SyntaxError(
      `Cannot use ${quote(text)} as ${name}: remove its line break or NUL`,
    );
  }
  return text;
}

/** Call this on a lower bound before encoding, and on the bytes as sent after. */
export function checkHeaderSize(bytes: number): void {
  if (bytes > LIMITS.headerBytes) throw headerTooLarge();
}

export function headerTooLarge(): RangeError {
  return new RangeError(
    `Cannot use a header of over ${LIMITS.headerBytes} bytes: move the bulk into the body, and long recipient lists into "recipients"`,
  );
}
