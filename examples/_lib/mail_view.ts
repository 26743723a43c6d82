// How the demo and the mail catcher show a message.

import type { ReceivedMessage } from "../../smtp/testing.ts";
import type { MenuItem } from "../../term/mod.ts";
import { htmlToText } from "./html_text.ts";

function style(code: string): (text: string) => string {
  return (text) => Deno.noColor ? text : `\x1b[${code}m${text}\x1b[0m`;
}

export const bold: (text: string) => string = style("1");
export const dim: (text: string) => string = style("2");
export const accent: (text: string) => string = style("36");
const caution = style("33");

/** What a sender wrote, without the controls that could restyle or drive a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]/gu, "");
}

export function senderOf(message: ReceivedMessage): string {
  const from = printable(message.header("From") ?? message.originator);
  return from.replace(/\s*<.*/, "").replaceAll('"', "") || from;
}

export function subjectOf(message: ReceivedMessage): string {
  return printable(message.subject || "(no subject)").replaceAll("\n", " ");
}

export function entryOf(message: ReceivedMessage): MenuItem<ReceivedMessage> {
  const files = message.attachments.length;
  const warnings = message.warnings.length;
  const notes = [senderOf(message)];
  if (files > 0) notes.push(`${files} attached`);
  if (warnings > 0) notes.push(`${warnings} warning${warnings > 1 ? "s" : ""}`);
  return {
    label: ` ${subjectOf(message)}`,
    hint: `${notes.join(" · ")} `,
    value: message,
  };
}

export function pageOf(message: ReceivedMessage): string {
  const row = (name: string, value: string) =>
    `${accent(name.padEnd(9))}${printable(value)}`;
  const login = message.mechanism
    ? `, logged in with ${message.mechanism}`
    : "";
  return [
    bold(subjectOf(message)),
    ...["From", "To", "Cc", "Date"].flatMap((name) => {
      const value = message.header(name);
      return value === undefined ? [] : row(name, value);
    }),
    row("Sent", `${message.secure ? "over TLS" : "in plain text"}${login}`),
    ...message.attachments.map(({ filename, contentType, content }) =>
      row("Attached", `${filename ?? contentType} (${content.length} bytes)`)
    ),
    ...message.warnings.map((text) =>
      `${caution("Warning  ")}${printable(text)}`
    ),
    "",
    printable(bodyOf(message)),
  ].join("\n");
}

function bodyOf({ text = "", html }: ReceivedMessage): string {
  return text.trim() === "" && html !== undefined ? htmlToText(html) : text;
}
