// The error with which a delivery ends.

import type { Failure } from "../protocol/failure.ts";
import { enhancedCodeOf, type Reply } from "../protocol/reply.ts";
import type { Rejection } from "../protocol/transaction.ts";
import { SmtpError } from "./error.ts";
import { isTemporary } from "./policy.ts";

/** What went wrong. */
export interface Problem {
  readonly message: string;
  readonly reply?: Reply | undefined;
  readonly temporary?: boolean;
  readonly cause?: unknown;
}

/** How far the message had come. */
interface Extent {
  readonly maybeSent: boolean;
  /** If it is in doubt: how many recipients were left for later transactions. */
  readonly untried: number;
  readonly accepted: readonly string[];
  readonly rejected: readonly Rejection[];
  readonly messageId: string | undefined;
  readonly attempts: number;
  readonly keyed: boolean;
}

/** Sums up a round. `spent` names the stream, if any, that rules out another. */
export function problemOf(
  failures: readonly Failure[],
  spent: string | undefined,
): Problem {
  const messages = failures.map(({ message }) => message);
  if (spent) {
    messages.push(
      `no second attempt was made, as ${spent} is a stream that can be read only once: pass a path, Blob or bytes`,
    );
  }
  return {
    message: messages.join("; "),
    reply: failures.findLast(({ reply }) => reply)?.reply,
    temporary: failures.some(isTemporary),
    cause: failures.at(-1)!.cause,
  };
}

/** It says who has the message. If anyone does, only a key makes it safe to send again. */
export function errorOf(
  { message, reply, temporary, cause }: Problem,
  { keyed, untried, ...extent }: Extent,
): SmtpError {
  const reached = extent.accepted.length;
  if (extent.maybeSent) {
    message += "; the message may have been accepted, so it was not sent again";
    if (untried > 0) {
      message +=
        `; it was split, and ${untried} more recipients certainly lack it`;
    }
  }
  if (reached > 0) {
    message += `; the ${reached} recipients in "accepted" already have it`;
  }
  return new SmtpError(message, {
    ...extent,
    code: reply?.code,
    enhancedCode: reply && enhancedCodeOf(reply),
    retryable: temporary && (reached === 0 || keyed),
    cause,
  });
}
