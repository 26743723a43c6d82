/** What the environment says of the terminal. A variable is read only where that is permitted. */

/** The Linux console and hardware terminals, whose fonts lack the widgets' signs. */
const PLAIN_TERM_REGEXP = /^(?:linux|vt\d)/;
const UTF8_REGEXP = /utf-?8/i;

export function readVariable(variable: string): string | undefined {
  const { state } = Deno.permissions.querySync({ name: "env", variable });
  return state === "granted" ? Deno.env.get(variable) : undefined;
}

/** No locale at all says nothing: Windows and containers set none, and show Unicode. */
export function lacksUnicode(): boolean {
  const locale = readVariable("LC_ALL") || readVariable("LC_CTYPE") ||
    readVariable("LANG");
  return (!!locale && !UTF8_REGEXP.test(locale)) ||
    PLAIN_TERM_REGEXP.test(readVariable("TERM") ?? "");
}
