import { type Cause, type Failure, refusal } from "../protocol/failure.ts";
import { isErrorLimit } from "../protocol/refusals.ts";
import type { Reply } from "../protocol/reply.ts";
import { Transaction } from "../protocol/transaction.ts";
import { now } from "../shared/clock.ts";
import type { Delivery } from "./delivery.ts";
import { type Action, decide, type Incident } from "./policy.ts";
import type { Link, Report } from "./server_record.ts";

/**
 * One try at a delivery on one connection, or a probe, which has no delivery. It gathers
 * the facts of a failure for the policy, and takes the lessons to the server's record.
 */
export class Attempt<D extends Delivery | undefined = Delivery> {
  readonly delivery: D;
  /** The attempt before ended in "reconnect". */
  readonly redone: boolean;
  readonly createdAt: number = now();
  /** It may have been begun behind the data of another. */
  transaction: Transaction | undefined;
  #link: Link;
  #fresh: boolean;
  /** Other connections to the server were at work when it began. */
  #concurrent: boolean;
  #setbacks: number;
  /** The report on a refusal of RCPT that ended the transaction. */
  #report: Omit<Report, "failure"> | undefined;

  constructor(link: Link, delivery: D) {
    this.delivery = delivery;
    this.redone = delivery?.isRedone ?? false;
    this.#link = link;
    this.#fresh = link.state === "set-up";
    this.#concurrent = link.server.hasOthers(link);
    this.#setbacks = link.server.setbacks;
  }

  /** Makes the transaction, unless the session's limits leave room for none of the recipients. */
  async prepare(this: Attempt): Promise<void> {
    const { session, server } = this.#link;
    const { draft, settings } = this.delivery;
    const mail = await draft!.write({
      eightBit: session.extensions.has("8BITMIME"),
      defaultSender: () => session.defaultSender(),
    });
    const all = this.delivery.recipients!;
    const most = server.recipientsPerTransaction.value;
    const recipients = session.admit(all.next(), most);
    if (!all.advancedBy(recipients)) return;
    this.transaction = new Transaction(session, {
      mail,
      recipients,
      expectsData: all.committed || recipients.length === all.pending,
      rejects: (reply) => this.#rejects(reply),
      settings,
    });
  }

  noteDelivered(): void {
    const { server } = this.#link;
    server.pace.noteDelivered(this.createdAt);
    server.noteDelivered(this.#link, this.#setbacks);
  }

  /** Puts a failure to the policy, and gives what is to become of the delivery. */
  judge(failure: Failure): Action {
    const { server, session } = this.#link;
    const rejected = this.transaction?.rejected ?? [];
    const stand = deferralsStand(failure);
    const progressed = rejected.some(({ code }) => stand || code >= 500);
    const report = this.#report ?? this.#reportOn(failure, progressed);
    const { action } = report.decision;
    server.learn(this.#link, { ...report, failure });
    if (action !== "give up" || report.incident.step === "set-up") {
      session.abandon();
    }
    if (action !== "give up" && !stand) {
      this.delivery?.recipients?.reopen(rejected);
    }
    return action;
  }

  #rejects(reply: Reply): boolean {
    // Progress counts only at a hang-up, and the transaction is still open.
    const report = this.#reportOn({ kind: "refused", reply }, false);
    const { action, lessons } = report.decision;
    const { server, session } = this.#link;
    if (action !== "reject recipient") this.#report = report;
    else if (lessons.length > 0) {
      const what = `Cannot send through ${session.connection.name}`;
      server.learn(this.#link, { ...report, failure: refusal(what, reply) });
    }
    return !this.#report;
  }

  #reportOn(cause: Cause, progressed: boolean): Omit<Report, "failure"> {
    const incident = this.#describe(cause, progressed);
    return { incident, decision: decide(incident), setbacks: this.#setbacks };
  }

  #describe({ kind, reply }: Cause, progressed: boolean): Incident {
    const { delivery, transaction } = this;
    const link = this.#link;
    const { server, session } = link;
    const { connection } = session;
    const concurrent = session.isSetUp && this.#concurrent;
    return {
      kind,
      reply,
      step: session.isSetUp ? transaction?.step ?? "NOOP" : "set-up",
      connection: this.#fresh ? "fresh" : session.delivered ? "used" : "reused",
      closed: connection.closed,
      probe: server.isProbe(link),
      overlapped: transaction?.overlaps ?? false,
      company: concurrent ? "working" : server.companyOf(link),
      progressed,
      refusals: session.undelivered,
      redone: this.redone,
      repeated: reply !== undefined && server.repeats(reply),
      redials: delivery?.route.redials ?? 0,
      abortedAfter: delivery?.settled
        ? now() - connection.progressAt
        : undefined,
    };
  }
}

/** A failing server's temporary refusals are dropped, unless they are why it hung up. */
function deferralsStand({ reply }: Cause): boolean {
  return reply !== undefined && isErrorLimit(reply);
}
