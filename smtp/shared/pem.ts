import { readText } from "./text.ts";

const BLOCK_REGEXP = /-----BEGIN ([A-Z\d ]{1,40})-----([^-]*)-----END \1-----/g;
const SPACE_REGEXP = /\s|\\[rn]/g;

/**
 * Writes the blocks of a PEM file anew, as environment variables often hold one with
 * its line ends spelt out or lost. Errors never quote it.
 */
export function readPem(name: string, value: unknown): string {
  const text = readText(`"${name}"`, value) ?? "";
  if (!text.includes("-----BEGIN ")) {
    throw new SyntaxError(
      `Cannot read "${name}": pass the text of a PEM file, not its path`,
    );
  }
  const blocks = [...text.matchAll(BLOCK_REGEXP)]
    .map(([, label, body]) =>
      [label, body!.replace(SPACE_REGEXP, "")] as const
    );
  if (
    blocks.length !== text.split("-----BEGIN ").length - 1 ||
    blocks.some(([, body]) => !/^[A-Za-z\d+/]+={0,2}$/.test(body))
  ) {
    throw new SyntaxError(
      `Cannot read "${name}": it is cut short, damaged or encrypted, pass all of an unencrypted PEM file`,
    );
  }
  return blocks.map(([label, body]) =>
    `-----BEGIN ${label}-----\n${
      body.replace(/.{1,64}/g, "$&\n")
    }-----END ${label}-----\n`
  ).join("");
}
