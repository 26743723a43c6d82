// Every decision on what follows a failure. docs/many-messages.md has the same rules as a table.

import { type Cause, isHangUp, isRefusal } from "../protocol/failure.ts";
import {
  isAboutRecipient,
  isAboutService,
  isConcurrencyLimit,
  isHeloRefusal,
  isOutOfSequence,
  isSessionLimit,
  isThrottle,
  isTransient,
  mayBeAboutSession,
} from "../protocol/refusals.ts";
import type { TransactionStep } from "../protocol/transaction.ts";
import type { MessageSettings } from "../settings/message_settings.ts";
import type { SendResult } from "./result.ts";

/** How often in a round a message goes back to a server that hung up on it. */
const REDIALS = 2;

/** So many refused transactions in a row put a session under suspicion. */
const SUSPECT_REFUSALS = 3;

/** A set-up that is aborted after so many milliseconds of silence counts against the server. */
const SUSPECT_SILENCE = 1000;

const LONGEST_BACK_OFF = 10 * 60_000;

/**
 * The other connections to a server. One is working if it has made progress within
 * `timeout`. One that is being set up, or has been idle for longer, is unproven.
 */
export type Company = "working" | "unproven" | "none";

/** What happened in one attempt. */
export interface Incident extends Cause {
  /** `"set-up"` covers connecting, the greeting, TLS and the login. */
  readonly step: "set-up" | "NOOP" | TransactionStep;
  /** A reused connection was open before the attempt; a used one has also delivered. */
  readonly connection: "fresh" | "reused" | "used";
  /** The connection did not outlive the failure. */
  readonly closed: boolean;
  /** The connection was opened to find out whether an outage is over. */
  readonly probe: boolean;
  /** The step shared a write with another message. */
  readonly overlapped: boolean;
  readonly company: Company;
  /** The attempt settled some recipients, so the next has fewer. */
  readonly progressed: boolean;
  /** The transactions on this connection since it last delivered, this one included. */
  readonly refusals: number;
  /** The attempt before ended in "reconnect". */
  readonly redone: boolean;
  /** A new session has just given the same refusal. */
  readonly repeated: boolean;
  /** How often the message has gone back to a server in this round. */
  readonly redials: number;
  /** If the caller aborted: for how many milliseconds the server had been silent. */
  readonly abortedAfter: number | undefined;
}

export type Action =
  /** Report the message as in doubt, and never send it again. */
  | "maybe sent"
  /** Put the address in `rejected`, and go on with the others. */
  | "reject recipient"
  /** End the round. A temporary failure is retried as `backOff` says. */
  | "give up"
  /** Send again on a new connection, as often as this is decided. */
  | "reconnect"
  /** Close this connection, and leave the message to the others. */
  | "hand over"
  /** Try the next server, and this one again after the last. */
  | "redial"
  | "next server";

/** What a server's record is to keep. */
export type Lesson =
  /** Open no connection for a while, which grows with each failure in a row. */
  | "pause"
  /** The same for open connections too, and a lower pace afterwards. */
  | "slow down"
  /** Beside one of those: the message may be the cause, so the server is not down. */
  | "but not down"
  /** The longest pause, at once. */
  | "down"
  | "fewer connections"
  /** The connections that failed alongside this one were not too many. */
  | "any connections"
  | "session limit"
  | "no overlap"
  /** A new session gives this refusal too. */
  | "not the session";

export interface Decision {
  readonly action: Action;
  readonly lessons: readonly Lesson[];
}

/** Whether trying again later may work. */
export function isTemporary({ kind, reply }: Cause): boolean {
  if (kind === "refused") return isTransient(reply!);
  return kind !== "incompatible" && kind !== "fatal";
}

/** Whether no one got the message, and some or all may later. */
export function isDeferred(
  { sent, rejected }: SendResult,
  { atLeastOne }: MessageSettings,
): boolean {
  if (sent) return false;
  const deferrals = rejected.filter(isTransient);
  return deferrals.length >= (atLeastOne ? 1 : rejected.length);
}

/** The milliseconds until the next round, if one is left after `retried` retries. */
export function backOff(
  { retries, retryDelay }: MessageSettings,
  retried: number,
): number | undefined {
  if (retried >= retries) return undefined;
  const delay = retryDelay * 2 ** Math.min(retried, 30);
  return Math.min(delay, Math.max(retryDelay, LONGEST_BACK_OFF));
}

