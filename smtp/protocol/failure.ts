import { type Reply, spellReply } from "./reply.ts";

/** What could still get the message through. */
export type Remedy = "new connection" | "next server" | "none";

export interface FailureDetails {
  readonly remedy: Remedy;
  /** Trying again later may work. */
  readonly temporary: boolean;
  readonly reply?: Reply | undefined;
  readonly cause?: unknown;
}

/** Something that went wrong with one server. What it means for the send is decided above. */
export class Failure extends Error {
  remedy: Remedy;
  readonly temporary: boolean;
  readonly reply: Reply | undefined;

  constructor(message: string, details: FailureDetails) {
    super(message, { cause: details.cause });
    this.remedy = details.remedy;
    this.temporary = details.temporary;
    this.reply = details.reply;
  }
}

/** The failure that a negative reply stands for. 421 ends any connection, at any step. */
export function refusal(what: string, reply: Reply, remedy: Remedy): Failure {
  return new Failure(`${what}: ${spellReply(reply)}`, {
    remedy: reply.code === 421 ? "new connection" : remedy,
    temporary: reply.code >= 400 && reply.code < 500,
    reply,
  });
}

/** The server named `server` will not have this message, whatever the connection. */
export function refusalOfData(server: string, reply: Reply): Failure {
  return refusal(`Cannot send the message to ${server}`, reply, "none");
}

/** A failure that waiting does not cure. */
export function lasting(
  message: string,
  remedy: Remedy,
  cause?: unknown,
): Failure {
  return new Failure(message, { remedy, temporary: false, cause });
}
