import type { Endpoint } from "../protocol/dial.ts";
import type { Failure } from "../protocol/failure.ts";
import { enhancedCodeOf, type Reply } from "../protocol/reply.ts";
import type { Session } from "../protocol/session.ts";
import type { Settings } from "../settings/client_settings.ts";
import { now } from "../shared/clock.ts";
import { Pace } from "./pace.ts";
import type { Company, Decision, Incident } from "./policy.ts";

/** The pause after each failure in a row, in milliseconds. The last is repeated. */
const PAUSES = [0, 500, 1000, 2000, 4000, 8000];

/** From this many failures in a row, the server is down: messages do not wait for it. */
const DOWN = 5;

/** How long a limit that was learnt from a refusal is kept to, in milliseconds. */
const LIMIT_LIFETIME = 30_000;

/** How long a refusal that a new session repeated is believed of old ones, in milliseconds. */
const REFUSAL_LIFETIME = 5000;

/** The servers that tests/interop proves to take an envelope behind the data. */
const PROVEN_SERVER_REGEXP = /\bESMTP (?:Postfix|Exim)\b/;

/** A value that lapses, as the refusal that showed it may have had a passing cause. */
class Learnt<T> {
  until = 0;
  #value: T;
  #usual: T;
  #lifetime: number;

  constructor(usual: T, lifetime = LIMIT_LIFETIME) {
    this.#value = this.#usual = usual;
    this.#lifetime = lifetime;
  }

  get value(): T {
    if (this.#value !== this.#usual && now() >= this.until) {
      this.#value = this.#usual;
    }
    return this.#value;
  }

  set value(value: T) {
    this.#value = value;
    this.until = now() + this.#lifetime;
  }
}

/** A connection, as its server's record sees it. */
export interface Link {
  readonly server: ServerRecord;
  readonly session: Session;
  readonly state: "set-up" | "busy" | "idle" | "closed";
  readonly openedAt: number;
  /** When it was last put to work, unless it is idle. */
  readonly busySince: number | undefined;
  /** The server's `setbacks` when it was opened. */
  readonly setbacks: number;
}

/** A run of failures that no success has ended yet. */
export interface Outage {
  /** The latest, and when it came. */
  readonly failure: Failure;
  readonly at: number;
  readonly count: number;
  /** The end of the pause, until which no connection is opened. */
  readonly until: number;
  /** The pause is too long for messages to wait for. */
  readonly down: boolean;
  /** No other server is to be tried in place of this one. */
  readonly final: boolean;
  /** Open connections pause too. */
  readonly throttled: boolean;
  /** A transaction failed, so a set-up that works proves nothing. */
  readonly pastSetUp: boolean;
}

/** What went wrong on a link, and what the policy made of it. */
export interface Report {
  readonly incident: Incident;
  readonly decision: Decision;
  readonly failure: Failure;
  /** The server's `setbacks` when the attempt began. */
  readonly setbacks: number;
}

/**
 * What a pool knows of one server: whether it may be used now, how wide and how fast.
 * Deliveries and the policy's lessons move it, and `schedule` reads it.
 */
export class ServerRecord {
  readonly endpoint: Endpoint;
  readonly links: Set<Link> = new Set();
  readonly pace: Pace;
  readonly messagesPerSession: Learnt<number> = new Learnt(Infinity);
  readonly recipientsPerTransaction: Learnt<number> = new Learnt(Infinity);
  /** The mechanism of the last login that worked. */
  mechanism: string | undefined;
  /** While another server carries the mail, this one is not probed before then. */
  probeAt = 0;
  #timeout: number;
  #width = new Learnt(Infinity);
  #repeatedRefusal = new Learnt("", REFUSAL_LIFETIME);
  #outage: Outage | undefined;
  #setbacks = 0;
  #wasUp = false;
  #takesOverlap = true;

  constructor(endpoint: Endpoint, { rateLimit, timeout }: Settings) {
    this.endpoint = endpoint;
    this.pace = new Pace(rateLimit);
    this.#timeout = timeout;
  }

  get outage(): Outage | undefined {
    return this.#outage;
  }

  /** How often it has been paused. What began before a pause says nothing of the time after. */
  get setbacks(): number {
    return this.#setbacks;
  }

  /** The end of the pause, if the server is down, and else a time that has passed. */
  get downUntil(): number {
    return this.#outage?.down ? this.#outage.until : 0;
  }

  /** It bears one more connection. */
  get hasRoom(): boolean {
    const width = this.#width.value;
    return width === Infinity || this.liveLinks().length < width;
  }