export function decide(incident: Incident): Decision {
  const { action, lessons } = weigh(incident);
  const pauses = lessons.includes("pause") || lessons.includes("slow down");
  const doubtful = pauses && mayBeAboutMessage(incident);
  return decision(action, ...lessons, doubtful && "but not down");
}

/** A list that is sorted by domain may have many such messages in a row. */
function mayBeAboutMessage({ step, reply }: Incident): boolean {
  if (reply && (isAboutService(reply) || reply.code === 454)) return false;
  if (step === "RCPT") return true;
  const inData = step === "DATA" || step === "end of data";
  return inData && !(reply && isThrottle(reply));
}

function weigh(incident: Incident): Decision {
  const { step, kind, overlapped, abortedAfter } = incident;
  const inDoubt = step === "end of data" && !isRefusal(incident);
  if (abortedAfter !== undefined) {
    // Callers who are less patient than `timeout` must get to the next server too.
    const stalled = step === "set-up" && abortedAfter >= SUSPECT_SILENCE;
    return decision(inDoubt ? "maybe sent" : "next server", stalled && "pause");
  }
  if (step === "set-up") return afterSetUp(incident);
  if (inDoubt) {
    const pause = kind === "timeout" || isOnTrial(incident);
    return decision("maybe sent", overlapped && "no overlap", pause && "pause");
  }
  if (kind === "fatal") return decision("give up");
  return aboutLimits(incident) ?? aboutConnection(incident) ??
    aboutRefusal(incident);
}

function afterSetUp(incident: Incident): Decision {
  const { kind, company } = incident;
  if (kind === "fatal") return decision("give up", "down");
  // Servers limit the connections of one client, so the others may well get through.
  if (company === "working") return decision("hand over", "fewer connections");
  const pause = isTemporary(incident) && kind !== "timeout" ? "pause" : "down";
  return company === "unproven" && kind !== "timeout"
    ? decision("hand over", "fewer connections", pause)
    : decision(onward(incident), "any connections", pause);
}

/** Refusals of the way in which we use the server. */
function aboutLimits(incident: Incident): Decision | undefined {
  const { reply, connection, overlapped, company } = incident;
  if (!reply) return undefined;
  if (overlapped && isOutOfSequence(reply)) {
    return decision("reconnect", "no overlap");
  }
  if (company !== "none" && isConcurrencyLimit(reply)) {
    return decision("hand over", "fewer connections");
  }
  return connection === "used" && isSessionLimit(reply)
    ? decision("reconnect", "session limit")
    : undefined;
}

/** Failures of the connection itself. */
function aboutConnection(incident: Incident): Decision | undefined {
  const { step, kind, reply, connection, closed, progressed } = incident;
  const fresh = connection === "fresh";
  // Not all servers say 421 when they drop an idle connection, and what they do
  // say is then read as the reply to the next command.
  const stale = !fresh && (step === "NOOP" || (step === "MAIL" && closed));
  if (kind === "refused" && !isHangUp(incident) && !stale) return undefined;
  if (progressed && isHangUp(incident)) return decision("reconnect");
  return decision(
    fresh ? onward(incident) : "reconnect",
    reply && isThrottle(reply) ? "slow down" : isOnTrial(incident) && "pause",
  );
}

/** Refusals that leave the session open. It is replaced before a message is blamed for its fault. */
function aboutRefusal(incident: Incident): Decision {
  const { step, connection, refusals, redone, repeated } = incident;
  const reply = incident.reply!;
  const throttle = isThrottle(reply);
  const early = step === "MAIL" || step === "DATA";
  const suspect = (refusals >= SUSPECT_REFUSALS && !isAboutRecipient(reply)) ||
    (throttle ? early : mayBeAboutSession(reply, step));
  if (suspect && connection !== "fresh" && !repeated) {
    return decision("reconnect", throttle && "slow down");
  }
  // A rate may be that of the recipient's domain, and the other recipients go on.
  const aboutAddress = step === "RCPT" && !isHeloRefusal(reply) &&
    !(throttle && reply.code === 454);
  return decision(
    aboutAddress ? "reject recipient" : "give up",
    throttle && "slow down",
    connection === "fresh" && redone && "not the session",
  );
}

function onward(incident: Incident): Action {
  const again = isHangUp(incident) && incident.redials < REDIALS;
  return again ? "redial" : "next server";
}

/** An old connection may fail for its age. A new one's failure is the server's. */
function isOnTrial({ connection, probe }: Incident): boolean {
  return connection === "fresh" || probe;
}

function decision(action: Action, ...lessons: (Lesson | false)[]): Decision {
  return { action, lessons: lessons.filter((lesson) => lesson !== false) };
}
