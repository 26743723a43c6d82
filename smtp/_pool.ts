import { Courier, type Dispatcher } from "./_courier.ts";
import { Job } from "./_job.ts";
import type { MessageSettings } from "./_message_settings.ts";
import { JobQueue } from "./_job_queue.ts";
import type { Settings } from "./_settings.ts";
import type { SmtpError } from "./error.ts";
import { makeDraft, type Message } from "./mime/draft.ts";
import { Sources } from "./mime/source.ts";
import type { SendResult } from "./result.ts";

/** How long we keep to fewer connections after a server has refused one more. */
const NARROWED_FOR = 30_000;

/** The one send path: it checks a message, queues it, and gives it to a courier. */
export class Pool implements Dispatcher {
  #settings: Settings;
  #queue: JobQueue;
  #idle = new Map<Courier, ReturnType<typeof setTimeout>>();
  #busy = 0;
  #narrowed: { width: number; until: number } | undefined;
  /**
   * How much `close` must wait for. A set of the promises would, by its constant
   * rehashing, keep finished messages alive until a full garbage collection.
   */
  #unfinished = 0;
  #drained: PromiseWithResolvers<void> | undefined;
  #closed = false;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#queue = new JobQueue(settings.rateLimit, () => this.#dispatch());
  }

  checkOpen(): void {
    if (!this.#closed) return;
    throw new TypeError(
      "Cannot send: the client has been closed, make a new one",
    );
  }

  async send(message: Message, settings: MessageSettings): Promise<SendResult> {
    const job = this.#accept(settings);
    const sources = new Sources(
      this.#settings.timeout,
      settings.dkim !== undefined,
    );
    this.#track(this.#prepare(job, message, sources));
    try {
      return (await job.outcome)!;
    } finally {
      sources.release();
    }
  }

  async verify(settings: MessageSettings): Promise<void> {
    const job = this.#accept(settings);
    this.#enqueue(job);
    await job.outcome;
  }

  async close(): Promise<void> {
    this.#closed = true;
    do {
      if (this.#unfinished > 0) {
        await (this.#drained ??= Promise.withResolvers()).promise;
      }
      this.#queue.clear();
      for (const courier of this.#idle.keys()) this.#retire(courier);
    } while (this.#unfinished > 0);
  }

  take(): Job | undefined {
    return this.#queue.take();
  }

  takeOrRest(courier: Courier): Job | undefined {
    const job = this.take();
    if (job) return job;
    if (--this.#busy === 0) this.#narrowed = undefined;
    if (courier.connected) {
      const { idleTimeout } = this.#settings;
      const timer = setTimeout(() => this.#retire(courier), idleTimeout);
      Deno.unrefTimer(timer);
      this.#idle.set(courier, timer);
    }
    return undefined;
  }

  relieve(jobs: readonly Job[]): boolean {
    if (this.#busy === 1) return false;
    const until = performance.now() + NARROWED_FOR;
    this.#narrowed = { width: --this.#busy, until };
    for (const job of jobs.toReversed()) this.#queue.putBack(job);
    return true;
  }

  failWaiting(error: SmtpError): void {
    if (this.#busy > 1) return;
    for (const job of this.#queue.clear()) job.giveUp(error);
  }

  get #width(): number {
    const narrowed = this.#narrowed;
    return narrowed && performance.now() < narrowed.until
      ? narrowed.width
      : this.#settings.maxConnections;
  }

  #accept(settings: MessageSettings): Job {
    this.checkOpen();
    const job = new Job(
      settings,
      this.#settings.endpoints,
      (job) => this.#enqueue(job),
    );
    this.#track(job.outcome);
    return job;
  }

  async #prepare(job: Job, message: Message, sources: Sources): Promise<void> {
    try {
      job.draft = await makeDraft(message, job.settings, sources);
      if (job.draft.recipients.length > 0) return this.#enqueue(job);
      throw new RangeError(
        'Cannot send a message without recipients: give "to", "cc", "bcc" or "recipients", or set "readHeaders" to use those inside a raw message or MimePart',
      );
    } catch (error) {
      job.reject(error);
    }
  }

  #enqueue(job: Job): void {
    this.#queue.put(job);
    this.#dispatch();
  }

  #dispatch(): void {
    for (let job; this.#busy < this.#width && (job = this.#queue.take());) {
      const [courier = new Courier(this.#settings, this)] = this.#idle.keys();
      this.#wake(courier);
      this.#busy++;
      this.#track(courier.run(job));
    }
  }

  #wake(courier: Courier): void {
    clearTimeout(this.#idle.get(courier));
    this.#idle.delete(courier);
  }

  #retire(courier: Courier): void {
    this.#wake(courier);
    this.#track(courier.quit());
  }

  #track(work: Promise<unknown>): void {
    this.#unfinished++;
    work.then(this.#untrack, this.#untrack);
  }

  #untrack = (): void => {
    if (--this.#unfinished > 0) return;
    this.#drained?.resolve();
    this.#drained = undefined;
  };
}
