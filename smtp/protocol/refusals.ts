// What a negative reply is about. Not all servers give enhanced codes, so its text counts too.

import { enhancedCodeOf, type Reply, spellReply } from "./reply.ts";

const RECIPIENT_LIMIT_REGEXP = /too many recipients|recipient limit/i;
const STORAGE_REGEXP = /mailbox|quota|storage|space|full/i;
const SESSION_LIMIT_REGEXP =
  /\b(?:per|this|one|single) (?:smtp )?(?:session|connection)\b/i;
const CONCURRENCY_LIMIT_REGEXP =
  /\b(?:concurrent|simultaneous|too many connections)\b/i;
/** Postfix speaks of the recipient in every refusal of RCPT, so a status of policy (x.7) wins. */
const ABOUT_RECIPIENT_REGEXP =
  /^\d+ [45]\.[12]\.|^\d+ (?![45]\.7\.).*\b(?:recipient|mailbox)\b|gr[ae]y-?list/i;
const ABOUT_SERVICE_REGEXP = /^421 4\.(?:7\.|3\.2)/;
const THROTTLE_REGEXP =
  /^\d+ 4\.7\.(?:28|500) |throttl|\brate(?:\b|limit)|slow down|too (?:fast|quickly|much mail|many (?:messages|e?mails))/i;
const LOGIN_LAPSE_REGEXP =
  /\b(?:authenticat|log(?:ged)? ?in|session|relay|access denied)/i;
const ADDRESS_REGEXP = /<[^<>]*>|(?<!\S)\S+@\S+/g;
const ERROR_LIMIT_REGEXP = /too many (?:errors|bad|invalid|unknown)/i;
const OUT_OF_SEQUENCE_REGEXP = /pipelin|synchroni[sz]ation/i;
const HELO_REFUSAL_REGEXP =
  /\b(?:helo|ehlo) (?:command rejected|name|argument)|^421 4\.7\.0 .*\((?:helo|ehlo)\)/i;
const NO_PASSWORDS_REGEXP =
  /basic authentication is (?:disabled|not supported)/i;

export const SET_CLIENT =
  'set "client" to this machine\'s fully qualified host name';

export function isTransient({ code }: Pick<Reply, "code">): boolean {
  return code >= 400 && code < 500;
}

/** The transaction takes no more recipients. Old servers say 552 (RFC 5321, 4.5.3.1.10). */
export function isRecipientLimit(reply: Reply): boolean {
  if (!isTransient(reply) && reply.code !== 552) return false;
  const status = enhancedCodeOf(reply);
  const text = spellReply(reply);
  return status?.endsWith(".5.3") || RECIPIENT_LIMIT_REGEXP.test(text) ||
    (reply.code === 452 && !status && !STORAGE_REGEXP.test(text));
}

/** The session takes no more messages. */
export function isSessionLimit(reply: Reply): boolean {
  return enhancedCodeOf(reply) === "4.4.5" ||
    SESSION_LIMIT_REGEXP.test(spellReply(reply));
}

/** The client has too many connections at work. */
export function isConcurrencyLimit(reply: Reply): boolean {
  return isTransient(reply) && !isAboutRecipient(reply) &&
    (reply.code === 432 || CONCURRENCY_LIMIT_REGEXP.test(wordingOf(reply)));
}

/** The client sends too many messages in a given time. */
export function isThrottle(reply: Reply): boolean {
  return isTransient(reply) && THROTTLE_REGEXP.test(wordingOf(reply)) &&
    !isAboutRecipient(reply) && !isSessionLimit(reply);
}

export function isAboutRecipient(reply: Reply): boolean {
  return ABOUT_RECIPIENT_REGEXP.test(wordingOf(reply));
}

/** The server hangs up on this client, or on all, and not over one message. */
export function isAboutService(reply: Reply): boolean {
  return ABOUT_SERVICE_REGEXP.test(spellReply(reply));
}

/** A session whose login has lapsed, or that is out of order, may say this at `step`. */
export function mayBeAboutSession(reply: Reply, step: string): boolean {
  const { code } = reply;
  if (code === 530 || code === 503) return true;
  if (isAboutRecipient(reply)) return false;
  if (step !== "end of data" && LOGIN_LAPSE_REGEXP.test(wordingOf(reply))) {
    return true;
  }
  // To RCPT, these two mean a mailbox that is busy or full.
  return isTransient(reply) &&
    (step !== "RCPT" || (code !== 450 && code !== 452));
}

/** The server hangs up because it has refused so many commands. */
export function isErrorLimit(reply: Reply): boolean {
  return ERROR_LIMIT_REGEXP.test(spellReply(reply));
}

/** The command came at a time when the server did not expect one. */
export function isOutOfSequence(reply: Reply): boolean {
  return reply.code === 503 || OUT_OF_SEQUENCE_REGEXP.test(spellReply(reply));
}

/** The name given in EHLO is refused. Postfix says so only in reply to RCPT. */
export function isHeloRefusal(reply: Reply): boolean {
  return HELO_REFUSAL_REGEXP.test(spellReply(reply));
}

/** The cure for a refusal whose own text does not name one. */
export function cureFor(reply: Reply): string | undefined {
  if (isHeloRefusal(reply)) return SET_CLIENT;
  const noPasswords = enhancedCodeOf(reply) === "5.7.30" &&
      !spellReply(reply).includes("REQUIRETLS") ||
    NO_PASSWORDS_REGEXP.test(spellReply(reply));
  return noPasswords
    ? 'the server takes no passwords, pass oauth2() as "accessToken"'
    : undefined;
}

/** A reply less the addresses that it quotes, which may hold any word. */
function wordingOf(reply: Reply): string {
  return spellReply(reply).replace(ADDRESS_REGEXP, "<>");
}
