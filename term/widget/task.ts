/** Long work, done a few milliseconds at a time so that keys stay live. */

import { setTimer, type Timer } from "../process/timers.ts";

/** Yields wherever it can pause; a promise that it yields is waited for. */
export type Work = Generator<Promise<unknown> | void, void, void>;

export interface TaskHooks {
  /** Called between slices. */
  pause?(): void;
  /** Called after the last slice, unless the work was stopped. */
  done(): void;
  fail(error: unknown): void;
}

export const SLICE_MILLISECONDS = 12;

export class Task {
  readonly #work: Work;
  readonly #hooks: TaskHooks;
  #timer: Timer | undefined;
  #running = true;
  readonly #end = Promise.withResolvers<void>();

  /** Runs the first slice at once. If that is all, no hook is called. */
  constructor(work: Work, hooks: TaskHooks) {
    this.#work = work;
    this.#hooks = hooks;
    this.#slice();
  }

  get running(): boolean {
    return this.#running;
  }

  /** Resolves once it is done, has failed or was stopped, and any hook has run. */
  get ended(): Promise<void> {
    return this.#end.promise;
  }

  stop(): void {
    this.#running = false;
    this.#end.resolve();
    this.#timer?.cancel();
  }

  /** Does the rest at once, and calls no hook. It is for work that waits for nothing. */
  finish(): void {
    for (const _ of this.#work);
    this.stop();
  }

  #slice(): void {
    const deadline = performance.now() + SLICE_MILLISECONDS;
    const resume = () => this.#resume();
    let step;
    do step = this.#work.next(); while (
      !step.done && !step.value && performance.now() < deadline
    );
    if (step.done) return this.stop();
    // A timer lets input be read between slices; a resolved promise would not.
    const later = () => {
      if (this.#running) this.#timer = setTimer(resume);
    };
    if (step.value) step.value.then(later, later);
    else later();
  }

  #resume(): void {
    try {
      this.#slice();
      if (this.#running) this.#hooks.pause?.();
      else this.#hooks.done();
    } catch (error) {
      this.stop();
      this.#hooks.fail(error);
    }
  }
}
