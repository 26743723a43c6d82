// Dates, in the spellings that name one instant.

import { quote, wrongType } from "../../shared/check.ts";

const ISO_DATE_REGEXP =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;
const MAIL_DATE_REGEXP =
  /^(?:[a-z]{3}, )?(\d\d?) ([a-z]{3} \d{4}) \d\d:\d\d(?::\d\d)? (?:GMT|UTC?|[ECMP][SD]T|[+-]\d{4})(?: ?\([^()]*\))?$/i;
/** What `String(date)` gives. */
const SCRIPT_DATE_REGEXP =
  /^[a-z]{3} ([a-z]{3}) (\d\d) (\d{4} [\d:]{8}) GMT([+-]\d{4})(?: \([^()]*\))?$/i;

const LONGEST_DATE = 998;
const WRITE_A_DATE = "pass a Date, or write a real one as 2026-01-31T12:00:00Z";

/** A Date field's value. ISO 8601, which mail programs cannot read there, is rewritten. */
export function readDateHeader(text: string): string {
  if (!ISO_DATE_REGEXP.test(text)) return text;
  return readDate(text).toUTCString().replace("GMT", "+0000");
}

export function readDate(value: Date | string): Date {
  const date = new Date(
    typeof value === "string"
      ? parseDate(value)
      : value instanceof Date
      ? value.getTime()
      : NaN,
  );
  if (!Number.isNaN(date.getTime())) return date;
  throw wrongType('"date"', value, {
    expected: "a valid Date or an ISO 8601 string",
  });
}

function parseDate(given: string): number {
  const malformed = (cure: string) =>
    new SyntaxError(`Cannot use ${quote(given)} as "date": ${cure}`);
  if (given.length > LONGEST_DATE) throw malformed(WRITE_A_DATE);
  const text = given.trim().replace(/\s+/g, " ").replace(
    SCRIPT_DATE_REGEXP,
    "$2 $1 $3 $4",
  );
  const [, day, time, zone] = ISO_DATE_REGEXP.exec(text) ?? [];
  if (time && !zone) {
    throw malformed("it names no time zone, add Z or an offset such as +01:00");
  }
  const [, number, month] = MAIL_DATE_REGEXP.exec(text) ?? [];
  // Date rolls the 30th of February over into March.
  const midnight = new Date(day ?? `${number} ${month} 00:00 GMT`);
  const exists = midnight.getUTCDate() === Number(day?.slice(8) ?? number);
  const offset = zone?.length === 3 ? `${zone}:00` : zone;
  const instant = Date.parse(time ? `${day}T${time}${offset}` : text);
  if (exists && !Number.isNaN(instant)) return instant;
  throw malformed(WRITE_A_DATE);
}
