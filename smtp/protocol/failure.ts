import { cureFor } from "./refusals.ts";
import { type Reply, spellReply } from "./reply.ts";

/** What went wrong. What to do about it is decided in `delivery/policy.ts`. */
export type FailureKind =
  /** The server gave a negative reply. */
  | "refused"
  /** The connection ended without one. */
  | "closed"
  | "timeout"
  /** No connection could be made, or none with TLS. */
  | "unreachable"
  /** The server does not fit the settings: its certificate, its mechanisms, its protocol. */
  | "incompatible"
  /** The `accessToken` function has no token for now. */
  | "no token"
  /** The idempotency store fails or does not answer. */
  | "no store"
  /** No connection or server can help: unreadable content, a missing extension, a server that fails SASL's proof. */
  | "fatal";

export interface FailureDetails {
  readonly reply?: Reply | undefined;
  readonly cause?: unknown;
}

/** Something that went wrong with one server. */
export class Failure extends Error {
  readonly kind: FailureKind;
  readonly reply: Reply | undefined;

  constructor(kind: FailureKind, message: string, details?: FailureDetails) {
    super(message, { cause: details?.cause });
    this.kind = kind;
    this.reply = details?.reply;
  }
}

export type Cause = Pick<Failure, "kind" | "reply">;

export function isHangUp({ kind, reply }: Cause): boolean {
  return kind === "closed" || reply?.code === 421;
}

/** After the end of the data, only this proves that the server did not take the message. */
export function isRefusal({ reply }: Cause): boolean {
  return reply !== undefined && reply.code >= 400;
}

/** The failure that a negative reply stands for. */
export function refusal(what: string, reply: Reply): Failure {
  const cure = cureFor(reply);
  const message = `${what}: ${spellReply(reply)}${cure ? `; ${cure}` : ""}`;
  return new Failure("refused", message, { reply });
}

export function refusalOfData(server: string, reply: Reply): Failure {
  return refusal(`Cannot send the message to ${server}`, reply);
}
