import { byteLength } from "../shared/bytes.ts";
import { quote } from "../shared/check.ts";

export interface Reply {
  readonly code: number;
  /** The text of each line, without its code. */
  readonly lines: readonly string[];
}

/** The longest reply taken. RFC 4954 asks for 12,288 bytes, for a SASL challenge. */
const REPLY_LIMIT = 64 * 1024;

const LINE_REGEXP = /^([2-5]\d\d)(?:([ -])(.*))?$/s;

export function isPositive({ code }: Reply): boolean {
  return code < 300;
}

export function diagnosticOf({ lines }: Reply): string {
  return lines.join("\n");
}

/** The RFC 3463 status, such as `5.1.1`, if the reply starts with one. */
export function enhancedCodeOf({ lines }: Reply): string | undefined {
  return /^[245]\.\d{1,3}\.\d{1,3}(?= |$)/.exec(lines[0]!)?.[0];
}

export function spellReply({ code, lines }: Reply): string {
  return `${code} ${lines.join(" ")}`.trim().slice(0, 1000);
}

/** Turns bytes, cut anywhere, into replies. */
export class ReplyParser {
  #decoder = new TextDecoder();
  #text = "";
  #searched = 0;
  #lines: string[] = [];
  /** The bytes of `#text`. */
  #textSize = 0;
  /** The bytes of the lines in `#lines`, as they came. */
  #linesSize = 0;

  push(bytes: Uint8Array): void {
    this.#textSize += bytes.length;
    // A decoder that has never had to stream is much faster.
    const stream = bytes[bytes.length - 1]! > 127;
    const text = this.#decoder.decode(bytes, { stream });
    // It drops a byte-order mark only where a read starts, so all are dropped.
    this.#text += text.replaceAll("\ufeff", "");
  }

  /** Gives the next reply once it is whole. Throws a `SyntaxError` for what is none. */
  next(): Reply | undefined {
    for (let line; (line = this.#nextLine()) !== undefined;) {
      if (line === "") continue;
      const match = LINE_REGEXP.exec(line);
      if (!match) throw new SyntaxError(`${quote(line)} is not an SMTP reply`);
      this.#lines.push(withoutControls(match[3] ?? ""));
      if (match[2] === "-") continue;
      const reply = { code: Number(match[1]), lines: this.#lines };
      this.#lines = [];
      checkSize(this.#linesSize);
      this.#linesSize = 0;
      return reply;
    }
    checkSize(this.#linesSize + this.#textSize);
    return undefined;
  }

  #nextLine(): string | undefined {
    const end = this.#text.indexOf("\n", this.#searched);
    this.#searched = end === -1 ? this.#text.length : 0;
    if (end === -1) return undefined;
    const line = this.#text.slice(0, end);
    const size = byteLength(line) + 1;
    this.#text = this.#text.slice(end + 1);
    this.#linesSize += size;
    // Bytes that are not UTF-8 make the count inexact, so it starts anew when it can.
    this.#textSize = this.#text === "" ? 0 : Math.max(this.#textSize - size, 0);
    return line.trimEnd();
  }
}

/** A reply's text ends up in errors and logs, and so on terminals. */
function withoutControls(text: string): string {
  return /[^ -~]/.test(text) ? text.replace(/\p{Cc}/gu, " ").trimEnd() : text;
}

function checkSize(bytes: number): void {
  if (bytes <= REPLY_LIMIT) return;
  throw new SyntaxError(`Its reply is over the limit of ${REPLY_LIMIT} bytes`);
}
