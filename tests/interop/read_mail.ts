import { fileURLToPath } from "node:url";
import { createFolder } from "./folder.ts";
import { requireProgram, run } from "./programs.ts";

/** A message or a part of one, as Python's `email` package reads it. */
export interface PythonPart {
  headers: [name: string, value: string][];
  /** The mailboxes of each address header, by its name in lower case. */
  addresses: Record<string, { name: string; address: string }[]>;
  type: string;
  params: Record<string, string>;
  filename: string | null;
  cid: string | null;
  disposition: string | null;
  encoding: string | null;
  /** The decoded bytes as base64; null where there are `parts`. */
  content: string | null;
  parts: PythonPart[];
}

/** A whole message, with the defects of all its parts and headers. */
export interface PythonMail extends PythonPart {
  defects: string[];
}

/** Has Python's `email` package read messages, all in one run. */
export async function readMail(
  messages: readonly { raw: Uint8Array }[],
): Promise<PythonMail[]> {
  const python = requireProgram("/usr/bin/python3", "python3");
  const script = fileURLToPath(import.meta.resolve("./read_mail.py"));
  await using folder = await createFolder();
  const paths: string[] = [];
  for (const [index, { raw }] of messages.entries()) {
    paths.push(await folder.write(`${index}.eml`, raw));
  }
  return JSON.parse(await run(python, [script, ...paths]));
}
