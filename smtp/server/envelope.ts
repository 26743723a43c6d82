/** The arguments of MAIL and RCPT, by the grammar of RFC 5321 and RFC 6531. */

import { Refusal } from "./refusal.ts";

/** An address and the parameters after it, their names in upper case. */
export interface Path {
  address: string;
  parameters: ReadonlyMap<string, string>;
}

/** For each parameter, the extension it belongs to and the values it takes. */
type Parameters = Record<string, [extension: string, value: RegExp]>;

const XTEXT = /^(?:[!-*,-<>-~]|\+[0-9A-F]{2})+$/;

const MAIL_PARAMETERS: Parameters = {
  AUTH: ["AUTH", XTEXT],
  BODY: ["8BITMIME", /^(?:7BIT|8BITMIME)$/i],
  ENVID: ["DSN", XTEXT],
  REQUIRETLS: ["REQUIRETLS", /^$/],
  RET: ["DSN", /^(?:FULL|HDRS)$/i],
  SIZE: ["SIZE", /^\d{1,20}$/],
  SMTPUTF8: ["SMTPUTF8", /^$/],
};

const RCPT_PARAMETERS: Parameters = {
  NOTIFY: ["DSN", /^(?:NEVER|(?:(?:SUCCESS|FAILURE|DELAY)(?:,(?!$)|$))+)$/i],
  ORCPT: ["DSN", /^[\w-]+;[^=]+$/],
};

const ATOM = /[\w!#$%&'*+/=?^`{|}~\P{ASCII}-]+/u.source;
const QUOTED = /"(?:[ !#-[\]-~\P{ASCII}]|\\[ -~])*"/u.source;
const LABEL = /(?!-)[A-Za-z\d\P{ASCII}-]+(?<!-)/u.source;
const LITERAL = /\[[!-Z^-~]+\]/u.source;
const LOCAL_PART = `(?:${ATOM}(?:\\.${ATOM})*|${QUOTED})`;
const DOMAIN = `(?:${LABEL}(?:\\.${LABEL})*|${LITERAL})`;
const MAILBOX = `${LOCAL_PART}@${DOMAIN}`;

const FROM = new RegExp(`^FROM:<(${MAILBOX}|)>(?: (.+))?$`, "iu");
const TO = new RegExp(`^TO:<(${MAILBOX}|Postmaster)>(?: (.+))?$`, "iu");

/** Parses what follows MAIL, given the extensions that were offered. */
export function parseSender(text: string, offered: ReadonlySet<string>): Path {
  const [, address, rest] = FROM.exec(text) ?? [];
  if (address === undefined) {
    throw new Refusal("501 5.1.7 Expected MAIL FROM:<address>");
  }
  const parameters = parseParameters(rest, MAIL_PARAMETERS, offered);
  return { address, parameters };
}

/** Parses what follows RCPT, given the extensions that were offered. */
export function parseRecipient(
  text: string,
  offered: ReadonlySet<string>,
): Path {
  const [, address, rest] = TO.exec(text) ?? [];
  if (address === undefined) {
    throw new Refusal("501 5.1.3 Expected RCPT TO:<address>");
  }
  const parameters = parseParameters(rest, RCPT_PARAMETERS, offered);
  return { address, parameters };
}

/** Refuses a non-ASCII address unless `sender` asked for SMTPUTF8. */
export function checkScript(address: string, sender: Path): void {
  if (/\P{ASCII}/u.test(address) && !sender.parameters.has("SMTPUTF8")) {
    throw new Refusal("553 5.6.7 A non-ASCII address needs SMTPUTF8");
  }
}

function parseParameters(
  text: string | undefined,
  known: Parameters,
  offered: ReadonlySet<string>,
): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const word of text?.split(" ") ?? []) {
    const [keyword = "", value = ""] = word.split(/=(.*)/);
    const name = keyword.toUpperCase();
    const [extension, values] = known[name] ?? [];
    if (!extension || !offered.has(extension)) {
      throw new Refusal(`555 5.5.4 Parameter "${name}" is not offered`);
    }
    if (!values?.test(value) || parameters.has(name)) {
      throw new Refusal(`501 5.5.4 Parameter "${name}" is bad or repeated`);
    }
    parameters.set(name, value);
  }
  return parameters;
}