  /** The first time after `time` at which its state changes without anything happening. */
  changesAfter(time: number): number {
    const stalls = [...this.links].map((link) => this.#stallsAt(link));
    const times = [this.#outage?.until ?? 0, this.#width.until, ...stalls];
    return Math.min(...times.filter((at) => at > time));
  }

  liveLinks(except?: Link): Link[] {
    return [...this.links].filter((link) =>
      link !== except && this.#isLive(link)
    );
  }

  /** Whether `link` has any company. Each attempt asks, so it stops at the first. */
  hasOthers(link: Link): boolean {
    for (const other of this.links) {
      if (other !== link && this.#isLive(other)) return true;
    }
    return false;
  }

  companyOf(link: Link): Company {
    const others = this.liveLinks(link);
    const works = (other: Link) =>
      other.state !== "set-up" &&
      now() < other.session.connection.progressAt + this.#timeout;
    if (others.some(works)) return "working";
    return others.length > 0 ? "unproven" : "none";
  }

  /** Whether `link` was opened to find out if the outage is over. */
  isProbe(link: Link): boolean {
    return this.#outage !== undefined && link.setbacks === this.#setbacks;
  }

  /** Whether a new session has just given this refusal too. */
  repeats(reply: Reply): boolean {
    return this.#repeatedRefusal.value === statusOf(reply);
  }

  /** Whether the next envelope may go behind the data on `session`. */
  takesOverlap({ pipelining, settings, greeting }: Session): boolean {
    if (!pipelining || this.#outage) return false;
    return settings.pipelining === "auto"
      ? this.#takesOverlap && PROVEN_SERVER_REGEXP.test(greeting)
      : settings.pipelining === "messages";
  }

  noteSetUp({ mechanism }: Session): void {
    this.mechanism = mechanism;
    this.#wasUp = true;
    if (!this.#outage?.pastSetUp) this.#outage = undefined;
  }

  /** An old session that still delivers does not show that a new one would. */
  noteDelivered(link: Link, setbacks: number): void {
    const since = this.#outage?.throttled ? setbacks : link.setbacks;
    if (since === this.#setbacks) this.#outage = undefined;
  }

  learn(link: Link, report: Report): void {
    for (const lesson of report.decision.lessons) {
      switch (lesson) {
        case "fewer connections":
          this.#width.value = Math.max(this.liveLinks(link).length, 1);
          break;
        case "any connections":
          this.#width.value = Infinity;
          break;
        case "session limit":
          this.messagesPerSession.value = link.session.delivered;
          break;
        case "no overlap":
          this.#takesOverlap = false;
          break;
        case "not the session":
          this.#repeatedRefusal.value = statusOf(report.incident.reply!);
          break;
        case "pause":
        case "slow down":
        case "down":
          this.#pause(lesson, report);
      }
    }
  }

  #pause(
    lesson: "pause" | "slow down" | "down",
    { incident, decision, failure, setbacks }: Report,
  ): void {
    const last = this.#outage;
    const atSetUp = incident.step === "set-up";
    // Connections that fail together count once, as in a restart. A server that has
    // never taken us, and says so to each, is believed sooner.
    const turnedAway = !this.#wasUp && incident.reply !== undefined;
    if (setbacks !== this.#setbacks && !turnedAway && lesson !== "down") return;
    const least = lesson === "down" ? PAUSES.length : 1;
    const doubtful = decision.lessons.includes("but not down");
    const most = doubtful ? DOWN - 1 : Infinity;
    const count = Math.min(Math.max((last?.count ?? 0) + 1, least), most);
    const throttled = lesson === "slow down";
    // The limit of one recipient's domain must not wear down the pace for all.
    if (throttled && count === (doubtful ? 2 : 1)) this.pace.slowDown();
    const at = now();
    this.#setbacks++;
    this.#outage = {
      failure,
      at,
      count,
      until: at + (PAUSES[count - 1] ?? PAUSES.at(-1)!),
      down: count >= DOWN,
      final: atSetUp && decision.action === "give up",
      throttled,
      pastSetUp: !atSetUp || last?.pastSetUp === true,
    };
  }

  /** It is open, and has not waited too long to count as working. */
  #isLive(link: Link): boolean {
    const { state } = link;
    return state === "busy" ? now() < this.#stallsAt(link) : state !== "closed";
  }

  #stallsAt({ session, busySince = 0 }: Link): number {
    return Math.max(session.connection.progressAt, busySince) + this.#timeout;
  }
}

function statusOf(reply: Reply): string {
  return `${reply.code} ${enhancedCodeOf(reply)}`;
}
