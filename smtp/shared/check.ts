/** Quotes text for an error message, with controls escaped and a long tail cut off. */
export function quote(text: string): string {
  const shown = text.length > 120 ? `${text.slice(0, 120)}…` : text;
  return JSON.stringify(shown).replace(
    /[\p{Cc}\p{Cf}]|[^\S ]/gu,
    (char) => `\\u{${char.codePointAt(0)!.toString(16)}}`,
  );
}

/** Names the type of a value and never its content, which may be a secret. */
function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  const kind = typeof value === "object"
    ? value.constructor?.name ?? "Object"
    : typeof value;
  return `${/^[aeio]/i.test(kind) ? "an" : "a"} ${kind}`;
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function wrongType(
  name: string,
  value: unknown,
  { expected }: { expected: string },
): TypeError {
  const cure = value instanceof Promise ? "await it first" : `pass ${expected}`;
  return new TypeError(`Cannot use ${kindOf(value)} as ${name}: ${cure}`);
}

export function checkString(name: string, value: unknown): string {
  if (typeof value !== "string") {
    throw wrongType(name, value, { expected: "a string" });
  }
  return value;
}

export function unreadable(label: string, cause: unknown): TypeError {
  const prefix = `Cannot read ${label}: `;
  const reason = reasonOf(cause).replace(prefix, "");
  return new TypeError(prefix + reason, { cause });
}
