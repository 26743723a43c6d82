import type { Job } from "./_job.ts";

/** The jobs that wait, first in first out, let go no faster than a rate. */
export class JobQueue {
  // Two stacks, as shifting a long array takes linear time.
  #back: Job[] = [];
  #front: Job[] = [];
  #interval: number;
  #onReady: () => void;
  #nextStart = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** `onReady` is called when a job that the rate held back may start. */
  constructor(perSecond: number, onReady: () => void) {
    this.#interval = 1000 / perSecond;
    this.#onReady = onReady;
  }

  put(job: Job): void {
    this.#back.push(job);
  }

  putBack(job: Job): void {
    this.#front.push(job);
  }

  take(): Job | undefined {
    const job = this.#pop();
    if (!job || this.#interval === 0) return job;
    const now = performance.now();
    if (now >= this.#nextStart) {
      this.#nextStart = now + this.#interval;
      return job;
    }
    this.putBack(job);
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#onReady();
    }, Math.min(this.#nextStart - now, 60_000));
    return undefined;
  }

  /** Empties the queue, and returns what it held. */
  clear(): Job[] {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const jobs = [];
    for (let job; (job = this.#pop());) jobs.push(job);
    return jobs;
  }

  /** Skips the jobs that were aborted while they waited. */
  #pop(): Job | undefined {
    for (;;) {
      if (this.#front.length === 0) {
        [this.#front, this.#back] = [this.#back.reverse(), this.#front];
      }
      const job = this.#front.pop();
      if (!job?.settled) return job;
    }
  }
}
